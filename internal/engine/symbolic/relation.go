package symbolic

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
)

// A direction is that of an image: to the successors, or to the predecessors.
type direction uint8

const (
	forward direction = iota
	backward
)

func (d direction) reverse() direction { return backward - d }

// A move is a set of steps as it comes from the program: a conjunction that speaks
// of the present state, the inputs and the next values of the bits that it may
// change. The other bits keep their values.
type move struct {
	conjuncts []Set
	changed   []bit // sorted
}

// A relation is a move that is ready for images. Its conjuncts are joined into a
// few clusters, and a variable is quantified as soon as no later cluster has it.
type relation struct {
	changed []bit
	cubes   [2]Set    // of the changed bits, by tense
	stages  [2][]part // by direction
}

// setsOf lists the diagrams that some relations consist of.
func setsOf(relations ...relation) (sets []Set) {
	for _, r := range relations {
		sets = append(sets, r.cubes[:]...)
		for _, p := range slices.Concat(r.stages[:]...) {
			sets = append(sets, p.cluster, p.quantified)
		}
	}
	return sets
}

// keepRelations is keep for relations.
func (s *space) keepRelations(relations ...relation) []relation {
	s.keepAll(setsOf(relations...))
	return relations
}

// A part is a cluster, with the cube of the variables that go with it.
type part struct{ cluster, quantified Set }

// A name is a bit in a tense. Unlike a variable, it outlasts a reordering.
type name int32

func nameOf(b bit, t tense) name { return name(2*b) + name(t) }

// support returns, sorted, the names that a set depends on.
func (s *space) support(a Set) (names []name) {
	s.Visit(func(v diagram.Var) { names = append(names, nameOf(s.bitOf(v), tenseOfVar(v))) }, a)
	slices.Sort(names)
	return slices.Clone(slices.Compact(names))
}

func (s *space) cubeOfNames(names []name) Set {
	return s.do(func() Set {
		literals := make([]diagram.Literal, len(names))
		for i, n := range names {
			literals[i] = diagram.Literal{Var: s.variable(bit(n/2), tense(n%2)), Positive: true}
		}
		return s.Cube(literals)
	})
}

// cluster joins conjuncts that end near each other in the order, while the result
// is small. It quantifies each hidden bit that only one cluster has.
func (s *space) cluster(conjuncts []Set, hidden []bit) (clusters []Set) {
	depths := map[Set]diagram.Var{}
	for _, c := range conjuncts {
		depths[c] = s.depthOf(c)
	}
	clusters = slices.SortedStableFunc(slices.Values(conjuncts), func(a, b Set) int { return cmp.Compare(depths[a], depths[b]) })
	clusters = slices.DeleteFunc(clusters, func(c Set) bool { return c == everything })
	refused := map[[2]Set]bool{}
	s.carryAll(func(yield func(Set) bool) { slices.Values(clusters)(yield) })
	// Each round joins neighbours in pairs, until no pair is small enough.
	for range s.turns() {
		before := len(clusters)
		clusters = s.hide(clusters, hidden)
		var joined []Set
		for i := 0; i < len(clusters); i++ {
			c := clusters[i]
			if i+1 < len(clusters) && !refused[[2]Set{c, clusters[i+1]}] {
				if both, ok := s.join(c, clusters[i+1]); ok {
					c = both
					i++
				} else {
					refused[[2]Set{c, clusters[i+1]}] = true
				}
			}
			joined = append(joined, c)
		}
		clusters = joined
		if len(clusters) == before {
			break
		}
	}
	if len(clusters) == 0 {
		return []Set{everything}
	}
	return clusters
}

// depthOf returns the last variable of a set that is a next value, or if it has none, its last of all.
func (s *space) depthOf(a Set) diagram.Var {
	depth := s.Top(a)
	s.Visit(func(v diagram.Var) {
		if tenseOfVar(v) > tenseOfVar(depth) || tenseOfVar(v) == tenseOfVar(depth) && v > depth {
			depth = v
		}
	}, a)
	return depth
}

// join returns a conjunction, unless it is too large for a cluster and larger than its parts.
func (s *space) join(a, b Set) (both Set, ok bool) {
	sizeA, sizeB := s.Size(a), s.Size(b)
	// Only to find that it is too large could take as long as the product of the sizes.
	if limit := s.tuning.ClusterNodes; sizeA*sizeB > limit*limit/2 {
		return none, false
	}
	both = s.local(func() Set {
		conjunction := s.and(a, b)
		ok = s.Size(conjunction) <= max(s.tuning.ClusterNodes, sizeA+sizeB)
		if !ok {
			return none
		}
		return conjunction
	})
	return both, ok
}

