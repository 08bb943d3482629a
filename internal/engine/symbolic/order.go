package symbolic

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// firstOrder returns groups of bits in an order that is likely to be good. Variables
// that constrain each other lie close. Numbers that are copied or compared with each
// other come last, with their bits interleaved, as an equality takes exponential
// space otherwise.
func firstOrder(b *budget.Budget, s *system.System, moves []system.Move, bitsOf [][]bit, wideBits int) (groups [][]bit) {
	classes := dataClasses(s, moves, wideBits)
	members := map[system.VarID][]system.VarID{}
	order := byDependency(b, s, moves)
	for _, v := range order {
		members[classes.find(v)] = append(members[classes.find(v)], v)
	}
	var data [][]bit
	for _, v := range order {
		switch class := members[classes.find(v)]; {
		case len(bitsOf[v]) == 0:
		case len(class) == 1:
			groups = append(groups, bitsOf[v])
		case class[0] == v:
			for significance := 64; significance > 0; significance-- {
				for _, member := range class {
					if at := len(bitsOf[member]) - significance; at >= 0 {
						data = append(data, bitsOf[member][at:at+1])
					}
				}
			}
		}
	}
	return append(groups, data...)
}

// A partition gives each variable another of its class, or itself if it stands for the class.
type partition []system.VarID

func (p partition) find(v system.VarID) system.VarID {
	for p[v] != v {
		p[v], v = p[p[v]], p[v]
	}
	return v
}

// dataClasses joins the wide variables whose values meet in a comparison or a sum.
func dataClasses(s *system.System, moves []system.Move, wideBits int) partition {
	classes := make(partition, len(s.Variables))
	for i := range classes {
		classes[i] = system.VarID(i)
	}
	roots := slices.Clone(s.Compared)
	for _, m := range moves {
		roots = append(roots, m.Constraints...)
	}
	var sources system.Memo[system.VarID] // a wide variable that the value comes from
	for _, e := range new(system.Walker).Parts(system.UsesState|system.UsesStep, roots...) {
		operands := e.Args
		switch {
		case e.Var != nil && e.Var.Bits() >= wideBits:
			sources.Put(e, e.Var.ID)
		case e.Op == system.Ite:
			operands = operands[1:]
		case e.Op == system.Shl || e.Op == system.Shr:
			operands = operands[:1]
		}
		first := system.VarID(-1)
		for _, operand := range operands {
			if v, ok := sources.Get(operand); ok && first < 0 {
				first = v
			} else if ok {
				classes[classes.find(v)] = classes.find(first)
			}
		}
		if first >= 0 && e.Op != system.Eq && e.Op != system.Lt {
			sources.Put(e, first)
		}
	}
	return classes
}

// byDependency orders the variables. It starts from the order of declaration, which
// people often choose well, and gives that up only for one in which the constraints
// span much less. That one is found as by FORCE (Aloul, Markov and Sakallah, 2003):
// each variable moves to the mean of the centres of its constraints.
func byDependency(b *budget.Budget, s *system.System, moves []system.Move) []system.VarID {
	var walker system.Walker
	var constraints [][]system.VarID
	isSelector := make([]bool, len(s.Variables))
	add := func(roots []*system.Expr, more []*system.Variable) {
		var variables []system.VarID
		parts := walker.Parts(system.UsesState|system.UsesStep, roots...)
		for _, e := range parts {
			if e.Var != nil {
				variables = append(variables, e.Var.ID)
			}
		}
		for _, v := range more {
			variables = append(variables, v.ID)
		}
		b.Spend(len(parts) / 4)
		slices.Sort(variables)
		variables = slices.Compact(variables)
		if len(variables) > 1 {
			constraints = append(constraints, variables)
		}
	}
	for _, m := range moves {
		if m.Selector != nil {
			isSelector[m.Selector.ID] = true
		}
		for _, c := range m.Constraints {
			add([]*system.Expr{c}, nil)
		}
		if len(moves) > 1 {
			add(m.Constraints, m.Changed)
		}
	}
	order := make([]system.VarID, len(s.Variables))
	places := make([]float64, len(s.Variables))
	for i := range order {
		order[i], places[i] = system.VarID(i), float64(i)
	}
	best := slices.Clone(order)
	least := span(constraints, places) * 0.6
	for range 40 {
		sums := make([]float64, len(order))
		weights := make([]float64, len(order))
		for _, variables := range constraints {
			b.Spend(len(variables) / 8)
			centre := 0.0
			weight := 1 / float64(len(variables))
			for _, v := range variables {
				centre += float64(places[v] * weight)
			}
			for _, v := range variables {
				sums[v] += float64(centre * weight)
				weights[v] += weight
			}
		}
		for v, weight := range weights {
			if weight > 0 {
				places[v] = sums[v] / weight
			}
		}
		slices.SortStableFunc(order, func(u, v system.VarID) int { return cmp.Compare(places[u], places[v]) })
		for i, v := range order {
			places[v] = float64(i)
		}
		if total := span(constraints, places); total < least {
			best, least = slices.Clone(order), total
		}
	}
	// A variable that selects the move, such as the scheduler of the processes, comes first in the
	// order. Below it, the diagram of each move then depends on few variables.
	return slices.Concat(slices.DeleteFunc(slices.Clone(best), func(v system.VarID) bool { return !isSelector[v] }),
		slices.DeleteFunc(best, func(v system.VarID) bool { return isSelector[v] }))
}

func span(constraints [][]system.VarID, places []float64) (total float64) {
	for _, variables := range constraints {
		low, high := places[variables[0]], places[variables[0]]
		for _, v := range variables {
			low = min(low, places[v])
			high = max(high, places[v])
		}
		total += high - low
	}
	return total
}
