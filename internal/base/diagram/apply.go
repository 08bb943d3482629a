package diagram

// Leaves says what the operations mean on two leaves, which are neither equal
// nor complementary nor constant. The result is a leaf.
type Leaves interface {
	And(a, b Ref) Ref
	Xor(a, b Ref) Ref
}

// An Op names an operation in the computed cache. Callers of Map choose theirs
// from 0 up, one for each function.
type Op int32

// The package's own operations are negative. AndExists has three operands, and uses its cube as the Op.
// A cube is an even Ref of -4 or less, so the numbers here are odd or above that.
const (
	opAnd      Op = -1
	opXor      Op = -2
	opExchange Op = -3
	opMeets    Op = -5
	opSimplify Op = -7
)

// A cacheEntry remembers one result, until another takes its place. No key is
// all zeros, as no operation on constants is cached.
type cacheEntry struct {
	op           Op
	f, g, result Ref
}

// entry returns the one place where the cache may have a result. The cache is replaced when the tables
// grow, so the place must be found again after any operation that makes nodes.
func (m *Manager) entry(op Op, f, g Ref) *cacheEntry {
	return &m.cache[hash(int32(f), int32(g), int32(op))&uint32(len(m.cache)-1)]
}

// isFor reports whether the entry has the result of an operation.
func (e *cacheEntry) isFor(op Op, f, g Ref) bool { return e.f == f && e.g == g && e.op == op }

// And returns the conjunction, leaf by leaf.
func (m *Manager) And(f, g Ref) Ref {
	switch {
	case f == g || g == True:
		return f
	case f == True:
		return g
	case f == False || g == False || f == g.Not():
		return False
	}
	// Decisions are negative, so from here on f is a leaf only if g is too.
	f, g = min(f, g), max(f, g)
	if e := m.entry(opAnd, f, g); e.isFor(opAnd, f, g) {
		return e.result
	}
	m.Spend(1)
	var result Ref
	if f.IsLeaf() {
		result = m.Leaves.And(f, g)
	} else {
		v := min(m.Top(f), m.Top(g))
		f0, f1 := m.Cofactors(f, v)
		g0, g1 := m.Cofactors(g, v)
		result = m.Branch(v, m.And(f0, g0), m.And(f1, g1))
	}
	*m.entry(opAnd, f, g) = cacheEntry{opAnd, f, g, result}
	return result
}

// Or returns the disjunction, leaf by leaf.
func (m *Manager) Or(f, g Ref) Ref { return m.And(f.Not(), g.Not()).Not() }

// Xor returns the exclusive or, leaf by leaf.
func (m *Manager) Xor(f, g Ref) Ref {
	// Complementing an operand complements the result, so only regular operands are cached.
	sign := f.Sign() ^ g.Sign()
	f, g = min(f, g).Regular(), max(f, g).Regular()
	switch {
	case f == g:
		return False ^ sign
	case f == False:
		return g ^ sign
	case g == False:
		return f ^ sign
	}
	if e := m.entry(opXor, f, g); e.isFor(opXor, f, g) {
		return e.result ^ sign
	}
	m.Spend(1)
	var result Ref
	if f.IsLeaf() {
		result = m.Leaves.Xor(f, g)
	} else {
		v := min(m.Top(f), m.Top(g))
		f0, f1 := m.Cofactors(f, v)
		g0, g1 := m.Cofactors(g, v)
		result = m.Branch(v, m.Xor(f0, g0), m.Xor(f1, g1))
	}
	*m.entry(opXor, f, g) = cacheEntry{opXor, f, g, result}
	return result ^ sign
}

// Choose is Branch for outcomes that may decide any variables.
func (m *Manager) Choose(v Var, low, high Ref) Ref {
	if v < min(m.Top(low), m.Top(high)) {
		return m.Branch(v, low, high)
	}
	return m.Or(m.And(m.Var(v).Not(), low), m.And(m.Var(v), high))
}

// Map replaces each leaf of f. The replacement may be a diagram, and is quickest
// if its variables come after all those of f.
func (m *Manager) Map(op Op, f Ref, replace func(leaf Ref) Ref) Ref {
	if f.IsLeaf() {
		return replace(f)
	}
	if e := m.entry(op, f, False); e.isFor(op, f, False) {
		return e.result
	}
	m.Spend(1)
	v, low, high := m.Decision(f)
	result := m.Choose(v, m.Map(op, low, replace), m.Map(op, high, replace))
	*m.entry(op, f, False) = cacheEntry{op, f, False, result}
	return result
}
