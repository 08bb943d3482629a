package query

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// parseWord reads letters such as {p} {p, n = 3} {}, or a JSON list of lists of propositions.
func parseWord(written string) (letters [][]string, err error) {
	written = text.Normal(written)
	if json.Unmarshal([]byte(written), &letters) == nil && len(letters) > 0 {
		return letters, nil
	}
	letters = nil
	r := wordReader{whole: written, rest: written}
	for r.skipSeparators(); r.rest != "" || letters == nil; r.skipSeparators() {
		letter, err := r.letter()
		if err != nil {
			return nil, err
		}
		letters = append(letters, letter)
	}
	return letters, nil
}

// A wordReader has the text of a word, and what is left of it.
type wordReader struct{ whole, rest string }

func isSeparator(r rune) bool { return text.IsSpace(r) || r == ',' || r == ';' }

func (r *wordReader) skipSeparators() { r.rest = strings.TrimLeftFunc(r.rest, isSeparator) }

// accept takes a symbol, with the blanks before it, if it is next.
func (r *wordReader) accept(symbol string) bool {
	after, isNext := strings.CutPrefix(strings.TrimLeftFunc(r.rest, text.IsSpace), symbol)
	if isNext {
		r.rest = after
	}
	return isNext
}

func (r *wordReader) expected(what string) error {
	column := 1 + utf8.RuneCountInString(r.whole[:len(r.whole)-len(r.rest)])
	return fmt.Errorf("column %d of the trace: expected %s; with no model, a trace is a word such as {p} {p, q} {}", column, what)
}

func (r *wordReader) letter() (props []string, err error) {
	if !r.accept("{") {
		return nil, r.expected("'{'")
	}
	for r.skipSeparators(); !r.accept("}"); r.skipSeparators() {
		prop, ok := r.name()
		if !ok {
			return nil, r.expected("a proposition or '}'")
		}
		if r.accept("=") {
			r.rest = strings.TrimLeftFunc(r.rest, text.IsSpace)
			value, ok := r.name()
			if !ok {
				return nil, r.expected("a value")
			}
			prop += "=" + value
		}
		props = append(props, prop)
	}
	return props, nil
}

// name takes a quoted text, or all up to the next symbol. A letter lists only what is true, so no name has a negation.
func (r *wordReader) name() (name string, ok bool) {
	first, _ := utf8.DecodeRuneInString(r.rest)
	size := strings.IndexFunc(r.rest+" ", func(c rune) bool { return isSeparator(c) || strings.ContainsRune("{}=!&|<>", c) })
	name = r.rest[:size]
	if text.IsQuote(first) {
		name, size = text.Unquote(r.rest)
	}
	r.rest = r.rest[size:]
	return name, size > 0
}
