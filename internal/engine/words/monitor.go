package words

import (
	"math"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Monitor runs the automaton of an inward formula along letters that come one by one. It
// builds only the states that they lead to.
type Monitor struct {
	store        *term.Store
	atoms        []*ast.Node // by variable
	start, state term.Term
}

// NewMonitor returns a monitor that has read nothing.
func NewMonitor(job engine.Job, plan *engine.Plan) *Monitor {
	m := new(Monitor)
	runOnWholeWords(job, plan, nil, func(w *backend, t term.Term) {
		*m = Monitor{store: w.store, atoms: w.atoms, start: t, state: t}
	})
	m.store.WorkLimit = math.MaxInt / 2 // There is no further round to go on to.
	return m
}

// Reset forgets the letters so far.
func (m *Monitor) Reset() { m.state = m.start }

// Read reads the letter in which some atoms hold, and reports whether the word so far is accepted.
func (m *Monitor) Read(holds func(atom *ast.Node) bool) bool {
	m.state = m.After(m.state, holds)
	return m.store.Accepts(m.state)
}

// Start returns the initial state.
func (m *Monitor) Start() term.Term { return m.start }

// After returns the successor of any state, for the letter in which some atoms hold.
func (m *Monitor) After(state term.Term, holds func(atom *ast.Node) bool) term.Term {
	t := m.store.Step(state, term.AnyLetter)
	for !t.IsLeaf() {
		v, low, high := m.store.Diagrams.Decision(t)
		t = low
		if holds(m.atoms[v]) {
			t = high
		}
	}
	return t
}

// Store returns the one that holds the states.
func (m *Monitor) Store() *term.Store { return m.store }
