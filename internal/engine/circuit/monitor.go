package circuit

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// A Monitor adds the automaton of a formula to a circuit.
type Monitor struct {
	Wiring words.Wiring
	Tuning *engine.Tuning
	// Changed, unless nil, tells whether a variable that has no digits differs from the frame before. It is not
	// ok for a single bit.
	Changed func(variable string) (_ aig.Lit, ok bool)
	// Guesses chooses [words.Wiring.WireGuessing].
	Guesses bool
}

// Add returns what [words.Wiring.Wire] does. A wide variable whose changes are counted gets a latch for its toggle.
// It aborts as the compiler and Wire do.
func (m Monitor) Add(formula *ast.Node, goal engine.Goal) (accepts aig.Lit, delay int) {
	formula, m.Wiring.Atom = m.withPastWires(formula)
	atom := m.Wiring.Atom
	toggles := map[ast.Head]aig.Lit{}
	formula = rewrite.WithToggles(formula, func(changes, toggle *ast.Node) bool {
		changed, isWide := m.changed(changes.Head().Text, changes.Args())
		if isWide {
			before, setNext := m.Wiring.Latch(aig.False)
			toggles[toggle.Head()] = m.Wiring.Xor(before, changed)
			setNext(m.Wiring.Xor(before, changed))
		}
		return isWide
	})
	m.Wiring.Atom = func(n *ast.Node) aig.Lit {
		if l, isToggle := toggles[n.Head()]; isToggle {
			return l
		}
		return atom(n)
	}
	job := m.Wiring.Budget.Job
	job.Meter = nil
	job.Parent = m.Wiring.Budget
	plan := compiler.Compile(job, nil, formula, compiler.Options{Tuning: m.Tuning, InfinitePaths: true})
	if m.Guesses {
		return m.Wiring.WireGuessing(engine.Job{Job: job}, plan, goal), 0
	}
	return m.Wiring.Wire(engine.Job{Job: job}, plan, goal)
}

// changed returns whether a variable differs from the frame before. One of a single digit is left to the
// automaton.
func (m Monitor) changed(name string, digits []*ast.Node) (_ aig.Lit, isWide bool) {
	if m.Changed != nil && name != "" {
		return m.Changed(name)
	}
	if len(digits) <= 1 {
		return aig.False, false
	}
	var differences []aig.Lit
	for _, predicate := range digits {
		digit := m.literalOf(predicate, m.Wiring.Atom)
		differences = append(differences, m.Wiring.Xor(digit, m.Wiring.Delayed(digit, aig.False)))
	}
	return m.Wiring.Any(differences), true
}

var errNotRefutable = errors.New("a monitor takes the LTL that a finite run can refute, and this formula may wait for ever: " +
	"give each F a bound, as in F[0,5], write W for U, and keep the future out of the past")

// Monitored returns what a monitor for another tool holds each trace to. For LTL that is not its truth
// on a finite word, which G(a -> X b) loses at each a, but that the run so far has not refuted it.
func Monitored(formula *ast.Node) (*ast.Node, error) {
	if err := words.RequireAutomaton(formula); err != nil || !formula.Head().LTL {
		return formula, err
	}
	bad := rewrite.BadPrefixes(formula)
	if bad == nil {
		return nil, errNotRefutable
	}
	return new(ast.Pool).Apply(ast.Not, bad), nil
}
