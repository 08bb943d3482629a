package smv

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// specification returns a SPEC, LTLSPEC, INVARSPEC or COMPUTE of an instance as a formula.
func (f *flattener) specification(s statement, in *instance) system.Spec {
	if s.scope != nil {
		in = f.evaluate(s.scope, in).instance
		if in == nil {
			s.scope.place.fail("%s is no instance of a module", s.scope.source())
		}
	}
	spec := system.Spec{Line: s.place.line(), Text: f.file.oneLine(s.value.start, s.value.end) + in.suffix()}
	spec.Name = s.place.where() + in.suffix()
	if s.target != nil {
		spec.Name = in.qualified(f.file.oneLine(s.target.start, s.target.end))
	}
	if s.section == "COMPUTE" {
		kind := ast.ComputeMin
		if s.value.text == "MAX" {
			kind = ast.ComputeMax
		}
		from := f.guard(f.formula(s.value.args[0], in, "CTLSPEC"))
		to := f.guard(f.formula(s.value.args[1], in, "CTLSPEC"))
		spec.Formula = f.formulas.Make(ast.Head{Op: ast.Statement, Spec: kind}, from, to)
		return spec
	}
	spec.Formula = f.guard(f.formula(s.value, in, s.section))
	switch s.section {
	case "INVARSPEC":
		spec.Formula = f.formulas.Make(ast.Head{Op: ast.All, Spec: ast.InvarSpec}, spec.Formula)
	case "LTLSPEC":
		spec.Formula = f.formulas.Make(ast.Head{Op: ast.Implies, LTL: true, Spec: ast.LTLSpec}, f.formulas.LTL(spec.Formula).Args()...)
	default:
		spec.Formula = f.formulas.Make(ast.Head{Op: ast.Statement, Spec: ast.CTLSpec}, spec.Formula)
	}
	return spec
}

// suffix returns what tells a specification in this instance from the same one in another.
func (in *instance) suffix() string {
	if in.name == "" {
		return ""
	}
	return " IN " + in.name
}

var connectives = map[string]ast.Op{
	"!":    ast.Not,
	"&":    ast.And,
	"|":    ast.Or,
	"->":   ast.Implies,
	"<->":  ast.Iff,
	"xnor": ast.Iff,
	"=":    ast.Iff,
}

// formula returns a specification with a proposition for each expression in it.
// One that may have a fault stays whole, as its parts may guard each other.
func (f *flattener) formula(n *node, in *instance, section string) *ast.Node {
	f.depth++
	if f.depth > maxNesting {
		n.place.fail("this is nested deeper than the limit of 10,000")
	}
	defer func() { f.depth-- }()
	op, isConnective := connectives[n.text]
	if !n.isTemporal {
		p := f.meaning(n, in)
		if section == "CTLSPEC" {
			f.refuseSteps(n, p.Condition.Holds, system.UsesStep, "a CTLSPEC")
			f.refuseSteps(n, p.Condition.Fault, system.UsesStep, "a CTLSPEC")
		}
		// Between expressions, = may compare numbers. Only between temporal formulas is it a connective.
		isSplittable := isConnective && n.text != "=" && n.end-n.start <= maxSplitBytes
		if !isSplittable || p.Condition.Fault != f.pool.False || f.mayFail(n.args, in) {
			return f.proposition(n, in, p)
		}
	}
	isDifference := n.text == "xor" || n.text == "!="
	if n.kind != nTemporal && n.kind != nCase && !isConnective && !isDifference {
		n.place.fail("a temporal formula cannot be an operand of '%s'", n.text)
	}
	var args []*ast.Node
	for _, arg := range n.args {
		args = append(args, f.formula(arg, in, section))
	}
	switch {
	case n.kind == nTemporal:
		return f.formulas.Make(*n.head, args...)
	case n.kind == nCase:
		return f.caseFormula(n, args)
	case isDifference:
		return f.formulas.Apply(ast.Not, f.formulas.Apply(ast.Iff, args...))
	}
	return f.formulas.Apply(op, args...)
}

// caseFormula writes a case with connectives: "c : a; rest" is (c -> a) & (c | rest).
func (f *flattener) caseFormula(n *node, args []*ast.Node) *ast.Node {
	result := args[len(args)-1]
	pairs := args[:len(args)-1] // of a condition and a result, before the last result
	if len(pairs)%2 == 1 {
		if pairs[len(pairs)-1].Op() != ast.True {
			n.place.fail("a case with temporal formulas in it must end with the condition TRUE")
		}
		pairs = pairs[:len(pairs)-1]
	}
	p := &f.formulas
	for i := len(pairs) - 2; i >= 0; i -= 2 {
		condition := pairs[i]
		result = p.Apply(ast.And, p.Apply(ast.Implies, condition, pairs[i+1]), p.Apply(ast.Or, condition, result))
	}
	return result
}

// maxSplitBytes bounds the expressions whose connectives become those of the
// formula, for the sake of explanations.
const maxSplitBytes = 1000

// mayFail reports whether one of the expressions may have a fault.
func (f *flattener) mayFail(parts []*node, in *instance) bool {
	return slices.ContainsFunc(parts, func(n *node) bool { return f.condition(n, in).Fault != f.pool.False })
}

// meaning evaluates a Boolean expression, and notes what it names.
func (f *flattener) meaning(n *node, in *instance) (p system.Proposition) {
	mentions := f.mentionedBy(func() { p.Condition = f.condition(n, in) })
	p.Mentions = mentions
	return p
}

// proposition returns the leaf of a formula that stands for an expression. Its name is the expression as
// it is written.
func (f *flattener) proposition(n *node, in *instance, c system.Proposition) *ast.Node {
	if n.kind == nName && n.text == "TRUE" {
		return f.formulas.Apply(ast.True)
	}
	if n.kind == nName && n.text == "FALSE" {
		return f.formulas.Apply(ast.False)
	}
	name := f.file.oneLine(n.start, n.end)
	if plain := dotted(n); plain != "" && in.members[strings.Split(plain, ".")[0]] != nil {
		name = in.qualified(plain)
	} else {
		name += in.suffix()
	}
	head := ast.Head{Op: ast.Prop, Text: name}
	f.propositions[head] = c
	return f.formulas.Make(head)
}
