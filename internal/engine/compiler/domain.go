package compiler

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A domain tells which values a term can have on a model.
type domain struct {
	// term is nil if it names something that the model lacks, and may.
	term *value.Term
	// values lists them, sorted, if isListed. They may be too many for that.
	values   []value.Value
	isListed bool
	// isTotal is set if every state has one.
	isTotal bool
}

// bounds returns a range around the values, which must be numbers.
func (d domain) bounds() value.Range {
	if !d.isListed {
		return d.term.Range()
	}
	var numbers []*big.Rat
	for _, v := range d.values {
		numbers = append(numbers, v.Number)
	}
	return value.RangeOf(numbers...)
}

// resolve returns the meaning of a term on the model, or nil for one that it lacks and may.
func (l *lowering) resolve(written ast.Term, isNumeric bool) *value.Term {
	use := func(r value.Resolver) (*value.Term, error) {
		if isNumeric {
			return r.Numeric(written)
		}
		return r.Term(written)
	}
	var t *value.Term
	var err error
	if l.labels != nil {
		t, err = use(l.labels.resolver)
	} else {
		t, err = l.model.Program().System().Resolve(use)
	}
	if l.options.AllowUnknown && value.IsUnknown(err) {
		return nil
	}
	return abort.Must(t, err)
}

// domainOf aborts if there is no model, or if a term that must be a number may be text.
func (l *lowering) domainOf(written ast.Term, isNumeric bool) domain {
	if l.model == nil {
		name := text.Clip(text.Visible(written.String()), 70)
		abort.With(option.Sayf("%s needs the values that %s can take, so it needs a model or a log", l.atom.Label(70), name))
	}
	d := domain{term: l.resolve(written, isNumeric), isListed: true}
	switch {
	case d.term == nil:
		return d
	case l.labels != nil:
		valued := bitset.New[model.State](l.model.Len())
		l.labels.eachValuation(d.term.AppendVariables(nil), func(state value.State, states []model.State) {
			if v := d.term.In(state); v.Kind != value.None && len(states) > 0 {
				d.values = append(d.values, v)
				valued.Union(bitset.Of(l.model.Len(), states))
			}
		})
		d.values = value.Distinct(d.values)
		d.isTotal = len(slices.Collect(valued.All())) == l.model.Len()
	default:
		d.values, d.isListed = l.valuesInProgram(d.term)
		d.isTotal = true
	}
	return d
}

// valuesInProgram tries all values of the term's variables if they are few, and else takes all of its range if those are.
func (l *lowering) valuesInProgram(t *value.Term) (values []value.Value, ok bool) {
	most := l.tuning.MostValues
	states := []map[string]value.Value{{}}
	for _, v := range t.AppendVariables(nil) {
		choices := v.Values
		ok := v.Values != nil
		if !ok {
			choices, ok = numbersIn((&value.Term{Kind: value.Lookup, Variable: v}).Range(), most)
		}
		if t.Kind == value.Lookup {
			return value.Distinct(choices), ok
		}
		if !ok || len(states)*len(choices) > most {
			return numbersIn(t.Range(), most)
		}
		var more []map[string]value.Value
		for _, state := range states {
			for _, choice := range choices {
				more = append(more, maps.Clone(state))
				more[len(more)-1][v.Name] = choice
			}
		}
		states = more
	}
	for _, state := range states {
		l.budget.Spend(32)
		values = append(values, t.In(func(v *value.Variable) value.Value { return state[v.Name] }))
	}
	return value.Distinct(values), true
}

// numbersIn lists a range, unless it has more than so many numbers.
func numbersIn(r value.Range, most int) (values []value.Value, ok bool) {
	if r.Steps().Cmp(big.NewInt(int64(most))) >= 0 {
		return nil, false
	}
	for step := range r.Steps().Int64() + 1 {
		values = append(values, value.Of(r.At(big.NewInt(step))))
	}
	return values, true
}

// listed returns the values of a domain, or gives up with the verdict unknown if they are too many.
func (l *lowering) listed(d domain) []value.Value {
	if !d.isListed || len(d.values) > l.tuning.MostValues {
		l.budget.Exceed(fmt.Sprintf("limit of %d values that are taken one by one", l.tuning.MostValues))
	}
	return d.values
}
