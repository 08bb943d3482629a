// Package sat is an incremental solver that learns from conflicts, after MiniSat (Eén and Sörensson, 2003).
//
// It is made for the many small questions of IC3 as much as for large ones. So a question may have one
// temporary clause, and may be confined to a domain of variables (Su and others, 2025).
package sat

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A Var is a variable. Variable 0 is false.
type Var int32

// A Lit is twice a variable, plus one for its negation.
type Lit int32

const (
	False Lit = 0
	True  Lit = 1
)

// Not returns the negation.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the variable that l is, or is the negation of.
func (l Lit) Var() Var { return Var(l >> 1) }

// Lit returns the literal that is not negated.
func (v Var) Lit() Lit { return Lit(v << 1) }

// A value is that of a literal.
type value int8

const (
	no      value = -1
	unknown value = 0
	yes     value = 1
)

// A variable says when and why a value was assigned.
type variable struct {
	level  int32
	reason clause // the clause that forced it, or noReason for a decision
}

// A Solver holds clauses. It aborts at a limit of its budget, and is then unusable.
type Solver struct {
	budget *budget.Budget
	store  store
	order  order

	values []value // by literal
	vars   []variable

	// phases is 1 for each variable that was true when it last had a value. A decision gives it that value again.
	phases []Lit

	// While isConfined is set, only the variables of the domain are decided or propagated.
	isConfined bool
	domain     []Var
	inDomain   []bool

	trail          []Lit // the true literals, in the order of their assignment
	levels         []int // where each starts on the trail
	propagated     int   // how many literals of the trail have been propagated
	isContradicted bool  // whether the permanent clauses have no model

	// guard is assumed in each question that has a temporary clause, and that clause has its negation.
	// So has all that is learnt from it, which is temporary too.
	guard     Lit
	assumed   []Lit // assumption i is the decision of level i+1
	conflicts int
	analysis  analysis
}

// New returns a solver with so many variables. More can be added.
func New(b *budget.Budget, vars int) *Solver {
	const bytesPerVar = 100 // in all the tables that grow makes, roughly
	b.Reserve(bytesPerVar * vars)
	b.Spend(vars)
	s := &Solver{budget: b, store: newStore(), order: order{step: 1}}
	s.grow(max(vars, 1))
	s.guard = s.NewVar().Lit()
	s.Add(True)
	return s
}

// extend appends n zeros.
func extend[T any](s []T, n int) []T { return append(s, make([]T, n)...) }

func (s *Solver) grow(n int) {
	s.budget.Index(2 * (len(s.vars) + n))
	s.values = extend(s.values, 2*n)
	s.store.watches = extend(s.store.watches, 2*n)
	s.vars = extend(s.vars, n)
	s.phases = extend(s.phases, n)
	s.inDomain = extend(s.inDomain, n)
	s.analysis.marks = extend(s.analysis.marks, n)
	s.order.activity = extend(s.order.activity, n)
	s.order.places = extend(s.order.places, n)
}

// NewVar adds a variable.
func (s *Solver) NewVar() Var {
	s.grow(1)
	return Var(len(s.vars) - 1)
}

// Add adds a clause for good. It takes back the last model.
func (s *Solver) Add(lits ...Lit) {
	s.reset()
	s.budget.Spend(8 + len(lits))
	kept := s.analysis.learnt[:0]
	for _, l := range lits {
		if s.values[l] == yes || slices.Contains(kept, l.Not()) {
			return
		}
		if s.values[l] == unknown && !slices.Contains(kept, l) {
			kept = append(kept, l)
		}
	}
	s.analysis.learnt = kept
	switch len(kept) {
	case 0:
		s.isContradicted = true
	case 1:
		s.assign(kept[0], noReason)
	default:
		s.store.attach(s.budget, kept, permanent)
	}
}

// Confine keeps the following questions to some variables, or with nil to all. Any values that satisfy
// the clauses within the domain must extend to the others, as they do if those are gates that it does not read.
func (s *Solver) Confine(domain []Var) {
	s.reset()
	for _, v := range s.domain {
		s.inDomain[v] = false
	}
	s.domain = append(s.domain[:0], domain...)
	s.isConfined = domain != nil
	for _, v := range domain {
		s.inDomain[v] = true
	}
	s.budget.Spend(len(domain) / 8)
}

// Value returns that of a literal in the model that Solve has found. A variable outside the domain may have
// none, and counts as false.
func (s *Solver) Value(l Lit) bool { return s.values[l] == yes || s.values[l] == unknown && l&1 == 1 }

// IsKnown reports whether a literal is true in the model, and not just by default.
func (s *Solver) IsKnown(l Lit) bool { return s.values[l] == yes }

// IsInCore reports, after Solve has failed, whether it needed an assumption for that.
func (s *Solver) IsInCore(l Lit) bool { return slices.Contains(s.analysis.core, l) }

// reset takes back all but the permanent clauses and what follows from them.
func (s *Solver) reset() {
	s.order.isQueued = false
	s.backtrack(0)
	if len(s.store.temporaries) > 0 {
		s.store.dropTemporaries()
	}
	// Learnt units may have falsified the temporary clause, and so its guard. Nothing follows from that,
	// as no clause has the guard unnegated, and the next temporary clause needs it free.
	if s.values[s.guard] == no {
		at := slices.Index(s.trail, s.guard.Not())
		s.trail = slices.Delete(s.trail, at, at+1)
		s.values[s.guard], s.values[s.guard.Not()] = unknown, unknown
		s.propagated = min(s.propagated, at)
	}
}

// Solve reports whether the clauses can be satisfied under some assumptions, and with one more clause unless that is nil.
func (s *Solver) Solve(assumptions, temporary []Lit) bool {
	return s.solve(assumptions, temporary, math.MaxInt) == yes
}

