// Package explain says why a formula holds or fails on a witness, as a tree of
// claims about its subformulas and subintervals.
package explain

import (
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A PathID numbers the paths of an explanation. Path 0 holds the witness, and
// each other one is a branch.
type PathID int

// An Interval is the part of a path from one position to another, both included.
type Interval struct {
	Path     PathID
	From, To int
}

// A Claim says that a formula holds, or fails, on an interval.
type Claim struct {
	Formula  *ast.Node
	Interval Interval
	Holds    bool
	// Note says how the reasons relate to the claim, or why there are none.
	Note string
	// Binding is, for a part of a forall, the value that it is for, as in "i = 3".
	Binding string
	// Marks are the positions that a measure counts.
	Marks   []int
	Because []*Claim
}

// A Row gives the states where a proposition that matters holds.
type Row struct {
	Name string
	// Variable is what the proposition compares, if anything.
	Variable string
	// States is nil in the row of a variable that a term names.
	States model.Set
}

// NewRow returns the row of a proposition.
func NewRow(name *ast.Node, states model.Set) Row {
	row := Row{Name: name.Label(200), States: states}
	if name.Op() == ast.Compare {
		row.Variable = name.Head().Text
	} else if name.Op() == ast.Prop {
		row.Variable, _, _ = model.Assignment(name.Head().Text)
	}
	return row
}

// An Explanation is a tree of claims, with the paths that they speak of. Where
// the past is linear, every path starts at an initial state.
type Explanation struct {
	Model *model.Model
	Paths [][]model.State
	Root  *Claim
	Rows  []Row
	// If Cycle is not zero, that many states from the position Loop of the one path repeat for ever.
	Loop, Cycle int
}

// Witness explains the value on a witness of the formula that the plan was compiled from.
// It aborts if the witness is no path of the model, or too little of one for the semantics.
func Witness(job engine.Job, solver engine.Solver, plan *engine.Plan, w engine.Witness) (result *Explanation) {
	spec, iv := plan.Spec(), intervalOf(w)
	abort.On(check(spec, w.Model, w.Path(), len(w.Cycle), iv))
	along(job, solver, plan, w, func(paths engine.Paths, path []model.State) {
		result = explainOn(paths, spec, path, len(w.Cycle), iv)
	})
	return result
}

// Accepts reports whether a plan accepts the trace of a witness.
// It aborts if the witness is no path of the model.
func Accepts(job engine.Job, solver engine.Solver, plan *engine.Plan, w engine.Witness) (accepts bool) {
	iv := intervalOf(w)
	along(job, solver, plan, w, func(paths engine.Paths, path []model.State) {
		requirePath(paths, path)
		e := &explainer{backend: paths, builder: paths.Builder()}
		t := e.builder.Term(plan)
		accepts = e.builder.Accepts(e.run(t, paths.Lift(path)[iv.From:iv.To+1]))
	})
	return accepts
}

func intervalOf(w engine.Witness) Interval {
	return Interval{From: len(w.History), To: len(w.History) + len(w.Trace) - 1}
}

// along calls use with the means to run terms along a witness. A lasso is all
// that a linear future can see, so only any other witness needs the solver.
func along(job engine.Job, solver engine.Solver, plan *engine.Plan, w engine.Witness, use func(engine.Paths, []model.State)) {
	if len(w.Cycle) == 0 {
		solver.Along(job, plan, w, use)
		return
	}
	explicit.RunOnLasso(job, plan, w.Model, w.Path(), len(w.Cycle), func(e *explicit.Backend) { use(e, w.Path()) })
}

func requirePath(paths engine.Paths, path []model.State) {
	if paths.Lift(path) == nil {
		abort.With(errors.New("the trace is not a path of the model, or no fair path goes on from it"))
	}
}

// explainOn explains an interval of a path, of which the last so many states repeat for ever.
func explainOn(paths engine.Paths, spec engine.Spec, path []model.State, cycle int, iv Interval) *Explanation {
	requirePath(paths, path)
	e := &explainer{backend: paths, builder: paths.Builder(), spec: spec}
	e.result.Paths = [][]model.State{slices.Clone(path)}
	e.result.Loop = len(path) - cycle
	e.result.Cycle = cycle
	// The cycle is shown from as early as the path already follows it.
	for cycle > 0 && e.result.Loop > 0 && path[e.result.Loop-1] == path[e.result.Loop-1+cycle] {
		e.result.Loop--
	}
	e.result.Root = Claims(e, spec.Source, iv)
	e.result.Model = paths.Model()
	e.chooseRows()
	return &e.result
}

// check makes sure that the path is all that the semantics needs to know.
func check(spec engine.Spec, m *model.Model, path []model.State, cycle int, iv Interval) error {
	switch {
	case spec.Err != nil:
		return spec.Err
	case spec.Source == nil:
		return errors.New("only the automaton of a formula can be explained, and this one was combined by hand")
	case iv.To < iv.From:
		return errors.New("there is no trace to explain")
	case cycle > 0 && !spec.World.LinearFuture(),
		cycle == 0 && spec.World.LinearFuture() && spec.Source.Relations()&ast.Future != 0:
		return errors.New("a witness has a cycle just if the semantics is linear")
	case spec.World.LinearPast() && !slices.Contains(m.Init(), path[0]):
		return errors.New("where the past is linear, a witness needs its history from an initial state")
	case !m.IsPath(slices.Concat(path, path[len(path)-cycle:])):
		return errors.New("the witness is not a path of the model")
	}
	return nil
}

// Walk calls visit for each claim, before its reasons, with its depth.
func (c *Claim) Walk(visit func(c *Claim, depth int)) { c.walk(visit, 0) }

func (c *Claim) walk(visit func(*Claim, int), depth int) {
	visit(c, depth)
	for _, reason := range c.Because {
		reason.walk(visit, depth+1)
	}
}

// Decisive follows the reasons of a claim of LTL through its temporal operators,
// and returns the last claim that one of them leads to.
func (c *Claim) Decisive() *Claim {
	decisive := c
	for {
		at := slices.IndexFunc(c.Because, func(reason *Claim) bool { return reason.Because != nil && !reason.Formula.IsPredicate() })
		if c.Formula.Op() == ast.Temporal && c.Because != nil && !c.Formula.Head().Tense.IsPast() {
			decisive = c.Because[len(c.Because)-1]
		}
		if at < 0 {
			return decisive
		}
		c = c.Because[at]
	}
}

// Guilty returns the claim whose interval decides this one: that of the first modality or temporal
// operator, among the reasons with the same truth, which has a witness. With none it is the claim itself.
func (c *Claim) Guilty() *Claim {
	for reason := c; len(reason.Because) > 0; {
		next := reason.Because[len(reason.Because)-1]
		if op := reason.Formula.Op(); op == ast.Diamond || op == ast.Box || op == ast.Temporal || next.Interval != reason.Interval {
			return next
		}
		reason = next
	}
	return c
}
