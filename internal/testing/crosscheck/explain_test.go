package crosscheck

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// requireTrue checks each claim as JSON has it, and that the interval under a
// modality stands in its relation.
func (p *problem) requireTrue(x *explain.Explanation, e *reference.Evaluator, paths []reference.Path) {
	var visit func(claim report.Node)
	visit = func(claim report.Node) {
		n := (*ast.Node)(testtool.Formula(p, claim.Formula))
		if e.Holds(n, paths[claim.Path], claim.From, claim.To) != claim.Holds {
			p.failf("a false claim: %+v on %v", claim, paths[claim.Path])
		}
		for _, reason := range claim.Because {
			if h := n.Head(); (h.Op == ast.Diamond || h.Op == ast.Box) && !e.Leads(h.Rel, h.Times, paths[claim.Path], claim.From, claim.To, paths[reason.Path], reason.From, reason.To) {
				p.failf("%v does not lead from %+v to %+v in %v", h.Rel, claim, reason, paths)
			}
			visit(reason)
		}
	}
	visit(report.NewTree(x).Node)
	answer := report.Answer{Outcome: &query.Outcome{Explanation: x}}
	for line := range strings.SplitSeq(answer.Timeline(false), "\n") {
		if text.Width(line) > 80 {
			p.failf("a line is too wide: %s", line)
		}
	}
}

func TestExplanationsAreTrue(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(450) {
		s, semantics := sample.New(seed), compile.Semantics(seed%3)
		modelText := s.Model(3+s.IntN(6), sample.Acyclic)
		if semantics == compile.Linear {
			modelText = s.Model(1+s.IntN(4), sample.Total)
		}
		p := newProblem(t, seed, modelText, s.Pick("", "len > 2 & ")+s.Formula(1+s.IntN(3)), semantics)
		if semantics == compile.Linear && p.formula.Classify().ModalDepth > 2 {
			continue
		}
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			witness, err := emptiness.Search(ctx, a, knfa.FromAny, nfa.Limits{})
			p.must(err)
			for _, r := range []emptiness.Result{witness, p.check(ctx, a)} {
				if r.Trace == nil {
					continue
				}
				x, err := p.explain(a, engine.Witness{History: r.History, Trace: r.Trace, Stem: r.Stem, Cycle: r.Cycle})
				if p.must(err); x.Root.Holds != (r.Verdict == emptiness.Nonempty) {
					p.failf("the root of the explanation contradicts %+v", r)
				}
				for _, path := range x.Paths {
					p.requirePath(path, semantics != compile.StateBased)
				}
				e, paths := &reference.Evaluator{Model: p.flat, Setting: reference.Setting(semantics), Horizon: p.flat.Len()}, slices.Clone(x.Paths)
				if semantics == compile.Linear {
					e, paths[0] = p.onLasso(slices.Concat(r.History, r.Trace, r.Stem), r.Cycle, len(x.Paths[0]))
					if len(paths) > 1 || !slices.Equal(paths[0][:len(x.Paths[0])], x.Paths[0]) {
						p.failf("the paths %v leave the lasso of %+v", x.Paths, r)
					}
				}
				p.requireTrue(x, e, paths)
			}
		})
	}
}

func TestExplanationsOfWordsAreTrue(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(200) {
		p := satProblem(t, seed)
		word, err := emptiness.Satisfy(t.Context(), p.formula, nfa.Limits{})
		if p.must(err); word == nil {
			continue
		}
		o, err := query.AllWords().Search(p.explained(p.node, compile.Options{}))
		p.must(err)
		x := o.Explanation
		if len(x.Paths) != 1 || !x.Root.Holds {
			p.failf("the explanation leaves the word, or denies the formula: %+v", x)
		}
		p.requireTrue(x, &reference.Evaluator{Model: p.flat, Setting: reference.Word, Horizon: len(word.Letters)}, []reference.Path{pathOfWord(word)})
	}
}