// solve gives up at the first restart after so many conflicts.
func (s *Solver) solve(assumptions, temporary []Lit, mostConflicts int) value {
	s.reset()
	s.budget.Spend(16)
	s.analysis.core = s.analysis.core[:0]
	s.assumed = s.assumed[:0]
	s.isContradicted = s.isContradicted || s.propagate() != noReason
	if s.isContradicted {
		return no
	}
	s.reduce()
	if temporary != nil && !s.addTemporary(temporary) {
		return no
	}
	s.assumed = append(s.assumed, assumptions...)
	s.order.isExact = !s.isConfined
	before := s.conflicts
	for restart := 1; s.conflicts-before < mostConflicts; restart++ {
		if result := s.search(restartUnit * Luby(restart)); result != unknown {
			return result
		}
		// The question is a hard one, which is worth the heap.
		s.order.isQueued = false
		s.order.isExact = true
		s.backtrack(0)
		s.reduce()
	}
	return unknown
}

// addTemporary adds a clause under the guard, and assumes that. It reports false if all the literals are
// false for good.
func (s *Solver) addTemporary(lits []Lit) (isPossible bool) {
	kept := append(s.analysis.learnt[:0], s.guard.Not())
	for _, l := range lits {
		if s.values[l] == yes {
			return true
		}
		if s.values[l] == unknown {
			kept = append(kept, l)
		}
	}
	s.analysis.learnt = kept
	if len(kept) > 1 {
		s.store.attach(s.budget, kept, temporary)
		s.assumed = append(s.assumed, s.guard)
	}
	return len(kept) > 1
}

// restartUnit is the number of conflicts before the first restart, as in MiniSat.
const restartUnit = 100

// search propagates, learns and decides until it has an answer. After so many conflicts it returns
// unknown.
func (s *Solver) search(mostConflicts int) value {
	for {
		if conflict := s.propagate(); conflict != noReason {
			if len(s.levels) == 0 {
				s.isContradicted = true
				return no
			}
			mostConflicts--
			if !s.learn(conflict) {
				return no
			}
			continue
		}
		if mostConflicts < 0 {
			return unknown
		}
		// The assumptions are decided first. One that is true already gets an empty level.
		next := False
		for len(s.levels) < len(s.assumed) && next == False {
			switch l := s.assumed[len(s.levels)]; s.values[l] {
			case yes:
				s.levels = append(s.levels, len(s.trail))
			case no:
				s.findCore(l)
				return no
			default:
				next = l
			}
		}
		if next == False {
			v := s.choose()
			if v == 0 {
				return yes
			}
			next = v.Lit().Not() ^ s.phases[v]
		}
		s.levels = append(s.levels, len(s.trail))
		s.assign(next, noReason)
	}
}

func (s *Solver) assign(l Lit, reason clause) {
	s.values[l], s.values[l.Not()] = yes, no
	s.vars[l.Var()] = variable{int32(len(s.levels)), reason}
	s.trail = append(s.trail, l)
}

// backtrack takes back all levels above the given one.
func (s *Solver) backtrack(level int) {
	if len(s.levels) <= level {
		return
	}
	start := s.levels[level]
	for _, l := range s.trail[start:] {
		v := l.Var()
		s.values[l], s.values[l.Not()] = unknown, unknown
		s.phases[v] = l.Not() & 1
		if s.order.isQueued && s.order.places[v] == 0 && v != s.guard.Var() {
			s.order.enqueue(v)
		}
	}
	s.trail = s.trail[:start]
	s.levels = s.levels[:level]
	s.propagated = start
}

// propagate assigns what the clauses force, and returns one that is false, if any.
//
// Each clause watches two of its literals, and is visited only when one of them becomes false. It then
// watches another that is not false. If there is none, its other watch is forced.
//
// A clause whose other watch is an open literal outside the domain is passed over, since that literal
// could satisfy it. At level 0 none is, as what follows there must outlast the domain.
func (s *Solver) propagate() (conflict clause) {
	values, work := s.values, 0
	isConfined := s.isConfined && len(s.levels) > 0
	for ; s.propagated < len(s.trail) && conflict == noReason; s.propagated++ {
		falsified := s.trail[s.propagated].Not()
		list := s.store.watches[falsified]
		kept := 0 // The watches that stay are moved to the front.
		work += 4 + len(list)
	watches:
		for i := 0; i < len(list); i++ {
			w := list[i]
			list[kept] = w
			kept++
			if values[w.other] == yes || isConfined && !s.inDomain[w.other.Var()] && values[w.other] == unknown {
				continue
			}
			// A clause of two literals has no others to watch.
			if w.clause > 0 {
				lits := s.store.lits(w.clause)
				// One of the first two literals is the falsified one, and this gives the other.
				w.other = lits[0] ^ lits[1] ^ falsified
				list[kept-1].other = w.other
				work += 2
				if values[w.other] == yes || isConfined && !s.inDomain[w.other.Var()] && values[w.other] == unknown {
					continue
				}
				for k := 2; k < len(lits); k++ {
					if l := lits[k]; values[l] != no {
						lits[0], lits[1], lits[k] = w.other, l, falsified
						s.store.watches[l] = append(s.store.watches[l], w)
						kept--
						continue watches
					}
				}
			}
			if values[w.other] == unknown {
				s.assign(w.other, w.whole())
				continue
			}
			conflict = w.whole()
			kept += copy(list[kept:], list[i+1:])
			break
		}
		if kept < len(list) {
			s.store.watches[falsified] = list[:kept]
		}
	}
	s.budget.Spend(work / 2)
	return conflict
}
