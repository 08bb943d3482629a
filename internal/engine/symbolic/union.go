package symbolic

import (
	"cmp"
	"fmt"
	"slices"
)

// A union is one set of steps in two forms, and an image may use either. So that they
// cannot disagree, every union is made by unite, which derives both forms from the same
// moves, or by plus.
type union struct {
	// fine has a relation for each move. It serves fixpoints, where it pays to apply each on its own.
	fine []relation
	// coarse joins the moves as far as they stay small. It serves single steps.
	coarse []relation
}

// plus returns the steps of both unions.
func (u union) plus(v union) union {
	return union{fine: slices.Concat(u.fine, v.fine), coarse: slices.Concat(u.coarse, v.coarse)}
}

// unite prepares moves for images, and keeps the result.
func (s *space) unite(moves []move, hidden []bit) (u union) {
	s.scope(func() {
		large, small := s.clusterMoves(moves, hidden)
		u.fine = slices.Clone(large)
		for _, m := range small {
			u.fine = append(u.fine, s.relate(m.conjuncts, m.changed, nil))
		}
		u.coarse = s.keepRelations(append(large, s.coarsen(small)...)...)
		s.keepRelations(u.fine...)
	})
	return u
}

// clusterMoves returns a relation for each move that takes several clusters. The other
// moves become one conjunct each, and those that change the same bits are joined.
func (s *space) clusterMoves(moves []move, hidden []bit) (large []relation, whole []move) {
	byChanged := map[string]int{}
	for _, m := range moves {
		clusters := s.cluster(m.conjuncts, hidden)
		key := fmt.Sprint(m.changed)
		switch at, known := byChanged[key]; {
		case slices.Contains(clusters, none):
			continue // The move has no steps.
		case len(clusters) > 1:
			large = append(large, s.relate(clusters, m.changed, hidden))
		case known:
			whole[at].conjuncts[0] = s.or(whole[at].conjuncts[0], clusters[0])
		default:
			byChanged[key] = len(whole)
			whole = append(whole, move{clusters, m.changed})
		}
	}
	return large, whole
}

// coarsen returns few relations for moves of one conjunct each.
func (s *space) coarsen(whole []move) (relations []relation) {
	slices.SortStableFunc(whole, func(a, b move) int { return cmp.Compare(s.Top(a.conjuncts[0]), s.Top(b.conjuncts[0])) })
	for _, m := range s.merge(whole) {
		relations = append(relations, s.relate(m.conjuncts, m.changed, nil))
	}
	return relations
}

// merge joins moves of one conjunct each, by halves.
func (s *space) merge(moves []move) []move {
	if len(moves) < 2 {
		return moves
	}
	var merged []move
	s.locals(func() (sets []Set) {
		merged = s.mergePair(slices.Concat(s.merge(moves[:len(moves)/2]), s.merge(moves[len(moves)/2:])))
		for _, m := range merged {
			sets = append(sets, m.conjuncts[0])
		}
		return sets
	})
	return merged
}

// mergePair makes one move of two, if that stays small. Each must then say that it leaves
// unchanged what only the other changes.
func (s *space) mergePair(moves []move) []move {
	if len(moves) != 2 {
		return moves
	}
	a, b := moves[0], moves[1]
	changed := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a.changed, b.changed))))
	widened := func(m move) Set {
		others := slices.DeleteFunc(slices.Clone(changed), func(b bit) bool {
			_, isOwn := slices.BinarySearch(m.changed, b)
			return isOwn
		})
		return s.and(m.conjuncts[0], s.unchanged(others))
	}
	both := s.or(widened(a), widened(b))
	// A union saves a whole image at each step, so it may be several clusters large, and more if it is wide.
	if s.Size(both) > s.tuning.ClusterNodes*(4+len(changed)/16) {
		return moves
	}
	return []move{{[]Set{both}, changed}}
}
