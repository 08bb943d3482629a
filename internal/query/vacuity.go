package query

import (
	"errors"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// An Effort says how far to look for vacuity.
type Effort uint8

const (
	NoEffort Effort = iota
	// Brief allows as much work as the check took, or leastVacuityWork if that is more.
	Brief
	// Thorough allows all that the question's limits do.
	Thorough
)

// Vacuity tells which parts of a property that holds do not matter: it would still
// hold with false in place of one, or with true under an odd number of negations (Beer and others, 2001).
type Vacuity struct {
	// Irrelevant lists the largest such parts.
	Irrelevant []*ast.Node
	// Effort is what was asked for.
	Effort Effort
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

// isPremise reports whether an occurrence lies on the left of an implication.
func (o *occurrence) isPremise() bool {
	for ; o.parent != nil; o = o.parent {
		if o.parent.Op() == ast.Implies && o.operand == 0 {
			return o.negative
		}
	}
	return false
}

// operands returns the occurrences directly below this one, but for those under <->, which
// are neither positive nor negative. An INVARSPEC is read as all(b). Its author wrote only b,
// so the parts of b count as occurrences, though those inside any other atom do not.
func (o *occurrence) operands() (list []*occurrence) {
	args := o.Operands()
	if o.Head().Spec == ast.InvarSpec {
		args = o.Args()
	}
	for i, arg := range args {
		if o.Op() == ast.Iff || o.Head().LTL && i == 0 {
			continue
		}
		isNegated := o.Op() == ast.Not || o.Op() == ast.Implies && i == 0
		list = append(list, &occurrence{Node: arg, parent: o, operand: i, negative: o.negative != isNegated})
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
	pool  ast.Pool
	spend *budget.Budget
	holds engine.Test
	known map[*ast.Node]bool // the verdicts so far, which stay valid if the engine starts another round
	found []*occurrence
}

// visit reports whether an occurrence has an atom other than a constant, and whether it matters.
func (v *vacuitySearch) visit(o *occurrence) (counts, matters bool) {
	v.spend.Spend(16)
	before := len(v.found)
	counts = o.Operands() == nil && o.Op() > ast.False && o.Head().Spec == ast.NoSpec
	for _, operand := range o.operands() {
		c, m := v.visit(operand)
		counts = counts || c
		matters = matters || m
	}
	if !counts || matters || o.Head().LTL || o.Head().Spec != ast.NoSpec {
		return counts, matters
	}
	hardest := v.pool.Apply(ast.False)
	if o.negative {
		hardest = v.pool.Apply(ast.True)
	}
	variant := o.replaced(&v.pool, hardest)
	if _, known := v.known[variant]; !known {
		v.known[variant] = v.holds(variant)
	}
	if v.known[variant] {
		v.found = append(v.found[:before], o)
	}
	return true, !v.known[variant]
}

// addVacuity looks for the parts that do not matter in a property that holds, given the findings for its conjuncts.
func (x *posed) addVacuity(o *Outcome, findings []finding) {
	job, work := x.aside(), int64(0)
	for _, f := range findings {
		work += f.work
	}
	if x.Vacuity == Brief {
		job.Job = job.Metered(max(work, leastVacuityWork))
	}
	o.Vacuity = &Vacuity{Effort: x.Vacuity}
	var found []*occurrence
	for i := 0; i < len(findings) && o.Vacuity.Stopped == nil; i++ {
		v := &vacuitySearch{spend: job.Start(), known: map[*ast.Node]bool{}}
		o.Vacuity.Stopped = abort.Do(func() { findings[i].solved.searchVariants(job, v) })
		found = append(found, v.found...)
	}
	// A variant may drop the guard of a fault. That says nothing about the property.
	if err := o.Vacuity.Stopped; !errors.As(err, new(*source.Error)) && !errors.As(err, new(*engine.CannotError)) &&
		!errors.Is(err, budget.ErrLimit) {
		abort.On(o.Vacuity.Stopped)
	}
	// That a premise is not needed only shows that the model does better than it must, as with a
	// generous bound. That is not worth a note that nobody has asked for.
	isTelling := x.Vacuity == Thorough
	for _, part := range found {
		isTelling = isTelling || !part.isPremise()
		if !slices.Contains(o.Vacuity.Irrelevant, part.Node) {
			o.Vacuity.Irrelevant = append(o.Vacuity.Irrelevant, part.Node)
		}
	}
	if isTelling {
		x.noteVacuity(o)
	}
	whole := *findings[0].solved
	whole.Formula = x.Formula
	whole.noteSlips(o, isTelling && found != nil)
}

func (x *posed) searchVariants(job engine.Job, v *vacuitySearch) {
	search := func(holds engine.Test) {
		v.holds = holds
		v.found = nil
		v.visit(&occurrence{Node: x.Formula})
	}
	switch {
	case x.Formula.Op() == ast.Statement:
		search(func(n *ast.Node) bool { return x.solver.RefuteCTL(job, x.plan, n.Arg()).Witness.Trace == nil })
	case x.Formula.Has(ast.HasBalance):
		search(func(n *ast.Node) bool { return x.holdsWithBalances(job, n) })
	default:
		x.solver.Variants(job, x.plan, search)
	}
}

// holdsWithBalances checks a variant. One whose balance has lost its bound on the length may
// be past deciding, and then the part that was replaced counts as one that matters.
func (x *posed) holdsWithBalances(job engine.Job, variant *ast.Node) bool {
	r, err := abort.Value(func() engine.Result {
		return x.search(job, x.plan.Instead(job.Start(), variant), engine.Goal{Complement: true, InitialOnly: true})
	})
	if err == compiler.ErrBalance || err == engine.ErrNeedsListing {
		return false
	}
	return abort.Must(r, err).Witness.Trace == nil
}

func (x *posed) noteVacuity(o *Outcome) {
	const mostNamed = 4
	v := o.Vacuity
	var parts []string
	for _, part := range v.Irrelevant[:min(len(v.Irrelevant), mostNamed)] {
		parts = append(parts, part.Label(70))
	}
	if more := len(v.Irrelevant) - len(parts); more > 0 {
		parts = append(parts, text.Count(more, "more part"))
	}
	switch fault, isFault := errors.AsType[*source.Error](v.Stopped); {
	case parts != nil:
		o.note("%s holds vacuously: it does not depend on %s", x.shortName(), strings.Join(parts, ", nor on "))
	case v.Effort == Thorough && isFault:
		o.note("%s holds, and whether vacuously is unknown: %s:%d: %s", x.shortName(), fault.File, fault.Line, fault.Msg)
	case v.Effort == Thorough && v.Stopped != nil:
		o.note("%s holds, and whether vacuously is unknown: %v", x.shortName(), v.Stopped)
	}
}

// noteSlips guesses why a property holds although its author might not expect so.
func (x *posed) noteSlips(o *Outcome, isVacuous bool) {
	root := x.Formula
	if root.Head().LTL || root.Head().Spec != ast.NoSpec {
		return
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
		} else if o.negative && h.Op == ast.Len && h.Bound > 2 && (h.Cmp == ast.Eq || h.Cmp >= ast.Gt) {
			deadline = o.Node
		}
		queue = append(queue, o.operands()...)
	}
	switch {
	case isVacuous && root.IsPredicate():
		o.note(
			"a proposition on its own means throughout a trace, so the initial state can decide this; for every state write all(%s)",
			root.Label(200))
	case isVacuous && premise != nil:
		o.note("%s means throughout; for the first state write first(%[1]s), and for the last, last(%[1]s)", premise.Label(70))
	}
	if end := x.model.deadEnd(x); deadline != nil && end != "" {
		o.note("a run that stops at the dead end %s may never reach %s, and so is never judged; %v lets it go on", end,
			deadline.Label(70), option.LoopDeadlocks)
	}
}
