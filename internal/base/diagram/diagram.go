// Package diagram holds reduced ordered decision diagrams (Bryant, 1986) with
// complement edges and any number of leaves.
//
// A leaf is a non-negative number whose lowest bit is its sign, so that leaves
// come in complementary pairs. The first pair is False and True, and a diagram
// with no other leaves is a Boolean function. The engine uses the other leaves
// for the states of automata: the transitions of a state are one diagram, from
// the values of the predicates to the next state.
package diagram

import (
	"iter"
	"math/bits"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A Ref is a leaf if it is not negative, and otherwise a decision. Equal
// functions of one Manager are equal Refs.
type Ref int32

const (
	False Ref = 0
	True  Ref = 1
)

// Not returns the complement, which has every leaf complemented.
func (f Ref) Not() Ref { return f ^ 1 }

// IsLeaf reports whether f makes no decision.
func (f Ref) IsLeaf() bool { return f >= 0 }

// IsConstant reports whether f is False or True.
func (f Ref) IsConstant() bool { return uint32(f) <= uint32(True) }

// Regular returns whichever of f and its complement has no sign.
func (f Ref) Regular() Ref { return f &^ 1 }

// Sign returns 1 if f is the complement of a regular Ref, and else 0. An
// exclusive or with the sign carries the complement over to another Ref.
func (f Ref) Sign() Ref { return f & 1 }

// Index numbers the decisions, and apart from them the leaves, densely from 0.
func (f Ref) Index() int {
	return int(f ^ f>>31) // ^f if that is negative, with no branch
}

// A Var numbers a variable. Lower ones are decided first.
type Var int32

// NoVar is the variable of a leaf. It comes after all others.
const NoVar Var = 1<<31 - 1

// A node is a decision. Its low edge is never complemented, which makes the
// form of a function unique. A free node has NoVar, and the next free one in low.
type node struct {
	v         Var
	low, high Ref
}

// position is the place of a decision's node. Its regular Ref is -2*position.
func (f Ref) position() int32 { return int32(-(f >> 1)) }

// firstNode leaves out the positions that would give the Refs 0 and -1.
const firstNode = 2

// A slot of the unique table has the hash beside the position, which spares most
// looks at a node that is not the one wanted. Position 0 marks a free slot.
type slot struct {
	hash     uint32
	position int32
}

// A Manager holds diagrams, for one goroutine.
type Manager struct {
	// Leaves combines the leaves other than False and True. It may be nil if
	// there are none.
	Leaves Leaves
	// Spend is told of each step of work, and may abort. It
	// starts as the budget's.
	Spend func(work int)

	budget *budget.Budget
	nodes  []node
	free   int32 // the first free node, or 0
	live   int
	unique []slot       // finds a node by its content, by open addressing; at most two thirds full
	cache  []cacheEntry // half as long as unique

	visited []uint32 // by position: the last call of Visit that came there
	visit   uint32
}

// New returns a manager that grows within the budget.
func New(b *budget.Budget) *Manager {
	m := &Manager{Spend: b.Spend, budget: b, nodes: []node{{v: NoVar}, {v: NoVar}}}
	m.resize(16)
	return m
}

// Clone returns a manager with the same diagrams, under another budget. Goroutines
// may clone one manager side by side.
func (m *Manager) Clone(b *budget.Budget) *Manager {
	c := &Manager{Spend: b.Spend, budget: b, free: m.free, live: m.live}
	c.nodes = append(budget.Make[node](b, 2*len(m.nodes))[:0], m.nodes...)
	c.resize(2 << bits.Len(uint(m.live+16)))
	return c
}

// Live returns the number of decisions that have not been collected.
func (m *Manager) Live() int { return m.live }

// Top returns the variable that f decides first.
func (m *Manager) Top(f Ref) Var {
	if f.IsLeaf() {
		return NoVar
	}
	return m.nodes[f.position()].v
}

// Decision returns the variable of a decision, and its outcomes for false and true.
func (m *Manager) Decision(f Ref) (v Var, low, high Ref) {
	n := &m.nodes[f.position()]
	return n.v, n.low ^ f.Sign(), n.high ^ f.Sign()
}

// Cofactors returns f with v false and with v true. No variable of f may come before v.
func (m *Manager) Cofactors(f Ref, v Var) (low, high Ref) {
	if !f.IsLeaf() {
		if n := &m.nodes[f.position()]; n.v == v {
			return n.low ^ f.Sign(), n.high ^ f.Sign()
		}
	}
	return f, f
}

// Var returns the function that is true just if the variable is.
func (m *Manager) Var(v Var) Ref { return m.Branch(v, False, True) }

// hash mixes three numbers by multiplying with large odd constants.
func hash(a, b, c int32) uint32 {
	h := (uint64(uint32(a))<<32 | uint64(uint32(b))) * 0x9e3779b97f4a7c15
	return uint32((h ^ h>>29 + uint64(uint32(c))) * 0xbf58476d1ce4e5b9 >> 32)
}

// Branch returns "if v then high else low". Both must decide only later variables.
func (m *Manager) Branch(v Var, low, high Ref) Ref {
	if low == high {
		return low
	}
	if 3*m.live >= 2*len(m.unique) {
		m.resize(2 * len(m.unique))
	}
	sign := low.Sign()
	n := node{v, low ^ sign, high ^ sign}
	h := n.hash()
	mask := uint32(len(m.unique) - 1)
	for i := h; ; i++ {
		s := &m.unique[i&mask]
		if s.position == 0 {
			*s = slot{h, m.allocate(n)}
		} else if s.hash != h || m.nodes[s.position] != n {
			continue
		}
		return Ref(-2*s.position) ^ sign
	}
}

func (n node) hash() uint32 { return hash(int32(n.low), int32(n.high), int32(n.v)) }

// allocate stores a node in a free position, or else in a new one.
func (m *Manager) allocate(n node) int32 {
	position := m.free
	if position == 0 {
		position = int32(len(m.nodes))
		m.nodes = budget.Append(m.budget, m.nodes, n)
	} else {
		m.free = int32(m.nodes[position].low)
		m.nodes[position] = n
	}
	m.live++
	return position
}

// resize files the live nodes in a new unique table, and starts a cache to match.
func (m *Manager) resize(slots int) {
	if slots == len(m.unique) {
		clear(m.unique)
		clear(m.cache)
	} else {
		m.unique = budget.Make[slot](m.budget, slots)
		m.cache = budget.Make[cacheEntry](m.budget, slots/2)
	}
	mask := uint32(slots - 1)
	for position := firstNode; position < len(m.nodes); position++ {
		if n := m.nodes[position]; n.v != NoVar {
			m.budget.Spend(1)
			i := n.hash()
			for m.unique[i&mask].position != 0 {
				i++
			}
			m.unique[i&mask] = slot{n.hash(), int32(position)}
		}
	}
}

// Collect frees the decisions that none of the roots leads to. The others keep
// their Refs. No operation may be under way.
func (m *Manager) Collect(roots iter.Seq[Ref]) {
	kept := bitset.New[int32](len(m.nodes))
	var keep func(Ref)
	keep = func(f Ref) {
		for ; !f.IsLeaf() && kept.Insert(f.position()); f = m.nodes[f.position()].high {
			m.budget.Spend(1)
			keep(m.nodes[f.position()].low)
		}
	}
	for root := range roots {
		keep(root)
	}
	for len(m.nodes) > firstNode && !kept.Has(int32(len(m.nodes)-1)) {
		m.nodes = m.nodes[:len(m.nodes)-1]
	}
	// The free list is made from the end, so that low positions are used again first.
	m.free, m.live = 0, 0
	for position := int32(len(m.nodes) - 1); position >= firstNode; position-- {
		if kept.Has(position) {
			m.live++
		} else {
			m.nodes[position] = node{v: NoVar, low: Ref(m.free)}
			m.free = position
		}
	}
	m.resize(len(m.unique))
}
