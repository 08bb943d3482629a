package smv

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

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
		kind := map[string]ast.SpecKind{"MIN": ast.ComputeMin, "MAX": ast.ComputeMax}[s.value.text]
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
		c := f.meaning(n, in)
		if section == "CTLSPEC" {
			f.refuseSteps(n, c.Condition.Holds, system.UsesStep, "a CTLSPEC")
			f.refuseSteps(n, c.Condition.Fault, system.UsesStep, "a CTLSPEC")
		}
		if !isConnective || n.text == "=" || c.Condition.Fault != f.pool.False || n.end-n.start > maxSplitBytes || f.mayFail(n.args, in) {
			return f.proposition(n, in, c)
		}
	}
	var args []*ast.Node
	if n.kind == nTemporal || n.kind == nCase || isConnective || n.text == "xor" || n.text == "!=" {
		for _, arg := range n.args {
			args = append(args, f.formula(arg, in, section))
		}
	}
	switch p := &f.formulas; {
	case args == nil:
		n.place.fail("a temporal formula cannot be an operand of '%s'", n.text)
	case n.kind == nTemporal:
		return p.Make(*n.head, args...)
	case n.kind == nCase:
		if len(args)%2 == 0 && args[len(args)-2].Op() != ast.True {
			n.place.fail("a case with temporal formulas in it must end with the condition TRUE")
		}
		result := args[len(args)-1]
		for i := (len(args)-1)/2*2 - 2; i >= 0; i -= 2 {
			result = p.Apply(ast.And, p.Apply(ast.Implies, args[i], args[i+1]), p.Apply(ast.Or, args[i], result))
		}
		return result
	case !isConnective:
		return p.Apply(ast.Not, p.Apply(ast.Iff, args...))
	}
	return f.formulas.Apply(op, args...)
}

// maxSplitBytes bounds the expressions whose connectives become those of the
// formula, for the sake of explanations.
const maxSplitBytes = 1000

func (f *flattener) mayFail(parts []*node, in *instance) bool {
	return slices.ContainsFunc(parts, func(n *node) bool { return f.condition(n, in).Fault != f.pool.False })
}

// meaning evaluates a Boolean expression, and notes what it names.
func (f *flattener) meaning(n *node, in *instance) (p system.Proposition) {
	mentions := f.mentionedBy(func() { p.Condition = f.condition(n, in) })
	p.Mentions = mentions
	return p
}

func (f *flattener) proposition(n *node, in *instance, c system.Proposition) *ast.Node {
	if n.kind == nName && (n.text == "TRUE" || n.text == "FALSE") {
		return f.formulas.Apply(map[string]ast.Op{"TRUE": ast.True, "FALSE": ast.False}[n.text])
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
