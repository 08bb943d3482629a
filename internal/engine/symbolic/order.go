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
			continue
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

// find returns the variable that stands for the class of another, and shortens the way there.
func (p partition) find(v system.VarID) system.VarID {
	for p[v] != v {
		parent := p[v]
		p[v] = p[parent]
		v = parent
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

// byDependency orders the variables. A variable that selects the move, such as the scheduler of the
// processes, comes first. Below it, the diagram of each move then depends on few variables.
func byDependency(b *budget.Budget, s *system.System, moves []system.Move) []system.VarID {
	isSelector := make([]bool, len(s.Variables))
	for _, m := range moves {
		if m.Selector != nil {
			isSelector[m.Selector.ID] = true
		}
	}
	var selectors, others []system.VarID
	for _, v := range byForce(b, len(s.Variables), constraintsOf(b, moves)) {
		if isSelector[v] {
			selectors = append(selectors, v)
		} else {
			others = append(others, v)
		}
	}
	return append(selectors, others...)
}

// constraintsOf lists the sets of variables that should lie close: those of each constraint, and of each move.
func constraintsOf(b *budget.Budget, moves []system.Move) (constraints [][]system.VarID) {
	var walker system.Walker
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
		for _, c := range m.Constraints {
			add([]*system.Expr{c}, nil)
		}
		if len(moves) > 1 {
			add(m.Constraints, m.Changed)
		}
	}
	return constraints
}

// byForce orders so many variables as FORCE does (Aloul, Markov and Sakallah, 2003): again and again, each
// moves to the mean of the centres of its constraints. It starts from the order of declaration, which
// people often choose well, and gives that up only for one in which the constraints span much less.
func byForce(b *budget.Budget, count int, constraints [][]system.VarID) []system.VarID {
	const (
		muchLess = 0.6
		rounds   = 40 // The method settles in about as many as the logarithm of the count.
	)
	order := make([]system.VarID, count)
	places := make([]float64, count)
	for i := range order {
		order[i] = system.VarID(i)
		places[i] = float64(i)
	}
	best := slices.Clone(order)
	least := span(constraints, places) * muchLess
	for range rounds {
		moveToCentres(b, constraints, places)
		slices.SortStableFunc(order, func(u, v system.VarID) int { return cmp.Compare(places[u], places[v]) })
		for i, v := range order {
			places[v] = float64(i)
		}
		if total := span(constraints, places); total < least {
			best = slices.Clone(order)
			least = total
		}
	}
	return best
}

// moveToCentres is one round of byForce, in which a small constraint pulls harder than a large one. The
// conversions keep the compiler from fusing a product with a sum, so the order is the same on every machine.
func moveToCentres(b *budget.Budget, constraints [][]system.VarID, places []float64) {
	sums := make([]float64, len(places))
	weights := make([]float64, len(places))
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
}

// span adds up how far apart the variables of each constraint lie.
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
