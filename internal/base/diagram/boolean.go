package diagram

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// The operations in this file take Boolean functions only. A cube is a
// conjunction of variables, and stands for the set of them.

// Cube returns the conjunction of some literals, of distinct variables. It sorts them.
func (m *Manager) Cube(literals []Literal) Ref {
	slices.SortFunc(literals, func(a, b Literal) int { return int(b.Var) - int(a.Var) })
	cube := True
	for _, l := range literals {
		m.Spend(1)
		if l.Positive {
			cube = m.Branch(l.Var, False, cube)
		} else {
			cube = m.Branch(l.Var, cube, False)
		}
	}
	return cube
}

// from returns the part of a cube from a variable on.
func (m *Manager) from(cube Ref, v Var) Ref {
	for n := &m.nodes[cube.position()]; n.v < v; n = &m.nodes[cube.position()] {
		cube = n.high
	}
	return cube
}

// AndExists returns the conjunction with the variables of a cube quantified
// existentially, without building the conjunction.
func (m *Manager) AndExists(f, g, cube Ref) Ref {
	switch {
	case f == False || g == False || f == g.Not():
		return False
	case f == g:
		g = True
	}
	f, g = min(f, g), max(f, g)
	if f == True {
		return True
	}
	v := min(m.Top(f), m.Top(g))
	cube = m.from(cube, v)
	if cube == True {
		return m.And(f, g)
	}
	if e := m.entry(Op(cube), f, g); e.isFor(Op(cube), f, g) {
		return e.result
	}
	m.Spend(1)
	f0, f1 := m.Cofactors(f, v)
	g0, g1 := m.Cofactors(g, v)
	result := m.AndExists(f0, g0, cube)
	if m.Top(cube) != v {
		result = m.Branch(v, result, m.AndExists(f1, g1, cube))
	} else if result != True {
		// The variable is quantified, and its other value may add to the result.
		result = m.Or(result, m.AndExists(f1, g1, cube))
	}
	*m.entry(Op(cube), f, g) = cacheEntry{Op(cube), f, g, result}
	return result
}

// Exchange replaces each variable v of a cube by its neighbour v^1, on which f
// must not depend. So the order stays as it is.
func (m *Manager) Exchange(f, cube Ref) Ref {
	if f.IsLeaf() {
		return f
	}
	sign, v := f.Sign(), m.Top(f)
	f ^= sign
	cube = m.from(cube, v)
	if cube == True {
		return f ^ sign
	}
	if e := m.entry(opExchange, f, cube); e.isFor(opExchange, f, cube) {
		return e.result ^ sign
	}
	m.Spend(1)
	_, low, high := m.Decision(f)
	if m.Top(cube) == v {
		v ^= 1
	}
	result := m.Branch(v, m.Exchange(low, cube), m.Exchange(high, cube))
	*m.entry(opExchange, f, cube) = cacheEntry{opExchange, f, cube, result}
	return result ^ sign
}

// Meets reports whether some valuation satisfies both functions.
func (m *Manager) Meets(f, g Ref) bool {
	f, g = min(f, g), max(f, g)
	if f == False || g == False || f == g.Not() {
		return false
	}
	if g == True || f == g {
		return true
	}
	if e := m.entry(opMeets, f, g); e.isFor(opMeets, f, g) {
		return e.result == True
	}
	m.Spend(1)
	v := min(m.Top(f), m.Top(g))
	f0, f1 := m.Cofactors(f, v)
	g0, g1 := m.Cofactors(g, v)
	result := False
	if m.Meets(f0, g0) || m.Meets(f1, g1) {
		result = True
	}
	*m.entry(opMeets, f, g) = cacheEntry{opMeets, f, g, result}
	return result == True
}

