package query

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// allWords is the subject where there is no model.
type allWords struct{}

var errNoModel = errors.New("this question needs a model")

func (k allWords) pose(q Question) *posed {
	abort.On(words.RequireNoModel(q.Formula))
	q.Options.Balances, q.Blame = false, false
	q.Formula = compiler.Lower(q.aside().Start(), nil, q.Formula, q.Options, nil)
	solver, simpler, err := words.NewSolver(q.Job.Start(), q.Formula, q.tuning())
	abort.On(err)
	return &posed{Question: q, model: k, plan: compiler.Compile(q.aside(), nil, simpler, q.Options), solver: solver}
}

func (allWords) solve(x *posed, use func(engine.Solver)) { use(x.solver) }

func (allWords) find(x *posed, goal engine.Goal) finding {
	f := x.findBySolving(goal)
	if f.Witness.Trace != nil && x.Formula.Head().LTL {
		// The automaton has accepted the whole word, and the formula speaks of its first position.
		f.Witness.Trace, f.Witness.Stem = f.Witness.Trace[:1], f.Witness.Trace[1:]
	}
	return f
}

func (allWords) extreme(x *posed, least, perState bool) (*posed, engine.Extreme) {
	return x, x.extremeBySolving(least, perState)
}

func (allWords) explain(x *posed, w engine.Witness) *explain.Explanation {
	return explain.Witness(x.aside(), explicit.NewSolver(), x.onWord(w), w)
}

// onWord compiles the formula for a word, which it takes for a model with one path.
func (x *posed) onWord(w engine.Witness) *engine.Plan {
	return compiler.Compile(x.aside().Job, w.Model, onOnePath(x.Formula), wordOptions)
}

// wordOptions take a model with one path for a word. Each state has one history, and the future ends where the path does.
var wordOptions = compiler.Options{AllowUnknown: true, Semantics: engine.ComputationTree}

// onOnePath returns a formula as it is evaluated under wordOptions. One of LTL must be given an interval of one state.
func onOnePath(formula *ast.Node) *ast.Node {
	if formula.Head().LTL {
		return formula.Args()[1]
	}
	return formula
}

func (allWords) summarize(Question) (Summary, error) { return Summary{}, errNoModel }
func (allWords) names() *model.Model                 { return nil }
func (allWords) remarks(*posed) []string             { return nil }
func (allWords) annotate(*posed, *Outcome)           {}
func (allWords) deadEnd(*posed) string               { return "" }
func (allWords) fairnessAdvice() *option.Message     { return nil }
func (allWords) verdicts() (without, with Verdict)   { return Unsatisfiable, Satisfiable }
func (allWords) specs() ([]system.Spec, bool)        { return nil, false }
