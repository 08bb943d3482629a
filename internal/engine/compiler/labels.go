package compiler

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// labels evaluates tests and terms on a model that lists its states. There x is a variable if some proposition is "x=v".
// Its methods abort at a name that has no meaning.
type labels struct {
	budget    *budget.Budget
	model     *model.Model
	resolver  value.Resolver
	variables map[string]*value.Variable
	// isLTL is set if a name such as GFp may lack a blank.
	isLTL bool
}

func newLabels(b *budget.Budget, m *model.Model, allowUnknown bool) *labels {
	l := &labels{budget: b, model: m, variables: map[string]*value.Variable{}}
	l.resolver = value.Resolver{Source: l, AllowUnknown: allowUnknown}
	return l
}

// IsProposition implements [value.Source], as does Variable.
func (l *labels) IsProposition(name string) bool {
	_, isKnown := l.model.LookupProp(name)
	return isKnown
}

// Variable gives the values in the order of [model.Model.Values].
func (l *labels) Variable(name string) (*value.Variable, error) {
	if l.variables[name] != nil {
		return l.variables[name], nil
	}
	v := &value.Variable{Name: name}
	for _, taken := range l.model.Values(name) {
		l.budget.Spend(16)
		v.Values = append(v.Values, value.Read(taken.Text))
	}
	if v.Values == nil {
		return nil, value.Unknown(func() string {
			return "the model has no variable " + ast.VariableName(name) + text.Suggest(name, l.model.Variables(), ast.VariableName)
		})
	}
	l.variables[name] = v
	return v, nil
}

// noProposition returns the error for one that the model lacks.
func (l *labels) noProposition(name string) error {
	return value.Unknown(func() string {
		hint := text.Suggest(name, l.model.Props(), ast.PropName)
		for at := 1; l.isLTL && at < len(name) && strings.Contains("XFGYOH", name[at-1:at]); at++ {
			if l.IsProposition(name[at:]) {
				hint = fmt.Sprintf("; did you mean %s %s?", name[:at], ast.PropName(name[at:]))
			}
		}
		return "the model has no proposition " + ast.PropName(name) + hint
	})
}

// require aborts because the model lacks something, unless that is allowed.
func (l *labels) require(isKnown bool, describe func() string) {
	if !isKnown && !l.resolver.AllowUnknown {
		abort.With(value.Unknown(describe))
	}
}

// satisfying returns the states in which a name holds.
func (l *labels) satisfying(name *ast.Node) model.Set {
	h := name.Head()
	set := bitset.New[model.State](l.model.Len())
	t, err := l.resolver.Test(h)
	if h.Op == ast.Prop && value.IsUnknown(err) && l.model.Values(h.Text) == nil {
		err = l.noProposition(h.Text)
	}
	abort.On(err)
	add := func(prop model.Prop) {
		for _, s := range l.model.Holders(l.budget, prop) {
			set.Add(s)
		}
	}
	switch t.Kind {
	case value.Never:
	case value.Proposition:
		prop, _ := l.model.LookupProp(t.Name)
		add(prop)
	case value.IsState:
		s, isKnown := l.model.Lookup(t.Name)
		l.require(isKnown, func() string {
			return "the model has no state " + text.Name(t.Name) + l.model.SuggestState(l.budget, t.Name)
		})
		if isKnown {
			set.Add(s)
		}
	case value.Match:
		for _, prop := range l.matching(name) {
			add(prop)
		}
	case value.IsTrue, value.Comparison, value.Among:
		l.eachValuation(t.Variables(), func(values value.State, states []model.State) {
			if !t.HoldsIn(values) {
				return
			}
			for _, s := range states {
				set.Add(s)
			}
		})
	}
	return set
}

// matching returns the propositions that a pattern matches. One for a variable matches the whole of "x=v".
func (l *labels) matching(n *ast.Node) (props []model.Prop) {
	re, err := ast.CompilePattern(n.Head().Text)
	for prop := 0; err == nil && prop < len(l.model.Props()); prop++ {
		l.budget.Spend(1 << 14) // one match may take long
		var matches bool
		if matches, err = re.MatchString(l.model.Props()[prop]); matches {
			props = append(props, model.Prop(prop))
		}
	}
	if err != nil {
		l.budget.Where = func() string { return "in the pattern " + n.Label(70) }
		l.budget.Exceed("limit on backtracking")
	}
	l.require(props != nil, func() string {
		return fmt.Sprintf("no proposition of the model matches %v as a whole%s", n,
			text.Suggest(n.Head().Text, l.model.Props(), ast.PropName))
	})
	return props
}

// eachValuation visits each way in which states give values to some variables, with those states.
// A file may give a state two values of one variable. Alone, that variable then has each of them.
func (l *labels) eachValuation(variables []*value.Variable, visit func(value.State, []model.State)) {
	if len(variables) == 1 {
		for i, taken := range l.model.Values(variables[0].Name) {
			l.budget.Spend(16)
			visit(func(*value.Variable) value.Value { return variables[0].Values[i] }, l.model.Holders(l.budget, taken.Prop))
		}
		return
	}
	// The states are divided by one variable after another.
	type class struct {
		values []value.Value
		states []model.State
	}
	classes := []class{{states: model.States(l.budget, l.model.Len())}}
	for _, v := range variables {
		indices := l.indices(v)
		var finer []class
		for _, c := range classes {
			places := map[int32]int{}
			for _, s := range c.states {
				l.budget.Spend(4)
				if _, isKnown := places[indices[s]]; !isKnown {
					places[indices[s]] = len(finer)
					finer = append(finer, class{values: append(slices.Clip(c.values), valueAt(v, indices[s]))})
				}
				part := &finer[places[indices[s]]]
				part.states = append(part.states, s)
			}
		}
		classes = finer
	}
	for _, c := range classes {
		l.budget.Spend(32)
		visit(func(v *value.Variable) value.Value { return c.values[slices.Index(variables, v)] }, c.states)
	}
}

func valueAt(v *value.Variable, index int32) value.Value {
	if index == 0 {
		return value.Value{}
	}
	return v.Values[index-1]
}

// indices gives each state the index of its value of a variable, counted from 1, or 0 if it has none.
func (l *labels) indices(v *value.Variable) []int32 {
	indices := budget.Make[int32](l.budget, l.model.Len())
	for i, taken := range l.model.Values(v.Name) {
		for _, s := range l.model.Holders(l.budget, taken.Prop) {
			if indices[s] != 0 {
				abort.With(fmt.Errorf("the state %s has two values of %s, which can therefore be compared only with a constant",
					l.model.Describe(s), text.Visible(ast.VariableName(v.Name))))
			}
			indices[s] = int32(i + 1)
		}
	}
	return indices
}
