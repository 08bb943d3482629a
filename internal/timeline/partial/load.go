package partial

import (
	"maps"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// leastTasks is the number of tokens from which a variable is worth checking for overloads. Tests lower it.
var leastTasks = 5

// declareResources tells the solver that the tokens of a variable, each with the shortest gap that can lead to it
// from another of them, do not overlap. It returns the variable of each resource.
//
// Some tokens may be of a value that fills the gaps between the others, as cleaning does between operations. Those gaps
// are then empty. So the tokens without such values, if they need more time than all do, are a second resource.
func (p *planner) declareResources() (variables []spec.VarID) {
	p.solver.Resources = nil
	for v, line := range p.timelines {
		if len(line.tokens) < leastTasks {
			continue
		}
		if line.declared != len(line.tokens) {
			line.declared = len(line.tokens)
			line.resources = p.resourcesOf(line)
		}
		p.solver.Resources = append(p.solver.Resources, line.resources...)
		for range line.resources {
			variables = append(variables, spec.VarID(v))
		}
	}
	return variables
}

// resourcesOf returns the one or two resources of a timeline. It drops fillers for as long as the rest
// need more time.
func (p *planner) resourcesOf(line *timeline) []solver.Resource {
	all, load := p.resource(line, line.tokens)
	resources := []solver.Resource{all}
	rest := line.tokens
	for len(rest) > 0 {
		filler := p.commonestPredecessor(line, rest)
		rest = slices.DeleteFunc(slices.Clone(rest), func(t *token) bool { return t.kind.Value == filler })
		fewer, heavier := p.resource(line, rest)
		if !load.Less(heavier) {
			break
		}
		resources = append(resources[:1], fewer)
		load = heavier
	}
	return resources
}

func valuesOf(tokens []*token) []spec.ValueID {
	values := map[spec.ValueID]bool{}
	for _, t := range tokens {
		values[t.kind.Value] = true
	}
	return slices.Sorted(maps.Keys(values))
}

// commonestPredecessor returns the value, among those of some tokens, that the most values may follow.
func (p *planner) commonestPredecessor(line *timeline, tokens []*token) spec.ValueID {
	values := p.domain.Vars[line.origin.kind.Var].Values
	return slices.MaxFunc(valuesOf(tokens), func(a, b spec.ValueID) int { return len(values[a].Next) - len(values[b].Next) })
}

// resource returns some tokens as tasks, and the time that they need together.
func (p *planner) resource(line *timeline, tokens []*token) (tasks solver.Resource, load zone.Weight) {
	values := valuesOf(tokens)
	leads := map[spec.ValueID]zone.Weight{}
	places := map[*token]int{}
	p.budget.Spend(4*len(values)*len(values) + 16*len(tokens))
	for _, to := range values {
		for _, from := range values {
			hull, joined := line.anyWalk.Hull(from, to)
			if lead, isKnown := leads[to]; joined && (!isKnown || zone.Least(hull).Less(lead)) {
				leads[to] = zone.Least(hull)
			}
		}
	}
	for i, t := range tokens {
		places[t] = i
	}
	for _, t := range tokens {
		task := solver.Task{
			Present: t.present,
			Start:   t.start,
			End:     t.end,
			Lead:    leads[t.kind.Value],
			Length:  zone.Least(p.domain.Value(t.kind).Duration),
			Twins:   map[int]solver.Literal{},
		}
		p.budget.Spend(4 * len(t.twins))
		for _, other := range t.twins {
			task.Twins[places[other.token]] = other.same
		}
		tasks = append(tasks, task)
		load = load.Plus(task.Lead).Plus(task.Length)
	}
	return tasks, load
}

// An Overload says that so many tokens of a variable must lie between two times, and need more time than that.
type Overload struct {
	Variable         string
	*solver.Overload // It is one of the solver's, with a name for its resource.
}

// FindOverload returns an overload that the rules of a domain show with no search, or nil.
// It aborts at a limit.
func FindOverload(b *budget.Budget, d *spec.Domain) *Overload {
	p := newPlanner(b, d, nil)
	p.expandAtOnce()
	variables := p.declareResources()
	o := p.solver.CertainOverload()
	if o == nil {
		return nil
	}
	return &Overload{d.Vars[variables[o.Resource]].Name, o}
}
