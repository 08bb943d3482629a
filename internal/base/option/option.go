// Package option lets a message name a setting without knowing who will read it. A program
// is told of the field that it would set, and a user of the command of the flag.
package option

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// An Option is a setting that a message may advise.
type Option uint8

const (
	AllowUnknown Option = iota
	Fairness
	LTL
	LoopDeadlocks
	RefuseDeadlocks
	Actions
	Init
	InitWithName // the same, where it is asked for
	MaxMemory
	MaxStates
	LinearSemantics
	TreeSemantics
	FromInitial
	StatesAsLetters
	OtherFormats
	Clock
	Fields
	TimeColumn
	TimeFormat
	TimeUnit
	Sort
	By
	Lateness
	SkipBad
	Decimal
	LogFormat
	Count // the number of options
)

// names has what each option is called in the library and on the command line.
var names = [Count]struct{ library, flag string }{
	AllowUnknown:    {"compile.Options.AllowUnknown", "--allow-unknown"},
	Fairness:        {"compile.Options.Fairness", "--fair or --strong-fair"},
	LTL:             {"formula.ParseLTL", "--ltl"},
	LoopDeadlocks:   {"kripke.LoopDeadlocks", "--deadlocks loop"},
	RefuseDeadlocks: {"kripke.RefuseDeadlocks", "--deadlocks error"},
	Actions:         {"kripke.Options.Actions", "--actions"},
	Init:            {"kripke.Options.Init", "--init"},
	InitWithName:    {"kripke.Options.Init", "--init NAME"},
	MaxMemory:       {"nfa.Limits.MaxMemory", "--max-memory"},
	MaxStates:       {"nfa.Limits.MaxStates", "--max-states"},
	LinearSemantics: {"compile.Linear", "--semantics lin"},
	TreeSemantics:   {"compile.ComputationTree", "--semantics ct"},
	FromInitial:     {"emptiness.FromInit", "--from init"},
	StatesAsLetters: {"emptiness.States", "--letters states"},
	OtherFormats:    {"emptiness.Output.Format", "--to json, att or mata"},
	Clock:           {"logs.Options.Clock", "--clock"},
	Fields:          {"logs.Options.Fields", "--fields"},
	TimeColumn:      {"logs.Options.Time", "--time"},
	TimeFormat:      {"logs.Options.TimeFormat", "--time-format"},
	TimeUnit:        {"logs.Options.TimeUnit", "--time-unit"},
	Sort:            {"logs.Options.Sort", "--sort"},
	By:              {"logs.Options.By", "--by"},
	Lateness:        {"logs.Options.Lateness", "--lateness"},
	SkipBad:         {"logs.Options.SkipBad", "--skip-bad"},
	Decimal:         {"logs.Options.Decimal", "--decimal"},
	LogFormat:       {"logs.Options.Format", "--format"},
}

// String returns the name of the option in the library.
func (o Option) String() string { return names[o].library }

// Flag returns the name of the option on the command line.
func (o Option) Flag() string { return names[o].flag }

// A Vocabulary names the options for one kind of reader. That of the library is Option.String.
type Vocabulary func(Option) string

// A Worded is an error or a note that can be put in any vocabulary.
type Worded interface {
	In(Vocabulary) string
}

// Word returns the text of an error in a vocabulary.
func Word(err error, v Vocabulary) string {
	if w, ok := err.(Worded); ok {
		return w.In(v)
	}
	return err.Error()
}

// A Message is an error or a note, whose arguments may be options and other errors.
type Message struct {
	format string
	args   []any
}

// Sayf returns a message, as fmt.Sprintf would write it. Control characters in its strings are made visible.
func Sayf(format string, args ...any) *Message { return &Message{format, args} }

// In implements Worded.
func (m *Message) In(v Vocabulary) string {
	args := slices.Clone(m.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Option:
			args[i] = v(arg)
		case error:
			args[i] = Word(arg, v)
		}
	}
	return text.Visible(fmt.Sprintf(m.format, args...))
}

func (m *Message) String() string { return m.In(Option.String) }
func (m *Message) Error() string  { return m.String() }

// Unwrap returns the errors among the arguments.
func (m *Message) Unwrap() (errs []error) {
	for _, arg := range m.args {
		if err, ok := arg.(error); ok {
			errs = append(errs, err)
		}
	}
	return errs
}
