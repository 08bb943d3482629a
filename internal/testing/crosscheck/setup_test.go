package crosscheck

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// tunings force each strategy of the engine on inputs of any size.
var tunings = []struct {
	name   string
	change func(*engine.Tuning)
}{
	{"default", func(*engine.Tuning) {}},
	{"all lazy", func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.MaxSizeLimit, t.Tables.WorkPerEdge, t.FewProps, t.LassoNodes = 1, 1, 0, 0, 1
	}},
	{"lazy and deterministic", func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.MaxSizeLimit, t.Tables.WorkPerEdge, t.Terms.SplitWidth, t.Search.AntichainScan, t.SubsumedCubes, t.LengthCases = 1, 1, 0, 0, 0, 0, 0
	}},
	{"tiny tables", func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.MaxSizeLimit, t.Tables.WorkPerEdge, t.Terms.SplitWidth, t.Search.AntichainScan = 24, 24, 2, 2, 1
	}},
	{"many rounds", func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.Growth, t.LazyWork, t.Tables.LazyShare = 2, 2, 1, 0
	}},
	{"on demand, hashed", func(t *engine.Tuning) { t.EagerPairs, t.Search.DenseCells, t.FewProps, t.LengthCases = 0, 0, 2, 1 }},
	{"few dense rows", func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.MaxSizeLimit, t.Search.DenseCells, t.LassoNodes = 60, 60, 12, 2
	}},
	{"short proofs of inclusion", func(t *engine.Tuning) {
		t.Terms.InclusionPairs, t.Search.DenseRows, t.Terms.IndexedLetters, t.SmallDFA, t.DFAGrowth = 1, 1, 0, 1, 0
	}},
	{"little effort", func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.JoinEffort, t.Tables.RoundEffort, t.Tables.AttemptEdges, t.Terms.InclusionPairs, t.Terms.InclusionWork, t.Terms.WorkPerDrop = 16, 1, 2, 1, 2, 12, 1
	}},
	{"guards with a model", func(t *engine.Tuning) {
		t.MaxLetters, t.Terms.CollectFrom, t.Terms.ChainedDiagrams, t.Tables.JoinCandidates = 0, 0, 1, 2
	}},
	{"guards and letters mixed", func(t *engine.Tuning) {
		t.MaxLetters, t.Tables.SizeLimit, t.Tables.MaxSizeLimit, t.Terms.CollectFrom = 4, 40, 40, 0
	}},
}

// A problem is a model and a formula, with what is needed to report on them.
type problem struct {
	*testing.T
	label     string
	model     *kripke.Model
	flat      *model.Model
	formula   *formula.Formula
	node      *ast.Node
	semantics compile.Semantics
	fairness  *formula.Fairness
	// The thresholds and the back end that the test in hand forces.
	tuning  *engine.Tuning
	backend query.Backend
}

func (p *problem) options() compile.Options {
	return compile.Options{Semantics: p.semantics, AllowUnknown: true, Fairness: p.fairness}
}

func retuned(change func(*engine.Tuning)) *engine.Tuning {
	tuning := *engine.DefaultTuning()
	change(&tuning)
	return &tuning
}

func (p *problem) question(n *ast.Node, opts compile.Options) query.Question {
	return query.Question{
		Job: engine.NewJob(p.Context(), nfa.Limits{}), Formula: n, Backend: p.backend,
		Options: compiler.Options{Semantics: engine.Semantics(opts.Semantics), AllowUnknown: opts.AllowUnknown, Fairness: (*ast.Fairness)(opts.Fairness), Tuning: p.tuning},
	}
}

// explained is question, with an explanation of the witness.
func (p *problem) explained(n *ast.Node, opts compile.Options) query.Question {
	q := p.question(n, opts)
	q.Explain = true
	return q
}

func (p *problem) explain(a *knfa.Automaton, w engine.Witness) (*explain.Explanation, error) {
	w.Model = p.flat
	return abort.Value(func() *explain.Explanation {
		return explain.Witness(engine.Job{}, explicit.NewSolver(), (*engine.Plan)(a), w)
	})
}

