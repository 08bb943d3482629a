package compile

import (
	"context"
	"errors"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Monitor runs the automaton of a formula over events that come one by one. It builds only
// the states that they lead to, so it serves formulas whose whole automaton is too large.
// It is for one goroutine.
type Monitor struct {
	run *words.Monitor
	err error
}

// NewMonitor returns a monitor that has seen no event. As for [Words], the formula must stay
// inside its interval. The context and the limits apply to all later steps too.
func NewMonitor(ctx context.Context, f *formula.Formula, limits nfa.Limits) (*Monitor, error) {
	return abort.Value(func() *Monitor {
		job := engine.NewJob(ctx, limits)
		return &Monitor{run: words.NewMonitor(job, overWords(job, f))}
	})
}

// Step reads one event, given as its propositions, such as "busy" and "n=3". It reports whether
// the events so far, taken as one interval, satisfy the formula. After an error, every step fails.
func (m *Monitor) Step(props ...string) (holds bool, err error) {
	if m == nil || m.run == nil {
		return false, errors.New("compile: the monitor is nil or a zero value")
	}
	if m.err == nil {
		holds, m.err = abort.Value(func() bool { return m.run.Read(props) })
	}
	return holds, m.err
}

// Reset makes the next event the first.
func (m *Monitor) Reset() {
	if m != nil && m.run != nil {
		m.run.Reset()
	}
}
