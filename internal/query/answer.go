package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/ctl"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// An Outcome is the answer to a question.
type Outcome struct {
	Verdict emptiness.Verdict
	// Model has the states of the witness. For a program it has only those.
	Model *model.Model
	engine.Witness
	// Steps has, for a program, the valuation at each position of the witness's path,
	// with the inputs of the step from there.
	Steps []system.Valuation
	// Names gives, for a model that is no program, the states of each name in the formula.
	Names []explain.Row
	// Definitions are those of a program that the formula names.
	Definitions []*system.Definition
	// Blame is, for LTL, the claim about the position that decides the verdict.
	Blame       *explain.Claim
	Explanation *explain.Explanation
	Notes       []string
	// Engine says, for a program, which back end answered.
	Engine string

	setting *setting
	work    int64
}

// Labelled returns the model of the witness, with only the propositions that the formula names.
func (o *Outcome) Labelled() *model.Model {
	if o.Model.Program() != nil {
		return o.Model
	}
	return o.setting.plan.Labelled(budget.Unlimited())
}

// Check decides whether the model satisfies a formula.
func (s *Subject) Check(ctx context.Context, q Question) (*Outcome, error) {
	q.InitialOnly = true
	return s.decide(ctx, q, emptiness.Holds, emptiness.Violated)
}

// Search decides whether any trace satisfies a formula.
func (s *Subject) Search(ctx context.Context, q Question) (*Outcome, error) {
	return s.decide(ctx, q, emptiness.Empty, emptiness.Nonempty)
}

// decide asks the other back end too if the one that found the states runs out of memory on the question.
func (s *Subject) decide(ctx context.Context, q Question, without, with emptiness.Verdict) (o *Outcome, err error) {
	defer abort.Catch(&err)
	x := s.prepare(ctx, q, s.engine, false)
	o, err = catch(func() *Outcome { return s.decideOn(x, without, with) })
	if !budget.Exhausted(err, budget.Memory) || s.system == nil || s.engine == Explicit || s.engine == Symbolic {
		return o, err
	}
	other := Symbolic
	if x.diagrams != nil {
		other = Explicit
	}
	second, secondErr := catch(func() *Outcome { return s.decideOn(s.prepare(ctx, q, other, false), without, with) })
	if secondErr != nil {
		return nil, err
	}
	return second, nil
}

func (s *Subject) decideOn(x *setting, without, with emptiness.Verdict) *Outcome {
	ctx, q, meter := x.ctx, x.Question, new(budget.Meter)
	o := &Outcome{Verdict: without, Model: x.view, setting: x}
	if x.diagrams != nil {
		o.Engine = "symbolic; the reachable states took " + x.symbolic.Statistics.String()
	} else if s.system != nil {
		o.Engine = "explicit, on " + text.Count(x.listed.Len(), "state")
	}
	x.ctx = budget.WithMeter(ctx, meter)
	var hasStart bool
	switch {
	case q.CTL:
		hasStart = x.checkCTL(o, x.Formula)
	case x.diagrams != nil:
		w := must(x.diagrams.Shortest(x.observed(), x.limits, x.plan, with == emptiness.Violated, q.InitialOnly))
		hasStart = x.diagrams.HasInitial()
		x.record(o, w)
	default:
		hasStart = x.searchListed(o, with == emptiness.Violated)
	}
	x.ctx, o.work = ctx, meter.Spent
	if o.Trace != nil {
		o.Verdict = with
		x.describe(o)
	}
	x.remark(o, hasStart)
	return o
}

func (x *setting) searchListed(o *Outcome, complement bool) (hasStart bool) {
	check(explicit.Run(x.observed(), x.limits, x.plan, func(e *explicit.Backend) {
		t := e.Term(x.plan)
		if complement {
			t = t.Not()
		}
		o.Witness, hasStart = e.Shortest(t, x.InitialOnly), len(e.StartStates(true)) > 0
	}))
	return hasStart
}

func (x *setting) checkCTL(o *Outcome, root *ast.Node) (hasStart bool) {
	b, started := x.budget(), time.Now()
	b.Where = func() string { return "in the fixpoints of " + root.Label(70) }
	var found *ctl.Counterexample
	stats := engine.Stats{Round: 1, Alphabet: "fixpoints over listed states"}
	if x.diagrams != nil {
		sets := x.diagrams.Sets(b, x.world())
		found, hasStart = ctl.Check(sets, x.subject.system, sets.Fair(), root), x.diagrams.HasInitial()
		stats.Alphabet = "fixpoints over " + sets.Statistics().String()
	} else {
		sets := explicit.NewSets(b, x.world())
		fair := share(x.subject, b, x.subject.fairStates, fairnessKey(x.world()), func() model.Set {
			return sets.Always(sets.Not(bitset.New[model.State](x.view.Len())))
		})
		found, hasStart = ctl.Check(sets, x.subject.system, fair, root), slices.ContainsFunc(x.view.Init(), fair.Has)
	}
	if stats.Time = time.Since(started); x.Observe != nil {
		x.Observe(stats)
	}
	if found != nil && found.Unshown != nil {
		o.Notes = append(o.Notes, fmt.Sprintf("the failure rests on several branches, and the counterexample shows one: it leaves out those that decide %s", found.Unshown.Label(70)))
	}
	if found != nil && found.Loop < 0 {
		x.record(o, symbolic.Witness{Path: found.Path, To: len(found.Path), Loop: -1})
	} else if found != nil { // the trace is the stem, or else one round of the cycle
		path := found.Path
		if found.Loop == 0 {
			path, found.Loop = append(path, path[0]), 1
		}
		x.record(o, symbolic.Witness{Path: path, To: found.Loop, Loop: found.Loop})
	}
	return hasStart
}

