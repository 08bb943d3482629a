package dfa

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Tuning holds the thresholds between minimal DFAs and lazy terms.
type Tuning struct {
	// SizeLimit is the number of edges that one attempt to minimise may explore in
	// the first round. Each further round has Growth times as many, up to MaxSizeLimit.
	SizeLimit, Growth, MaxSizeLimit int
	// WorkPerEdge turns a size limit into work, for an attempt over guards.
	WorkPerEdge int
	// LazyShare is the lazy work that each step of an attempt buys.
	LazyShare int
	// A join of many tables may explore JoinEffort times the size limit. All
	// attempts of a round together may explore RoundEffort times that limit, and
	// AttemptEdges more for each attempt, so a long formula costs linear time.
	JoinEffort, RoundEffort, AttemptEdges int
	// JoinCandidates bounds the tables among which a join looks for a partner.
	JoinCandidates int
}

// An Alphabet gives the letters that tables are built over.
type Alphabet interface {
	// Quotient returns the graph of letters if it has fewer edges than the limit.
	// If it returns nil, tables are built over guards.
	Quotient(limit int) *Quotient
}

// Paths says what follows a trace, and so what the conditions of its terms are about.
//
// The difference shows in a condition such as "p holds for ever". On a finite word it is met
// when the word ends, so it is an automaton like any other, and is minimised with the rest.
// On an infinite path no prefix meets it, so it must stay as it is.
type Paths uint8

const (
	InfinitePaths Paths = iota
	FiniteWords
)

// A Minimizer serves one round of one question.
type Minimizer struct {
	store    *term.Store
	unroller unroller
	alphabet Alphabet
	tuning   Tuning
	limit    int
	effort   int               // the edges left for all further attempts
	depth    map[term.Term]int // for each term that stayed lazy, the nesting of such in it
}

// New returns a minimizer with the given size limit. With no alphabet, rows are diagrams.
func New(s *term.Store, alphabet Alphabet, paths Paths, tuning Tuning, limit int) *Minimizer {
	return &Minimizer{
		store:    s,
		unroller: unroller{store: s, paths: paths},
		alphabet: alphabet,
		tuning:   tuning,
		limit:    limit,
		effort:   tuning.RoundEffort * limit,
		depth:    map[term.Term]int{},
	}
}

// LeftLazy reports whether any term was too large to minimise.
func (m *Minimizer) LeftLazy() bool { return len(m.depth) > 0 }

func (m *Minimizer) quotient(limit int) *Quotient {
	if m.alphabet == nil {
		return nil
	}
	return m.alphabet.Quotient(limit)
}

// Try returns the minimal DFA for t if t is small, and otherwise a lazy term for
// the same language. An attempt on top of lazy operands seldom succeeds, so it
// gets a lower limit.
func (m *Minimizer) Try(t term.Term, operands ...term.Term) term.Term {
	if m.store.IsTable(t) {
		return t
	}
	depth := 0
	for _, operand := range operands {
		depth = max(depth, m.depth[operand.Regular()])
	}
	limit := m.limit >> (2 * depth) // a quarter for each level
	if m.store.Conjuncts(t.Not()) != nil {
		t = m.conjunction(t.Not(), limit).Not()
	} else {
		t = m.conjunction(t, limit)
	}
	// In the first round a lazy term is often all that is needed, so only the later ones try this too.
	if !m.store.IsTable(t) && m.limit > m.tuning.SizeLimit && m.quotient(limit) == nil {
		if minimal, ok := m.byReversal(t, limit); ok {
			if table, _, ok := m.attempt(minimal, limit); ok {
				t = table
			}
		}
	}
	if !m.store.IsTable(t) {
		m.depth[t.Regular()] = depth + 1
	}
	return t
}

