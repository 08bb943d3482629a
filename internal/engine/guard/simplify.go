package guard

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A constraint is a variable with the diagram variables of its atoms.
type constraint struct {
	variable *Variable
	vars     []diagram.Var // by atom
	care     diagram.Ref   // true of the values that some case gives them
}

// constrain keeps the variables whose atoms cannot take all combinations of values.
func (w *Writer) constrain(variables Variables, atoms []*ast.Node) {
	numbers := map[ast.Head]diagram.Var{}
	for v, atom := range atoms {
		if atom != nil {
			numbers[atom.Head()] = diagram.Var(v)
		}
	}
	for _, variable := range variables {
		if _, isUsed := numbers[variable.Atoms[0].Head()]; !isUsed {
			continue
		}
		c := constraint{variable: variable}
		for _, atom := range variable.Atoms {
			c.vars = append(c.vars, numbers[atom.Head()])
		}
		for _, x := range variable.Cases {
			literals := make([]diagram.Literal, len(c.vars))
			for i, v := range c.vars {
				literals[i] = diagram.Literal{Var: v, Positive: x.Holds[i]}
			}
			c.care = w.diagrams.Or(c.care, w.diagrams.Cube(literals))
		}
		if c.care != diagram.True {
			w.constraints = append(w.constraints, c)
		}
	}
}

// Beyond these a guard is simplified as a diagram, and not as a sum of products.
const (
	mostCoveredNodes    = 256
	mostCoveredProducts = 64
)

// simplify returns a short function that agrees with f on every letter, where each variable
// has one value. For example, it turns pc = cs & !(pc = idle) into pc = cs.
//
// Any function from lower to upper will do. It first drops every atom that it can, the least
// useful first, and then covers what is left with prime products.
func (w *Writer) simplify(f diagram.Ref) diagram.Ref {
	m := w.diagrams
	isRead := map[diagram.Var]bool{}
	m.Visit(func(v diagram.Var) { isRead[v] = true }, f)
	lower, upper := f, f
	var candidates []diagram.Var
	for _, c := range w.constraints {
		if slices.ContainsFunc(c.vars, func(v diagram.Var) bool { return isRead[v] }) {
			lower = m.And(lower, c.care)
			upper = m.Or(upper, c.care.Not())
			candidates = append(candidates, w.byUsefulness(c, f)...)
		}
	}
	for _, v := range candidates {
		// An atom can go if some function without it still lies between the two.
		somewhere := m.AndExists(lower, diagram.True, m.Var(v))
		everywhere := m.AndExists(upper.Not(), diagram.True, m.Var(v)).Not()
		if !m.Meets(somewhere, everywhere.Not()) {
			lower, upper = somewhere, everywhere
		}
	}
	if lower == upper {
		return lower
	}
	if m.Size(lower, upper) <= mostCoveredNodes {
		if products, ok := m.CoverBetween(w.sort(lower), w.sort(upper), mostCoveredProducts); ok {
			return w.sumOf(products)
		}
	}
	return m.Simplify(lower, m.Or(lower, upper.Not()))
}

// sumOf returns the function of some products over ranks.
func (w *Writer) sumOf(products [][]diagram.Literal) (sum diagram.Ref) {
	for _, product := range products {
		for i, l := range product {
			product[i].Var = w.ranked[l.Var]
		}
		sum = w.diagrams.Or(sum, w.diagrams.Cube(product))
	}
	return sum
}

// byUsefulness sorts the atoms of a variable by the number of pairs of cases that both the
// atom and f tell apart. Among equals, an equality counts for more.
func (w *Writer) byUsefulness(c constraint, f diagram.Ref) []diagram.Var {
	atomOf := map[diagram.Var]int{}
	for i, v := range c.vars {
		atomOf[v] = i
	}
	classes := map[diagram.Ref][]Case{} // by what they leave of f
	for _, x := range c.variable.Cases {
		rest := w.diagrams.Assign(f, func(v diagram.Var) (value, known bool) {
			i, known := atomOf[v]
			return x.Holds[i], known
		})
		classes[rest] = append(classes[rest], x)
	}
	pairs := func(atom int, cases []Case) int {
		w.budget.Spend(len(cases))
		holding := 0
		for _, x := range cases {
			if x.Holds[atom] {
				holding++
			}
		}
		return holding * (len(cases) - holding)
	}
	usefulness := map[diagram.Var]int{}
	for i, v := range c.vars {
		usefulness[v] = pairs(i, c.variable.Cases)
		for _, class := range classes {
			usefulness[v] -= pairs(i, class)
		}
	}
	return slices.SortedFunc(slices.Values(c.vars), func(u, v diagram.Var) int {
		return cmp.Or(usefulness[u]-usefulness[v], cmp.Compare(c.variable.Atoms[atomOf[v]].Op(), c.variable.Atoms[atomOf[u]].Op()),
			cmp.Compare(w.ranks[v], w.ranks[u]))
	})
}
