// Package partial finds plans, and proves that there are none, by constraint solving on
// partial plans. A partial plan has only the tokens that something asks for: a rule, the
// formula, or a gap that cannot be filled without one.
//
// The constraints are always a relaxation: every plan of the domain gives them a solution,
// in which each token of the partial plan is absent or is a token of that plan. So if they
// have no solution, there is no plan. A solution need not be a plan, for two reasons, and
// each leads to more constraints of the same sound kind:
//
//   - A token that is not yet expanded has not had its own rules applied. The solver first
//     assumes that each such token is absent, or the same as an expanded one. Where that
//     assumption is refuted, the token is expanded (expand.go).
//   - The gap between two neighbours may have a length that no tokens can fill (refine.go).
//
// If there is a plan, one is found. The solution that it gives breaks one of the refuted
// assumptions, so it has a token of that kind which no expanded token stands for. The tokens of
// a kind that is refuted again and again are all expanded in time, and the plan has finitely many.
//
// With no trigger and no formula nothing is ever assumed, and each gap is refined boundedly
// often, so the search always ends.
package partial

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A planner holds a partial plan as constraints.
type planner struct {
	solver    *solver.Solver
	budget    *budget.Budget
	domain    *spec.Domain
	timelines []*timeline
	tokens    []*token
	looked    int                       // the number of tokens that were considered for expansion at once
	rules     map[spec.Kind][]spec.Rule // by their trigger
	// constrained holds the kinds of which every token must meet some condition, of a rule or
	// the formula. The others are free: they can fill a gap and ask for nothing.
	constrained map[spec.Kind]bool
	claims      map[claim]solver.Literal
	extremes    map[spec.Kind]extremes // where they were needed
	universals  map[spec.Kind][]universal
}

// Plan returns a plan on which the formula, if there is one, is false; or nil, if there is no
// such plan. Where there is none, it may go on until the budget is spent, and then aborts.
func Plan(b *budget.Budget, d *spec.Domain, violate *spec.Formula) plan.Plan {
	p := newPlanner(b, d, violate)
	b.Progress = func() string { return fmt.Sprintf("%d tokens, %d conflicts", len(p.tokens), p.solver.Conflicts) }
	for round := 1; ; round++ {
		p.expandAtOnce()
		p.declareResources()
		model, refuted := p.solve()
		if model == nil {
			return nil
		}
		p.expandSome(model, refuted, round%fairRound == 0)
		if len(refuted) == 0 {
			if found := p.complete(model); found != nil {
				return found
			}
		}
	}
}

func newPlanner(b *budget.Budget, d *spec.Domain, violate *spec.Formula) *planner {
	p := &planner{
		solver:      solver.New(b),
		budget:      b,
		domain:      d,
		rules:       map[spec.Kind][]spec.Rule{},
		constrained: map[spec.Kind]bool{},
		claims:      map[claim]solver.Literal{},
		extremes:    map[spec.Kind]extremes{},
		universals:  map[spec.Kind][]universal{},
	}
	for _, r := range d.Rules {
		if r.Trigger != nil {
			p.rules[*r.Trigger] = append(p.rules[*r.Trigger], r)
			p.constrained[*r.Trigger] = true
		}
	}
	if violate != nil {
		p.constrainFor(violate, false)
	}
	for v := range d.Vars {
		p.timelines = append(p.timelines, p.newTimeline(spec.VarID(v)))
	}
	for _, r := range d.Rules {
		if r.Trigger == nil {
			p.apply(r, nil)
		}
	}
	if violate != nil {
		p.solver.Add(p.claim(claim{violate, false, zone.Origin}, nil))
	}
	return p
}

// within returns a new literal which implies that left - right lies in an interval.
func (p *planner) within(left, right zone.Point, in spec.Interval) solver.Literal {
	l := p.solver.Literal()
	p.solver.Imply(l, zone.Within(left, right, in)...)
	return l
}

// outside returns literals, each of which implies that left - right is not in an interval.
func (p *planner) outside(left, right zone.Point, in spec.Interval) (literals []solver.Literal) {
	if in.High != spec.Infinity {
		literals = append(literals, p.within(left, right, in.Above()))
	}
	if in.Low != -spec.Infinity {
		literals = append(literals, p.within(left, right, in.Below()))
	}
	return literals
}

// choice returns so many new literals, and requires one of them if the condition holds. A
// single one is the condition itself. The solver prefers the first.
func (p *planner) choice(condition solver.Literal, count int) []solver.Literal {
	if count == 1 {
		return []solver.Literal{condition}
	}
	options := make([]solver.Literal, count)
	for i := count - 1; i >= 0; i-- {
		options[i] = p.solver.Literal()
		p.solver.Add(options[i].Not(), condition)
	}
	p.solver.Add(append([]solver.Literal{condition.Not()}, options...)...)
	return options
}