// record makes a path of a program the witness.
func (x *setting) record(o *Outcome, w symbolic.Witness) {
	if w.Path == nil {
		return
	}
	path, end := w.Path, len(w.Path)
	for w.Loop >= 0 && w.Loop < w.To { // the cycle starts after the trace
		path, w.Loop = append(path, path[w.Loop]), w.Loop+1
	}
	if w.Loop >= 0 {
		end = w.Loop
	}
	steps := model.NewFragment(x.subject.system, system.StatePart|system.InputPart)
	numbers := steps.AddPath(path, false)
	o.Witness = engine.Witness{History: numbers[:w.From], Trace: numbers[w.From:w.To], Stem: numbers[w.To:end]}
	if w.Loop >= 0 {
		o.Cycle = numbers[end:]
		o.Witness = o.Tightened()
	}
	o.Steps = nil
	for _, state := range o.Path() {
		o.Steps = append(o.Steps, steps.Valuation(state))
	}
	states, closed := model.NewFragment(x.subject.system, x.part), o.Steps
	if o.Cycle != nil {
		closed = append(slices.Clip(closed), closed[len(closed)-len(o.Cycle)])
	}
	o.Witness = o.Along(states.AddPath(closed, x.InitialOnly || x.world().LinearPast()))
	o.Model = states.Model()
}

// describe adds what people need to follow a witness.
func (x *setting) describe(o *Outcome) {
	found, spec := o.Witness, x.plan.Spec()
	if x.subject.system != nil {
		o.Definitions = x.subject.system.Mentions(x.Formula).Definitions
	}
	if x.subject.system != nil && o.Steps == nil {
		w := symbolic.Witness{From: len(found.History), To: len(found.History) + len(found.Trace), Loop: -1}
		if found.Cycle != nil {
			w.Loop = w.To + len(found.Stem)
		}
		w.Path = listing.Path(x.budget(), x.view, found.Path(), w.Loop)
		x.record(o, w)
	} else if x.subject.system == nil {
		for _, name := range x.Formula.Names() {
			o.Names = append(o.Names, explain.Row{Name: name.Label(200), States: spec.StatesOf(x.budget(), x.view, name)})
		}
	}
	err := abort.Guard(func() error {
		x.explain(o, found)
		return nil
	})
	switch {
	case !errors.Is(err, budget.ErrLimit):
		check(err)
	case x.Explain: // The verdict stands.
		o.Notes = append(o.Notes, "there is no explanation: "+err.Error())
	}
	if x.Formula.Head().Own && x.Formula.Op() == ast.All && x.subject.system.IsObserving() {
		x.addSuccessor(o)
	}
}

func (x *setting) explain(o *Outcome, found engine.Witness) {
	switch {
	case x.CTL || !x.Explain && !(x.Formula.Head().LTL && x.Blame):
	case o.Cycle != nil:
		o.Explanation = must(explain.Part(x.ctx, x.limits, x.plan, o.Model, o.Path(), len(o.Cycle), explain.IntervalOf(o.Witness)))
	case x.diagrams != nil:
		o.Explanation = x.explainAlong(o.Steps, explain.IntervalOf(o.Witness))
	default:
		o.Explanation = must(explain.Trace(x.ctx, x.limits, x.plan, found))
	}
	if x.Formula.Head().LTL && o.Explanation != nil {
		if o.Blame = o.Explanation.Root.Decisive(); !x.Explain {
			o.Explanation = nil
		}
	}
}

// addSuccessor shows where the step leads that breaks an invariant about next values.
func (x *setting) addSuccessor(o *Outcome) {
	if next := listing.Successor(x.budget(), x.subject.system, o.Steps[len(o.Steps)-1]); next != nil {
		x.record(o, symbolic.Witness{Path: append(o.Steps, next), To: len(o.Steps), Loop: -1})
	}
}

func (x *setting) explainAlong(path []system.Valuation, iv explain.Interval) (e *explain.Explanation) {
	plan := x.plan.WithBranchingFuture()
	check(x.diagrams.Along(x.ctx, x.limits, plan, path, func(paths engine.Paths, path []model.State) {
		e = explain.On(paths, plan.Spec(), path, 0, iv)
	}))
	return e
}

func (x *setting) remark(o *Outcome, hasStart bool) {
	fairness := x.world().Fairness
	switch assumes := fairness != nil && fairness.Conditions != nil; {
	case !hasStart && fairness == nil:
		o.Notes = append(o.Notes, "the model has no initial state, so every property holds vacuously")
	case !hasStart:
		o.Notes = append(o.Notes, "no infinite fair path starts at an initial state, so every property about such paths holds vacuously")
	case o.Verdict == emptiness.Violated && o.Cycle != nil && !assumes && (x.CTL || rewrite.IsLiveness(budget.Unlimited(), x.plan.Spec().Formula)):
		how := "compile.Options.Fairness"
		if x.subject.system != nil {
			how = "FAIRNESS or COMPASSION in the model, or " + how + ","
		}
		o.Notes = append(o.Notes, fmt.Sprintf("the counterexample puts something off for ever; if its loop is unrealistic, %s can assume fairness", how))
	}
}
