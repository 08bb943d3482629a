package value

import (
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// free is the source where there is no model. Nothing then says which names are variables,
// so those are that a formula uses as one: anywhere but as a bare name after = or !=.
type free struct {
	variables map[string]*Variable
}

// WithNoModel returns the resolver for some names of a formula. Each variable has the given Width.
func WithNoModel(names []*ast.Node, width int) Resolver {
	f := free{map[string]*Variable{}}
	for _, n := range names {
		h := n.Head()
		// A word beside arithmetic, as in x + 1 = y, cannot be text.
		isArithmetic := h.Op == ast.Test && h.Term.Head().Op != ast.NameTerm
		used := h.Term.AppendVariables(nil, false)
		used = h.Other.AppendVariables(used, isArithmetic)
		if variable, isEquation := equationOf(h.Text); h.Op == ast.Prop && isEquation {
			used = append(used, variable)
		} else if h.Op == ast.Compare {
			used = append(used, h.Text)
		}
		for _, name := range used {
			if f.variables[name] == nil {
				f.variables[name] = &Variable{Name: name, Width: width}
			}
		}
	}
	return Resolver{Source: f}
}

// equationOf is IsEquation for a variable that may need quotes. What has a connective in it is an expression of
// some other language.
func equationOf(proposition string) (variable string, ok bool) {
	variable, written, _ := strings.Cut(proposition, "=")
	variable = strings.TrimSpace(variable)
	_, hasValue := IsEquation("x=" + written)
	return variable, hasValue && variable != "" && !strings.ContainsAny(variable, `<>!&|(),?:^~"`)
}

// IsProposition implements [Source], as does Variable.
func (f free) IsProposition(name string) bool {
	_, isEquation := equationOf(name)
	return !isEquation && f.variables[name] == nil
}

func (f free) Variable(name string) (*Variable, error) {
	if v := f.variables[name]; v != nil {
		return v, nil
	}
	return nil, Unknown(func() string { return "nothing uses " + ast.VariableName(name) + " as a variable" })
}
