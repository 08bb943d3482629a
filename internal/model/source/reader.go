// Package source holds what the readers of all formats share: lines and their
// faults, the numbering of states, and the steps that finish a model.
package source

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// Deadlocks says what becomes of states with no successor.
type Deadlocks string

const (
	KeepDeadlocks   Deadlocks = "keep"
	LoopDeadlocks   Deadlocks = "loop"
	RefuseDeadlocks Deadlocks = "error"
)

// Options are those of kripke.Options that a reader looks at.
type Options struct {
	Init      []string
	Actions   bool
	Deadlocks Deadlocks
}

// A Reader is a file that is being read into a model. It holds what the readers of all formats share.
type Reader struct {
	File
	Builder *model.Builder
	Options Options
	// OnDisk is set if the path names a file, so that others may be read beside it.
	OnDisk bool
	// Binary has the whole file, if that is no text.
	Binary []byte
	// Split gives the states that stand for one state of the file.
	Split map[string][]model.State
	// DeadEndAdvice is added to any message about dead ends.
	DeadEndAdvice string
}

// NewReader starts to read a model.
func NewReader(in io.Reader, path string, opts Options, b *budget.Budget) *Reader {
	return &Reader{Builder: model.NewBuilder(b), File: NewFile(in, path, b), Options: opts}
}

// Decoder returns the text of the file, for a look ahead.
func (r *Reader) Decoder() *text.Decoder { return r.in }

// Model finishes the model that a format has read. It aborts if that has no states or no initial
// one, or has dead ends that the options refuse.
func (r *Reader) Model() *model.Model {
	if r.in.GuessedLegacy() {
		r.Warn("%s", text.LegacyNote)
	}
	r.Line = 1 // what follows concerns the whole file
	if r.Builder.Program != nil {
		return model.New(r.Builder.Parts)
	}
	if r.Builder.Names.Len() == 0 {
		r.Fail("the model is empty: it has no states")
	}
	r.chooseInitial()
	r.treatDeadEnds()
	return model.New(r.Builder.Finish())
}

// Warn notes something odd about the file.
func (r *Reader) Warn(format string, args ...any) {
	r.Builder.Warnings = append(r.Builder.Warnings, option.Sayf("%s: %v", r.Path, option.Sayf(format, args...)))
}

// WarnHere is Warn about the current line.
func (r *Reader) WarnHere(format string, args ...any) {
	r.Builder.Warnings = append(r.Builder.Warnings, option.Sayf("%s:%d: %v", r.Path, r.Line, option.Sayf(format, args...)))
}

// chooseInitial applies the option that names the initial states, and requires that there be some.
func (r *Reader) chooseInitial() {
	if len(r.Options.Init) > 0 {
		m := model.New(r.Builder.Parts)
		r.Builder.Init = nil
		for _, name := range r.Options.Init {
			name = text.Normal(name)
			if s, ok := m.Lookup(name); ok {
				r.Builder.Init = append(r.Builder.Init, s)
			} else if states, ok := r.Split[name]; ok {
				r.Builder.Init = append(r.Builder.Init, states...)
			} else {
				r.Fail("%v: there is no state %s%s", option.Init, text.Name(name), m.SuggestState(r.Builder.Budget, name))
			}
		}
	}
	if len(r.Builder.Init) == 0 {
		r.Fail("no initial state: mark one in the file, or give %v; likely candidates: %s", option.InitWithName, r.Some(r.likelyInitial()))
	}
}

// likelyInitial returns the states that no other leads to, or else the first.
func (r *Reader) likelyInitial() []model.State {
	entered := make([]bool, r.Builder.Next.Len())
	for s := range model.State(len(entered)) {
		for _, t := range r.Builder.Next.Row(s) {
			entered[t] = entered[t] || t != s
		}
	}
	sources := slices.DeleteFunc(model.States(r.Builder.Budget, len(entered)), func(s model.State) bool { return entered[s] })
	if len(sources) == 0 {
		return []model.State{0}
	}
	return sources
}

// Some names the first few of the states.
func (r *Reader) Some(states []model.State) string {
	const shown = 3
	var names []string
	for _, s := range states[:min(len(states), shown)] {
		names = append(names, model.New(r.Builder.Parts).Describe(s))
	}
	if len(states) > shown {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// treatDeadEnds applies the policy for dead ends.
func (r *Reader) treatDeadEnds() {
	dead := model.New(r.Builder.Parts).DeadEnds()
	found := fmt.Sprintf("%s (%s)", text.Count(len(dead), "dead end"), r.Some(dead))
	switch policy := r.Options.Deadlocks; {
	case len(dead) == 0:
	case policy == RefuseDeadlocks:
		r.Line = r.lineOf(dead[0])
		r.Fail("the model has %s, which %v refuses%s", found, option.RefuseDeadlocks, r.DeadEndAdvice)
	case policy == LoopDeadlocks:
		if r.DeadEndAdvice != "" {
			r.Warn("%s given a self-loop%s", found, r.DeadEndAdvice)
		}
		old := r.Builder.Next
		r.Builder.Next = model.Graph{Items: budget.Make[model.State](r.Builder.Budget, len(old.Items)+len(dead))[:0]}
		for s := range model.State(old.Len()) {
			if next := old.Row(s); len(next) > 0 {
				r.Builder.AddNext(next...)
			} else {
				r.Builder.AddNext(s)
			}
		}
	default:
		r.Warn("%s kept; %v gives each a self-loop%s", found, option.LoopDeadlocks, r.DeadEndAdvice)
	}
}

func unwritable(format string, name string) error {
	return fmt.Errorf("the %s format cannot hold the name %s; write JSON instead", format, text.Visible(text.Quote(name)))
}

// RefuseNames returns an error if the name of a state or a proposition has one of the forbidden
// characters.
func RefuseNames(m *model.Model, format string, forbidden string) error {
	for _, name := range m.Props() {
		if strings.ContainsAny(name, forbidden) {
			return unwritable(format, name)
		}
	}
	for s := range model.State(m.Len()) {
		if strings.ContainsAny(m.Name(s), forbidden) {
			return unwritable(format, m.Name(s))
		}
	}
	return nil
}

// IsNameByte holds for the ASCII characters of a bare name.
var IsNameByte = func() (table [256]bool) {
	for c := range utf8.RuneSelf {
		table[c] = text.IsNamePart(rune(c))
	}
	return table
}()

// ProgramDeadEnds returns the warning for the reachable dead ends of a program,
// or the error if the policy refuses them. The count is nil if it is not known.
func ProgramDeadEnds(s *system.System, policy Deadlocks, count *big.Int, example system.Valuation) (warning *option.Message, err error) {
	found := fmt.Sprintf("%v reachable dead ends, such as", count)
	if count == nil {
		found = "reachable dead ends, such as one with"
	} else if count.IsInt64() && count.Int64() == 1 {
		found = "1 reachable dead end,"
	}
	found += " {" + text.Clip(s.Describe(example, system.StatePart), 200) + "}"
	if policy == RefuseDeadlocks {
		return nil, NewError(s.Name, 1, option.Sayf("the model has %s, which %v refuses", found, option.RefuseDeadlocks))
	}
	return option.Sayf("%s: %s; CTLSPEC and LTLSPEC ignore the paths that end there, and %v gives each a self-loop", s.Name, found,
		option.LoopDeadlocks), nil
}
