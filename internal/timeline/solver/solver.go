// Package solver decides Boolean combinations of difference constraints over the
// reals. It is a clause-learning SAT solver in which a literal may imply
// differences, and it is incremental: clauses may be added between calls.
package solver

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A Literal is twice the number of a Boolean variable, plus one if it is negated.
type Literal int32

// Variable 0 is always true.
const (
	True  Literal = 0
	False Literal = 1
)

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

type variable int32

func (l Literal) variable() variable { return variable(l >> 1) }

type truth int8

const (
	no      truth = -1
	unknown truth = 0
	yes     truth = 1
)

// An assignment says when and why a variable got its value.
type assignment struct {
	level int32
	// The reason is a clause, or two bounds that leave no room for a difference. A
	// decision has neither.
	clause   *clause
	bounds   [2]changeID
	byBounds bool
}

// A level records how long the trails were before a decision.
type level struct{ literals, changes, enabled int }

// A Solver holds a problem and what has been learnt about it. Its methods abort at a limit.
type Solver struct {
	budget        *budget.Budget
	truth         []truth // by literal
	assignments   []assignment
	trail         []Literal
	levels        []level
	clausesDone   int // the part of the trail that the clauses have seen
	networkDone   int // and the part that the network has seen
	unsatisfiable bool

	clauses clauses
	network network
	checks  overloadChecks
	order   order

	// Resources may be replaced between calls of Solve.
	Resources []Resource

	// Conflicts counts the dead ends so far.
	Conflicts int
}

// New returns a solver with no constraint, whose only point is zone.Origin.
func New(b *budget.Budget) *Solver {
	s := &Solver{budget: b, order: order{increment: 1}}
	s.Add(s.Literal())
	origin := s.Point()
	s.network.bound[upper(origin)] = zone.Weight{}
	return s
}

// Literal returns a new literal. Other things being equal, the solver tries to make
// literals false, the oldest first.
func (s *Solver) Literal() Literal {
	l := Literal(len(s.truth))
	s.budget.Spend(256)
	s.budget.States(len(s.assignments))
	s.truth = append(s.truth, unknown, unknown)
	s.clauses.watchers = append(s.clauses.watchers, nil, nil)
	s.network.implied = append(s.network.implied, nil, nil)
	s.assignments = append(s.assignments, assignment{})
	s.clauses.seen = append(s.clauses.seen, false)
	s.order.add(l)
	return l
}

// Add requires that one of the literals is true.
func (s *Solver) Add(literals ...Literal) {
	s.backtrack(0)
	s.budget.Spend(16 + len(literals))
	literals = slices.Compact(slices.Sorted(slices.Values(literals)))
	for i, l := range literals {
		if s.truth[l] == yes || i > 0 && literals[i-1] == l.Not() {
			return
		}
	}
	literals = slices.DeleteFunc(literals, func(l Literal) bool { return s.truth[l] == no })
	switch len(literals) {
	case 0:
		s.unsatisfiable = true
	case 1:
		s.assign(literals[0], assignment{})
		s.unsatisfiable = s.unsatisfiable || s.propagate() != nil
	default:
		s.watch(&clause{literals: literals})
	}
}

// IsCertain reports whether a literal is known to be true in every solution.
func (s *Solver) IsCertain(l Literal) bool { return s.truth[l] == yes && s.levelOf(l) == 0 }

// A Model is a solution: the truth of the literals, and the differences that the
// true ones imply.
type Model struct {
	truth       []truth
	Differences []zone.Difference
	Causes      []Literal // by difference
	Points      int
}

// Holds reports whether a literal is true. One that is newer than the model is not.
func (m *Model) Holds(l Literal) bool { return int(l) < len(m.truth) && m.truth[l] == yes }

// restartUnit is the number of conflicts in the shortest run between two restarts.
// Tests lower it.
var restartUnit = 100

// Solve returns a model in which the assumptions are true. If there is none, it
// returns some assumptions that cannot hold together; none of them, if the problem
// has no solution at all.
func (s *Solver) Solve(assumptions []Literal) (_ *Model, core []Literal) {
	s.backtrack(0)
	s.checks.nextCheck = 0
	run := 1
	left := restartUnit // conflicts until the next restart
	for !s.unsatisfiable {
		conflict := s.propagate()
		if conflict == nil {
			conflict = s.overloaded()
		}
		if conflict != nil {
			s.learn(conflict)
			left--
			continue
		}
		if left <= 0 {
			run++
			left = restartUnit * sat.Luby(run)
			s.backtrack(min(len(s.levels), len(assumptions)))
			s.forget()
		}
		next, found := s.nextDecision(assumptions)
		if !found {
			return s.model(), nil
		}
		if s.truth[next] == no {
			return nil, s.core(next)
		}
		s.levels = append(s.levels, level{len(s.trail), len(s.network.changes), len(s.network.enabledTrail)})
		if s.truth[next] == unknown {
			s.assign(next, assignment{})
		}
	}
	return nil, nil
}

// nextDecision returns the next assumption, and after those an open literal. It returns false if there is none.
func (s *Solver) nextDecision(assumptions []Literal) (Literal, bool) {
	if len(s.levels) < len(assumptions) {
		return assumptions[len(s.levels)], true
	}
	return s.order.next(s.truth)
}

func (s *Solver) model() *Model {
	s.budget.Spend(len(s.truth))
	m := &Model{truth: slices.Clone(s.truth), Points: len(s.network.bound) / 2}
	for _, l := range s.trail {
		for _, d := range s.network.implied[l] {
			m.Differences = append(m.Differences, d)
			m.Causes = append(m.Causes, l)
		}
	}
	return m
}

func (s *Solver) assign(l Literal, why assignment) {
	why.level = int32(len(s.levels))
	s.truth[l] = yes
	s.truth[l.Not()] = no
	s.assignments[l.variable()] = why
	s.trail = append(s.trail, l)
}

// propagate draws the consequences of the trail. On a conflict it returns a clause,
// never nil, that follows from the problem and whose literals are all false.
func (s *Solver) propagate() (conflict []Literal) {
	for conflict == nil && s.networkDone < len(s.trail) {
		if s.clausesDone < len(s.trail) {
			s.clausesDone++
			conflict = s.visitClauses(s.trail[s.clausesDone-1].Not())
			continue
		}
		l := s.trail[s.networkDone]
		s.networkDone++
		for _, d := range s.network.implied[l] {
			conflict = s.enable(l, d)
			if conflict != nil {
				break
			}
		}
	}
	return conflict
}

// backtrack undoes all but the given number of decisions.
func (s *Solver) backtrack(decisions int) {
	if decisions == len(s.levels) {
		return
	}
	to := s.levels[decisions]
	s.budget.Spend(4 * (len(s.trail) - to.literals))
	for _, l := range s.trail[to.literals:] {
		s.truth[l] = unknown
		s.truth[l.Not()] = unknown
		s.order.release(l)
	}
	s.undo(to)
	s.trail = s.trail[:to.literals]
	s.levels = s.levels[:decisions]
	s.clausesDone = to.literals
	s.networkDone = to.literals
}
