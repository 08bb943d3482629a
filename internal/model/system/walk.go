package system

import (
	"math"
	"slices"
)

// A Memo maps the expressions of one pool to values, and is cleared in constant
// time. The zero value is empty.
type Memo[T any] struct {
	entries []memoEntry[T]
	round   int32 // counts the calls of Clear; entries of earlier rounds are void
}

type memoEntry[T any] struct {
	round int32 // plus one
	value T
}

// Get returns the value of an expression, if it has one.
func (m *Memo[T]) Get(e *Expr) (value T, ok bool) {
	if int(e.ID) < len(m.entries) && m.entries[e.ID].round == m.round+1 {
		return m.entries[e.ID].value, true
	}
	return value, false
}

// Put gives an expression a value.
func (m *Memo[T]) Put(e *Expr, value T) {
	if missing := int(e.ID) + 1 - len(m.entries); missing > 0 {
		m.entries = append(m.entries, make([]memoEntry[T], missing)...)
	}
	m.entries[e.ID] = memoEntry[T]{m.round + 1, value}
}

// Clear forgets all values.
func (m *Memo[T]) Clear() {
	m.round++
	if m.round == math.MaxInt32 {
		*m = Memo[T]{}
	}
}

// A Walker finds the parts of expressions. The zero value is ready to use.
type Walker struct{ seen Memo[bool] }

func (w *Walker) isNew(e *Expr) bool {
	_, seen := w.seen.Get(e)
	w.seen.Put(e, true)
	return !seen
}

// Parts lists, each once and after its operands, the parts of the roots that use
// one of the given things.
func (w *Walker) Parts(using Uses, roots ...*Expr) (parts []*Expr) {
	var visit func(*Expr)
	visit = func(e *Expr) {
		if e.Uses&using != 0 && w.isNew(e) {
			for _, arg := range e.Args {
				visit(arg)
			}
			parts = append(parts, e)
		}
	}
	w.seen.Clear()
	for _, root := range roots {
		visit(root)
	}
	return parts
}

// Leaves lists the occurrences of variables of the given kinds.
func (w *Walker) Leaves(kinds Uses, roots ...*Expr) []*Expr {
	return slices.DeleteFunc(w.Parts(kinds, roots...), func(e *Expr) bool { return e.Var == nil })
}

// Operands lists the operands of nested uses of And, or of Or, without the neutral one.
func (w *Walker) Operands(op Op, roots ...*Expr) (operands []*Expr) {
	var visit func(*Expr)
	visit = func(e *Expr) {
		isNeutral := e.Op == Const && e.IsFalse() == (op == Or)
		switch {
		case !w.isNew(e) || isNeutral:
		case e.Op == op:
			for _, arg := range e.Args {
				visit(arg)
			}
		default:
			operands = append(operands, e)
		}
	}
	w.seen.Clear()
	for _, root := range roots {
		visit(root)
	}
	return operands
}
