package export

import (
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A watch is a variable whose changes a claim counts. The claim keeps its last value and its
// toggle in variables of its own, which SPIN wants to be global.
type watch struct{ expression, last, flip string }

// toggle returns the value of the toggle in the present state.
func (w watch) toggle() string { return fmt.Sprintf("(%s ^ (%s != %s))", w.flip, w.expression, w.last) }

// Never writes a claim for SPIN, and returns the number of states of its automaton. The claim
// reads the states of a run, and ends as soon as the automaton rejects the run so far.
func (r Request) Never(w io.Writer) (states int, err error) {
	defer abort.Catch(&err)
	monitored, err := circuit.Monitored(r.Question.Formula)
	if err != nil {
		return 0, err
	}
	// The title stands in a comment of C, which it must not end. Two question marks would start a trigraph.
	title := strings.NewReplacer("*/", "* /", "/*", "/ *", "??", "? ?").Replace(r.Question.Formula.Label(500))
	toggles := map[ast.Head]string{}
	var watches []watch
	r.Question.Formula = rewrite.WithToggles(monitored, func(changes, toggle *ast.Node) bool {
		if strings.Contains(changes.Head().Text, "=") { // a comparison, which is true or false
			return false
		}
		n := len(watches)
		watches = append(watches, watch{promelaText(changes.Head().Text), fmt.Sprint("hs_last_", n), fmt.Sprint("hs_flip_", n)})
		toggles[toggle.Head()] = watches[n].toggle()
		return true
	})
	a := r.prepareWithNoModel()
	a.Variables = a.Variables.OnlyOfNumbers() // Any name that a variable is compared with may be a macro.
	if a, err = r.build(a); err != nil {
		return 0, err
	}
	names := a.Plan.Spec().Source.Names()
	resolver := value.WithNoModel(names, value.AnyWidth)
	atom := func(name *ast.Node) string {
		if toggle, isToggle := toggles[name.Head()]; isToggle {
			return toggle
		}
		return promelaTest(abort.Must(resolver.Test(name.Head())))
	}
	for _, name := range names { // Each must be Promela, even if it makes no difference.
		atom(name)
	}
	var b strings.Builder
	fmt.Fprintf(&b,
		"/* Ends when the run so far fails\n *   %s .\n * It may count steps, so compile the verifier with -DNOREDUCE.\n */\n",
		title)
	var updates []string
	for _, w := range watches {
		fmt.Fprintf(&b, "#ifndef %s\n#define %[1]s\nint %s; bit %s;\n#endif\n", strings.ToUpper(w.last), w.last, w.flip)
		updates = append(updates, w.flip+" = "+w.toggle(), w.last+" = "+w.expression)
	}
	b.WriteString("never {\n")
	writeClaimStates(&b, a, atom, updates)
	b.WriteString("hs_fails:\n\tskip\n}\n")
	_, err = io.WriteString(r.Question.Job.Start().Writer(w), b.String())
	return len(a.Edges), err
}

// writeClaimStates writes the states that accept the run so far. Each step also makes the given updates.
func writeClaimStates(b *strings.Builder, a Automaton, atom func(*ast.Node) string, updates []string) {
	seen := map[nfa.State]bool{0: true}
	for queue := []nfa.State{0}; len(queue) > 0; queue = queue[1:] {
		fmt.Fprintf(b, "hs_%d:\n\tif\n", queue[0])
		for _, e := range a.Edges[queue[0]] {
			if !a.Accepting[e.To] {
				continue
			}
			step := promela(a.Guard(e.Letter), atom)
			if updates != nil {
				step = fmt.Sprintf("atomic { %s -> %s }", step, strings.Join(updates, "; "))
			}
			fmt.Fprintf(b, "\t:: %s -> goto hs_%d\n", step, e.To)
			if !seen[e.To] {
				seen[e.To] = true
				queue = append(queue, e.To)
			}
		}
		b.WriteString("\t:: else -> goto hs_fails\n\tfi;\n")
	}
}
