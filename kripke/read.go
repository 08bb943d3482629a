package kripke

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/abort"
	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// Deadlocks says what becomes of states with no successor.
type Deadlocks string

// The zero Deadlocks is KeepDeadlocks.
const (
	KeepDeadlocks   Deadlocks = "keep"  // keep them, with a warning
	LoopDeadlocks   Deadlocks = "loop"  // give each a self-loop
	RefuseDeadlocks Deadlocks = "error" // refuse the model
)

// Options adjust the reading of a model. The zero value reads it as it is.
type Options struct {
	Format    Format
	Init      []string // if not empty, the names of the initial states
	Actions   bool     // read the edge labels of a DOT file as actions
	Deadlocks Deadlocks
	MaxMemory int64 // if positive, give up once the process holds this many bytes
}

// A ParseError is a fault in a model file.
type ParseError struct {
	File string
	Line int // from 1
	Msg  string
}

// Error reads "FILE:LINE: cause".
func (e *ParseError) Error() string {
	if e == nil {
		return "<nil>"
	}
	return text.Visible(fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Msg))
}

// Load reads the model in a file. For a .tra file it also reads the .lab and
// .sta files beside it.
func Load(path string, opts Options) (*Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, path, opts, true)
}

// Read reads a model. The name is for messages, and its extension, if known,
// gives the format.
func Read(r io.Reader, name string, opts Options) (*Model, error) {
	return read(r, name, opts, false)
}

// A reader holds what the readers of all formats share.
type reader struct {
	*model.Builder
	source
	opts   Options
	onDisk bool
	// split gives the states that stand for one state of the file.
	split map[string][]State
	// deadEndAdvice is added to any message about dead ends.
	deadEndAdvice string
}

func read(in io.Reader, name string, opts Options, onDisk bool) (m *Model, err error) {
	if in == nil {
		return nil, errors.New("kripke: the reader is nil")
	}
	defer budget.Catch(&err)
	defer abort.Catch[*ParseError](&err)
	b := budget.New(context.Background(), budget.Limits{MaxMemory: opts.MaxMemory})
	b.Where = func() string { return "while reading " + text.Visible(name) }
	r := &reader{Builder: model.NewBuilder(b), source: newSource(in, name, b), opts: opts, onDisk: onDisk}
	format := opts.Format
	if _, extension := splitName(name); format == "" && (extension == "lab" || extension == "sta") {
		r.fail("a .%s file is read with the .tra file beside it: name that one", extension)
	}
	if format == "" {
		format = formatOfName(name)
	}
	if format == "" {
		format = formatOfContent(r.in)
	}
	parse := map[Format]func(*reader){
		Native: readNative, JSON: readJSON, Aldebaran: readAldebaran, PRISM: readPRISM, DRN: readDRN, HOA: readHOA, DOT: readDOT,
	}[format]
	switch {
	case parse == nil:
		return nil, fmt.Errorf("unknown model format %q", format)
	case opts.Actions && format != DOT && format != Aldebaran:
		r.fail("--actions reads the edge labels of DOT, and this file is in the %s format", format)
	}
	parse(r)
	if r.in.GuessedLegacy() {
		r.warn("%s", text.LegacyNote)
	}
	r.line = 1 // what follows concerns the whole file
	if r.Names.Len() == 0 {
		r.fail("the model is empty: it has no states")
	}
	r.chooseInitial()
	if err := r.settleDeadEnds(); err != nil {
		return nil, err
	}
	return (*Model)(model.New(r.Finish())), nil
}

func (r *reader) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, text.Visible(r.file+": "+fmt.Sprintf(format, args...)))
}

// warnHere is warn about the current line.
func (r *reader) warnHere(format string, args ...any) {
	r.Warnings = append(r.Warnings, (&ParseError{r.file, r.line, fmt.Sprintf(format, args...)}).Error())
}

func (r *reader) chooseInitial() {
	if len(r.opts.Init) > 0 {
		m := model.New(r.Parts)
		r.Init = nil
		for _, name := range r.opts.Init {
			name = text.Normal(name)
			if s, ok := m.Lookup(name); ok {
				r.Init = append(r.Init, s)
			} else if states, ok := r.split[name]; ok {
				r.Init = append(r.Init, states...)
			} else {
				r.fail("--init: there is no state %s%s", text.Name(name), m.SuggestState(r.Budget, name))
			}
		}
	}
	if len(r.Init) == 0 {
		r.fail("no initial state: mark one in the file, or give --init NAME; likely candidates: %s", r.some(r.likelyInitial()))
	}
}

// likelyInitial returns the states that no other leads to, or else the first.
func (r *reader) likelyInitial() []State {
	entered := make([]bool, r.Next.Len())
	for s := range State(len(entered)) {
		for _, t := range r.Next.Row(s) {
			entered[t] = entered[t] || t != s
		}
	}
	sources := slices.DeleteFunc(model.States(r.Budget, len(entered)), func(s State) bool { return entered[s] })
	if len(sources) == 0 {
		return []State{0}
	}
	return sources
}

// some names the first few of the states.
func (r *reader) some(states []State) string {
	const shown = 3
	var names []string
	for _, s := range states[:min(len(states), shown)] {
		names = append(names, model.New(r.Parts).Describe(s))
	}
	if len(states) > shown {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

func (r *reader) settleDeadEnds() error {
	dead := model.New(r.Parts).DeadEnds()
	found := fmt.Sprintf("%s (%s)", text.Count(len(dead), "dead end"), r.some(dead))
	switch policy := r.opts.Deadlocks; {
	case !slices.Contains([]Deadlocks{"", KeepDeadlocks, LoopDeadlocks, RefuseDeadlocks}, policy):
		return errors.New("unknown policy for dead ends: " + text.Quote(string(policy)))
	case len(dead) == 0:
	case policy == RefuseDeadlocks:
		r.line = r.lineOf(dead[0])
		r.fail("the model has %s, which --deadlocks error refuses%s", found, r.deadEndAdvice)
	case policy == LoopDeadlocks:
		if r.deadEndAdvice != "" {
			r.warn("%s given a self-loop%s", found, r.deadEndAdvice)
		}
		old := r.Next
		r.Next = model.Graph{Items: budget.Make[State](r.Budget, len(old.Items)+len(dead))[:0]}
		for s := range State(old.Len()) {
			if next := old.Row(s); len(next) > 0 {
				r.AddNext(next...)
			} else {
				r.AddNext(s)
			}
		}
	default:
		r.warn("%s kept; --deadlocks loop gives each a self-loop%s", found, r.deadEndAdvice)
	}
	return nil
}
