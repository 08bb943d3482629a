package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// maxExpansion bounds the nodes that one use of a let may stand for. Equal
// parts are shared, but lets with parameters can make 2^n distinct ones.
const maxExpansion = 250_000

// A let is a named formula, perhaps with parameters. Most are read once, and the arguments are
// put into the result. One that uses an argument as a number or as text is read anew for each use.
type let struct {
	params []argument
	// definition, unless nil, is the parser as it stood at the '=' of a let that is read anew.
	definition *parser
	expansions map[string]*ast.Node // of such a let, by its arguments
	body       *ast.Node            // nil if the definition had an error
	file       string
	line       int
	onlyLTL    bool // it stands in a file of HS, and reads only as LTL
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
	p.scope.lets[name.text] = def
	params := p.parameters()
	if p.tok.kind != tCompare || p.tok.cmp != ast.Eq {
		p.expected("'='")
	}
	def.params = params
	inner, s := p.reparse(p.tok.end, params)
	inner.needsArguments = s.ends != nil

	// The same file may hold formulas of HS and of LTL, so a body that is not of HS gets a second try.
	asLTL := *inner
	asLTL.ltl = true
	body, err := attempt(inner.whole)
	if err != nil {
		def.onlyLTL = true
		inner = &asLTL
		if body, _ = attempt(inner.whole); body == nil {
			abort.With(err)
		}
	}
	def.body = body
	if inner.needsArguments {
		definition := *p
		definition.ltl = inner.ltl
		definition.lets = maps.Clone(p.lets) // Later lets are not visible to it.
		def.definition = &definition
		def.expansions = map[string]*ast.Node{}
	}
}

// parameters reads the names in parentheses after that of a let, if there are any.
func (p *parser) parameters() (params []argument) {
	if !p.accept(tOpen) {
		return nil
	}
	for more := true; more; more = p.accept(tComma) {
		name := p.expect(tName, "the name of a parameter")
		if slices.ContainsFunc(params, func(a argument) bool { return a.name == name.text }) {
			p.fail(name.start, "there is already a parameter called %s", name.text)
		}
		params = append(params, argument{name: name.text, node: p.make(ast.Head{Op: ast.Param, Index: len(params)})})
	}
	p.expect(tClose, "',' or ')'")
	return params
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
	var args []argument
	if def.params != nil {
		p.expect(tOpen, "'(' and the arguments of "+name.text)
		for more := true; more; more = p.accept(tComma) {
			args = append(args, p.argument())
		}
		p.expect(tClose, "',' or ')'")
		if len(args) != len(def.params) {
			p.fail(name.start, "%s takes %s, not %d", name.text, text.Count(len(def.params), "argument"), len(args))
		}
	}
	switch {
	case def.definition == nil:
		return p.inContext(name, named(p.expand(name, def.body, args), name.text, args))
	case slices.ContainsFunc(args, argument.hasParams): // The caller is a let that is only being checked.
		p.needsArguments = true
		return p.apply(ast.True)
	}
	return p.inContext(name, named(p.readAnew(name, def, args), name.text, args))
}

// named gives a node the name of the let that it comes from, for explanations. Equal formulas
// are one node, so a constant or a bare argument gets none: it would show wherever else that stands.
func named(n *ast.Node, name string, args []argument) *ast.Node {
	const argumentColumns = 40
	var written []string
	for _, arg := range args {
		switch {
		case arg.hasParams() || arg.node == n:
			return n
		case arg.node == nil:
			written = append(written, arg.text)
		default:
			written = append(written, arg.node.Brief(argumentColumns))
		}
	}
	if written != nil {
		name += "(" + strings.Join(written, ", ") + ")"
	}
	if n.Op() != ast.True && n.Op() != ast.False {
		n.SetAlias(name)
	}
	return n
}

// inContext makes sure that what a name stands for may stand here. In a regular expression, {r} is r.
func (p *parser) inContext(name token, n *ast.Node) *ast.Node {
	if p.inRegexp && n.Op() == ast.Match {
		return n.Arg()
	}
	if p.inPredicate && !n.IsPredicate() {
		p.fail(name.start, "expected a state predicate, but %s is a formula about intervals", name.text)
	}
	return n
}

// readAnew parses the body of a let with some arguments in place, once for each list of them. A fault in
// it is reported at the use.
func (p *parser) readAnew(name token, def *let, args []argument) *ast.Node {
	key := ""
	for i := range args {
		args[i].name = def.params[i].name
		key += fmt.Sprintf("%p %q ", args[i].node, args[i].text)
	}
	if def.expansions[key] == nil {
		definition := *def.definition
		definition.expandedBytes = p.expandedBytes
		definition.openGroups = p.openGroups
		n, err := attempt(func() *ast.Node {
			inner, _ := definition.reparse(definition.tok.end, args)
			return inner.nested(&inner.openGroups, inner.whole)
		})
		if fault, ok := errors.AsType[*SyntaxError](err); ok {
			p.fail(name.start, "in %s, on line %d: %s", name.text, fault.Line, text.Clip(fault.Msg, 300))
		}
		def.expansions[key] = n
	}
	return def.expansions[key]
}

// A position says what may stand at some place of a formula.
type position uint8

const (
	inFormula position = iota
	inRegexp
	inPredicate
)

// under returns the position of the operands of a node that stands in this one.
func (at position) under(n *ast.Node) position {
	switch op := n.Op(); {
	case op == ast.Match, at == inRegexp && (op == ast.Or || op == ast.Concat || op == ast.Repeat):
		return inRegexp
	case at == inFormula && n.Operands() != nil:
		return inFormula
	}
	return inPredicate
}

// expand puts the arguments in place of the parameters of a body, and checks that each may stand where it
// comes to.
func (p *parser) expand(name token, body *ast.Node, args []argument) *ast.Node {
	type place struct {
		n  *ast.Node
		at position
	}
	done := map[place]*ast.Node{}
	var substitute func(n *ast.Node, at position) *ast.Node
	substitute = func(n *ast.Node, at position) *ast.Node {
		if !n.HasParams() {
			return n
		}
		if n.Op() == ast.Param {
			arg := args[n.Head().Index].node
			switch {
			case arg == nil:
				p.fail(name.start, "argument %d of %s must be a formula, and not a number", n.Head().Index+1, name.text)
			case at == inRegexp && arg.Op() == ast.Match:
				return arg.Arg()
			case at != inFormula && !arg.IsPredicate():
				p.fail(name.start, "argument %d of %s must be a state predicate", n.Head().Index+1, name.text)
			}
			return arg
		}
		if known := done[place{n, at}]; known != nil {
			return known
		}
		if len(done) > maxExpansion {
			p.fail(name.start, "%s expands to more than the limit of 250,000 distinct subformulas", name.text)
		}
		operands := make([]*ast.Node, len(n.Args()))
		for i, arg := range n.Args() {
			operands[i] = substitute(arg, at.under(n))
		}
		done[place{n, at}] = p.make(n.Head(), operands...)
		return done[place{n, at}]
	}
	return substitute(body, inFormula)
}
