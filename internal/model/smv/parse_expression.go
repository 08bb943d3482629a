package smv

import (
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A level is how tightly an infix operator binds.
type level uint8

const (
	noLevel level = iota
	impliesLevel
	iffLevel
	choiceLevel
	orLevel
	andLevel
	untilLevel
	comparisonLevel
	inLevel
	unionLevel
	rangeLevel
	shiftLevel
	sumLevel
	productLevel
	concatenationLevel
)

// level returns that of the next token, or noLevel if it is no infix operator.
func (p *parser) level() level {
	switch p.tok.text {
	case "->":
		return impliesLevel
	case "<->":
		return iffLevel
	case "?":
		return choiceLevel
	case "|", "xor", "xnor":
		return orLevel
	case "&":
		return andLevel
	case "U", "V", "S", "T":
		if p.logic == "LTLSPEC" {
			return untilLevel
		}
	case "=", "!=", "<", ">", "<=", ">=":
		return comparisonLevel
	case "in":
		return inLevel
	case "union":
		return unionLevel
	case "..":
		return rangeLevel
	case "<<", ">>":
		return shiftLevel
	case "+", "-":
		return sumLevel
	case "*", "/", "mod":
		return productLevel
	case "::":
		return concatenationLevel
	}
	return noLevel
}

// make returns a node that ends with the last token.
func (p *parser) make(kind nodeKind, operator token, args ...*node) *node {
	n := &node{
		kind:       kind,
		text:       operator.text,
		args:       args,
		place:      operator.place,
		start:      operator.place.offset,
		end:        p.lastEnd,
		isTemporal: kind == nTemporal,
	}
	for _, arg := range args {
		n.start = min(n.start, arg.start)
		n.isTemporal = n.isTemporal || arg.isTemporal
	}
	return n
}

func (p *parser) temporal(head ast.Head, operator token, args ...*node) *node {
	n := p.make(nTemporal, operator, args...)
	n.head = &head
	return n
}

func (p *parser) expression() *node { return p.infix(impliesLevel) }

// infix reads the operators that bind at least as tightly as the given level.
func (p *parser) infix(least level) *node {
	defer p.nest()()
	n := p.prefix()
	for own := p.level(); own >= least; own = p.level() {
		switch operator := p.advance(); own {
		case impliesLevel:
			// This and ?: group to the right, and all others to the left.
			n = p.make(nInfix, operator, n, p.infix(own))
		case choiceLevel:
			yes := p.expression()
			p.expect(":")
			n = p.make(nCase, operator, n, yes, p.infix(own))
		case untilLevel:
			n = p.temporal(ast.TenseNamed(operator.text).Head(), operator, n, p.infix(own+1))
		default:
			args := []*node{n, p.infix(own + 1)}
			for (operator.text == "&" || operator.text == "|") && p.accept(operator.text) {
				args = append(args, p.infix(own+1))
			}
			n = p.make(nInfix, operator, args...)
		}
	}
	return n
}

func (p *parser) startsOperand(t token) bool {
	if t.kind == tName {
		probe := parser{tok: t, logic: p.logic}
		return probe.level() == noLevel && !probe.atSection() && t.text != "esac" && t.text != "IN"
	}
	return t.kind != tEnd && (t.kind != tSymbol || strings.Contains("(!-+{[", t.text))
}

// prefix reads an operand, with the prefix operators before it.
func (p *parser) prefix() *node {
	if p.tok.text == "!" || p.tok.text == "-" || p.tok.text == "+" {
		defer p.nest()()
		operator := p.advance()
		return p.make(nPrefix, operator, p.prefix())
	}
	// No temporal operator is longer than EBF.
	if p.logic != "" && p.tok.kind == tName && len(p.tok.text) <= 3 {
		if n := p.temporalPrefix(); n != nil {
			return n
		}
	}
	return p.selectors(p.primary())
}

// temporalPrefix reads an operator of LTL or CTL with its operand, if one is next.
// NuSMV reserves their names; here they are names where no operand follows.
func (p *parser) temporalPrefix() *node {
	operator := p.tok
	logic := "CTLSPEC" // to which the operator belongs
	var head ast.Head
	switch word := operator.text; word {
	case "X", "F", "G", "Y", "Z", "O", "H":
		head = ast.TenseNamed(word).Head()
		logic = "LTLSPEC"
	case "EX", "EF", "EG", "AX", "AF", "AG", "EBF", "EBG", "ABF", "ABG":
		head = ast.TenseNamed(word[len(word)-1:]).Head()
	case "E", "A":
		head = ast.Until.Head()
	default:
		return nil
	}
	switch next := p.peek(); {
	case !p.startsOperand(next), head.Tense == ast.Until && (next.text != "[" || p.logic != logic):
		return nil
	case p.logic != logic && (next.text == "[" || next.text == "-" || next.text == "+"):
		// In a CTLSPEC, "X - 1" and "F[2]" are about variables.
		return nil
	case p.logic != logic:
		operator.place.fail("%s is an operator of %s, and cannot stand in this %s", operator.text, logic[:3], p.logic)
	case logic == "CTLSPEC" && operator.text[0] == 'E':
		head.Paths = ast.SomePath
	case logic == "CTLSPEC":
		head.Paths = ast.AllPaths
	}
	p.advance()
	switch {
	case head.Tense == ast.Until:
		return p.quantifiedUntil(head, operator)
	case len(operator.text) == 3: // as in EBF 1..5 p
		p.steps(&head, "..")
	case logic == "LTLSPEC" && head.Max == ast.Unbounded && p.accept("["):
		p.steps(&head, ",")
		p.expect("]")
	}
	return p.temporal(head, operator, p.infix(comparisonLevel))
}

// quantifiedUntil reads what follows E or A: "[p U q]", or "[p BU 1..5 q]".
func (p *parser) quantifiedUntil(head ast.Head, operator token) *node {
	p.expect("[")
	left := p.expression()
	if p.accept("BU") {
		p.steps(&head, "..")
	} else {
		p.expect("U")
	}
	right := p.expression()
	p.expect("]")
	return p.temporal(head, operator, left, right)
}

// steps reads the bounds of an operator.
func (p *parser) steps(head *ast.Head, separator string) {
	bound := func() int {
		n, err := strconv.Atoi(p.tok.text)
		if err != nil || n > maxSteps {
			p.expected("a number of steps up to the limit of 1,000,000")
		}
		p.advance()
		return n
	}
	at := p.tok.place
	head.Min = bound()
	p.expect(separator)
	head.Max = bound()
	if head.Max < head.Min {
		at.fail("these bounds are empty: %d is above %d", head.Min, head.Max)
	}
}

// reference reads a name with its fields and indexes.
func (p *parser) reference() *node { return p.selectors(p.make(nName, p.name("a name"))) }

// selectors reads the fields, indexes and ranges of bits that follow an operand.
func (p *parser) selectors(n *node) *node {
	for {
		switch bracket := p.tok; {
		case p.accept("."):
			if p.tok.kind != tName && p.tok.kind != tNumber {
				p.expected("a name after '.'")
			}
			n = p.make(nField, p.advance(), n)
		case p.accept("["):
			kind := nIndex
			args := []*node{n, p.expression()}
			if p.accept(":") {
				kind = nBits
				args = append(args, p.expression())
			}
			p.expect("]")
			n = p.make(kind, bracket, args...)
		default:
			return n
		}
	}
}

func (p *parser) primary() *node {
	if !p.startsOperand(p.tok) {
		p.expected("an expression")
	}
	switch t := p.advance(); {
	case t.kind == tNumber:
		return p.make(nNumber, t)
	case t.kind == tWord:
		return p.make(nWord, t)
	case t.text == "(":
		n := p.expression()
		p.expect(")")
		n.start = t.place.offset
		n.end = p.lastEnd
		return n
	case t.text == "{":
		return p.make(nSet, t, p.elements("}")...)
	case t.text == "[":
		return p.make(nArray, t, p.elements("]")...)
	case t.text == "case":
		var args []*node
		for args == nil || !p.accept("esac") {
			if args != nil && !p.startsOperand(p.tok) {
				p.expected("a condition or 'esac'")
			}
			condition := p.expression()
			p.expect(":")
			args = append(args, condition, p.expression())
			p.expect(";")
		}
		return p.make(nCase, t, args...)
	case p.accept("("):
		return p.make(nCall, t, list(p, ")", p.expression)...)
	default:
		return p.make(nName, t)
	}
}

// elements reads one expression or more, and the symbol that closes them.
func (p *parser) elements(closer string) []*node {
	if p.tok.text == closer {
		p.expected("an expression")
	}
	return list(p, closer, p.expression)
}
