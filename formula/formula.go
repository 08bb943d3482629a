// Package formula reads, prints and classifies formulas of Halpern and
// Shoham's interval logic with regular expressions as atoms.
//
// The language is described in docs/language.md.
package formula

import (
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Formula is a parsed formula. It never changes, so goroutines may share it.
type Formula ast.Node

// Parse reads one formula. The error is a [*SyntaxError].
func Parse(source string) (*Formula, error) { return new(Scope).Parse(source) }

// ParseLTL reads a formula of linear temporal logic and translates it into the
// modalities A and B. The result carries its semantics: it is compiled under the
// linear one, whatever the options say, and is true of a trace if the path that
// starts with the trace satisfies it. On a log, and with no model, the path is finite.
func ParseLTL(source string) (*Formula, error) { return (&Scope{LTL: true}).Parse(source) }

// String writes the formula, with each let expanded, so that it parses back
// to an equal one. Past 16 MB the text is cut and ends in "…". For LTL it writes
// the translation, which must be checked under the linear semantics.
func (f *Formula) String() string {
	if f == nil {
		return "<nil>"
	}
	if n := (*ast.Node)(f); n.Head().LTL {
		return n.InHS().String()
	}
	return (*ast.Node)(f).String()
}

// A SyntaxError is a fault in a formula or a property file.
type SyntaxError struct {
	File   string // empty for a formula given as a string
	Line   int    // from 1
	Column int    // in characters, from 1
	Msg    string
	source string
	cause  error // Msg, if that names an option
}

// Unwrap returns the cause without its place, or nil.
func (e *SyntaxError) Unwrap() error {
	if e == nil {
		return nil
	}
	return e.cause
}

// Error shows the place, the cause, and the line with a caret.
func (e *SyntaxError) Error() string {
	if e == nil {
		return "<nil>"
	}
	return text.Caret(e.File, e.Line, e.Column, e.Msg, e.source)
}

// A Relation leads from an interval to those that a modality ranges over.
type Relation uint8

// The relations, from [x,y] to [v,z].
const (
	A    Relation = iota // meets: v = y
	Abar                 // met by: z = x
	B                    // started by: v = x, z < y
	Bbar                 // starts: v = x, y < z
	E                    // finished by: x < v, z = y
	Ebar                 // finishes: v < x, z = y
	D                    // contains: x < v, z < y
	Dbar                 // during: v < x, y < z
	L                    // before: y < v
	Lbar                 // after: z < x
	O                    // overlaps: x < v < y < z
	Obar                 // overlapped by: v < x < z < y
	Dp                   // a proper subinterval
	G                    // any subinterval
)

// String returns the name that stands between the brackets of a modality.
func (r Relation) String() string {
	if r > G {
		return "?"
	}
	return ast.Relation(r).String()
}

// Operands returns the formulas that the outermost operator applies to. An atom has none, and nor has a formula of LTL.
func (f *Formula) Operands() (operands []*Formula) {
	if f == nil || (*ast.Node)(f).Head().LTL {
		return nil
	}
	for _, n := range (*ast.Node)(f).Operands() {
		operands = append(operands, (*Formula)(n))
	}
	return operands
}

// Label writes the formula for people, in at most so many columns, with the names of its lets. It may not parse back.
func (f *Formula) Label(columns int) string {
	if f == nil {
		return f.String()
	}
	return (*ast.Node)(f).Defined(min(max(columns, 1), 1<<20))
}
