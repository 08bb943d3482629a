package cli

import (
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// Text returns the text of an error, with flags in place of the library's options.
func Text(err error) string {
	switch e := err.(type) {
	case *kripke.ParseError:
		if e.Unwrap() != nil {
			worded := *e
			worded.Msg = Text(e.Unwrap())
			return worded.Error()
		}
	case *formula.SyntaxError:
		if e.Unwrap() != nil {
			worded := *e
			worded.Msg = Text(e.Unwrap())
			return worded.Error()
		}
	}
	return option.Word(err, option.Option.Flag)
}

// NoteText is Text for a note.
func NoteText(note fmt.Stringer) string {
	if worded, ok := note.(option.Worded); ok {
		return worded.In(option.Option.Flag)
	}
	return note.String()
}

// Reason returns the first line of an error's text, which has its place and its cause.
func Reason(err error) string {
	line, _, _ := strings.Cut(Text(err), "\n")
	return line
}
