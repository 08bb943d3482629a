// Package value gives atoms their meaning. It resolves what a formula says of variables, against the names and
// types that a model or a log has, into a tree with no spelling left in it. Back ends and exports only evaluate that tree.
package value

import (
	"cmp"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Kind tells what a value is.
type Kind uint8

const (
	None Kind = iota
	Number
	Truth
	Text
)

// A Value is that of a term in a state. The zero Value is none.
type Value struct {
	Kind Kind
	// Text is the value as it is written, without quotes.
	Text string
	// Number is nil for text. In arithmetic, true and false are 1 and 0.
	Number *big.Rat
}

// Of returns a number as a value.
func Of(number *big.Rat) Value { return Value{Number, ast.Decimal(number), number} }

// Read returns the value that is written so in a formula or a proposition.
func Read(written string) Value {
	if inner, isQuoted := text.Literal(written); isQuoted {
		return Value{Kind: Text, Text: inner}
	}
	if number, isNumber := readNumber(written); isNumber {
		return Value{Number, written, number}
	}
	for digit, word := range []string{"false", "true"} {
		if strings.EqualFold(written, word) {
			return Value{Truth, written, big.NewRat(int64(digit), 1)}
		}
	}
	return Value{Kind: Text, Text: written}
}

// The exponent of a number has at most three digits, since a larger one would take long to write out.
var numberPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?|0[xX][0-9a-fA-F]+|0[bB][01]+|\d+/\d+)$`)
})

func readNumber(s string) (_ *big.Rat, ok bool) {
	if s == "" || !strings.Contains("+-.0123456789", s[:1]) || !numberPattern().MatchString(s) {
		return nil, false
	}
	above, below, isFraction := strings.Cut(s, "/")
	number, _ := new(big.Rat).SetString(above)
	if !isFraction {
		return number, true
	}
	// The two are read apart, as in a fraction a leading zero would mean octal.
	divisor, _ := new(big.Rat).SetString(below)
	if divisor.Sign() == 0 {
		return nil, false
	}
	return number.Quo(number, divisor), true
}

// Equal reports whether two values are the same. Numbers compare as numbers, true and false in any case, and
// all else as it is written.
func Equal(a, b Value) bool {
	switch {
	case a.Kind == None || b.Kind == None:
		return false
	case a.Kind == b.Kind && a.Number != nil:
		return a.Number.Cmp(b.Number) == 0
	}
	return a.Text == b.Text
}

// Compare reports whether two values stand in a relation. They do not if either is none, or for an order, text.
func Compare(a Value, relation ast.Cmp, b Value) bool {
	switch {
	case a.Kind == None || b.Kind == None:
		return false
	case relation == ast.Eq || relation == ast.Ne:
		return Equal(a, b) == (relation == ast.Eq)
	}
	return a.Number != nil && b.Number != nil && relation.Holds(a.Number.Cmp(b.Number))
}

// Key returns a text that is the same for equal values of one kind, and differs for all others.
func (v Value) Key() string {
	switch v.Kind {
	case Number:
		return ast.Decimal(v.Number)
	case Truth:
		return strings.ToLower(v.Text)
	case Text:
		return text.Quote(v.Text)
	case None:
	}
	return ""
}

// String writes the value so that Read gives it again.
func (v Value) String() string {
	if v.Kind == Text && (!text.IsName(v.Text, false) || Read(v.Text).Kind != Text) {
		return text.Quote(v.Text)
	}
	return v.Text
}

// AsTerm returns a term that has this value in every state.
func (v Value) AsTerm() ast.Term {
	switch v.Kind {
	case Number:
		return ast.Number(v.Number)
	case Truth:
		return ast.MakeTerm(ast.TermHead{Op: ast.WordTerm, Text: v.Key()})
	case Text, None:
	}
	return ast.MakeTerm(ast.TermHead{Op: ast.TextTerm, Text: v.Text})
}

// Distinct sorts values, numbers first, and keeps one of each. It leaves out those that are none.
func Distinct(values []Value) []Value {
	values = slices.DeleteFunc(slices.Clone(values), func(v Value) bool { return v.Kind == None })
	order := func(a, b Value) int {
		if a.Kind == b.Kind && a.Number != nil {
			return a.Number.Cmp(b.Number)
		}
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), strings.Compare(a.Text, b.Text))
	}
	slices.SortFunc(values, order)
	return slices.CompactFunc(values, func(a, b Value) bool { return order(a, b) == 0 })
}
