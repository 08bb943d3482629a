package system

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// An Op is the kind of an expression.
type Op uint8

const (
	Const Op = iota // the one value of its range
	Now             // a variable, in the present state or step
	Next            // a variable, in the next state
	Site            // true; it marks the place of a fault, and its operand is the value to report
	Not
	And // of two or more
	Or
	Ite // if, then, else
	Eq
	Lt

	// These wrap their result into their Word.
	Add
	Sub
	Mul
	Div // rounds toward zero
	Mod // has the sign of the dividend
	BitAnd
	BitOr
	BitXor
	Shl
	Shr
	Cast // of one operand
)

// Uses is a set of the things that an expression may depend on.
type Uses uint8

const (
	UsesState Uses = 1 << iota
	UsesInput
	UsesNext
	UsesSite
	// UsesStep is whatever the present state does not decide.
	UsesStep = UsesInput | UsesNext
)

// An Expr never changes, and a Pool stores equal ones once. So an expression is a
// graph, and every walk must remember where it has been.
type Expr struct {
	Op    Op
	Uses  Uses
	Word  Word
	ID    int32 // from 0, in its pool
	Range       // holds all its values
	Var   *Variable
	Place int64 // of a Site
	Args  []*Expr

	height int32
}

// Height returns the number of operators on the longest way to a leaf.
func (e *Expr) Height() int { return int(e.height) }

// Branch returns the operand that an Ite stands for, given the value of its condition.
func (e *Expr) Branch(condition bool) *Expr {
	if condition {
		return e.Args[1]
	}
	return e.Args[2]
}

// IsFalse reports whether e is the constant 0.
func (e *Expr) IsFalse() bool { return e.Op == Const && e.Lo == 0 }

// A Pool makes expressions, and folds constants as it does. Its methods abort at a limit of its budget.
type Pool struct {
	Budget      *budget.Budget
	False, True *Expr

	index intern.Index
	all   []*Expr
	spare []Expr // allocated together, and not yet used
}

// NewPool returns a pool with the two Booleans.
func NewPool(b *budget.Budget) *Pool {
	p := &Pool{Budget: b}
	p.False = p.Const(0)
	p.True = p.Const(1)
	return p
}

// Use puts the pool under a budget, until the function that it returns is called.
func (p *Pool) Use(b *budget.Budget) (done func()) {
	p.Budget = b
	return func() { p.Budget = budget.Unlimited() }
}

// make returns the pool's copy of an expression. One whose range has a single value becomes that constant.
func (p *Pool) make(e Expr, args ...*Expr) *Expr {
	if e.IsPoint() {
		e = Expr{Range: e.Range}
		args = nil
	}
	p.Budget.Spend(4 + len(args))
	p.Budget.Index(len(p.all))
	hash := uint64(e.Op)<<8 | uint64(e.Word.Width)
	hash = intern.Mix(hash, int32(e.Lo^e.Lo>>32))
	hash = intern.Mix(hash, int32(e.Place))
	if e.Var != nil {
		hash = intern.Mix(hash, int32(e.Var.ID))
	}
	for _, arg := range args {
		hash = intern.Mix(hash, arg.ID)
		e.Uses |= arg.Uses
		e.height = max(e.height, arg.height+1)
	}
	e.ID = int32(len(p.all))
	id := p.index.Intern(p.Budget, hash, e.ID, func(id int32) bool {
		old := p.all[id]
		return old.Op == e.Op && old.Word == e.Word && old.Range == e.Range && old.Var == e.Var && old.Place == e.Place &&
			slices.Equal(old.Args, args)
	})
	if id == e.ID {
		if len(p.spare) == 0 {
			p.spare = make([]Expr, 64)
		}
		e.Args = slices.Clone(args)
		p.spare[0] = e
		p.all = append(p.all, &p.spare[0])
		p.spare = p.spare[1:]
	}
	return p.all[id]
}

// Const returns a constant.
func (p *Pool) Const(value int64) *Expr { return p.make(Expr{Range: Point(value)}) }

// Now returns the value of a variable.
func (p *Pool) Now(v *Variable) *Expr {
	if v.Input {
		return p.make(Expr{Op: Now, Uses: UsesInput, Var: v, Range: v.Range})
	}
	return p.make(Expr{Op: Now, Uses: UsesState, Var: v, Range: v.Range})
}

// Next returns the value of a variable in the next state.
func (p *Pool) Next(v *Variable) *Expr {
	return p.make(Expr{Op: Next, Uses: UsesNext, Var: v, Range: v.Range})
}

