package reference

import (
	"maps"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// valuations lists every valuation of the inputs, or of the other variables.
func valuations(s *system.System, inputs bool) []system.Valuation {
	all := []system.Valuation{make(system.Valuation, len(s.Variables))}
	for _, v := range s.Variables {
		var more []system.Valuation
		for _, values := range all {
			for i := uint64(0); i == 0 || v.Input == inputs && i <= v.Last(); i++ {
				values[v.ID] = v.At(i)
				more = append(more, slices.Clone(values))
			}
		}
		all = more
	}
	return all
}

// A Program is the reachable part of a system, as models whose propositions are the
// Boolean definitions that are asked for.
type Program struct {
	// States has the states, and Pairs each with each input for which there is a step.
	States, Pairs *model.Model
	Origins       []model.State // of each pair
	// Faulty is set if a fault can be reached. The models then mean nothing.
	Faulty bool
}

// Explore tries every valuation, in every step of a system.
func Explore(s *system.System, definitions map[string]system.Condition) (p Program) {
	x := system.Evaluator{System: s}
	states := valuations(s, false)
	inputs := valuations(s, true)
	allows := func(conditions []system.Condition) bool {
		possible := !slices.ContainsFunc(conditions, func(c system.Condition) bool { return !x.Holds(c.Holds) && !x.Holds(c.Fault) })
		p.Faulty = p.Faulty || possible && !x.Satisfies(conditions)
		return possible
	}
	plain := model.NewBuilder(budget.Unlimited())
	pairs := model.NewBuilder(budget.Unlimited())
	add := func(b *model.Builder, values system.Valuation, part system.Part) {
		var labels []string
		for _, name := range slices.Sorted(maps.Keys(definitions)) {
			if b.Prop(name); x.At(values, nil).Holds(definitions[name].Holds) {
				labels = append(labels, name)
			}
		}
		b.AddState(s.Describe(values, part), labels...)
	}
	var queue []int
	number := func(state int) model.State {
		if !slices.Contains(queue, state) {
			queue = append(queue, state)
			add(plain, states[state], system.StatePart)
		}
		return model.State(slices.Index(queue, state))
	}
	for i, values := range states {
		if x.At(values, nil); allows(s.Init) {
			plain.Init = append(plain.Init, number(i))
		}
	}
	var targets [][]model.State // of each pair
	for from := 0; from < len(queue); from++ {
		first := len(targets)
		for _, loops := range []bool{false, true} {
			for i := 0; i < len(inputs) && (!loops || s.LoopDeadEnds && (i > 0 || len(targets) == first)); i++ {
				step := slices.Clone(inputs[i])
				for _, v := range s.Variables {
					if !v.Input {
						step[v.ID] = states[queue[from]][v.ID]
					}
				}
				var next []model.State
				for to, values := range states {
					if x.At(step, values); loops && to == queue[from] || !loops && allows(s.Trans) {
						next = append(next, number(to))
					}
				}
				if next != nil {
					add(pairs, step, system.StatePart|system.InputPart)
					targets, p.Origins = append(targets, next), append(p.Origins, model.State(from))
				}
			}
		}
		plain.AddNext(slices.Concat(targets[first:]...)...)
	}
	over := func(states []model.State) []model.State {
		return slices.DeleteFunc(model.States(pairs.Budget, len(targets)), func(pair model.State) bool { return !slices.Contains(states, p.Origins[pair]) })
	}
	for _, next := range targets {
		pairs.AddNext(over(next)...)
	}
	pairs.Init = over(plain.Init)
	p.States, p.Pairs = model.New(plain.Finish()), model.New(pairs.Finish())
	return p
}
