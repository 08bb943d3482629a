package crosscheck

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func satProblem(t *testing.T, seed int) *problem {
	s := sample.New(seed)
	if seed%2 == 0 { // only these have an automaton
		s.Relations &^= ast.Outward
	}
	return newProblem(t, seed, valuations, s.Formula(1+s.IntN(3))+" & "+s.Formula(1+s.IntN(3)), compile.StateBased)
}

// satisfy returns the shortest word, once the reference has confirmed it.
func (p *problem) satisfy() reference.Path {
	word, err := p.word()
	if p.must(err); word == nil {
		return nil
	}
	path := pathOfWord(word)
	if e := (reference.Evaluator{Model: p.flat, Setting: reference.Word, Horizon: len(path)}); !e.Holds(p.node, path, word.From, word.To) {
		p.failf("%+v does not satisfy the formula", word)
	}
	return path
}

// shortWords lists the words of up to three letters, shortest first.
func shortWords() []reference.Path {
	list := []reference.Path{nil}
	for i := 0; len(list[i]) < 3; i++ {
		for letter := range model.State(8) {
			list = append(list, append(slices.Clone(list[i]), letter))
		}
	}
	return list[1:]
}

func TestSatisfiabilityByEnumeration(t *testing.T) {
	t.Parallel()
	all := shortWords()
	for _, seed := range testtool.Seeds(200) {
		p := satProblem(t, seed)
		e := reference.Evaluator{Model: p.flat, Setting: reference.Word, Horizon: 3}
		first := slices.IndexFunc(all, func(word reference.Path) bool {
			for to := range word {
				for from := range to + 1 {
					if e.Holds(p.node, word, from, to) {
						return true
					}
				}
			}
			return false
		})
		p.eachTuning(func(ctx context.Context, _ *knfa.Automaton) {
			if got := p.satisfy(); first >= 0 && len(got) != len(all[first]) {
				p.failf("got %v, but %v is a shortest word", got, all[first])
			}
		})
	}
}

// The automaton with no model is canonical, so every strategy gives the same.
func TestAutomataOverWords(t *testing.T) {
	t.Parallel()
	all := shortWords()
	for _, seed := range testtool.Seeds(500) {
		p := satProblem(t, 2*seed)
		n, guards, err := compile.Words(t.Context(), p.formula, nfa.Limits{})
		p.must(err)
		p.eachTuning(func(ctx context.Context, _ *knfa.Automaton) {
			other, otherGuards, err := guarded(export.Request{Question: p.question(p.node, compile.Options{})})
			if p.must(err); !reflect.DeepEqual(p.overValuations(n, guards), p.overValuations(other, otherGuards)) {
				p.failf("got %v over %q, and by default %v over %q", other, otherGuards, n, guards)
			}
		})
		explicit, e := p.overValuations(n, guards), reference.Evaluator{Model: p.flat}
		reduced, err := explicit.Reduce(t.Context(), nfa.Limits{})
		if p.must(err); !explicit.IsDeterministic() || len(reduced.Edges) != len(n.Edges) {
			p.failf("%v over %q is not minimal and deterministic", n, guards)
		}
		for _, word := range all {
			if explicit.Accepts(letters(word)) != e.Holds(p.node, word, 0, len(word)-1) {
				p.failf("the automaton is wrong on %v", word)
			}
		}
	}
}

// overValuations replaces each guard by the valuations that satisfy it.
func (p *problem) overValuations(n *nfa.NFA, guards []string) *nfa.NFA {
	explicit := &nfa.NFA{Initial: n.Initial, Accepting: n.Accepting, Edges: make([][]nfa.Edge, len(n.Edges))}
	for q, edges := range n.Edges {
		for _, e := range edges {
			guard := (*ast.Node)(testtool.Formula(p, guards[e.Letter]))
			for _, s := range p.allStates() {
				if reference.Satisfies(p.flat, guard, s) {
					explicit.Edges[q] = append(explicit.Edges[q], nfa.Edge{Letter: nfa.Letter(s), To: e.To})
				}
			}
		}
	}
	return explicit
}

// With a model, an automaton over guards must judge each trace by its labels.
func TestGuardsWithAModel(t *testing.T) {
	t.Parallel()
	seeds, refused := testtool.Seeds(300), 0
	for _, seed := range seeds {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(2+s.IntN(5), sample.Acyclic), s.Formula(1+s.IntN(3)), compile.StateBased)
		request := export.Request{Question: p.question(p.node, compile.Options{}), Subject: query.New(p.flat, ""), Letters: export.Guards}
		a, guards, err := guarded(request)
		if errors.Is(err, export.ErrNoGuards) && p.node.Relations()&ast.Outward != 0 {
			refused++
			continue
		}
		count, countErr := request.Count()
		if p.must(cmp.Or(err, countErr)); count != len(a.Edges) {
			p.failf("the count is %d of %d", count, len(a.Edges))
		}
		n, e := p.overValuations(a, guards), reference.Evaluator{Model: p.flat, Horizon: p.flat.Len()}
		for _, trace := range reference.Traces(p.flat, p.allStates(), 6) {
			if n.Accepts(letters(trace)) != e.Holds(p.node, trace, 0, len(trace)-1) {
				p.failf("the automaton is wrong on %v", trace)
			}
		}
	}
	if refused > len(seeds)/2 {
		t.Errorf("%d of %d were refused", refused, len(seeds))
	}
}
