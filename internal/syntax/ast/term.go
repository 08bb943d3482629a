package ast

import (
	"fmt"
	"math/big"
	"slices"
	"unique"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A TermOp is the kind of a term.
type TermOp uint8

const (
	NameTerm   TermOp = iota // the variable that Text names
	WordTerm                 // a bare name after = or !=, which is a value or the variable of that name
	NumberTerm               // Text as it is written
	TextTerm                 // Text, which stands in quotes
	NegationTerm
	SumTerm
	DifferenceTerm
	ProductTerm
	AbsTerm
	SliceTerm // the bits from High down to Low, as an unsigned number
	SignedTerm
)

// A TermHead is an operator with its operands. One that has only one has Left.
type TermHead struct {
	Op          TermOp
	Text        string
	Left, Right Term
	High, Low   int
}

// A Term is written for something that has a value in a state. Package value finds its meaning.
// Terms that are written alike are equal under ==, whatever formula they are from. The zero Term is none.
type Term struct{ handle unique.Handle[TermHead] }

// MakeTerm returns the term with a head.
func MakeTerm(h TermHead) Term { return Term{unique.Make(h)} }

// Head returns the operator and the operands.
func (t Term) Head() TermHead { return t.handle.Value() }

// IsZero reports whether t is no term.
func (t Term) IsZero() bool { return t == Term{} }

// Variable returns the term for a variable.
func Variable(name string) Term { return MakeTerm(TermHead{Op: NameTerm, Text: name}) }

// Number returns the term for a number.
func Number(r *big.Rat) Term { return MakeTerm(TermHead{Op: NumberTerm, Text: Decimal(r)}) }

// Decimal writes a number exactly: with a decimal point if that can be done, and else as a fraction.
func Decimal(r *big.Rat) string {
	if digits, isExact := r.FloatPrec(); isExact {
		return r.FloatString(digits)
	}
	return r.String()
}

// Plus returns the sum of t and a multiple of u. If t is the zero Term, it counts as 0.
func (t Term) Plus(factor *big.Rat, u Term) Term {
	op := SumTerm
	if factor.Sign() < 0 {
		op = DifferenceTerm
	}
	if size := new(big.Rat).Abs(factor); size.Cmp(big.NewRat(1, 1)) != 0 {
		u = MakeTerm(TermHead{Op: ProductTerm, Left: Number(size), Right: u})
	}
	switch {
	case !t.IsZero():
		return MakeTerm(TermHead{Op: op, Left: t, Right: u})
	case op == DifferenceTerm:
		return MakeTerm(TermHead{Op: NegationTerm, Left: u})
	}
	return u
}

// Shifted returns the sum of t and a number.
func (t Term) Shifted(by *big.Rat) Term {
	if by.Sign() == 0 {
		return t
	}
	return t.Plus(big.NewRat(int64(by.Sign()), 1), Number(new(big.Rat).Abs(by)))
}

// AppendVariables adds the names in t that the list lacks. A word counts only if words is set.
func (t Term) AppendVariables(names []string, words bool) []string {
	if t.IsZero() {
		return names
	}
	h := t.Head()
	if (h.Op == NameTerm || h.Op == WordTerm && words) && !slices.Contains(names, h.Text) {
		return append(names, h.Text)
	}
	names = h.Left.AppendVariables(names, words)
	return h.Right.AppendVariables(names, words)
}

// The levels at which the operators of terms bind.
const (
	additive = iota
	multiplicative
	primary
)

// String writes the term so that it parses back.
func (t Term) String() string { return t.written(additive) }

func (t Term) written(context int) string {
	h := t.Head()
	infix := func(own int, operator string) string {
		s := h.Left.written(own) + operator + h.Right.written(own+1)
		if context > own {
			return "(" + s + ")"
		}
		return s
	}
	switch h.Op {
	case NameTerm:
		return VariableName(h.Text)
	case WordTerm, NumberTerm:
		return h.Text
	case TextTerm:
		return text.Quote(h.Text)
	case NegationTerm:
		return "-" + h.Left.written(primary)
	case SumTerm:
		return infix(additive, " + ")
	case DifferenceTerm:
		return infix(additive, " - ")
	case ProductTerm:
		return infix(multiplicative, " * ")
	case AbsTerm:
		return "abs(" + h.Left.String() + ")"
	case SignedTerm:
		return "signed(" + h.Left.String() + ")"
	case SliceTerm:
		vector := h.Left.String()
		if h.Left.Head().Op != NameTerm {
			vector = "(" + vector + ")"
		}
		return fmt.Sprintf("%s[%d:%d]", vector, h.High, h.Low)
	}
	panic("ast: no such term")
}

// Test returns the state predicate that compares two terms.
func (p *Pool) Test(left Term, cmp Cmp, right Term) *Node {
	return p.Make(Head{Op: Test, Cmp: cmp, Term: left, Other: right})
}

// HasValue returns the state predicate that a term has a value.
func (p *Pool) HasValue(t Term) *Node { return p.Test(t, Eq, t) }

// test writes a comparison of terms. After = and != a bare name would be a word, so a variable gets parentheses.
func (h Head) test() string {
	right := h.Other.String()
	if h.Other.Head().Op == NameTerm && (h.Cmp == Eq || h.Cmp == Ne) {
		right = "(" + right + ")"
	}
	return fmt.Sprint(h.Term, " ", h.Cmp, " ", right)
}

// Variables lists those that the terms in a formula name, and the words that may be variables, as the formula was written.
func (n *Node) Variables() (names []string) {
	for _, part := range Walk(n, (*Node).WrittenArgs) {
		names = part.head.Term.AppendVariables(names, true)
		names = part.head.Other.AppendVariables(names, true)
	}
	return names
}
