package diagram

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A sifter reorders variables by sifting (Rudell, 1993). It moves each group of
// variables through the order, by swaps of neighbours, and leaves it where the
// diagrams are smallest.
//
// While it works, a node keeps its variable's old number, less the first, and the
// unique table is out of date.
type sifter struct {
	manager *Manager
	parents []int32   // by position: the edges and roots that lead to the node
	nodesOf [][]int32 // by variable
	order   []Var     // the variable at each level
	groups  []group   // in their present order
	effort  int       // the visits to nodes that are left

	// These are kept between swaps only to save allocations.
	table  []int32 // a unique table for the nodes of one variable
	moving []int32 // the nodes that the swap changes
}

// A group is a run of variables that stay together.
type group struct {
	number int // its place in the list that Sift was given
	start  int // its first level
	size   int
}

// Sift collects garbage and looks for a better order, for about the given effort.
// The variables from first on fall into groups of the given sizes, which move as
// wholes. It returns the numbers of the groups in their new order, and renumbers the
// variables to match. Every Ref that the roots lead to keeps its meaning.
func (m *Manager) Sift(roots iter.Seq[Ref], first Var, sizes []int, effort int) (order []int) {
	m.Collect(roots)
	s := &sifter{manager: m, parents: budget.Make[int32](m.budget, len(m.nodes)), effort: effort}
	for number, size := range sizes {
		s.groups = append(s.groups, group{number, len(s.order), size})
		for range size {
			s.order = append(s.order, Var(len(s.order)))
		}
	}
	s.nodesOf = make([][]int32, len(s.order))
	for position := range m.nodes {
		if n := &m.nodes[position]; n.v != NoVar {
			n.v -= first
			s.nodesOf[n.v] = append(s.nodesOf[n.v], int32(position))
			s.link(n.low, n.high, 1)
		}
	}
	for root := range roots {
		s.link(root, False, 1)
	}
	s.siftAll()
	for level, v := range s.order {
		for _, position := range s.nodesOf[v] {
			m.nodes[position].v = first + Var(level)
		}
	}
	m.resize(max(len(m.unique), 2<<bits.Len(uint(m.live))))
	for _, g := range s.groups {
		order = append(order, g.number)
	}
	return order
}

// link counts two edges as added, with a change of 1, or as removed, with -1.
func (s *sifter) link(low, high Ref, change int32) {
	s.parents[low.position()] += change
	s.parents[high.position()] += change
}

// siftAll takes the groups with the most nodes first.
func (s *sifter) siftAll() {
	numbers := make([]int, len(s.groups))
	weights := make([]int, len(s.groups))
	for i, g := range s.groups {
		for _, nodes := range s.nodesOf[g.start:][:g.size] {
			numbers[i] = i
			weights[i] += len(nodes)
		}
	}
	slices.SortStableFunc(numbers, func(a, b int) int { return weights[b] - weights[a] })
	for _, number := range numbers {
		if s.effort <= 0 || weights[number] == 0 {
			return
		}
		s.sift(slices.IndexFunc(s.groups, func(g group) bool { return g.number == number }))
	}
}

// sift goes towards the nearer end first. It turns back once the diagrams are a tenth larger than at their best.
func (s *sifter) sift(at int) {
	start := at
	best, least := at, s.manager.live
	step := func(direction int) {
		s.exchange(min(at, at+direction))
		at += direction
		if s.manager.live < least {
			best, least = at, s.manager.live
		}
	}
	directions := []int{1, -1}
	if at < len(s.groups)/2 {
		slices.Reverse(directions)
	}
	for _, direction := range directions {
		for at != start {
			step(direction)
		}
		smallest := s.manager.live // on the way in this direction
		for at+direction >= 0 && at+direction < len(s.groups) && s.effort > 0 {
			if s.manager.live > smallest+smallest/10 {
				break
			}
			step(direction)
			smallest = min(smallest, s.manager.live)
		}
	}
	for goal := best; at != goal; {
		step(cmp.Compare(goal, at))
	}
}

