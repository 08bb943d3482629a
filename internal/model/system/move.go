package system

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A Move is a part of the relation between a state and the next: the steps of a
// system are the union of its moves. In an asynchronous program each move reads
// and changes few variables, and both engines gain by that.
//
// For example, with the input turn : 0..1 and next(x) := turn = 0 ? !x : x, the
// move for turn = 1 does not change x, and has no constraint on it.
type Move struct {
	// Selector, unless nil, is a variable that has the value Choice whenever the
	// move is made. No constraint speaks of its present value.
	Selector *Variable
	Choice   int64
	// Changed lists the variables of the state that may change. The constraints
	// speak of the next values of no others.
	Changed     []*Variable
	Constraints []*Expr
	// Fault is true of the steps that go wrong.
	Fault *Expr
}

// MoveTuning holds the thresholds for dividing a relation. None changes the steps.
type MoveTuning struct {
	// MaxMoves bounds the moves.
	MaxMoves int
	// A division must keep, on average, at least KeptPercent of the variables
	// unchanged that might change without it.
	KeptPercent int
}

// DefaultMoveTuning is that of the product. Every move is tried in every state, so a division
// pays only if the moves are few and each leaves a good part of the variables alone.
var DefaultMoveTuning = MoveTuning{MaxMoves: 1 << 14, KeptPercent: 30}

// Start returns the initial states as a move: they are the successors of any valuation.
// It aborts at a limit, as Moves does.
func (s *System) Start(b *budget.Budget) Move {
	s.Lock()
	defer s.Unlock()
	defer s.Pool.Use(b)()
	shift := s.Pool.Shift()
	m := s.whole(s.Init)
	for i, c := range m.Constraints {
		m.Constraints[i] = shift.Apply(c)
	}
	m.Fault = shift.Apply(m.Fault)
	return m
}

// whole returns some conditions as one move, which may change every variable. A step with a fault is among
// its steps.
func (s *System) whole(conditions []Condition) (m Move) {
	var possible, faults []*Expr
	for _, c := range conditions {
		possible = append(possible, s.Pool.Or(c.Fault, c.Holds))
		faults = append(faults, c.Fault)
	}
	m.Changed = slices.DeleteFunc(slices.Clone(s.Variables), func(v *Variable) bool { return v.Input || v.IsPoint() })
	m.Constraints = new(Walker).Operands(And, possible...)
	m.Fault = s.Pool.Or(faults...)
	return m
}

// Moves divides the steps, by the value of a variable that chooses who moves,
// and by the disjunctions whose cases leave most variables as they are.
func (s *System) Moves(b *budget.Budget, tuning MoveTuning) []Move {
	s.Lock()
	defer s.Unlock()
	defer s.Pool.Use(b)()
	d := divider{system: s, tuning: tuning, kept: make([]bool, len(s.Variables))}
	d.keep = s.Pool.Substitution(UsesNext, func(leaf *Expr) *Expr {
		if d.kept[leaf.Var.ID] {
			return s.Pool.Now(leaf.Var)
		}
		return leaf
	})
	d.choose = s.Pool.Substitution(0, func(leaf *Expr) *Expr {
		if leaf.Var == d.chosen.Selector {
			return s.Pool.Const(d.chosen.Choice)
		}
		return leaf
	})
	whole, possible := d.tidy(s.whole(s.Trans))
	if !possible {
		return nil
	}
	selector := d.selector(whole)
	if selector == nil {
		d.divide(whole)
		return d.moves
	}
	for index := range selector.Last() + 1 {
		if m, possible := d.fix(whole, selector, index); possible {
			d.divide(m)
		}
	}
	return d.moves
}

// A divider splits the steps of a system into moves.
type divider struct {
	system *System
	tuning MoveTuning
	moves  []Move
	walker Walker
	frames Memo[float64] // caches countFrames

	// keep replaces next(x) by x, for the variables that kept marks.
	keep *Substitution
	kept []bool
	// choose replaces the selector of the chosen move by its value.
	choose *Substitution
	chosen Move
}

// isFrame reports whether e says that a variable keeps its value.
func isFrame(e *Expr) bool {
	return e.Op == Eq && e.Args[0].Op == Next && e.Args[1].Op == Now && e.Args[0].Var == e.Args[1].Var
}

// after returns the move after a substitution, whose replacements may have changed since its last use.
func (m Move) after(s *Substitution) Move {
	s.Forget()
	constraints := make([]*Expr, len(m.Constraints))
	for i, c := range m.Constraints {
		constraints[i] = s.Apply(c)
	}
	m.Constraints = constraints
	m.Fault = s.Apply(m.Fault)
	return m
}

