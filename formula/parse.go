package formula

import (
	"errors"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

const (
	// maxHeight bounds nesting, so that every later stage may recurse.
	maxHeight = 10_000
	// maxCount bounds ^n and len: an automaton needs a state for each step.
	maxCount = 1_000_000
)

// A parser reads one statement by recursive descent. From the loosest operator to the tightest, the
// methods are equivalence, implication, exclusive, conjunction, until (in LTL), unary and atom.
//
// A method called atX only looks at the tokens. Any other takes what it reads, or aborts the statement
// by fail. Most words of the language are not reserved, so that a model may use them as names; hence all
// the looking ahead.
type parser struct {
	lexer
	scope *Scope
	lets  map[string]*let // those that are visible
	// arguments has the parameters of the let being read, and the variables of the foralls around.
	arguments []argument
	// needsArguments is set once the let being checked has used a parameter as a number or as text.
	needsArguments bool
	// expandedBytes counts the text that has been read anew. All parsers of one statement share it.
	expandedBytes *int
	// inPredicate is set where only a state predicate may stand.
	inPredicate bool
	inRegexp    bool
	// hasStrongNext is set in a formula of LTL that has X[!].
	hasStrongNext bool
	// termOperands counts those of the comparison in hand.
	termOperands int
	// These count the parentheses and the prefix operators that the parser is inside. Both are bounded by maxHeight.
	openGroups, openOperators int
}

func (p *parser) tooDeep(offset int) {
	p.fail(offset, "the formula is nested deeper than the limit of 10,000")
}

// nested parses one level further in, counted in depth.
func (p *parser) nested(depth *int, parse func() *ast.Node) *ast.Node {
	*depth++
	if *depth > maxHeight {
		p.tooDeep(p.lastEnd)
	}
	n := parse()
	*depth--
	return n
}

func (p *parser) make(head ast.Head, args ...*ast.Node) *ast.Node {
	n := p.scope.pool.Make(head, args...)
	if n.Height() > maxHeight+1 { // first(p) and its like are atoms to the user
		p.tooDeep(p.lastEnd)
	}
	return n
}

func (p *parser) apply(op ast.Op, args ...*ast.Node) *ast.Node {
	return p.make(ast.Head{Op: op}, args...)
}

// whole reads a formula that ends the statement.
func (p *parser) whole() *ast.Node {
	n := p.formula()
	if p.tok.kind != tEnd {
		p.expected("'&', '|', '->', '<->' or the end of the formula")
	}
	return n
}

func (p *parser) formula() *ast.Node { return p.equivalence(p.exclusive) }

// equivalence reads a chain of <-> and -> over the given operands.
func (p *parser) equivalence(operand func() *ast.Node) *ast.Node {
	n := p.implication(operand)
	for p.tok.kind == tIff {
		at := p.advance().start
		n = p.connect(at, ast.Iff, n, p.implication(operand))
	}
	return n
}

func (p *parser) implication(operand func() *ast.Node) *ast.Node {
	n := operand()
	if p.tok.kind != tImplies && (p.tok.kind != tLeadsTo || !p.ltl) {
		return n
	}
	arrow := p.advance()
	right := p.nested(&p.openOperators, func() *ast.Node { return p.implication(operand) })
	if arrow.kind == tLeadsTo {
		return p.make(ast.Globally.Head(), p.apply(ast.Implies, n, p.make(ast.Finally.Head(), right)))
	}
	return p.connect(arrow.start, ast.Implies, n, right)
}

// connect applies a connective, which inside braces takes only predicates.
func (p *parser) connect(at int, op ast.Op, args ...*ast.Node) *ast.Node {
	n := p.apply(op, args...)
	if p.inPredicate && !n.IsPredicate() {
		p.fail(at, "inside a regular expression this operator takes only state predicates")
	}
	return n
}

// chain reads operands between separators into one flat node.
func (p *parser) chain(separator tokenKind, op ast.Op, operand func() *ast.Node) *ast.Node {
	args := []*ast.Node{operand()}
	at := p.tok.start
	for p.accept(separator) {
		args = append(args, operand())
	}
	switch {
	case len(args) == 1:
		return args[0]
	case op == ast.And:
		return p.connect(at, op, args...)
	}
	return p.apply(op, args...)
}

func (p *parser) conjunction() *ast.Node {
	if p.ltl && !p.inPredicate {
		return p.chain(tAnd, ast.And, p.until)
	}
	return p.chain(tAnd, ast.And, p.unary)
}

// unary reads a negation, a forall, a modality or an atom.
func (p *parser) unary() *ast.Node {
	switch {
	case p.accept(tNot):
		return p.apply(ast.Not, p.nested(&p.openOperators, p.unary))
	case p.atForall():
		return p.forall()
	case p.atValues():
		return p.valuesAtom()
	case p.ltl:
		return p.temporal()
	case p.tok.kind == tOpenSquare, p.tok.kind == tOpenAngle, p.tok.kind == tCompare && p.tok.cmp == ast.Lt:
		p.refuseInPredicate("a modality")
		op, rel := p.modality()
		times := 1
		if p.accept(tPower) {
			times = p.count()
		}
		arg := p.nested(&p.openOperators, p.unary)
		if times == 0 {
			return arg
		}
		return p.make(ast.Head{Op: op, Rel: rel, Times: times}, arg)
	}
	return p.atom()
}

func (p *parser) refuseInPredicate(what string) {
	if p.inPredicate {
		p.fail(p.tok.start, "expected a state predicate, found %s", what)
	}
}

// count reads a whole number from 0 to maxCount, or a parameter that stands for one.
func (p *parser) count() int {
	tok := p.tok
	if written, isParam := p.numberOf(tok); isParam {
		p.tok.kind = tNumber
		tok.text = written
	}
	p.expect(tNumber, "a number")
	if strings.ContainsAny(tok.text, "-.") {
		p.fail(tok.start, "expected a whole number from 0, and this is %s", tok.text)
	}
	n, err := strconv.Atoi(tok.text)
	if err != nil || n > maxCount {
		p.fail(tok.start, "this count is larger than the limit of 1,000,000")
	}
	return n
}

// group reads up to and including a closing parenthesis.
func (p *parser) group() *ast.Node {
	n := p.nested(&p.openGroups, p.formula)
	p.expect(tClose, "'&', '|', '->', '<->' or ')'")
	return n
}

// predicate parses where only state predicates may stand.
func (p *parser) predicate(parse func() *ast.Node) *ast.Node {
	p.inPredicate = true
	n := parse()
	p.inPredicate = false
	return n
}

var quantifiers = map[string]ast.Op{"first": ast.First, "last": ast.Last, "all": ast.All, "some": ast.Some}

// atom reads a group in parentheses or braces, a call such as first(b), a comparison of measures, or a
// proposition.
func (p *parser) atom() *ast.Node {
	op, quantifier := quantifiers[p.tok.text]
	switch {
	case p.accept(tOpen):
		return p.group()
	case p.tok.kind == tOpenBrace:
		p.refuseInPredicate("a regular expression")
		p.advance()
		p.inRegexp = true
		n := p.predicate(p.regexp)
		p.inRegexp = false
		p.expect(tCloseBrace, "';', '|', '*', '+', '?', '^' or '}'")
		return p.apply(ast.Match, n)
	case p.tok.kind == tName && quantifier && p.peek().kind == tOpen:
		p.refuseInPredicate("'" + p.tok.text + "('")
		p.advance()
		p.advance()
		return p.apply(op, p.predicate(p.group))
	case p.atCall("phase"):
		p.refuseInPredicate("a phase")
		return p.apply(ast.Phase, p.argumentOfMeasure())
	case p.atDuration():
		return p.duration()
	case p.atMeasure():
		if p.tok.text == "len" {
			p.refuseInPredicate("a length")
		}
		p.refuseInPredicate("a number or a measure")
		return p.measureAtom()
	case p.inPredicate:
		return p.proposition("a state predicate: a proposition, '!' or '('")
	}
	return p.proposition("a formula: a proposition, '!', a modality, '{' or '('")
}

// property reads a formula that ends the statement.
func (p *parser) property() *Formula {
	if p.ltl {
		p.hasStrongNext = p.findStrongNext()
		return (*Formula)(p.scope.pool.LTL(p.whole()))
	}
	start := *p
	n, err := attempt(p.whole)
	if fault, ok := errors.AsType[*SyntaxError](err); ok && start.asLTL() != nil {
		fault.cause = option.Sayf("%s; this is a formula of LTL, for which there is %v", fault.Msg, option.LTL)
		fault.Msg = fault.cause.Error()
	}
	if err != nil {
		abort.With(err)
	}
	return (*Formula)(n)
}

// asLTL returns the rest of a statement as a formula of LTL, or nil if it is none.
func (p parser) asLTL() *ast.Node {
	p.ltl = true
	n, _ := attempt(p.whole)
	return n
}

// attempt returns the fault that a part of the parser aborts with.
func attempt(parse func() *ast.Node) (_ *ast.Node, err error) {
	defer abort.Catch(&err)
	return parse(), nil
}