// exchange swaps a group with the next.
func (s *sifter) exchange(at int) {
	upper := s.groups[at]
	lower := s.groups[at+1]
	for i := range lower.size {
		for level := lower.start + i; level > upper.start+i; level-- {
			s.swap(level - 1)
		}
	}
	lower.start, upper.start = upper.start, upper.start+lower.size
	s.groups[at], s.groups[at+1] = lower, upper
}

// swap exchanges the variable x at a level with the next, y. A node of x with a
// child of y becomes a node of y, in place, over new nodes of x.
func (s *sifter) swap(level int) {
	x := s.order[level]
	y := s.order[level+1]
	s.order[level], s.order[level+1] = y, x
	staying := s.nodesOf[x][:0]
	moving := s.moving[:0]
	work := 2
	if len(s.nodesOf[y]) > 0 {
		nodes := s.manager.nodes
		for _, position := range s.nodesOf[x] {
			n := &nodes[position]
			if nodes[n.low.position()].v == y || nodes[n.high.position()].v == y {
				moving = append(moving, position)
			} else {
				staying = append(staying, position)
			}
		}
		work += len(s.nodesOf[x])
	}
	if len(moving) > 0 {
		work += len(staying) + 4*len(moving) + len(s.nodesOf[y])
		s.nodesOf[x] = staying
		s.moving = moving
		s.move(x, y)
	}
	s.effort -= work
	s.manager.budget.Spend(1 + work/8)
}

// move rewrites the nodes in s.moving from the first form to the second, which is the same function:
//
//	x ? (y ? f11 : f10) : (y ? f01 : f00)
//	y ? (x ? f11 : f01) : (x ? f10 : f00)
//
// Then it frees the old nodes of y that have lost all their parents.
func (s *sifter) move(x, y Var) {
	slots := 2 << bits.Len(uint(len(s.nodesOf[x])+2*len(s.moving)))
	s.table = budget.Grow(s.manager.budget, s.table[:0], slots)[:slots]
	clear(s.table)
	for _, position := range s.nodesOf[x] {
		*s.find(s.manager.nodes[position]) = position
	}
	for _, position := range s.moving {
		old := s.manager.nodes[position]
		f00, f01 := s.manager.Cofactors(old.low, y)
		f10, f11 := s.manager.Cofactors(old.high, y)
		n := node{y, s.branch(x, f00, f10), s.branch(x, f01, f11)}
		s.manager.nodes[position] = n
		s.link(n.low, n.high, 1)
		s.link(old.low, old.high, -1)
	}
	alive := s.nodesOf[y][:0]
	for _, position := range s.nodesOf[y] {
		if n := &s.manager.nodes[position]; s.parents[position] > 0 {
			alive = append(alive, position)
		} else { // its children live on under the new nodes
			s.link(n.low, n.high, -1)
			*n = node{v: NoVar, low: Ref(s.manager.free)}
			s.manager.free = position
			s.manager.live--
		}
	}
	s.nodesOf[y] = append(alive, s.moving...)
}

// find returns the slot of a node in the table of one variable, or the free one for it.
func (s *sifter) find(n node) *int32 {
	edges := uint64(uint32(n.low))<<32 | uint64(uint32(n.high))
	mask := uint32(len(s.table) - 1)
	for i := uint32(edges * 0x9e3779b97f4a7c15 >> 32); ; i++ {
		if slot := &s.table[i&mask]; *slot == 0 || s.manager.nodes[*slot] == n {
			return slot
		}
	}
}

// branch is Manager.Branch on the table of one variable.
func (s *sifter) branch(v Var, low, high Ref) Ref {
	if low == high {
		return low
	}
	sign := low.Sign()
	n := node{v, low ^ sign, high ^ sign}
	slot := s.find(n)
	if *slot == 0 {
		*slot = s.manager.allocate(n)
		if int(*slot) == len(s.parents) {
			s.parents = append(s.parents, 0)
		}
		s.nodesOf[v] = append(s.nodesOf[v], *slot)
		s.link(low, high, 1)
	}
	position := *slot
	return Ref(-2*position) ^ sign
}
