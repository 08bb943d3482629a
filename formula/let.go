package formula

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// maxExpansion bounds the nodes that one use of a let may stand for. Equal
// parts are shared, but lets with parameters can make 2^n distinct ones.
const maxExpansion = 250_000

// A let is a named formula, perhaps with parameters.
type let struct {
	params  int
	body    *ast.Node // nil if the definition had an error
	file    string
	line    int
	onlyLTL bool // it stands in a file of HS, and reads only as LTL
}

// define reads "name(params) = formula", after the word let.
func (p *parser) define() {
	name := p.expect(tName, "a name after 'let'")
	if _, builtin := quantifiers[name.text]; ast.IsReserved(name.text) || builtin && p.tok.kind == tOpen {
		p.fail(name.start, "expected another name: %s is part of the language", name.text)
	}
	if old := p.scope.lets[name.text]; old != nil && old.file == p.file && old.line < p.firstLine {
		p.fail(name.start, "%s is already defined on line %d", name.text, old.line)
	}
	// Filed before the body is read, so that a use of a broken or recursive let
	// is an error and not a proposition.
	def := &let{file: p.file, line: p.firstLine}
	if p.scope.lets == nil {
		p.scope.lets = map[string]*let{}
	}
	p.scope.lets[name.text] = def
	if p.accept(tOpen) {
		for more := true; more; more = p.accept(tComma) {
			param := p.expect(tName, "the name of a parameter")
			if slices.Contains(p.params, param.text) {
				p.fail(param.start, "there is already a parameter called %s", param.text)
			}
			p.params = append(p.params, param.text)
		}
		p.expect(tClose, "',' or ')'")
	}
	if p.tok.kind != tCompare || p.tok.cmp != ast.Eq {
		p.expected("'='")
	}
	p.advance()
	start := *p
	body, err := attempt(p.whole)
	if err != nil {
		body, def.onlyLTL = start.asLTL(), true
		if body == nil {
			abort.With(err)
		}
	}
	def.params, def.body = len(p.params), body
}

// call reads the arguments of a let and expands it.
func (p *parser) call(name token, def *let) *ast.Node {
	if def.body == nil {
		if def.file == p.file && def.line == p.firstLine {
			p.fail(name.start, "a let cannot be recursive; for the proposition, write %s", text.Quote(name.text))
		}
		p.fail(name.start, "the definition of %s on line %d has an error", name.text, def.line)
	}
	if def.onlyLTL && !p.ltl {
		p.fail(name.start, "%s, on line %d, reads only as LTL", name.text, def.line)
	}
	var args []*ast.Node
	if def.params > 0 {
		p.expect(tOpen, "'(' and the arguments of "+name.text)
		inPredicate := p.inPredicate
		p.inPredicate = false
		for more := true; more; more = p.accept(tComma) {
			args = append(args, p.nested(&p.openGroups, p.formula))
		}
		p.inPredicate = inPredicate
		p.expect(tClose, "',' or ')'")
		if len(args) != def.params {
			p.fail(name.start, "%s takes %s, not %d", name.text, text.Count(def.params, "argument"), len(args))
		}
	}
	n := p.expand(name, def.body, args)
	if p.inPredicate && !n.IsPredicate() {
		p.fail(name.start, "expected a state predicate, but %s is a formula about intervals", name.text)
	}
	return n
}

func (p *parser) expand(name token, body *ast.Node, args []*ast.Node) *ast.Node {
	type place struct {
		n      *ast.Node
		inAtom bool
	}
	done := map[place]*ast.Node{}
	var substitute func(n *ast.Node, inAtom bool) *ast.Node
	substitute = func(n *ast.Node, inAtom bool) *ast.Node {
		if !n.HasParams() {
			return n
		}
		if n.Op() == ast.Param {
			arg := args[n.Head().Min]
			if inAtom && !arg.IsPredicate() {
				p.fail(name.start, "argument %d of %s must be a state predicate", n.Head().Min+1, name.text)
			}
			return arg
		}
		if known := done[place{n, inAtom}]; known != nil {
			return known
		}
		if len(done) > maxExpansion {
			p.fail(name.start, "%s expands to more than the limit of 250,000 distinct subformulas", name.text)
		}
		operands := make([]*ast.Node, len(n.Args()))
		for i, arg := range n.Args() {
			operands[i] = substitute(arg, inAtom || n.Operands() == nil)
		}
		done[place{n, inAtom}] = p.make(n.Head(), operands...)
		return done[place{n, inAtom}]
	}
	return substitute(body, false)
}
