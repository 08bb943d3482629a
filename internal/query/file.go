package query

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A file is a model whose states are all there, as its file lists them.
type file struct{ model *model.Model }

func (f file) names() *model.Model { return f.model }

func (f file) pose(q Question) *posed {
	q.Formula = compiler.Lower(q.aside().Start(), f.model, q.Formula, q.Options, nil)
	return &posed{Question: q, model: f, plan: compiler.Compile(q.aside(), f.model, q.Formula, q.Options)}
}

func (file) solve(_ *posed, use func(engine.Solver)) { use(explicit.NewSolver()) }

func (file) explain(x *posed, w engine.Witness) *explain.Explanation {
	return explain.Witness(x.aside(), x.solver, x.plan, w)
}

func (f file) annotate(x *posed, o *Outcome) {
	b := budget.Unlimited()
	isListed := map[string]bool{}
	for _, name := range append(x.Formula.WrittenNames(), f.valuesAlong(o.Witness.Path(), x.Formula.Variables())...) {
		if row := explain.NewRow(name, x.plan.Spec().StatesOf(b, f.model, name)); !isListed[row.Name] {
			isListed[row.Name] = true
			o.Names = append(o.Names, row)
		}
	}
	if !x.InitialOnly && !x.world().LinearPast() && !f.model.Reachable(b).Has(o.Witness.Trace[0]) {
		o.Unreachable = true
		o.note("the witness of %s starts in %s, which is unreachable; %v takes only the traces from an initial state",
			x.shortName(), f.model.Describe(o.Witness.Trace[0]), option.FromInitial)
	}
}

// valuesAlong returns the propositions that give some variables their values on a path.
func (f file) valuesAlong(path []model.State, variables []string) (names []*ast.Node) {
	var pool ast.Pool
	for _, variable := range variables {
		for _, v := range f.model.Values(variable) {
			if slices.ContainsFunc(path, func(s model.State) bool { return slices.Contains(f.model.Labels(s), v.Prop) }) {
				names = append(names, pool.Make(ast.Head{Op: ast.Prop, Text: f.model.Props()[v.Prop]}))
			}
		}
	}
	return names
}

func (file) remarks(*posed) []string { return nil }

func (f file) deadEnd(*posed) string {
	for _, state := range f.model.DeadEnds() {
		if f.model.Reachable(budget.Unlimited()).Has(state) {
			return f.model.Describe(state)
		}
	}
	return ""
}

func (file) fairnessAdvice() *option.Message       { return option.Sayf("%v", option.Fairness) }
func (file) verdicts() (without, with Verdict)     { return Empty, Nonempty }
func (f file) summarize(Question) (Summary, error) { return Summary{Model: f.model}, nil }
func (file) specs() ([]system.Spec, bool)          { return nil, false }

func (file) find(x *posed, goal engine.Goal) finding { return x.findBySolving(goal) }

func (file) extreme(x *posed, least, perState bool) (*posed, engine.Extreme) {
	return x, x.extremeBySolving(least, perState)
}
