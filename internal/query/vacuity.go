package query

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Vacuity tells which parts of a property that holds do not matter: it would still
// hold with each of them as hard as it can be (Beer and others, 2001).
type Vacuity struct {
	// Irrelevant lists the largest such parts.
	Irrelevant []*ast.Node
	// Slips are guesses at what was meant.
	Slips []string
	// Stopped is the limit that ended the search, if one did.
	Stopped error
}

// leastVacuityWork is the work that a search for vacuity may take however quick the
// check was. It is some milliseconds.
const leastVacuityWork = 1 << 22

// An occurrence is a place in a formula. Equal subformulas share a node, but not this.
type occurrence struct {
	*ast.Node
	parent   *occurrence
	operand  int
	negative bool
}

// operands returns the occurrences directly below one whose polarity is known. The
// atom of an INVARSPEC is looked into, as its author wrote none.
func (o *occurrence) operands() (list []*occurrence) {
	args := o.Operands()
	if o.Head().Own {
		args = o.Args()
	}
	for i, arg := range args {
		if o.Op() != ast.Iff && !(o.Head().LTL && i == 0) {
			list = append(list, &occurrence{arg, o, i, o.negative != (o.Op() == ast.Not || o.Op() == ast.Implies && i == 0)})
		}
	}
	return list
}

// replaced returns the whole formula with another part in this place.
func (o *occurrence) replaced(pool *ast.Pool, part *ast.Node) *ast.Node {
	for ; o.parent != nil; o = o.parent {
		args := slices.Clone(o.parent.Args())
		args[o.operand] = part
		part = pool.Make(o.parent.Head(), args...)
	}
	return part
}

// A vacuitySearch goes bottom-up. Every operator is monotone, so if a part matters
// then so does all above it, and only the atoms need a check when none is vacuous.
type vacuitySearch struct {
	*setting
	pool  ast.Pool
	spend *budget.Budget
	holds func(*ast.Node) bool
	known map[*ast.Node]bool // outlasts a round of the engine
	found []*ast.Node
}

// visit reports whether an occurrence has an atom that counts, and whether it matters.
func (v *vacuitySearch) visit(o *occurrence) (counts, matters bool) {
	v.spend.Spend(16)
	before := len(v.found)
	counts = o.Operands() == nil && o.Op() > ast.False && !o.Head().Own
	for _, operand := range o.operands() {
		c, m := v.visit(operand)
		counts, matters = counts || c, matters || m
	}
	if !counts || matters || o.Head().LTL || o.Head().Own {
		return counts, matters
	}
	hardest := v.pool.Apply(map[bool]ast.Op{false: ast.False, true: ast.True}[o.negative])
	variant := o.replaced(&v.pool, hardest)
	if _, known := v.known[variant]; !known {
		v.known[variant] = v.holds(variant)
	}
	if v.known[variant] {
		v.found = append(v.found[:before], o.Node)
	}
	return true, !v.known[variant]
}

// Vacuity looks for the parts that do not matter in a property that holds. With
// modest set it takes no more work than the check did, or a small floor.
func (o *Outcome) Vacuity(ctx context.Context, modest bool) (result Vacuity, err error) {
	x := *o.setting
	if x.ctx, x.Observe = ctx, nil; modest {
		x.ctx = budget.WithMeter(ctx, &budget.Meter{Limit: max(o.work, leastVacuityWork)})
	}
	v := &vacuitySearch{setting: &x, spend: x.budget(), known: map[*ast.Node]bool{}}
	if _, result.Stopped = catch(v.run); result.Stopped != nil && !errors.Is(result.Stopped, budget.ErrLimit) {
		// A variant may drop the guard of a fault. That says nothing about the property.
		if _, isFault := errors.AsType[*source.Error](result.Stopped); !isFault {
			return Vacuity{}, result.Stopped
		}
	}
	for _, n := range v.found {
		if !slices.Contains(result.Irrelevant, n) {
			result.Irrelevant = append(result.Irrelevant, n)
		}
	}
	result.Slips = x.slips(result.Irrelevant != nil)
	return result, nil
}

func (v *vacuitySearch) run() bool {
	x, spec := v.setting, v.plan.Spec()
	search := func(holds func(*ast.Node) bool) {
		v.holds, v.found = holds, nil
		v.visit(&occurrence{Node: x.Formula})
	}
	// inBackEnd gives a test for the variants that share one back end, and so all automata off the changed path.
	inBackEnd := func(use func(holds func(*ast.Node) bool)) {
		with := func(b *engine.Builder, isEmpty func(term.Term) bool) {
			use(func(n *ast.Node) bool { return isEmpty(b.Term(spec.Subplan(b.Budget, n)).Not()) })
		}
		if x.diagrams != nil {
			check(x.diagrams.Emptiness(x.ctx, x.limits, x.plan, with))
			return
		}
		check(explicit.Run(x.ctx, x.limits, x.plan, func(e *explicit.Backend) {
			with(e.Builder(), func(t term.Term) bool { return e.Shortest(t, true).Trace == nil })
		}))
	}
	switch grows := x.Formula.Relations(); {
	case x.CTL:
		search(func(n *ast.Node) bool {
			var o Outcome
			x.checkCTL(&o, n)
			return o.Trace == nil
		})
	case spec.LinearPast() && grows&ast.Past != 0, spec.LinearFuture() && grows&ast.Future != 0 && x.diagrams != nil:
		// Each variant would multiply the graph by monitors or testers of its own.
		search(func(n *ast.Node) (answer bool) {
			inBackEnd(func(holds func(*ast.Node) bool) { answer = holds(n) })
			return answer
		})
	default:
		inBackEnd(search)
	}
	return true
}

// slips guesses why a property holds although its author might not expect so.
func (x *setting) slips(isVacuous bool) (slips []string) {
	root := x.Formula
	if x.CTL || root.Head().LTL || root.Head().Own {
		return nil
	}
	var premise, deadline *ast.Node
	seen := map[occurrence]bool{}
	for queue := []*occurrence{{Node: root}}; len(queue) > 0; queue = queue[1:] {
		o := queue[0]
		key := occurrence{Node: o.Node, negative: o.negative}
		if seen[key] {
			continue
		}
		seen[key] = true
		if h := o.Head(); o.negative && h.Op.IsName() && premise == nil {
			premise = o.Node
		} else if o.negative && h.Op == ast.Len && h.Min > 2 && (h.Cmp == ast.Eq || h.Cmp >= ast.Gt) {
			deadline = o.Node
		}
		queue = append(queue, o.operands()...)
	}
	switch {
	case isVacuous && root.IsPredicate():
		slips = append(slips, fmt.Sprintf("a proposition on its own means throughout a trace, so the initial state can decide this; for every state write all(%s)", root.Label(200)))
	case isVacuous && premise != nil:
		slips = append(slips, fmt.Sprintf("%s means throughout; for the first state write first(%[1]s), and for the last, last(%[1]s)", premise.Label(70)))
	}
	if end := x.reachableDeadEnd(); deadline != nil && end != "" {
		slips = append(slips, fmt.Sprintf("a run that stops at the dead end %s may never reach %s, and so is never judged; kripke.LoopDeadlocks lets it go on", end, deadline.Label(70)))
	}
	return slips
}

func (x *setting) reachableDeadEnd() string {
	if x.subject.system != nil {
		return x.deadEnd
	}
	for _, state := range x.view.DeadEnds() {
		if x.view.Reachable(budget.Unlimited()).Has(state) {
			return x.view.Describe(state)
		}
	}
	return ""
}
