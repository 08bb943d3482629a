package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// splits remembers the alternatives of each conjunction that has been multiplied out.
type splits struct {
	of           intern.Pairs[Term, Term, int32]
	alternatives intern.Lists[int32, Term]
}

// AppendAlternatives appends terms, none of them False, whose union is t.
//
// A search for one word may follow each on its own. That is the
// nondeterministic automaton: subsets are kept only under a negation.
func (s *Store) AppendAlternatives(list []Term, t Term) []Term {
	n := s.node(t)
	switch {
	case t == False:
		return list
	case n.kind != kindAnd || s.tuning.SplitWidth == 0:
		return append(list, t)
	case t.Sign() == 1:
		// It is a union.
		for _, c := range s.Conjuncts(t.Not()) {
			list = s.AppendAlternatives(list, c.Not())
		}
		return list
	case n.traits&Guesses != 0:
		id, ok := s.splits.of.Get(t, 0)
		if !ok {
			id, _ = s.splits.alternatives.Intern(s.Budget, s.distribute(t))
			s.splits.of.Put(s.Budget, t, 0, id)
		}
		return append(list, s.splits.alternatives.At(id)...)
	}
	return append(list, t)
}

// distribute multiplies a conjunction out over the unions in it that come from
// a guess, as far as SplitWidth allows. Other unions are cheaper kept whole.
func (s *Store) distribute(t Term) []Term {
	outer := s.Current
	s.Current = s.node(t).subformula
	defer func() { s.Current = outer }()
	var common []Term
	cubes := []Term{True}
	for _, c := range s.Conjuncts(t) {
		complements := s.Conjuncts(c.Not())
		if complements == nil || s.TraitsOf(c)&Guesses == 0 || len(cubes)*len(complements) > s.tuning.SplitWidth {
			common = append(common, c)
			continue
		}
		var product []Term
		for _, cube := range cubes {
			for _, d := range complements {
				product = append(product, s.And(cube, d.Not()))
			}
		}
		cubes = product
	}
	rest := s.And(common...)
	for i, cube := range cubes {
		cubes[i] = s.And(cube, rest)
	}
	return slices.DeleteFunc(cubes, func(cube Term) bool { return cube == False })
}
