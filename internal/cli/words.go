package cli

import (
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// flagOf is the vocabulary of the commands: it names each option of the library by its flag.
func flagOf(o option.Option) string {
	return [option.Count]string{
		option.AllowUnknown: "--allow-unknown", option.Fairness: "--fair or --strong-fair", option.LTL: "--ltl",
		option.LoopDeadlocks: "--deadlocks loop", option.RefuseDeadlocks: "--deadlocks error", option.Actions: "--actions",
		option.Init: "--init", option.InitWithName: "--init NAME", option.MaxMemory: "--max-memory", option.MaxStates: "--max-states",
		option.LinearSemantics: "--semantics lin", option.TreeSemantics: "--semantics ct", option.FromInitial: "--from init",
		option.StatesAsLetters: "--letters states", option.OtherFormats: "--to json, att or mata",
		option.Clock: "--clock", option.Fields: "--fields", option.TimeColumn: "--time", option.TimeFormat: "--time-format",
		option.TimeUnit: "--time-unit", option.Sort: "--sort", option.By: "--by",
		option.Lateness: "--lateness", option.SkipBad: "--skip-bad", option.Decimal: "--decimal", option.LogFormat: "--format",
	}[o]
}

// Text returns the text of an error, with flags in place of the library's options.
func Text(err error) string {
	switch e := err.(type) {
	case *kripke.ParseError:
		if worded := *e; e.Unwrap() != nil {
			worded.Msg = Text(e.Unwrap())
			return worded.Error()
		}
	case *formula.SyntaxError:
		if worded := *e; e.Unwrap() != nil {
			worded.Msg = Text(e.Unwrap())
			return worded.Error()
		}
	}
	return option.Word(err, flagOf)
}

// NoteText is Text for a note.
func NoteText(note fmt.Stringer) string {
	if worded, ok := note.(option.Worded); ok {
		return worded.In(flagOf)
	}
	return note.String()
}

// Reason returns the first line of an error's text, which has its place and its cause.
func Reason(err error) string {
	line, _, _ := strings.Cut(Text(err), "\n")
	return line
}