// hide quantifies each hidden bit that only one cluster has, in that cluster.
func (s *space) hide(clusters []Set, hidden []bit) []Set {
	if len(hidden) == 0 {
		return clusters
	}
	const several = -1
	owners := map[name]int{}
	for i, c := range clusters {
		for _, n := range s.support(c) {
			if _, taken := owners[n]; taken {
				owners[n] = several
			} else {
				owners[n] = i
			}
		}
	}
	local := make([][]bit, len(clusters))
	for _, b := range hidden {
		if i, used := owners[nameOf(b, present)]; used && i != several {
			local[i] = append(local[i], b)
		}
	}
	for i, bits := range local {
		clusters[i] = s.exists(clusters[i], s.variables(bits, present))
	}
	return clusters
}

// relate makes a relation of clusters, in which the hidden bits are quantified.
func (s *space) relate(clusters []Set, changed, hidden []bit) relation {
	r := relation{changed: changed, cubes: [2]Set{s.variables(changed, present), s.variables(changed, following)}}
	supports := make([][]name, len(clusters))
	for i, c := range clusters {
		supports[i] = s.support(c)
	}
	for d, leaving := range [...]tense{forward: present, backward: following} {
		quantified := map[name]bool{}
		for _, b := range changed {
			quantified[nameOf(b, leaving)] = true
		}
		for _, b := range hidden {
			quantified[nameOf(b, present)] = slices.ContainsFunc(supports,
				func(names []name) bool { return slices.Contains(names, nameOf(b, present)) })
		}
		order := s.schedule(supports, quantified)
		r.stages[d] = make([]part, len(order))
		for at, i := range slices.Backward(order) {
			names := supports[i]
			if at == 0 { // with those that no cluster has
				names = slices.Sorted(maps.Keys(quantified))
			}
			names = slices.DeleteFunc(slices.Clone(names), func(n name) bool { return !quantified[n] })
			for _, n := range names {
				delete(quantified, n)
			}
			r.stages[d][at] = part{clusters[i], s.cubeOfNames(names)}
		}
	}
	return r
}

// schedule orders clusters greedily, so that variables can be quantified early and new ones
// enter the product late. A variable counts for more the fewer clusters still have it (Ranjan
// and others, 1995).
func (s *space) schedule(supports [][]name, quantified map[name]bool) (order []int) {
	users := map[name]int{}
	seen := map[name]bool{}
	left := make([]int, len(supports))
	for i, names := range supports {
		left[i] = i
		for _, n := range names {
			users[n]++
		}
	}
	for len(left) > 0 {
		best, most := 0, math.Inf(-1)
		const mostCandidates = 256 // so that very many clusters do not take quadratic time
		for at, i := range left[:min(len(left), mostCandidates)] {
			gain := 0.0
			s.budget.Spend(len(supports[i]) / 4)
			for _, n := range supports[i] {
				if quantified[n] {
					gain += 1 / float64(users[n]*users[n])
				} else if !seen[n] {
					gain -= 0.5
				}
			}
			if gain > most {
				best, most = at, gain
			}
		}
		for _, n := range supports[left[best]] {
			users[n]--
			seen[n] = true
		}
		order = append(order, left[best])
		left = slices.Delete(left, best, best+1)
	}
	return order
}

// rawImage is image inside an operation.
func (s *space) rawImage(r *relation, d direction, a Set) Set {
	if d == backward {
		a = s.Exchange(a, r.cubes[present])
	}
	for _, p := range r.stages[d] {
		a = s.AndExists(a, p.cluster, p.quantified)
	}
	if d == forward {
		a = s.Exchange(a, r.cubes[following])
	}
	return a
}

// image returns the successors or the predecessors of a set under a relation.
func (s *space) image(r *relation, d direction, a Set) Set {
	return s.local(func() Set {
		if d == backward {
			a = s.do(func() Set { return s.Exchange(a, r.cubes[present]) })
		}
		for _, p := range inTurns(s, r.stages[d], &a) {
			a = s.do(func() Set { return s.AndExists(a, p.cluster, p.quantified) })
		}
		if d == forward {
			a = s.do(func() Set { return s.Exchange(a, r.cubes[following]) })
		}
		return a
	})
}