// tidy takes the variables that a move keeps out of its constraints.
func (d *divider) tidy(m Move) (_ Move, possible bool) {
	clear(d.kept)
	conjuncts := d.walker.Operands(And, m.Constraints...)
	for _, c := range conjuncts {
		if isFrame(c) {
			d.kept[c.Args[0].Var.ID] = true
		}
	}
	m.Constraints = slices.DeleteFunc(conjuncts, isFrame)
	changed := slices.DeleteFunc(slices.Clone(m.Changed), func(v *Variable) bool { return d.kept[v.ID] })
	if len(changed) < len(m.Changed) {
		m.Changed = slices.Clone(changed)
		return d.tidy(m.after(d.keep))
	}
	return m, !slices.Contains(m.Constraints, d.system.Pool.False)
}

// fix returns the part of a move in which the selector has the value with the given index.
func (d *divider) fix(m Move, selector *Variable, index uint64) (_ Move, possible bool) {
	m.Selector = selector
	m.Choice = selector.At(index)
	d.chosen = m
	d.choose.within = d.system.Pool.Now(selector).Uses
	return d.tidy(m.after(d.choose))
}

// selector returns the variable whose values keep the most others unchanged, if
// they keep enough. It is an input, or a variable that no constraint assigns.
func (d *divider) selector(whole Move) (best *Variable) {
	// Each trial rewrites the whole relation. So only the variables with the most values
	// are tried, and each with its first, its middle and its last value.
	const candidates, samples = 12, 3
	assigned := map[*Variable]bool{}
	for _, leaf := range d.walker.Leaves(UsesNext, whole.Constraints...) {
		assigned[leaf.Var] = true
	}
	free := slices.DeleteFunc(slices.Clone(d.system.Variables), func(v *Variable) bool {
		isConstant := v.IsPoint() || !v.Input && !slices.Contains(whole.Changed, v)
		return assigned[v] || isConstant || v.Last() >= uint64(d.tuning.MaxMoves)
	})
	slices.SortStableFunc(free, func(a, b *Variable) int { return cmp.Compare(b.Last(), a.Last()) })
	if slices.Contains(free, d.system.Scheduler) {
		return d.system.Scheduler
	}
	most := d.tuning.KeptPercent*len(whole.Changed)*samples - 1
	for _, v := range free[:min(len(free), candidates)] {
		kept := 0
		for i := range uint64(samples) {
			if m, possible := d.fix(whole, v, v.Last()*i/(samples-1)); possible {
				kept += 100 * (len(whole.Changed) - len(m.Changed))
			}
		}
		if kept > most {
			best = v
			most = kept
		}
	}
	return best
}

// countFrames returns the number of variables that a constraint keeps, on
// average over the cases of its disjunctions.
func (d *divider) countFrames(e *Expr) (count float64) {
	if isFrame(e) {
		return 1
	}
	if e.Op != And && e.Op != Or || e.Uses&UsesNext == 0 {
		return 0
	}
	count, known := d.frames.Get(e)
	if !known {
		for _, arg := range e.Args {
			count += d.countFrames(arg)
		}
		if e.Op == Or {
			count /= float64(len(e.Args))
		}
		d.frames.Put(e, count)
	}
	return count
}

// divide adds the parts of a move. It splits a move into the cases of the disjunction that
// keeps the most variables, and those again, for as long as that keeps enough.
func (d *divider) divide(whole Move) {
	for queue := []Move{whole}; len(queue) > 0; queue = queue[1:] {
		m := queue[0]
		best := -1
		most := 0.0
		for i, c := range m.Constraints {
			if count := d.countFrames(c); c.Op == Or && (best < 0 || count > most) {
				best = i
				most = count
			}
		}
		var cases []*Expr
		// A move counts as changing four variables at least, since splitting a smaller one gains little.
		if best >= 0 && 100*most >= float64(d.tuning.KeptPercent*max(len(m.Changed), 4)) {
			cases = d.walker.Operands(Or, m.Constraints[best])
		}
		if cases == nil || len(d.moves)+len(queue)+len(cases) > d.tuning.MaxMoves {
			d.moves = append(d.moves, m)
			continue
		}
		for _, c := range cases {
			m.Constraints[best] = c
			if part, possible := d.tidy(m); possible {
				queue = append(queue, part)
			}
		}
	}
}
