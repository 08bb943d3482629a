package space

import (
	"context"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// The ledger knows what each plan has cost, for statistics and for naming the
// subformula that grew.
type ledger struct {
	root     *Plan
	accounts []account // by owner; the first is for work outside any plan
	owners   map[*Plan]term.Owner
	building *Plan
	round    int
	searched int
	started  time.Time
}

type account struct {
	plan  *Plan
	term  term.Term
	built bool
	time  time.Duration
}

// A Stat is the cost of one subformula.
type Stat struct {
	Formula string
	// States counts the states of the minimal table, or, if Lazy, those that
	// were built on demand.
	States int
	Lazy   bool
	Time   time.Duration
}

// Stats is the cost of the last round of a Run.
type Stats struct {
	Subformulas []Stat // operands first
	Letters     int
	GraphStates int
	Searched    int // nodes of all breadth-first searches
	Round       int
	Time        time.Duration
}

type observerKey struct{}

// WithObserver returns a context under which each Run ends by calling observe,
// even if a limit stopped it.
func WithObserver(ctx context.Context, observe func(Stats)) context.Context {
	return context.WithValue(ctx, observerKey{}, observe)
}

func (s *Space) openLedger(root *Plan, round int) {
	s.ledger = ledger{root: root, accounts: []account{{}}, owners: map[*Plan]term.Owner{}, round: round, started: time.Now()}
	s.Budget.Where = s.blame
}

// Term builds a plan, once, and returns its initial state.
func (s *Space) Term(p *Plan) term.Term {
	if owner, ok := s.owners[p]; ok {
		return s.accounts[owner].term
	}
	operands := make([]term.Term, len(p.spec.Operands))
	for i, operand := range p.spec.Operands {
		operands[i] = s.Term(operand)
	}
	owner, started := term.Owner(len(s.accounts)), time.Now()
	s.owners[p], s.accounts, s.Sizes = owner, append(s.accounts, account{plan: p}), append(s.Sizes, 0)
	s.Owner, s.building = owner, p
	s.Budget.Spend(64)
	t := p.spec.Build(s, operands)
	s.Owner, s.building = 0, nil
	s.accounts[owner] = account{p, t, true, time.Since(started)}
	return t
}

// blame names the lazy subformula with the most states, unless the plan being
// built has more.
func (s *Space) blame() string {
	culprit, most := s.building, 0
	for owner, a := range s.accounts[1:] {
		if size := s.Sizes[owner+1]; size > most && (!a.built || !s.IsTable(a.term)) {
			culprit, most = a.plan, size
		}
	}
	if culprit == nil {
		return "in the search for " + s.root.Label()
	}
	return "in the subformula " + culprit.Label()
}

func (s *Space) report() {
	observe, ok := s.Budget.Context().Value(observerKey{}).(func(Stats))
	if !ok {
		return
	}
	stats := Stats{Letters: s.present, GraphStates: len(s.letter), Searched: s.searched, Round: s.round, Time: time.Since(s.started)}
	for owner, a := range s.accounts[1:] {
		if a.plan.spec.Formula == nil {
			continue
		}
		stat := Stat{a.plan.Label(), s.Sizes[owner+1], true, a.time}
		if a.built && s.IsTable(a.term) {
			stat.States, stat.Lazy = s.TableSize(a.term), false
		}
		stats.Subformulas = append(stats.Subformulas, stat)
	}
	observe(stats)
}
