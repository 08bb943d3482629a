package formula

import (
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// The letters X, F, G, U, R and W are always operators. The others are so only
// where no proposition could stand, so G(S -> X T) has two propositions.
const (
	infixLetters = "URWVMST"
	pastLetters  = "YZOH"
)

// isLetter reports whether the token is a name of one letter, among the given ones.
func (t token) isLetter(of string) bool {
	return t.kind == tName && len(t.text) == 1 && strings.Contains(of, t.text)
}

// tenseOf returns the tense of a letter. In a formula that has X[!], as in Spot, that is the strong next and X
// the weak one.
func (p *parser) tenseOf(letter byte) ast.Tense {
	if letter == 'X' && p.hasStrongNext {
		return ast.WeakNext
	}
	return ast.TenseNamed(string(letter))
}

// atStrongMark reports whether [!] starts at a token.
func (p *parser) atStrongMark(t token) bool {
	return t.kind == tOpenSquare && p.scan(t.end).kind == tNot && p.scan(p.scan(t.end).end).kind == tCloseSquare
}

// findStrongNext reports whether the rest of the statement has X[!].
func (p *parser) findStrongNext() bool {
	if !strings.Contains(p.source, "[") {
		return false
	}
	found, _ := abort.Value(func() bool { // A fault is reported when the parser comes to it.
		for t := p.tok; t.kind != tEnd; t = p.scan(t.end) {
			if p.atStrongMark(t) {
				return true
			}
		}
		return false
	})
	return found
}

// atWeakNext reports whether WX is next as an operator. Where no operand follows, it is a name like any other.
func (p *parser) atWeakNext() bool {
	return p.tok.isWord("WX") && p.lets["WX"] == nil && p.startsOperand(p.peek())
}

// startsOperand reports whether a formula starts at a token. In "Y S p" none
// starts at S, which stands between two; in "Y S" one does.
func (p *parser) startsOperand(t token) bool {
	// In a run of words that may be infix operators, operands and operators take turns. What
	// follows the run tells which of the two its last word is.
	starts := true
	for ; t.isLetter("VMST") || t.isWord("xor"); t = p.scan(t.end) {
		starts = !starts
	}
	switch t.kind {
	case tName, tQuoted, tPattern, tState, tTrue, tFalse, tNot, tOpen, tTense:
		return starts != t.isLetter("URW")
	}
	return !starts
}

// until reads the infix operators, which bind tighter than & and group to the right.
func (p *parser) until() *ast.Node {
	left := p.unary()
	if !p.tok.isLetter(infixLetters) {
		return left
	}
	head := p.tenseOf(p.advance().text[0]).Head()
	return p.make(head, left, p.nested(&p.openOperators, p.until))
}

// temporal reads a prefix operator, a run of them such as GF, or an atom.
func (p *parser) temporal() *ast.Node {
	if p.accept(tOpen) {
		return p.group()
	}
	const wanted = "an LTL formula: a proposition, '!', X, F, G or '('"
	if p.tok.isLetter("URW") {
		p.expected(wanted)
	}
	if p.atWeakNext() {
		p.advance()
		return p.make(ast.WeakNext.Head(), p.nested(&p.openOperators, p.unary))
	}
	word := p.tok.text
	before := p.lexer // to come back to, if the word turns out to be a name
	isFuture := p.tok.kind == tTense || p.tok.kind == tName && strings.Trim(word, "XFG") == ""
	if !isFuture && !p.tok.isLetter(pastLetters) {
		return p.proposition(wanted)
	}
	p.advance()
	tense := p.tenseOf(word[len(word)-1])
	if tense.IsNext() && p.atStrongMark(p.tok) {
		for range len("[!]") {
			p.advance()
		}
		tense = ast.Next
	}
	innermost := p.bounds(tense)
	// With no operand, a letter of the past is a name. X, F and G are so only in X = 1 or X[2].
	isVariable := p.tok.kind == tCompare || p.tok.kind == tOpenSquare
	isName := before.tok.kind == tName && !p.startsOperand(p.tok) && (!isFuture || isVariable || before.peek().kind == tCompare)
	isLet := !isFuture && p.tok.kind == tOpen && p.lets[word] != nil
	if isName || isLet {
		p.lexer = before
		return p.proposition(wanted)
	}
	n := p.make(innermost, p.nested(&p.openOperators, p.unary))
	for i := len(word) - 2; i >= 0; i-- {
		n = p.make(p.tenseOf(word[i]).Head(), n)
	}
	return n
}

// bounds reads what may follow an operator: ^3 or [3] after X, and [2,5], <=5 or
// [3] after F, G, O and H.
func (p *parser) bounds(tense ast.Tense) ast.Head {
	head := tense.Head()
	start := p.tok.start
	isRange := head.Max == ast.Unbounded
	switch {
	case tense.IsNext() && p.accept(tPower):
		head.Min = p.count()
		head.Max = head.Min
	case isRange && p.atDeadline():
		p.advance()
		head.Max = p.count()
	case (isRange || tense.IsNext()) && p.atWindow():
		p.advance()
		head.Min = p.count()
		head.Max = head.Min
		if isRange && (p.accept(tComma) || p.accept(tRange) || p.accept(tColon)) {
			head.Max = p.count()
		}
		p.expect(tCloseSquare, "']'")
		if head.Max < head.Min && !p.needsArguments {
			p.fail(start, "these bounds are empty: %d is above %d", head.Min, head.Max)
		}
	}
	return head
}

// isCount reports whether a token is a number, or a parameter that may stand for one.
func (p *parser) isCount(t token) bool {
	_, isParam := p.argumentNamed(t.text)
	return t.kind == tNumber || t.kind == tName && isParam
}

// atDeadline tells "F <= 5 p" from a comparison of a variable called F.
func (p *parser) atDeadline() bool {
	if p.tok.kind != tCompare || p.tok.cmp != ast.Le {
		return false
	}
	count := p.peek()
	return p.isCount(count) && p.startsOperand(p.scan(count.end))
}

// atWindow tells "F[2,5] p", and "F[n] p" where n is a parameter, from the element F[n] of an array.
func (p *parser) atWindow() bool {
	if p.tok.kind != tOpenSquare || !p.isCount(p.peek()) {
		return false
	}
	count := p.peek()
	if count.kind == tNumber {
		return true
	}
	after := p.scan(count.end)
	return after.kind != tCloseSquare || p.startsOperand(p.scan(after.end))
}

// exclusive reads a chain of | and xor, which group to the left.
func (p *parser) exclusive() *ast.Node {
	n := p.chain(tOr, ast.Or, p.conjunction)
	for p.ltl && p.tok.isWord("xor") {
		p.advance()
		args := []*ast.Node{p.apply(ast.Not, p.apply(ast.Iff, n, p.conjunction()))}
		for p.accept(tOr) {
			args = append(args, p.conjunction())
		}
		n = args[0]
		if len(args) > 1 {
			n = p.apply(ast.Or, args...)
		}
	}
	return n
}