// attempt makes a table of t within the given number of edges, and tells how many
// it explored. If it fails it returns t.
func (m *Minimizer) attempt(t term.Term, limit int) (table term.Term, spent int, ok bool) {
	if m.store.IsTable(t) {
		return t, 0, true
	}
	m.effort += m.tuning.AttemptEdges
	limit = min(limit, m.effort)
	tooLarge := func(states, edges int) bool {
		return edges > limit || m.store.Budget.Job.Limits.MaxStates > 0 && states > m.store.Budget.Job.Limits.MaxStates
	}
	before, workLimit := m.store.Work, m.store.WorkLimit
	if q := m.quotient(limit); q != nil {
		// A step by a letter may start a search, which only the end of the round may abandon.
		m.store.WorkLimit += limit * m.tuning.WorkPerEdge
		ok = m.unroller.unroll(t, q, tooLarge)
		spent = len(m.unroller.edges.Items)
		workLimit = max(m.store.WorkLimit-limit*m.tuning.WorkPerEdge, workLimit)
	} else if m.store.TraitsOf(t)&term.NeedsLetter == 0 {
		m.store.CollectGarbage()
		m.store.Within(limit*m.tuning.WorkPerEdge, func() { ok = m.unroller.unroll(t, nil, tooLarge) })
		spent = (m.store.Work - before) / max(m.tuning.WorkPerEdge, 1)
	} else {
		return t, m.limit, false
	}
	// The attempt is not charged to the lazy work, and earns that some more.
	m.store.WorkLimit = workLimit + (1+m.tuning.LazyShare)*(m.store.Work-before)
	m.effort -= spent
	if !ok {
		return t, limit, false
	}
	return m.unroller.table(), spent, true
}

// Determinize returns the minimal DFA for t, whatever its size.
func (m *Minimizer) Determinize(t term.Term) term.Term {
	// If only a last join is left, it goes on under ever higher limits, which saves
	// the work that another round would do again.
	sign := t.Sign()
	for limit := m.limit * m.tuning.Growth; limit < math.MaxInt32; limit *= m.tuning.Growth {
		tables := m.store.Conjuncts(t ^ sign)
		if tables == nil || slices.ContainsFunc(tables, func(c term.Term) bool { return !m.store.IsTable(c) }) {
			break
		}
		m.effort += m.tuning.JoinEffort * limit
		t, _, _ = m.attempt(m.store.And(m.join(tables, limit)...)^sign, limit)
		sign = t.Sign()
	}
	if m.store.IsTable(t) {
		return t
	}
	if minimal, ok := m.byReversal(t, m.limit); ok {
		t, m.store.WorkLimit = minimal, math.MaxInt/2 // No further round could make fewer states.
	}
	m.unrollAll(t)
	return m.unroller.table()
}

// unrollAll is unroll with no limit but that of the budget.
func (m *Minimizer) unrollAll(t term.Term) {
	m.unroller.unroll(t, m.quotient(math.MaxInt), func(states, _ int) bool {
		m.store.Budget.States(states)
		return false
	})
}

// Entered returns, for each letter of the model, the sorted states other than
// False that a table can be in after reading it.
func (m *Minimizer) Entered(table term.Term) graph.Rows[term.Letter, term.Term] {
	m.unrollAll(table)
	reachesTrue := false
	byLetter := graph.Group(m.store.Budget, m.store.Letters(), func(put func(term.Letter, term.Term)) {
		for v := startVertex; int(v) < len(m.unroller.terms); v++ {
			if m.unroller.contexts[v] == opaque {
				continue
			}
			for i, l := range m.store.ContextLetters(m.unroller.contexts[v]) {
				to := m.unroller.edges.Row(v)[1+i]
				reachesTrue = reachesTrue || to == trueVertex
				if to > trueVertex {
					put(l, m.unroller.terms[to])
				}
			}
		}
	})
	var entered graph.Rows[term.Letter, term.Term]
	for l := range term.Letter(m.store.Letters()) {
		if reachesTrue {
			entered.Add(m.store.Budget, term.True)
		}
		slices.Sort(byLetter.Row(l))
		for _, t := range slices.Compact(byLetter.Row(l)) {
			entered.Add(m.store.Budget, t)
		}
		entered.EndRow(m.store.Budget)
	}
	return entered
}
