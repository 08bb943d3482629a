package compile

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Monitor runs the automaton of a formula over events that come one by one. It builds only
// the states that they lead to, so it serves formulas whose whole automaton is too large.
// It is for one goroutine.
type Monitor struct {
	run   *words.Monitor
	err   error
	tests map[ast.Head]*value.Test
	// watches has the variables whose changes are counted.
	watches []watch
	// needsDuration is set until the first event, if the formula compares a variable called duration.
	needsDuration bool
}

// A watch remembers the value of the x in a changes(x), and keeps its toggle.
type watch struct {
	variable *value.Variable
	toggle   string
	last     string // as a key
	isOn     bool
}

// read adds the toggles to an event, and steps the automaton.
func (m *Monitor) read(props []string) bool {
	letter := value.Letter(slices.Clip(props))
	for i := range m.watches {
		w := &m.watches[i]
		// A proposition is left out of an event in which it is false.
		if key := strings.TrimPrefix(letter.ValueOf(w.variable).Key(), "false"); key != w.last {
			w.last = key
			w.isOn = !w.isOn
		}
		if w.isOn {
			letter = append(letter, w.toggle)
		}
	}
	return m.run.Read(func(atom *ast.Node) bool { return letter.Satisfies(m.tests[atom.Head()]) })
}

var errNoTime = errors.New("compile: a monitor knows no time, and its first event has no variable called duration; " +
	"len counts the events, and package logs takes rows with times")

// NewMonitor returns a monitor that has seen no event. As for [Words], the formula must stay
// inside its interval. The context and the limits apply to all later steps too.
func NewMonitor(ctx context.Context, f *formula.Formula, limits nfa.Limits) (_ *Monitor, err error) {
	defer abort.Catch(&err)
	if f == nil {
		return nil, errNilFormula
	}
	m := &Monitor{needsDuration: comparesDuration((*ast.Node)(f)), tests: map[ast.Head]*value.Test{}}
	toggled := rewrite.WithToggles((*ast.Node)(f), m.addWatch)
	job := engine.NewJob(ctx, limits)
	plan, err := overWords(job, toggled)
	if err != nil {
		return nil, err
	}
	for _, name := range plan.Spec().Source.Names() {
		if m.tests[name.Head()], err = value.OnLetters().Test(name.Head()); err != nil {
			return nil, err
		}
	}
	m.run = words.NewMonitor(job, plan)
	return m, nil
}

// addWatch takes on the toggle for a changes(x), unless x is a comparison, which is true or false anyway.
func (m *Monitor) addWatch(changes, toggle *ast.Node) (isWatched bool) {
	name := changes.Head().Text
	if strings.Contains(name, "=") {
		return false
	}
	m.watches = append(m.watches, watch{variable: &value.Variable{Name: name}, toggle: toggle.Head().Text})
	return true
}

// comparesDuration reports whether a formula has an atom such as duration < 5, which a log would take for the time.
func comparesDuration(f *ast.Node) bool {
	return slices.ContainsFunc(f.Names(), func(n *ast.Node) bool {
		return n.Op() == ast.Compare && n.Head().Text == "duration" || isDuration(n.Head().Text)
	})
}

func isDuration(prop string) bool { return strings.HasPrefix(prop, "duration=") }

// Step reads one event, given as its propositions, such as "busy" or "busy=true", and "n=3". It reports whether
// the events so far, taken as one interval, satisfy the formula. After an error, every step fails.
//
// Events have no time. So duration can only be a variable, and it is an error if the first event lacks it.
func (m *Monitor) Step(props ...string) (holds bool, err error) {
	if m == nil || m.run == nil {
		return false, errors.New("compile: the monitor is nil or a zero value")
	}
	if m.needsDuration && !slices.ContainsFunc(props, isDuration) {
		m.err = errNoTime
	}
	m.needsDuration = false
	if m.err == nil {
		holds, m.err = abort.Value(func() bool { return m.read(props) })
	}
	return holds, m.err
}

// Reset makes the next event the first.
func (m *Monitor) Reset() {
	if m != nil && m.run != nil {
		m.run.Reset()
	}
}
