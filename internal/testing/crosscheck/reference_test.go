package crosscheck

import (
	"context"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/descriptor"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// agree holds the automaton, its complement, eval and the search against an
// oracle, on a list of traces. The list is shortest first, and lacks a trace
// only if it is longer than all, or behaves like one in the list.
func (p *problem) agree(from knfa.From, traces []reference.Path, holds func(reference.Path) bool) {
	p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
		positive, err := a.Expand(ctx, from, nfa.Limits{})
		p.must(err)
		negative, err := knfa.Complement(a).Expand(ctx, from, nfa.Limits{})
		p.must(err)
		for _, trace := range traces {
			if want := holds(trace); positive.Accepts(letters(trace)) != want || negative.Accepts(letters(trace)) == want {
				p.failf("on %v the oracle says %v, the automaton %v, and its complement %v", trace, want, positive.Accepts(letters(trace)), negative.Accepts(letters(trace)))
			}
		}
		longest := traces[len(traces)-1]
		accepts, err := a.Accepts(ctx, longest, from, nfa.Limits{})
		if p.must(err); accepts != holds(longest) {
			p.failf("Accepts(%v) = %v", longest, accepts)
		}

		found, err := emptiness.Search(ctx, a, from, nfa.Limits{})
		p.must(err)
		p.requirePath(found.Trace, from == knfa.FromInit)
		p.requireShortest("witness", found.Trace, traces, holds)
		initial := slices.DeleteFunc(slices.Clone(traces), func(trace reference.Path) bool { return !slices.Contains(p.flat.Init(), trace[0]) })
		p.requireShortest("counterexample", p.check(ctx, a).Trace, initial, func(trace reference.Path) bool { return !holds(trace) })
	})
}

func (p *problem) requireShortest(what string, got reference.Path, traces []reference.Path, qualifies func(reference.Path) bool) {
	if got != nil && !qualifies(got) {
		p.failf("%v is no %s", got, what)
	}
	if i := slices.IndexFunc(traces, qualifies); i >= 0 && len(got) != len(traces[i]) {
		p.failf("the %s is %v, but %v is a shortest one", what, got, traces[i])
	}
}

func (p *problem) agreeWithReference(setting reference.Setting, length int) {
	e := reference.Evaluator{Model: p.flat, Setting: setting, Horizon: p.flat.Len()}
	from, starts := knfa.FromAny, p.allStates()
	if setting == reference.Tree {
		from, starts = knfa.FromInit, p.flat.Init()
	}
	p.agree(from, reference.Traces(p.flat, starts, length), func(trace reference.Path) bool { return e.Holds(p.node, trace, 0, len(trace)-1) })
}

func TestStateBasedOnAcyclicModels(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(500) {
		s := sample.New(seed)
		s.Names = true
		newProblem(t, seed, s.Model(2+s.IntN(7), sample.Acyclic), s.Formula(1+s.IntN(4)), compile.StateBased).agreeWithReference(reference.Branching, 8)
	}
}

func TestComputationTreeOnAcyclicModels(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(400) {
		s := sample.New(seed)
		newProblem(t, seed, s.Model(2+s.IntN(7), sample.Acyclic), s.Formula(1+s.IntN(4)), compile.ComputationTree).agreeWithReference(reference.Tree, 8)
	}
}

func TestRewritingByLengths(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(400) {
		s := sample.New(seed)
		s.Lengths = true
		newProblem(t, seed, s.Model(5+s.IntN(4), sample.Acyclic), s.Formula(1+s.IntN(3)), compile.StateBased).agreeWithReference(reference.Branching, 8)
	}
}

func TestInwardFormulasOnCyclicModels(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(300) {
		s := sample.New(seed)
		s.Relations = sample.Every &^ ast.Outward
		newProblem(t, seed, s.Model(1+s.IntN(4), sample.Cyclic), s.Formula(1+s.IntN(4)), compile.StateBased).agreeWithReference(reference.Branching, 6)
	}
}

// Under a linear past, a witness from any state comes with its history.
func TestWitnessesWithAHistory(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(200) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(2+s.IntN(6), sample.Acyclic), s.Formula(1+s.IntN(3)), compile.ComputationTree)
		e := reference.Evaluator{Model: p.flat, Setting: reference.Tree, Horizon: p.flat.Len()}
		shortest := 0
		for _, path := range reference.Traces(p.flat, p.flat.Init(), p.flat.Len()) {
			for from := range path {
				if length := len(path) - from; (shortest == 0 || length < shortest) && e.Holds(p.node, path, from, len(path)-1) {
					shortest = length
				}
			}
		}
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			r, err := emptiness.Search(ctx, a, knfa.FromAny, nfa.Limits{})
			p.must(err)
			path := slices.Concat(r.History, r.Trace)
			if p.requirePath(path, true); len(r.Trace) != shortest || shortest > 0 && !e.Holds(p.node, path, len(r.History), len(path)-1) {
				p.failf("got %+v; a shortest witness has %d states", r, shortest)
			}
		})
	}
}

func TestBranchingPastOnCyclicModelsByDescriptors(t *testing.T) {
	t.Parallel()
	seeds, decided := testtool.Seeds(400), 0
	for _, seed := range seeds {
		s := sample.New(seed)
		s.Homogeneous, s.Relations = true, ast.SetOf(ast.A, ast.Abar, ast.B, ast.Bbar, ast.E, ast.Ebar)
		p := newProblem(t, seed, s.Model(2+s.IntN(2), sample.Total), s.Pick("<Ebar>", "[Ebar]", "")+s.Formula(1+s.IntN(4)), compile.StateBased)
		if oracle, ok := descriptor.New(p.flat, nestingOfBE(p.node), 120); ok {
			decided++
			p.agree(knfa.FromAny, oracle.Representatives, func(trace reference.Path) bool { return oracle.Holds(p.node, trace) })
		}
	}
	if decided < len(seeds)/2 {
		t.Errorf("the oracle decided only %d of %d cases", decided, len(seeds))
	}
}

func nestingOfBE(n *ast.Node) (depth int) {
	for _, operand := range n.Operands() {
		depth = max(depth, nestingOfBE(operand))
	}
	if h := n.Head(); (h.Op == ast.Diamond || h.Op == ast.Box) && (h.Rel == ast.B || h.Rel == ast.E) {
		depth++
	}
	return depth
}
