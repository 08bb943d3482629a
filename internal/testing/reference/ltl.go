package reference

import (
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model"
)

// An LTL is a formula of linear temporal logic: a proposition if it has no
// operands, and else one of the operators ! & | X U Y S.
type LTL struct {
	Op       string
	Operands []*LTL
}

// A Fairness condition keeps the paths that visit Then infinitely often, if they
// so visit If. A nil If is every state.
type Fairness struct{ If, Then func(model.State) bool }

// A tableau pairs each state with a guess for each temporal subformula, as
// Lichtenstein and Pnueli (1985) do. The guess for X and U is about the next
// position, and that for Y and S about the one before.
type tableau struct {
	model    *model.Model
	temporal []*LTL
}

type atom struct {
	state   model.State
	guesses int
}

func (x *tableau) collect(f *LTL) {
	for _, operand := range f.Operands {
		x.collect(operand)
	}
	if f.Operands != nil && strings.Contains("XUYS", f.Op) && !slices.Contains(x.temporal, f) {
		x.temporal = append(x.temporal, f)
	}
}

func (x *tableau) guess(a atom, f *LTL) bool { return a.guesses>>slices.Index(x.temporal, f)&1 == 1 }

func (x *tableau) holds(a atom, f *LTL) bool {
	switch {
	case f.Operands == nil:
		return f.Op == "true" || slices.Contains(x.model.LabelNames(a.state), f.Op)
	case f.Op == "!":
		return !x.holds(a, f.Operands[0])
	case f.Op == "&":
		return x.holds(a, f.Operands[0]) && x.holds(a, f.Operands[1])
	case f.Op == "|":
		return x.holds(a, f.Operands[0]) || x.holds(a, f.Operands[1])
	case f.Op == "X" || f.Op == "Y":
		return x.guess(a, f)
	}
	return x.holds(a, f.Operands[1]) || x.holds(a, f.Operands[0]) && x.guess(a, f)
}

// told returns the guesses that a fixes for its neighbours, and which are about the past.
func (x *tableau) told(a atom) (guesses, past int) {
	for i, f := range x.temporal {
		if f.Op == "Y" || f.Op == "S" {
			past |= 1 << i
		}
		if f.Op == "X" || f.Op == "Y" {
			f = f.Operands[0]
		}
		if x.holds(a, f) {
			guesses |= 1 << i
		}
	}
	return guesses, past
}

// SomePath reports whether an infinite fair path from an initial state satisfies f.
func SomePath(m *model.Model, f *LTL, fairness []Fairness) bool {
	x := &tableau{model: m}
	x.collect(f)
	width := 1 << len(x.temporal)
	atomOf := func(v int) atom { return atom{model.State(v / width), v % width} }
	told := make([]int, m.Len()*width)
	past := 0
	for v := range told {
		told[v], past = x.told(atomOf(v))
	}
	next := make([][]int, len(told))
	var starts []int
	for v := range told {
		a := atomOf(v)
		if slices.Contains(m.Init(), a.state) && a.guesses&past == 0 && x.holds(a, f) {
			starts = append(starts, v)
		}
		for _, s := range m.Next(a.state) {
			for w := int(s) * width; w < int(s+1)*width; w++ {
				if (a.guesses^told[w])&^past == 0 && (w%width^told[v])&past == 0 {
					next[v] = append(next[v], w)
				}
			}
		}
	}
	type pair struct{ request, response func(int) bool }
	var pairs []pair
	for _, c := range fairness {
		pairs = append(pairs, pair{func(v int) bool { return c.If == nil || c.If(atomOf(v).state) }, func(v int) bool { return c.Then(atomOf(v).state) }})
	}
	for _, g := range append([]*LTL{nil}, x.temporal...) {
		if g == nil || g.Op == "U" {
			pairs = append(pairs, pair{func(int) bool { return true }, func(v int) bool { return g == nil || !x.holds(atomOf(v), g) || x.holds(atomOf(v), g.Operands[1]) }})
		}
	}
	// What is left of the reachable atoms, once each request that cannot reach its
	// response in one step or more has been removed, holds a fair cycle.
	left := closure(next, starts, func(int) bool { return true })
	previous := make([][]int, len(next))
	for v := range left {
		for _, w := range next[v] {
			previous[w] = append(previous[w], v)
		}
	}
	for before := -1; before != len(left); {
		before = len(left)
		for _, p := range pairs {
			var sources []int
			for v := range left {
				if p.response(v) {
					sources = append(sources, previous[v]...)
				}
			}
			answered := closure(previous, sources, func(v int) bool { return left[v] })
			maps.DeleteFunc(left, func(v int, _ bool) bool { return p.request(v) && !answered[v] })
		}
	}
	return len(left) > 0
}

// closure returns what can be reached from the seeds, through allowed vertices.
func closure(edges [][]int, seeds []int, allowed func(int) bool) map[int]bool {
	reached := map[int]bool{}
	for queue := slices.Clone(seeds); len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; allowed(v) && !reached[v] {
			reached[v] = true
			queue = append(queue, edges[v]...)
		}
	}
	return reached
}
