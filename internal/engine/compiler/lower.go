package compiler

import (
	"cmp"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Sought says which value of a formula a witness is looked for with.
type Sought uint8

const (
	Either Sought = iota
	Satisfying
	Failing
)

func (s Sought) opposite() Sought {
	switch s {
	case Satisfying:
		return Failing
	case Failing:
		return Satisfying
	}
	return Either
}

// A lowering writes the measures of terms with atoms that have automata: first, last, some and counts.
type lowering struct {
	budget  *budget.Budget
	model   *model.Model
	labels  *labels // nil unless the model lists its states
	options Options
	tuning  *engine.Tuning
	freezer *system.Freezer
	frozen  int // the variables that it has added
	pool    ast.Pool
	done    map[place]*ast.Node
	// atom is the one in hand.
	atom *ast.Node
}

// A place is a subformula, with what a witness of the whole needs of it.
type place struct {
	node   *ast.Node
	sought Sought
	// isOnce is set if it must have that value on one interval. Under [G], say, it may have to on many.
	isOnce bool
}

func newLowering(b *budget.Budget, m *model.Model, opts Options) *lowering {
	l := &lowering{budget: b, model: m, options: opts, tuning: cmp.Or(opts.Tuning, engine.DefaultTuning()), done: map[place]*ast.Node{}}
	if m != nil && m.Program() == nil {
		l.labels = newLabels(b, m, opts.AllowUnknown)
	}
	return l
}

// Lower returns a formula in which each measure of values has a meaning that can be compiled for a model, which may be nil.
// It leaves alone those that have one already.
//
// The freezer, unless nil, is that of the model's system, and may get variables. The result is then not
// equivalent. But it has the value opts.Sought on a trace, for some values of those variables, just if the
// formula does. It aborts at a measure that has no meaning on the model.
func Lower(b *budget.Budget, m *model.Model, root *ast.Node, opts Options, freezer *system.Freezer) *ast.Node {
	root = withDigits(m, root)
	if !root.Has(ast.HasValued) {
		return root
	}
	l := newLowering(b, m, opts)
	l.freezer = freezer
	b.Where = func() string { return "in " + cmp.Or(l.atom, root).Label(70) }
	return l.formula(place{root, opts.Sought, opts.Sought != Either})
}

// LowerValues is Lower with no model, for a monitor that watches the changes of variables itself.
func LowerValues(b *budget.Budget, root *ast.Node, opts Options) *ast.Node {
	return newLowering(b, nil, opts).formula(place{node: root})
}

// formula lowers the subformula at a place.
func (l *lowering) formula(at place) *ast.Node {
	n := at.node
	if !n.Has(ast.HasValued) {
		return n
	}
	if known := l.done[at]; known != nil {
		return known
	}
	l.budget.Spend(32)
	frozen := l.frozen
	var result *ast.Node
	if n.Op() == ast.Valued {
		l.atom = n
		result = l.pool.Spelt(n.String(), l.meaning(at), n.Args()...)
	} else {
		args := make([]*ast.Node, len(n.Args()))
		for i := range args {
			args[i] = l.formula(at.operand(i))
		}
		result = l.pool.Make(n.Head(), args...)
	}
	if l.frozen == frozen { // Otherwise each occurrence needs a variable of its own.
		l.done[at] = result
	}
	return result
}

// operand returns the place of an operand. A diamond that must fail, or a box that must hold, speaks of
// all related intervals.
func (at place) operand(i int) place {
	inner := place{at.node.Args()[i], at.sought, at.isOnce}
	switch op := at.node.Op(); {
	case op == ast.Not || op == ast.Implies && i == 0:
		inner.sought = at.sought.opposite()
	case op == ast.Iff:
		inner.sought = Either
		inner.isOnce = false
	case op == ast.Diamond && at.sought == Failing, op == ast.Box && at.sought == Satisfying:
		inner.isOnce = false
	}
	return inner
}
