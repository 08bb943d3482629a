// Package validate checks a plan by the definitions, in exact arithmetic. It
// shares no code with the search, whose every plan must pass it.
package validate

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A Fault is why a plan is invalid.
type Fault struct {
	Reason   string `json:"reason,omitempty"`
	Rule     string `json:"rule,omitempty"`
	Variable string `json:"variable,omitempty"`
	Token    int    `json:"token,omitempty"` // from 1
}

// A token knows its place in its timeline.
type token struct {
	plan.Token
	number int
}

// A Checked is a plan whose timelines fit their variables.
type Checked struct {
	budget *budget.Budget
	domain *spec.Domain
	tokens map[spec.Kind][]token // in order of time
}

// Plan checks a plan against a domain. It aborts at a limit, as the methods of the result do.
func Plan(b *budget.Budget, d *spec.Domain, p plan.Plan) (*Checked, *Fault) {
	c := &Checked{b, d, map[spec.Kind][]token{}}
	for _, timeline := range p {
		if !slices.ContainsFunc(d.Vars, func(v spec.Variable) bool { return v.Name == timeline.Variable }) {
			return nil, &Fault{Reason: "the domain has no variable " + text.Name(timeline.Variable), Variable: timeline.Variable}
		}
	}
	for v, variable := range d.Vars {
		i := slices.IndexFunc(p, func(t plan.Timeline) bool { return t.Variable == variable.Name })
		if i < 0 || len(p[i].Tokens) == 0 {
			return nil, &Fault{Reason: "the variable " + variable.Name + " has no token", Variable: variable.Name}
		}
		if fault := c.timeline(spec.VarID(v), p[i].Tokens); fault != nil {
			return nil, fault
		}
	}
	for _, rule := range d.Rules {
		if fault := c.rule(rule); fault != nil {
			return nil, fault
		}
	}
	return c, nil
}

func (t token) describe(variable string) string {
	return fmt.Sprintf("token %d of %s (%s from %s to %s)", t.number, variable, text.Name(t.Value), t.Start.RatString(), t.End.RatString())
}

// timeline checks the tokens of one variable, and files them by their kind.
func (c *Checked) timeline(v spec.VarID, tokens []plan.Token) *Fault {
	variable := c.domain.Vars[v]
	now := new(big.Rat)
	var previous *spec.Value
	for i, t := range tokens {
		c.budget.Spend(len(variable.Values))
		fault := func(format string, args ...any) *Fault {
			return &Fault{
				Reason:   token{t, i + 1}.describe(variable.Name) + " " + fmt.Sprintf(format, args...),
				Variable: variable.Name,
				Token:    i + 1,
			}
		}
		id := spec.ValueID(slices.IndexFunc(variable.Values, func(value spec.Value) bool { return value.Name == t.Value }))
		switch {
		case id < 0:
			return fault("has a value that the variable lacks")
		case spec.Zero.PlaceDifference(t.Start, now) != 0:
			return fault("must start at %s", now.RatString())
		case variable.Values[id].Duration.PlaceDifference(t.End, t.Start) != 0:
			return fault("lasts %s, which is not in %v", new(big.Rat).Sub(t.End, t.Start).RatString(), variable.Values[id].Duration)
		case c.domain.Times().Place(t.End) != 0:
			return fault("ends after the horizon, %d", c.domain.Times().High)
		case previous != nil && !slices.Contains(previous.Next, id):
			return fault("is no successor of %s", previous.Name)
		}
		kind := spec.Kind{Var: v, Value: id}
		c.tokens[kind] = append(c.tokens[kind], token{t, i + 1})
		now = t.End
		previous = &variable.Values[id]
	}
	return nil
}
