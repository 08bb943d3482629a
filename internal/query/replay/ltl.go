package replay

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A sequence is the value of a formula at each position of an infinite path. Its last values repeat for ever.
// On a lasso all sequences have the period of the cycle, but one that looks back may settle into it later.
type sequence struct {
	values []bool
	period int
}

func (s sequence) stem() int { return len(s.values) - s.period }

func (s sequence) at(position int) bool {
	if position >= len(s.values) {
		position = s.stem() + (position-s.stem())%s.period
	}
	return s.values[position]
}

// SatisfiesLTL reports whether a formula of LTL holds at the start of the trace, on the path that goes round
// the cycle for ever.
func (r *Run) SatisfiesLTL(formula *ast.Node) bool {
	known := map[*ast.Node]sequence{}
	for _, n := range ast.Walk(formula, temporalOperands) {
		var operands []sequence
		for _, arg := range temporalOperands(n) {
			operands = append(operands, known[arg])
		}
		known[n] = r.sequenceOf(n, operands)
	}
	return known[formula].at(len(r.witness.History))
}

func temporalOperands(n *ast.Node) []*ast.Node {
	if n.IsPredicate() {
		return nil
	}
	return n.Args()
}

func (r *Run) sequenceOf(n *ast.Node, operands []sequence) sequence {
	if n.IsPredicate() {
		return sequence{r.truthOf(n), len(r.witness.Cycle)}
	}
	if n.Op() != ast.Temporal {
		return r.tabulate(longestStem(operands...), func(at int) bool {
			return connective(n, func(i int) bool { return operands[i].at(at) })
		})
	}
	h := n.Head()
	until := r.until
	if h.Tense.IsPast() {
		until = r.since
	}
	first := operands[0]
	last := operands[len(operands)-1]
	always := r.tabulate(0, func(int) bool { return true })
	switch h.Tense {
	case ast.Next, ast.WeakNext, ast.Finally, ast.Yesterday, ast.Once:
		return until(always, last, h.Min, h.Max)
	case ast.Globally, ast.WeakYesterday, ast.Historically:
		return r.not(until(always, r.not(last), h.Min, h.Max))
	case ast.Until, ast.Since:
		return until(first, last, 0, ast.Unbounded)
	case ast.Release, ast.Trigger:
		return r.not(until(r.not(first), r.not(last), 0, ast.Unbounded))
	case ast.WeakUntil:
		return r.not(until(r.not(last), r.and(r.not(first), r.not(last)), 0, ast.Unbounded))
	case ast.StrongRelease:
		return until(last, r.and(first, last), 0, ast.Unbounded)
	}
	panic("replay: no such tense")
}

func longestStem(sequences ...sequence) (stem int) {
	for _, s := range sequences {
		stem = max(stem, s.stem())
	}
	return stem
}

// tabulate returns the sequence of a function that repeats with the cycle from some position on.
func (r *Run) tabulate(stem int, value func(position int) bool) sequence {
	s := sequence{budget.Make[bool](r.budget, stem+len(r.witness.Cycle)), len(r.witness.Cycle)}
	for at := range s.values {
		s.values[at] = value(at)
	}
	return s
}

func (r *Run) not(s sequence) sequence {
	return r.tabulate(s.stem(), func(at int) bool { return !s.at(at) })
}

func (r *Run) and(s, t sequence) sequence {
	return r.tabulate(longestStem(s, t), func(at int) bool { return s.at(at) && t.at(at) })
}

// endless is the distance to a goal that is never reached.
const endless = math.MaxInt

// distanceVia returns the distance to a goal from a position, given that from its neighbour.
func distanceVia(neighbour int, isThrough, isGoal bool) int {
	switch {
	case isGoal:
		return 0
	case isThrough && neighbour != endless:
		return neighbour + 1
	}
	return endless
}

// isWithin reports whether a goal that lies so far beyond the least bound is also within the most.
func isWithin(distance, least, most int) bool {
	return distance != endless && (most == ast.Unbounded || distance <= most-least)
}

// until holds where a goal comes after least to most steps. From the least on, the way there must pass only
// through the first sequence.
func (r *Run) until(through, goal sequence, least, most int) sequence {
	stem := longestStem(through, goal)
	period := goal.period
	// The nearest goal, if there is one, is less than one round beyond the first.
	distances := budget.Make[int](r.budget, stem+2*period)
	distance := endless
	for at := range slices.Backward(distances) {
		distance = distanceVia(distance, through.at(at), goal.at(at))
		distances[at] = distance
	}
	soon := r.tabulate(stem, func(at int) bool { return isWithin(distances[at], least, most) })
	return r.tabulate(stem, func(at int) bool { return soon.at(at + least) })
}

// since is the mirror of until. It repeats once the window, and one whole round, lie in the part that repeats.
func (r *Run) since(through, goal sequence, least, most int) sequence {
	distance := endless
	recently := r.tabulate(longestStem(through, goal)+goal.period+max(most, 0), func(at int) bool {
		distance = distanceVia(distance, through.at(at), goal.at(at))
		return isWithin(distance, least, most)
	})
	return r.tabulate(recently.stem()+least, func(at int) bool { return at >= least && recently.at(at-least) })
}
