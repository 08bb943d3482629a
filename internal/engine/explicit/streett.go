package explicit

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A condition is a Streett pair: a path that visits the requests infinitely often
// must so visit the responses.
type condition struct{ request, response model.Set }

// A streett finds the fair cycles of a graph, whose vertices stand for states.
type streett struct {
	budget     *budget.Budget
	edges      *model.Graph
	conditions []condition
	state      func(vertex State) State
	// possible, unless nil, must hold of the vertices of a cycle too. It holds of a
	// set if it holds of a part.
	possible func(vertices []State) bool
}

func itself(s State) State { return s }

func anyState(State) bool { return true }

// in returns the test of whether a vertex stands for a member of a set.
func (x *streett) in(set model.Set) func(State) bool {
	return func(v State) bool { return set.Has(x.state(v)) }
}

// fairParts visits the largest parts of a strongly connected component that a fair
// path can go round for ever, visiting all their vertices.
//
// If the component has a request of some condition and no response, a fair cycle
// must avoid those requests. So they are removed, and the rest falls into smaller
// components, in which that condition is never to blame again (Emerson and Lei, 1987).
func (x *streett) fairParts(component []State, visit func([]State)) {
	hasCycle := len(component) > 1 || slices.Contains(x.edges.Row(component[0]), component[0])
	if !hasCycle || x.possible != nil && !x.possible(component) {
		return
	}
	rest := component
	for _, c := range x.conditions {
		x.budget.Spend(len(rest))
		if !slices.ContainsFunc(rest, x.in(c.response)) && slices.ContainsFunc(rest, x.in(c.request)) {
			rest = slices.DeleteFunc(slices.Clone(rest), x.in(c.request))
		}
	}
	if len(rest) == len(component) {
		visit(component)
		return
	}
	// The rest is numbered by position, as a graph of its own.
	slices.Sort(rest)
	var inner model.Graph
	for _, v := range rest {
		for _, w := range x.edges.Row(v) {
			x.budget.Spend(4)
			if at, inside := slices.BinarySearch(rest, w); inside {
				inner.Add(x.budget, State(at))
			}
		}
		inner.EndRow(x.budget)
	}
	graph.Components(x.budget, &inner, model.States(x.budget, len(rest)), func(part []State) bool {
		vertices := make([]State, len(part))
		for i, at := range part {
			vertices[i] = rest[at]
		}
		x.fairParts(vertices, visit)
		return true
	})
}

// number numbers the fair parts that the seeds lead to from 1, and gives each vertex
// the number of its own, or 0. It returns nil if there is none.
func (x *streett) number(seeds []State) (numbers []int32) {
	count := int32(0)
	graph.Components(x.budget, x.edges, seeds, func(component []State) bool {
		x.fairParts(component, func(part []State) {
			count++
			if numbers == nil {
				numbers = budget.Make[int32](x.budget, x.edges.Len())
			}
			for _, v := range part {
				numbers[v] = count
			}
		})
		return true
	})
	return numbers
}

// live adds to a set the vertices, of those that the seeds lead to, from which a
// fair path starts or a path leads into the set.
func (x *streett) live(seeds []State, live model.Set) model.Set {
	// Components come with their successors first, so those have been decided.
	leadsOn := func(v State) bool { return live.Has(v) || slices.ContainsFunc(x.edges.Row(v), live.Has) }
	graph.Components(x.budget, x.edges, seeds, func(component []State) bool {
		isLive := slices.ContainsFunc(component, leadsOn)
		if !isLive {
			x.fairParts(component, func([]State) { isLive = true })
		}
		if isLive {
			for _, v := range component {
				live.Add(v)
			}
		}
		return true
	})
	return live
}

// lasso goes to the nearest fair part, and round it through each response that it
// has and each of the goals for its entry. The stem ends with the entry, and so does the cycle.
func (x *streett) lasso(seeds []State, parts []int32, goalsAt func(entry State) []func(State) bool) (stem, cycle []State) {
	stem = graph.ShortestPath(x.budget, x.edges, seeds, anyState, func(v State) bool { return parts[v] != 0 })
	entry := stem[len(stem)-1]
	at, goals := entry, goalsAt(entry)
	walkTo := func(goal func(State) bool) {
		inside := func(v State) bool { return parts[v] == parts[entry] }
		cycle = append(cycle, graph.ShortestPath(x.budget, x.edges, x.edges.Row(at), inside, goal)...)
		if cycle != nil {
			at = cycle[len(cycle)-1]
		}
	}
	for _, c := range x.conditions {
		goals = append(goals, x.in(c.response))
	}
	for _, goal := range goals {
		if !goal(entry) && !slices.ContainsFunc(cycle, goal) {
			walkTo(goal)
		}
	}
	if cycle == nil || at != entry {
		walkTo(func(v State) bool { return v == entry })
	}
	return stem, cycle
}