// Simplify returns a function that agrees with f where care holds, and is usually
// smaller. It is the operator "restrict" of Coudert and Madre (1990).
func (m *Manager) Simplify(f, care Ref) Ref {
	switch {
	case f.IsLeaf() || care.IsLeaf():
		return f
	case f == care:
		return True
	case f == care.Not():
		return False
	}
	sign := f.Sign()
	f ^= sign
	if e := m.entry(opSimplify, f, care); e.isFor(opSimplify, f, care) {
		return e.result ^ sign
	}
	m.Spend(1)
	v := min(m.Top(f), m.Top(care))
	f0, f1 := m.Cofactors(f, v)
	c0, c1 := m.Cofactors(care, v)
	var result Ref
	switch {
	case f0 == f1:
		// Only the care set has the variable, and it must not get into the result.
		result = m.Simplify(f, m.Or(c0, c1))
	case c0 == False:
		result = m.Simplify(f1, c1)
	case c1 == False:
		result = m.Simplify(f0, c0)
	default:
		result = m.Branch(v, m.Simplify(f0, c0), m.Simplify(f1, c1))
	}
	*m.entry(opSimplify, f, care) = cacheEntry{opSimplify, f, care, result}
	return result ^ sign
}

// Assign returns f with values for some variables.
func (m *Manager) Assign(f Ref, value func(Var) (value, known bool)) Ref {
	// Most calls give every variable a value and only follow one path, so the map is made late.
	var done map[Ref]Ref
	var assign func(Ref) Ref
	assign = func(f Ref) Ref {
		for !f.IsLeaf() {
			m.Spend(1)
			v, low, high := m.Decision(f)
			if isTrue, known := value(v); known {
				f = low
				if isTrue {
					f = high
				}
				continue
			}
			result, isDone := done[f]
			if !isDone {
				result = m.Branch(v, assign(low), assign(high))
				if done == nil {
					done = map[Ref]Ref{}
				}
				done[f] = result
			}
			return result
		}
		return f
	}
	return assign(f)
}

// Pick calls set with the values of a valuation that satisfies f, for the variables
// that matter. Where it has a choice, it takes the preferred value.
func (m *Manager) Pick(f Ref, preferred func(Var) bool, set func(Var, bool)) {
	for !f.IsLeaf() {
		v, low, high := m.Decision(f)
		value := low == False || high != False && preferred(v)
		set(v, value)
		if value {
			f = high
		} else {
			f = low
		}
	}
}

// Visit calls visit with the variable of each decision in some diagrams, once for each.
func (m *Manager) Visit(visit func(Var), roots ...Ref) {
	if missing := len(m.nodes) - len(m.visited); missing > 0 {
		m.visited = budget.Grow(m.budget, m.visited, missing)[:len(m.nodes)]
	}
	m.visit++
	// When the counter wraps around, old marks could be taken for new ones.
	if m.visit == 0 {
		clear(m.visited)
		m.visit++
	}
	count := 0
	var walk func(Ref)
	walk = func(f Ref) {
		for ; !f.IsLeaf() && m.visited[f.position()] != m.visit; f = m.nodes[f.position()].high {
			m.visited[f.position()] = m.visit
			count++
			visit(m.nodes[f.position()].v)
			walk(m.nodes[f.position()].low)
		}
	}
	for _, f := range roots {
		walk(f)
	}
	m.budget.Spend(count / 8)
}

// Size returns the number of decisions in some diagrams.
func (m *Manager) Size(roots ...Ref) (size int) {
	m.Visit(func(Var) { size++ }, roots...)
	return size
}

// Count returns the number of valuations of so many variables that satisfy f,
// which must depend on no others.
func (m *Manager) Count(f Ref, variables int) *big.Int {
	// Each node is counted over all the variables. Its outcomes do not depend on its own variable, so half
	// of the valuations of each have the right value for that.
	all := new(big.Int).Lsh(big.NewInt(1), uint(variables))
	counts := map[Ref]*big.Int{False: new(big.Int)}
	var count func(Ref) *big.Int
	count = func(f Ref) *big.Int {
		if f.Sign() == 1 {
			return new(big.Int).Sub(all, count(f.Not()))
		}
		if counts[f] == nil {
			m.budget.Spend(8 + variables/64)
			_, low, high := m.Decision(f)
			sum := new(big.Int).Add(count(low), count(high))
			counts[f] = sum.Rsh(sum, 1)
		}
		return counts[f]
	}
	return count(f)
}