var boolean = Range{0, 1}

// Site returns the mark of a place in the source, with the value to report there.
func (p *Pool) Site(place int64, shown *Expr) *Expr {
	return p.make(Expr{Op: Site, Uses: UsesSite, Place: place, Range: boolean}, shown)
}

// Not returns the negation.
func (p *Pool) Not(e *Expr) *Expr {
	if e.Op == Not {
		return e.Args[0]
	}
	return p.make(Expr{Op: Not, Range: Range{1 - e.Hi, 1 - e.Lo}}, e)
}

// And returns the conjunction.
func (p *Pool) And(args ...*Expr) *Expr { return p.connect(And, p.True, p.False, args) }

// Or returns the disjunction.
func (p *Pool) Or(args ...*Expr) *Expr { return p.connect(Or, p.False, p.True, args) }

// connect serves And and Or. It drops the neutral constant, and an operand that repeats the one before.
func (p *Pool) connect(op Op, neutral, decisive *Expr, args []*Expr) *Expr {
	kept := make([]*Expr, 0, 8)
	for _, arg := range args {
		if arg == decisive {
			return decisive
		}
		if arg != neutral && (len(kept) == 0 || kept[len(kept)-1] != arg) {
			kept = append(kept, arg)
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return p.make(Expr{Op: op, Range: boolean}, kept...)
}

// Ite returns a if the condition holds, and else b.
func (p *Pool) Ite(condition, a, b *Expr) *Expr {
	switch {
	case condition == p.True || a == b:
		return a
	case condition == p.False:
		return b
	case a == p.True && b == p.False:
		return condition
	}
	return p.make(Expr{Op: Ite, Range: a.Hull(b.Range)}, condition, a, b)
}

// Eq returns whether two values are equal. A variable of the next state stands
// first if there is one, and a constant last.
func (p *Pool) Eq(a, b *Expr) *Expr {
	if a.Op == Const || b.Op == Next && a.Op != Next {
		a, b = b, a
	}
	switch {
	case a == b:
		return p.True
	case a.Range == boolean && b == p.True:
		return a
	case a.Range == boolean && b == p.False:
		return p.Not(a)
	case a.Var != nil && b.Op == Const:
		if _, possible := a.Var.Index(b.Lo); !possible {
			return p.False
		}
	}
	return p.make(Expr{Op: Eq, Range: Bounds(Eq, Word{}, a.Range, b.Range)}, a, b)
}

// Lt returns whether a is below b.
func (p *Pool) Lt(a, b *Expr) *Expr { return p.Binary(Lt, Word{}, a, b) }

// Binary applies an operator from Lt to Shr.
func (p *Pool) Binary(op Op, w Word, a, b *Expr) *Expr {
	return p.make(Expr{Op: op, Word: w, Range: Bounds(op, w, a.Range, b.Range)}, a, b)
}

// Cast returns the word with the same low bits.
func (p *Pool) Cast(w Word, e *Expr) *Expr {
	if e.Within(w.Range()) {
		return e
	}
	return p.make(Expr{Op: Cast, Word: w, Range: Bounds(Cast, w, e.Range, Range{})}, e)
}

// Between returns whether e lies in a range.
func (p *Pool) Between(e *Expr, r Range) *Expr {
	if r.IsPoint() {
		return p.Eq(e, p.Const(r.Lo))
	}
	return p.And(p.Not(p.Lt(e, p.Const(r.Lo))), p.Not(p.Lt(p.Const(r.Hi), e)))
}

// Negation returns the opposite condition.
func (p *Pool) Negation(c Condition) Condition { return Condition{p.Not(c.Holds), c.Fault} }

// Conjunction joins conditions as Kleene does: one that is false without a fault
// makes the whole so, wherever it stands. So n != 0 & 4 / n = 2 has no fault.
func (p *Pool) Conjunction(conditions ...Condition) Condition {
	var holds, faults []*Expr
	for _, c := range conditions {
		holds = append(holds, c.Holds)
		if c.Fault != p.False {
			faults = append(faults, c.Fault)
		}
	}
	if faults == nil {
		return Condition{p.And(holds...), p.False}
	}
	var possible []*Expr
	for _, c := range conditions {
		possible = append(possible, p.Or(c.Holds, c.Fault))
	}
	return Condition{p.And(holds...), p.And(p.Or(faults...), p.And(possible...))}
}
