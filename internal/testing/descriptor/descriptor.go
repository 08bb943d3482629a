// Package descriptor decides homogeneous formulas on tiny cyclic models, for
// tests. It is the procedure of chapter 2 of Molinari, "Model Checking: the
// Interval Way" (2019), and has no automata.
//
// The BE_k-descriptor of a trace is its first state, the set of its inner
// states, its last state, and the BE_(k-1)-descriptors of its prefixes and of
// its suffixes. Traces with one descriptor satisfy the same formulas in which B
// and E nest at most k deep, and so do their extensions. There are finitely
// many descriptors, so one trace for each stands for infinitely many.
package descriptor

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

type (
	trace = []model.State
	id    int
)

type traceAt struct {
	states string
	depth  int
}

type fact struct {
	formula    *ast.Node
	descriptor id
}

// An Oracle holds the descriptors of one model.
type Oracle struct {
	// Representatives has a shortest trace for each descriptor, shortest first.
	Representatives [][]model.State

	model *model.Model
	depth int
	ids   map[string]id
	of    map[traceAt]id
	facts map[fact]bool
}

// New finds the BE_depth-descriptors of a model with at most 64 states. It is
// not ok if they are more than most.
func New(m *model.Model, depth, most int) (o *Oracle, ok bool) {
	o = &Oracle{model: m, depth: depth, ids: map[string]id{}, of: map[traceAt]id{}, facts: map[fact]bool{}}
	seen := map[id]bool{}
	add := func(t trace) {
		if d := o.describe(t, depth); !seen[d] {
			seen[d] = true
			o.Representatives = append(o.Representatives, t)
		}
	}
	for s := range model.State(m.Len()) {
		add(trace{s})
	}
	for i := 0; i < len(o.Representatives) && len(seen) <= most; i++ {
		t := o.Representatives[i]
		for _, s := range m.Next(t[len(t)-1]) {
			add(append(slices.Clone(t), s))
		}
	}
	return o, len(seen) <= most
}

func (o *Oracle) describe(t trace, depth int) id {
	states := make([]byte, len(t))
	var inner uint64
	for i, s := range t {
		if states[i] = byte(s); 0 < i && i < len(t)-1 {
			inner |= 1 << s
		}
	}
	key := traceAt{string(states), depth}
	if d, ok := o.of[key]; ok {
		return d
	}
	var prefixes, suffixes []id
	for cut := 1; depth > 0 && cut < len(t); cut++ {
		prefixes, suffixes = append(prefixes, o.describe(t[:cut], depth-1)), append(suffixes, o.describe(t[cut:], depth-1))
	}
	slices.Sort(prefixes)
	slices.Sort(suffixes)
	// One state is told from a loop of two, which extend differently.
	tree := fmt.Sprint(depth, len(t) == 1, t[0], inner, t[len(t)-1], slices.Compact(prefixes), slices.Compact(suffixes))
	if _, ok := o.ids[tree]; !ok {
		o.ids[tree] = id(len(o.ids))
	}
	o.of[key] = o.ids[tree]
	return o.of[key]
}

// Holds decides a formula of propositions, connectives and the six basic
// modalities, each taken once, whose B and E nest no deeper than the oracle.
func (o *Oracle) Holds(n *ast.Node, t []model.State) bool {
	key := fact{n, o.describe(t, o.depth)}
	value, ok := o.facts[key]
	if !ok {
		value = o.decide(n, t)
		o.facts[key] = value
	}
	return value
}

func (o *Oracle) decide(n *ast.Node, t trace) bool {
	holds := func(arg *ast.Node) bool { return o.Holds(arg, t) }
	switch h, args := n.Head(), n.Args(); h.Op {
	case ast.Prop:
		return !slices.ContainsFunc(t, func(s model.State) bool { return !slices.Contains(o.model.LabelNames(s), h.Text) })
	case ast.True, ast.And:
		return !slices.ContainsFunc(args, func(arg *ast.Node) bool { return !holds(arg) })
	case ast.False, ast.Or:
		return slices.ContainsFunc(args, holds)
	case ast.Not:
		return !holds(args[0])
	case ast.Implies:
		return !holds(args[0]) || holds(args[1])
	case ast.Iff:
		return holds(args[0]) == holds(args[1])
	case ast.Diamond, ast.Box:
		wanted := h.Op == ast.Diamond
		return slices.ContainsFunc(o.related(h.Rel, t), func(u trace) bool { return o.Holds(args[0], u) == wanted }) == wanted
	}
	panic("descriptor: not a homogeneous formula: " + n.String())
}

func (o *Oracle) related(r ast.Relation, t trace) (traces []trace) {
	first := t[0]
	last := t[len(t)-1]
	for cut := 1; cut < len(t); cut++ {
		if r == ast.B {
			traces = append(traces, t[:cut])
		} else if r == ast.E {
			traces = append(traces, t[cut:])
		}
	}
	for _, u := range o.Representatives {
		switch {
		case r == ast.A && u[0] == last, r == ast.Abar && u[len(u)-1] == first:
			traces = append(traces, u)
		case r == ast.Bbar && o.model.HasEdge(last, u[0]):
			traces = append(traces, slices.Concat(t, u))
		case r == ast.Ebar && o.model.HasEdge(u[len(u)-1], first):
			traces = append(traces, slices.Concat(u, t))
		}
	}
	return traces
}