// word is emptiness.Satisfy under the thresholds in hand.
func (p *problem) word() (*emptiness.Word, error) {
	o, err := query.AllWords().Search(p.question(p.node, compile.Options{}))
	if err != nil || o.Witness.Trace == nil {
		return nil, err
	}
	word := &emptiness.Word{From: len(o.Witness.History), To: len(o.Witness.History) + len(o.Witness.Trace) - 1}
	for _, s := range o.Witness.Path() {
		word.Letters = append(word.Letters, o.Witness.Model.LabelNames(s))
	}
	return word, nil
}

// guarded returns the automaton of a request, with the text of its letters.
func guarded(r export.Request) (n *nfa.NFA, guards []string, err error) {
	a, err := r.Build()
	for l := range nfa.Letter(a.Alphabet.Size) {
		guards = append(guards, a.Alphabet.Name(l))
	}
	return a.NFA, guards, err
}

func newProblem(t *testing.T, seed int, modelText, formulaText string, semantics compile.Semantics) *problem {
	p := &problem{T: t, model: testtool.Model(t, modelText), formula: testtool.Formula(t, formulaText), semantics: semantics}
	p.flat, p.node = (*model.Model)(p.model), (*ast.Node)(p.formula)
	p.label = fmt.Sprintf("seed %d, semantics %d\n%s%s", seed, semantics, modelText, formulaText)
	return p
}

func (p *problem) failf(format string, args ...any) {
	p.Helper()
	p.Fatalf("%s\n%s", fmt.Sprintf(format, args...), p.label)
}

func (p *problem) must(err error) {
	p.Helper()
	if err != nil {
		p.failf("%v", err)
	}
}

// eachTuning compiles the formula and runs a test under each tuning. Then it holds
// the back ends for programs against the default one.
func (p *problem) eachTuning(test func(context.Context, *knfa.Automaton)) {
	label := p.label
	for _, tuning := range tunings {
		p.tuning, p.label = retuned(tuning.change), tuning.name+", "+label
		a, err := abort.Value(func() *engine.Plan {
			return compiler.Compile(budget.Job{}, p.flat, (*ast.Node)(p.formula), p.question(p.node, p.options()).Options)
		})
		p.must(err)
		test(p.Context(), (*knfa.Automaton)(a))
	}
	p.label, p.tuning = label, nil
	if a, err := compile.Compile(p.Context(), p.model, p.formula, p.options()); err == nil {
		p.onPrograms(p.check(p.Context(), a))
	}
}

func (p *problem) check(ctx context.Context, a *knfa.Automaton) emptiness.Result {
	result, err := emptiness.Check(ctx, a, nfa.Limits{})
	p.must(err)
	if (result.Verdict == emptiness.Holds) != (result.Trace == nil) {
		p.failf("%v with the trace %v", result.Verdict, result.Trace)
	}
	p.requirePath(slices.Concat(result.Trace, result.Stem, result.Cycle, result.Cycle), true)
	return result
}

func (p *problem) requirePath(path reference.Path, initial bool) {
	p.Helper()
	for i, s := range path {
		if i == 0 && initial && !slices.Contains(p.flat.Init(), s) || i > 0 && !p.flat.HasEdge(path[i-1], s) {
			p.failf("%v is not a path", path)
		}
	}
}

func (p *problem) allStates() []model.State { return model.States(budget.Unlimited(), p.flat.Len()) }

func letters(trace reference.Path) []nfa.Letter {
	word := make([]nfa.Letter, len(trace))
	for i, s := range trace {
		word[i] = nfa.Letter(s)
	}
	return word
}

// unroll writes a lasso out to the given length.
func unroll(stem, cycle reference.Path, length int) reference.Path {
	path := slices.Clone(stem)
	for len(path) < length {
		path = append(path, cycle...)
	}
	return path
}

// valuations has a state for each set of p, q and r, numbered by its bits.
const valuations = "props p q r\ninit 0\n0 {}\n1 {p}\n2 {q}\n3 {p q}\n4 {r}\n5 {p r}\n6 {q r}\n7 {p q r}\n"

func pathOfWord(word *emptiness.Word) reference.Path {
	path := make(reference.Path, len(word.Letters))
	for i, letter := range word.Letters {
		for bit, prop := range []string{"p", "q", "r"} {
			if slices.Contains(letter, prop) {
				path[i] |= 1 << bit
			}
		}
	}
	return path
}
