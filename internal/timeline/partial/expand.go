package partial

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// expand applies to a token all that is required of every token of its kind.
func (p *planner) expand(t *token) {
	t.expanded = true
	for _, other := range t.twins {
		other.token.covered = solver.True
	}
	if _, known := p.extremes[t.kind]; !known && t.isRecursive() {
		p.addExtremes(t.kind)
	}
	// A universal that arises from here on finds the token expanded, and applies itself.
	for _, u := range p.universals[t.kind] {
		u(t)
	}
	for _, r := range p.rules[t.kind] {
		p.apply(r, t)
	}
}

// apply requires a statement of a rule, with a new token for each name but the trigger.
func (p *planner) apply(r spec.Rule, trigger *token) {
	condition := solver.True
	if trigger != nil {
		condition = trigger.present
	}
	for i, chosen := range p.choice(condition, len(r.Statements)) {
		var tokens []*token
		for name, k := range r.Statements[i].Names {
			if name == 0 && trigger != nil {
				tokens = append(tokens, trigger)
				continue
			}
			tokens = append(tokens, p.newToken(k, chosen, trigger))
			if trigger != nil && p.domain.Future {
				p.solver.Imply(chosen, zone.Within(tokens[name].start, trigger.start, spec.Always)...)
			}
		}
		point := func(t spec.Term) zone.Point {
			if t.Side == spec.Constant {
				return zone.Origin
			}
			return tokens[t.Name].at(t.Side)
		}
		for _, a := range r.Statements[i].Atoms {
			shift := a.Right.Time - a.Left.Time
			in := a.In.Plus(spec.Interval{Low: shift, High: shift})
			p.solver.Imply(chosen, zone.Within(point(a.Left), point(a.Right), in)...)
		}
	}
}

// eagerTokens is the size up to which tokens are expanded before the solver asks. Tests
// make it zero.
var eagerTokens = 400

// expandAtOnce expands the new tokens that are sure or likely to be present, which saves a round
// for each. It leaves the recursive ones to the solver, as expanding those might go on for ever.
func (p *planner) expandAtOnce() {
	for ; p.looked < len(p.tokens) && len(p.tokens) < eagerTokens; p.looked++ {
		if t := p.tokens[p.looked]; !t.expanded && !t.isRecursive() && (t.isLikely || p.solver.IsCertain(t.present)) {
			p.expand(t)
		}
	}
}

// isRecursive reports whether a token of the same kind has led to this one.
func (t *token) isRecursive() bool {
	ancestor := t.askedBy
	for ancestor != nil && ancestor.kind != t.kind {
		ancestor = ancestor.askedBy
	}
	return ancestor != nil
}

// extremes are the first and the last token of a kind.
type extremes struct{ first, last *token }

// addExtremes adds the first and the last token of a kind. A plan is finite, so it has both if
// it has any. That refutes rules by which every token needs a later one, or an earlier one.
func (p *planner) addExtremes(k spec.Kind) {
	present := p.solver.Literal()
	first := p.newToken(k, present, nil)
	last := p.newToken(k, present, nil)
	p.extremes[k] = extremes{first, last}
	for _, t := range p.timelines[k.Var].tokens {
		p.keepBetweenExtremes(t)
	}
}

func (p *planner) keepBetweenExtremes(t *token) {
	if e, known := p.extremes[t.kind]; known {
		afterFirst := zone.Within(t.rank, e.first.rank, spec.Always)
		beforeLast := zone.Within(e.last.rank, t.rank, spec.Always)
		p.solver.Add(t.present.Not(), e.first.present)
		p.solver.Imply(t.present, slices.Concat(afterFirst, beforeLast)...)
	}
}

// solve assumes that expanded tokens cover the others, and withdraws each set of those
// assumptions that is refuted. It returns a solution and the tokens of the withdrawn
// assumptions, or nil if there is no solution even with no assumption.
func (p *planner) solve() (_ *solver.Model, refuted []*token) {
	var assumptions []solver.Literal
	about := map[solver.Literal]*token{}
	for _, t := range p.tokens {
		if !t.expanded {
			p.cover(t)
			assumptions = append(assumptions, t.covered)
			about[t.covered] = t
		}
	}
	for {
		model, core := p.solver.Solve(assumptions)
		if len(core) == 0 {
			return model, refuted
		}
		for _, l := range core {
			refuted = append(refuted, about[l])
			about[l] = nil
		}
		p.budget.Spend(4 * len(assumptions))
		assumptions = slices.DeleteFunc(assumptions, func(l solver.Literal) bool { return about[l] == nil })
	}
}

// cover gives a token the literal which says that it is absent or the same as an expanded one,
// unless the one that it has still names all of those.
func (p *planner) cover(t *token) {
	if t.covered != solver.True {
		return
	}
	t.covered = p.solver.Literal()
	clause := []solver.Literal{t.covered.Not(), t.present.Not()}
	for _, other := range t.twins {
		if other.token.expanded {
			clause = append(clause, other.same)
		}
	}
	p.solver.Add(clause...)
}

// Expanding only the tokens that solutions use may follow one endless line of choices, so
// every fairRound-th round also expands the oldest token of each kind with a refuted one.
const fairRound = 4

// expandSome expands each refuted token that is present in a solution, and is not the same there
// as an expanded one.
func (p *planner) expandSome(m *solver.Model, refuted []*token, isFair bool) {
	kinds := map[spec.Kind]bool{} // whose oldest token is still to be expanded
	isExpandedTwin := func(other twin) bool { return other.token.expanded && m.Holds(other.same) }
	for _, t := range refuted {
		kinds[t.kind] = isFair
		if m.Holds(t.present) && !slices.ContainsFunc(t.twins, isExpandedTwin) {
			p.expand(t)
		}
	}
	for _, t := range p.tokens {
		if kinds[t.kind] && !t.expanded {
			kinds[t.kind] = false
			p.expand(t)
		}
	}
}
