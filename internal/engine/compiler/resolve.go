package compiler

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A resolver finds the propositions of a model that a name in a formula stands
// for. The name holds in the states that have one of them.
type resolver struct {
	budget       *budget.Budget
	model        *model.Model
	allowUnknown bool
	isLTL        bool
}

// resolve takes any node. Those that name no propositions give none.
func (r resolver) resolve(n *ast.Node) ([]model.Prop, error) {
	switch h := n.Head(); h.Op {
	case ast.State:
		if _, known := r.model.Lookup(h.Text); !known {
			return nil, r.unknown(func() string {
				return "the model has no state " + text.Name(h.Text) + r.model.SuggestState(r.budget, h.Text)
			})
		}
	case ast.Prop:
		return r.proposition(h.Text)
	case ast.Pattern:
		return r.pattern(n)
	case ast.Compare:
		return r.comparison(n)
	}
	return nil, nil
}

// unknown is the error for a name that the model lacks, if that is one.
func (r resolver) unknown(message func() string) error {
	if r.allowUnknown {
		return nil
	}
	return option.Sayf("%s (%v makes it false)", message(), option.AllowUnknown)
}

// proposition prefers the proposition of that very name. Failing that, "st=busy"
// finds TLC's st="busy" and the other way round, and "left" finds left=TRUE.
func (r resolver) proposition(name string) ([]model.Prop, error) {
	if prop, ok := r.model.LookupProp(name); ok {
		return []model.Prop{prop}, nil
	}
	variable, value, assigns := model.Assignment(name)
	if !assigns {
		variable, value = name, "true"
	}
	values := r.model.Values(variable)
	if found := spellings(values, value); found != nil || areBoolean(values, value) {
		return found, nil
	}
	return nil, r.unknown(func() string {
		hint := text.Suggest(name, r.model.Props(), ast.PropName)
		for at := 1; r.isLTL && at < len(name) && strings.Contains("XFGYOH", name[at-1:at]); at++ {
			if _, known := r.model.LookupProp(name[at:]); known {
				hint = fmt.Sprintf("; did you mean %s %s?", name[:at], ast.PropName(name[at:]))
			}
		}
		if !assigns && values != nil {
			hint = fmt.Sprintf(", but a variable of that name; compare it, as in %s = %s", name, text.Clip(values[0].Text, 30))
		}
		return "the model has no proposition " + ast.PropName(name) + hint
	})
}

// spellings returns the propositions for a value as it is written, or else for
// the same with or without quotes, or a Boolean in the other case.
func spellings(values []model.Value, wanted string) (props []model.Prop) {
	for _, same := range []func(string) bool{
		func(v string) bool { return v == wanted },
		func(v string) bool {
			return v == text.Quote(wanted) || text.Quote(v) == wanted || isBoolean(v) && strings.EqualFold(v, wanted)
		},
	} {
		for _, v := range values {
			if same(v.Text) {
				props = append(props, v.Prop)
			}
		}
		if props != nil {
			break
		}
	}
	return props
}

func isBoolean(value string) bool {
	return strings.EqualFold(value, "true") || strings.EqualFold(value, "false")
}

// areBoolean reports whether a value and all of a variable's are Booleans. The
// value is then no misspelling, even if the variable never takes it.
func areBoolean(values []model.Value, value string) bool {
	return isBoolean(value) && values != nil && !slices.ContainsFunc(values, func(v model.Value) bool { return !isBoolean(v.Text) })
}

func (r resolver) pattern(n *ast.Node) (props []model.Prop, _ error) {
	re, err := ast.CompilePattern(n.Head().Text)
	for prop := 0; err == nil && prop < len(r.model.Props()); prop++ {
		r.budget.Spend(1 << 14) // one match may take long
		var matches bool
		if matches, err = re.MatchString(r.model.Props()[prop]); matches {
			props = append(props, model.Prop(prop))
		}
	}
	if err != nil {
		r.budget.Where = func() string { return "in the pattern " + n.Label(70) }
		r.budget.Exceed("limit on backtracking")
	}
	if props != nil {
		return props, nil
	}
	return nil, r.unknown(func() string {
		return fmt.Sprintf("no proposition of the model matches %v as a whole%s", n, text.Suggest(n.Head().Text, r.model.Props(), ast.PropName))
	})
}

func (r resolver) comparison(n *ast.Node) (props []model.Prop, _ error) {
	h := n.Head()
	values := r.model.Values(h.Text)
	r.budget.Spend(16 * len(values))
	if values == nil {
		return nil, r.unknown(func() string {
			return "the model has no variable " + ast.VariableName(h.Text) + text.Suggest(h.Text, r.model.Variables(), ast.VariableName)
		})
	}
	if h.Cmp == ast.Ne {
		return r.inequality(h, values)
	}
	bound, _ := number(h.Value) // the parser takes only a number
	for _, v := range values {
		value, ok := number(v.Text)
		if !ok {
			return nil, errors.New(text.Visible(fmt.Sprintf("%v compares numbers, and %s takes the value %s, which is no number", n, h.Text, text.Clip(v.Text, 40))))
		}
		if h.Cmp.Holds(value.Cmp(bound)) {
			props = append(props, v.Prop)
		}
	}
	return props, nil
}

// inequality takes a value that the variable never has for a misspelling, unless
// it is a number or a Boolean like the others: all(n != 7) asks for just that.
func (r resolver) inequality(h ast.Head, values []model.Value) (props []model.Prop, _ error) {
	equal := spellings(values, h.Value)
	excluded, isNumber := number(h.Value)
	plausible := equal != nil || isNumber || areBoolean(values, h.Value)
	var texts []string
	for _, v := range values {
		if value, ok := number(v.Text); equal == nil && isNumber && (!ok || value.Cmp(excluded) == 0) {
			plausible = false // as when 0.5 is written 0.50 in the model
		}
		texts = append(texts, v.Text)
		if !slices.Contains(equal, v.Prop) {
			props = append(props, v.Prop)
		}
	}
	if plausible || r.allowUnknown {
		return props, nil
	}
	return nil, option.Sayf("%s never has the value %s%s (%v accepts it)",
		ast.VariableName(h.Text), h.Value, text.Suggest(h.Value, texts, strings.Clone), option.AllowUnknown)
}

// number reads a decimal or a fraction exactly.
func number(s string) (*big.Rat, bool) {
	const longestExponent = 4 // a larger one would take long to write out
	if at := strings.IndexAny(s, "eE"); strings.Trim(s, "0123456789+-./eE") != "" || at >= 0 && len(s)-at-1 > longestExponent {
		return nil, false
	}
	if above, below, divided := strings.Cut(s, "/"); divided {
		s = strings.TrimLeft(above, "0") + "/" + strings.TrimLeft(below, "0") // a leading zero would mean octal
		if s[0] == '/' {
			s = "0" + s
		}
	}
	return new(big.Rat).SetString(s)
}
