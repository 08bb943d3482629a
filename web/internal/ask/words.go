package ask

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// onPage is the vocabulary of the page: it names each option by the control that sets it, if there is one.
func onPage(o option.Option) string {
	switch o {
	case option.LTL:
		return "the logic “LTL”"
	case option.LinearSemantics:
		return "the semantics “linear”"
	case option.TreeSemantics:
		return "the semantics “computation tree”"
	case option.Sort:
		return "the order “by time”"
	case option.Fairness:
		return "a line “fair B” above the formula"
	case option.MaxMemory, option.MaxStates:
		return "the limit of this page"
	}
	return o.Flag() + " (on the command line)"
}

// causeOf returns the message of a fault, given the cause that it wraps, which may be nil.
func causeOf(message string, cause error) string {
	if cause == nil {
		return message
	}
	return errorText(cause)
}

// errorText returns the text of an error in the words of the page.
func errorText(err error) string {
	switch e := err.(type) {
	case *kripke.ParseError:
		worded := *e
		worded.Msg = causeOf(e.Msg, e.Unwrap())
		return worded.Error()
	case *formula.SyntaxError:
		return fmt.Sprintf("in the %s, column %d: %s", e.File, e.Column, causeOf(e.Msg, e.Unwrap()))
	}
	return option.Word(err, onPage)
}

func (reply *Reply) note(lists ...[]fmt.Stringer) {
	for _, list := range lists {
		for _, note := range list {
			if worded, canBeWorded := note.(option.Worded); canBeWorded {
				reply.Notes = append(reply.Notes, worded.In(onPage))
			} else {
				reply.Notes = append(reply.Notes, note.String())
			}
		}
	}
}
