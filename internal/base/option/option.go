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

// String returns the name of the option in the library.
func (o Option) String() string {
	return [Count]string{
		AllowUnknown: "compile.Options.AllowUnknown", Fairness: "compile.Options.Fairness", LTL: "formula.ParseLTL",
		LoopDeadlocks: "kripke.LoopDeadlocks", RefuseDeadlocks: "kripke.RefuseDeadlocks", Actions: "kripke.Options.Actions",
		Init: "kripke.Options.Init", InitWithName: "kripke.Options.Init", MaxMemory: "nfa.Limits.MaxMemory", MaxStates: "nfa.Limits.MaxStates",
		LinearSemantics: "compile.Linear", TreeSemantics: "compile.ComputationTree", FromInitial: "emptiness.FromInit",
		StatesAsLetters: "emptiness.States", OtherFormats: "emptiness.Output.Format",
		Clock: "logs.Options.Clock", Fields: "logs.Options.Fields", TimeColumn: "logs.Options.Time", TimeFormat: "logs.Options.TimeFormat",
		TimeUnit: "logs.Options.TimeUnit", Sort: "logs.Options.Sort", By: "logs.Options.By",
		Lateness: "logs.Options.Lateness", SkipBad: "logs.Options.SkipBad", Decimal: "logs.Options.Decimal", LogFormat: "logs.Options.Format",
	}[o]
}

// Flag returns the name of the option on the command line.
func (o Option) Flag() string {
	return [Count]string{
		AllowUnknown: "--allow-unknown", Fairness: "--fair or --strong-fair", LTL: "--ltl",
		LoopDeadlocks: "--deadlocks loop", RefuseDeadlocks: "--deadlocks error", Actions: "--actions",
		Init: "--init", InitWithName: "--init NAME", MaxMemory: "--max-memory", MaxStates: "--max-states",
		LinearSemantics: "--semantics lin", TreeSemantics: "--semantics ct", FromInitial: "--from init",
		StatesAsLetters: "--letters states", OtherFormats: "--to json, att or mata",
		Clock: "--clock", Fields: "--fields", TimeColumn: "--time", TimeFormat: "--time-format",
		TimeUnit: "--time-unit", Sort: "--sort", By: "--by",
		Lateness: "--lateness", SkipBad: "--skip-bad", Decimal: "--decimal", LogFormat: "--format",
	}[o]
}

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
