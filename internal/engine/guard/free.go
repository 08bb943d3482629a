package guard

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// mostSamples bounds the choices of values that are tried for variables that are compared with each other.
const mostSamples = 1 << 16

// A group is some atoms, with the variables that they share.
type group struct {
	atoms     []*ast.Node
	tests     []*value.Test
	variables []*value.Variable
}

// groupsOf divides the atoms that speak of variables, where there is no model, so that no two groups share one.
func groupsOf(atoms []*ast.Node) (groups []*group) {
	resolver := value.WithNoModel(atoms, value.AnyWidth)
	of := map[*value.Variable]*group{}
	for _, atom := range atoms {
		t := abort.Must(resolver.Test(atom.Head()))
		var joined *group
		for _, v := range t.Variables() {
			if of[v] == nil {
				of[v] = &group{variables: []*value.Variable{v}}
				groups = append(groups, of[v])
			}
			other := of[v]
			if joined == nil {
				joined = other
			} else if other != joined {
				for _, w := range other.variables {
					of[w] = joined
				}
				joined.atoms = append(joined.atoms, other.atoms...)
				joined.tests = append(joined.tests, other.tests...)
				joined.variables = append(joined.variables, other.variables...)
				other.atoms = nil // which marks it for deletion
			}
		}
		if joined != nil {
			joined.atoms = append(joined.atoms, atom)
			joined.tests = append(joined.tests, t)
		}
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return g.atoms == nil })
}

// samples returns values among which every way to satisfy the atoms can be found, after no value at all. It is not ok if
// there is arithmetic, or too many choices.
//
// With comparisons alone, only the order of the variables among the constants matters. So it is enough to have
// the constants, and for each variable a number in each gap between them and a name that none has.
func (g *group) samples() (values []value.Value, ok bool) {
	var numbers []*big.Rat
	other := "other" // a name that no constant starts with
	hasOrder := false
	for _, t := range g.tests {
		hasOrder = hasOrder || t.Cmp != ast.Eq && t.Cmp != ast.Ne
		if t.Kind == value.IsTrue {
			values = append(values, value.Read("true"), value.Read("1"))
			numbers = append(numbers, big.NewRat(1, 1))
		}
		for _, side := range append([]*value.Term{t.A, t.B}, t.Options...) {
			switch {
			case side == nil || side.Kind == value.Lookup:
				continue
			case side.Kind != value.Constant:
				return nil, false
			case side.Value.Kind == value.Number:
				values = append(values, value.Of(side.Value.Number))
				numbers = append(numbers, side.Value.Number)
			case strings.HasPrefix(side.Value.Text, other):
				values = append(values, side.Value)
				other = side.Value.Text + "_"
			default:
				values = append(values, side.Value)
			}
		}
	}
	if hasOrder && numbers == nil {
		numbers = []*big.Rat{new(big.Rat)}
		values = append(values, value.Of(new(big.Rat)))
	}
	values = append(values, numbersBetween(numbers, len(g.variables))...)
	// One variable among numbers has enough values that differ from them all.
	if numbers == nil || len(g.variables) > 1 {
		for i := range g.variables {
			values = append(values, value.Value{Kind: value.Text, Text: other + strings.Repeat("_", i)})
		}
	}
	values = slices.Insert(values, 0, value.Value{})
	choices := math.Pow(float64(len(values)), float64(len(g.variables)))
	return values, len(g.variables) == 1 || choices <= mostSamples
}

// numbersBetween returns so many below some numbers, above them, and in each gap. They are whole where they can be.
func numbersBetween(numbers []*big.Rat, count int) (values []value.Value) {
	// This is the least whole number above n.
	above := func(n *big.Rat) *big.Rat {
		floor := new(big.Int).Div(n.Num(), n.Denom())
		return new(big.Rat).SetInt(floor.Add(floor, big.NewInt(1)))
	}
	slices.SortFunc(numbers, (*big.Rat).Cmp)
	numbers = slices.CompactFunc(numbers, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	if len(numbers) == 0 {
		return nil
	}
	below := numbers[0]
	for range count {
		below = new(big.Rat).Neg(above(new(big.Rat).Neg(below)))
		values = append(values, value.Of(below))
	}
	for i, n := range numbers {
		for range count {
			next := above(n)
			if i+1 < len(numbers) && next.Cmp(numbers[i+1]) >= 0 {
				next.Add(n, numbers[i+1]).Quo(next, big.NewRat(2, 1))
			}
			values = append(values, value.Of(next))
			n = next
		}
	}
	return values
}

// Free returns the variables of some atoms where there is no model. Each may have any value, or none, and never two.
// It also returns an atom whose dependence on the others it cannot work out, or nil. Such atoms are left independent.
// It aborts at an atom that has no meaning, such as a number compared with a text.
func Free(b *budget.Budget, atoms []*ast.Node) (variables Variables, undecided *ast.Node) {
	for _, g := range groupsOf(atoms) {
		samples, ok := g.samples()
		if !ok {
			undecided = g.atoms[len(g.atoms)-1]
			continue
		}
		v := &Variable{Atoms: g.atoms}
		seen := map[string]bool{}
		var choose func(chosen []value.Value)
		choose = func(chosen []value.Value) {
			if len(chosen) < len(g.variables) {
				for _, sample := range samples {
					choose(append(chosen, sample))
				}
				return
			}
			var example []string
			for i, sample := range chosen {
				if sample.Kind != value.None {
					example = append(example, g.variables[i].Name+"="+sample.String())
				}
			}
			state := func(x *value.Variable) value.Value { return chosen[slices.Index(g.variables, x)] }
			v.add(b, seen, example, func(atom int) bool { return g.tests[atom].HoldsIn(state) })
		}
		choose(nil)
		variables = append(variables, v)
	}
	return variables, undecided
}

// OnlyOfNumbers leaves out the variables that are compared with a name. In another language, that may be a
// macro or a variable.
func (variables Variables) OnlyOfNumbers() Variables {
	return slices.DeleteFunc(slices.Clone(variables), func(v *Variable) bool {
		return slices.ContainsFunc(groupsOf(v.Atoms)[0].tests, func(t *value.Test) bool {
			_, constant, _ := t.AgainstConstant()
			return constant.Kind != value.Number
		})
	})
}
