package term

import "slices"

// dropIncluding removes from a sorted conjunction each state of a table that
// includes another state of the same table. Subsets become antichains, so of
// twenty running deadlines only the earliest is kept.
func (s *Store) dropIncluding(list []Term) []Term {
	kept := 0
	for start, end := 0, 0; start < len(list); start = end {
		first := s.node(list[start])
		for end++; first.kind == kindTable && end < len(list); end++ {
			if n := s.node(list[end]); n.kind != kindTable || n.c != first.c || n.b != first.b {
				break
			}
		}
		if end-start == 1 || s.records[first.c].credit < (end-start)*(end-start) {
			kept += copy(list[kept:], list[start:end])
			continue
		}
		runStart := kept
		for i := start; i < end; i++ {
			t := list[i]
			inside := func(other Term) bool { return s.included(other, t) }
			if !slices.ContainsFunc(list[runStart:kept], inside) && !slices.ContainsFunc(list[i+1:end], inside) {
				list[kept] = t
				kept++
			}
		}
		s.records[first.c].credit += (end-start-(kept-runStart))*s.tuning.WorkPerDrop - (end-start)*(end-start)
	}
	return list[:kept]
}

// included reports whether x is known to be a subset of y, two states of one
// table in one context. A proof that takes too long counts as no.
func (s *Store) included(x, y Term) bool {
	if verdict, ok := s.inclusions.Get(x, y); ok && verdict != undecided {
		return verdict == True
	}
	pairs, holds := append(make([][2]Term, 0, 16), [2]Term{x, y}), true
	s.inclusions.Put(s.Budget, x, y, True) // assumed, until refuted
	for i := 0; holds && i < len(pairs); i++ {
		x, y := pairs[i][0], pairs[i][1]
		nx, ny := s.node(x), s.node(y)
		holds = !s.Accepts(x) || s.Accepts(y)
		for j := range int32(len(s.ContextLetters(Context(nx.b)))) {
			u, v := s.rows[nx.a+j]^(x&1), s.rows[ny.a+j]^(y&1)
			if !holds || u == v || u == False || v == True {
				continue
			}
			verdict, ok := s.inclusions.Get(u, v)
			switch {
			case ok && verdict == True:
			case ok && verdict == False, u == True, v == False, len(pairs) >= s.tuning.InclusionPairs:
				holds = false
			default:
				s.inclusions.Put(s.Budget, u, v, True)
				pairs = append(pairs, [2]Term{u, v})
			}
		}
	}
	s.Budget.Spend(len(pairs))
	s.records[s.node(x).c].credit -= len(pairs)
	if !holds {
		for _, p := range pairs[1:] {
			s.inclusions.Put(s.Budget, p[0], p[1], undecided)
		}
		s.inclusions.Put(s.Budget, x, y, False)
	}
	return holds
}

// undecided marks a pair that was assumed in a proof that failed.
const undecided Term = 2
