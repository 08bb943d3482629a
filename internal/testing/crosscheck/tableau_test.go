package crosscheck

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func op(name string, operands ...*reference.LTL) *reference.LTL {
	return &reference.LTL{Op: name, Operands: operands}
}

// randomLTL returns a formula as text and for the reference, with about the
// given number of temporal operators.
func randomLTL(s *sample.Source, temporal int) (string, *reference.LTL) {
	if temporal == 0 {
		prop := s.Pick("p", "q", "r")
		if s.IntN(3) == 0 {
			return "!" + prop, op("!", op(prop))
		}
		return prop, op(prop)
	}
	operator := s.Pick("X", "F", "G", "F", "G", "U", "R", "&", "|", "<->", "!", s.Pick("Y", "Z", "O", "H", "S", "T"), s.Pick("W", "M", "F[1,2]", "H[1,2]"))
	if !strings.Contains("&|<->!", operator) {
		temporal--
	}
	share := temporal
	if strings.Contains("URSTWM&|<->", operator) {
		share = s.IntN(temporal + 1)
	}
	left, f := randomLTL(s, share)
	right, g := randomLTL(s, temporal-share)
	if share == temporal && share <= 1 && s.IntN(3) == 0 { // a shared subformula makes eventualities meet
		right, g = "G F "+left, op("!", op("U", op("true"), op("!", op("U", op("true"), f))))
	}
	unary, binary := operator+"("+left+")", "("+left+" "+operator+" "+right+")"
	switch operator {
	case "X", "!", "Y":
		return unary, op(operator, f)
	case "Z":
		return unary, op("!", op("Y", op("!", f)))
	case "O":
		return unary, op("S", op("true"), f)
	case "H":
		return unary, op("!", op("S", op("true"), op("!", f)))
	case "T":
		return binary, op("!", op("S", op("!", f), op("!", g)))
	case "W":
		return binary, op("!", op("U", op("!", g), op("!", op("|", f, g))))
	case "M":
		return binary, op("U", g, op("&", f, g))
	case "F[1,2]":
		return unary, op("X", op("|", f, op("X", f)))
	case "H[1,2]":
		return unary, op("!", op("Y", op("|", op("!", f), op("Y", op("!", f)))))
	case "F":
		return unary, op("U", op("true"), f)
	case "G":
		return unary, op("!", op("U", op("true"), op("!", f)))
	case "R":
		return binary, op("!", op("U", op("!", f), op("!", g)))
	case "<->":
		return binary, op("|", op("&", f, g), op("&", op("!", f), op("!", g)))
	}
	return binary, op(operator, f, g)
}

// lassoModel has one path: that of a result.
func (p *problem) lassoModel(r emptiness.Result) *model.Model {
	var b kripke.Builder
	path := slices.Concat(r.Trace, r.Stem, r.Cycle)
	for i, s := range path {
		b.Edge(b.State(strconv.Itoa(i), p.model.Labels(s)...), kripke.State(i+1-(i+1)/len(path)*len(r.Cycle)))
	}
	m, err := b.Model(0)
	p.must(err)
	return (*model.Model)(m)
}

func TestLTLAgainstATableau(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(1200) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(1+s.IntN(7), sample.Total), "true", compile.Linear)
		source, f := randomLTL(s, 1+s.IntN(5))
		var err error
		p.formula, err = formula.ParseLTL(source)
		p.label += ", as LTL " + source
		p.must(err)
		if strings.Count(source, "F")+strings.Count(source, "[") > 5 {
			continue // the reference would take long
		}
		var fairness func(*model.Model) []reference.Fairness
		p.fairness, fairness = p.randomFairness(s, s.IntN(2)*s.IntN(4))
		violated := reference.SomePath(p.flat, op("!", f), fairness(p.flat))
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if r := p.check(ctx, a); (r.Trace != nil) != violated || violated && !reference.SomePath(p.lassoModel(r), op("!", f), fairness(p.lassoModel(r))) {
				p.failf("got %+v", r)
			}
		})
	}
}

// Deadlines keep several eventualities of one family open, of which some imply others.
func TestDeadlinesAgainstATableau(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(300) {
		s := sample.New(seed)
		trigger, when := randomLTL(s, 0)
		last, response := randomLTL(s, 0)
		// The response is some states in a row, each of which may be waited for.
		expression := last
		for range 1 + s.IntN(2) {
			prop, f := randomLTL(s, 0)
			expression, response = prop+" ; true* ; "+expression, op("&", f, op("X", op("U", op("true"), response)))
		}
		expression, response = "true* ; "+expression, op("U", op("true"), response)
		p := newProblem(t, seed, s.Model(1+s.IntN(5), sample.Total), fmt.Sprintf("len = 1 -> ![A](last(%s) -> <A>{%s})", trigger, expression), compile.Linear)
		some := reference.SomePath(p.flat, op("!", op("U", op("true"), op("&", when, op("!", response)))), nil)
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if r := p.check(ctx, a); (r.Trace != nil) != some {
				p.failf("got %+v", r)
			}
		})
	}
}

// Under the linear semantics, an automaton accepts a trace if some path makes it true.
func TestExpansionAgreesWithTheSearchForALasso(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(100) {
		s := sample.New(seed)
		modelText, source := s.Model(1+s.IntN(4), sample.Total), s.Formula(1+s.IntN(3))
		p := newProblem(t, seed, modelText, source, compile.Linear)
		a, err := compile.Compile(t.Context(), p.model, p.formula, compile.Options{Semantics: compile.Linear})
		p.must(err)
		n, err := a.Expand(t.Context(), knfa.FromInit, nfa.Limits{})
		p.must(err)
		for _, trace := range reference.Traces(p.flat, p.flat.Init(), 3) {
			only, err := compile.Compile(t.Context(), p.model, testtool.Formula(t, "{@"+strings.Join(p.flat.Names(trace), " ; @")+"}"), compile.Options{Semantics: compile.Linear})
			p.must(err)
			r, err := emptiness.Search(t.Context(), knfa.Intersect(a, only), knfa.FromInit, nfa.Limits{})
			if p.must(err); n.Accepts(letters(trace)) != (r.Trace != nil) {
				p.failf("on %v the search says %v", trace, r.Verdict)
			}
		}
	}
}

func TestFulfillingAnEventualityThatStartsAgain(t *testing.T) {
	for _, source := range []string{"!(G p & G X F G p)", "!(G p & G F X G p)", "!(G F(q & G p) & G p & G X F(q & G p))"} {
		p := newProblem(t, 0, "init a\na {p q} -> a\n", "true", compile.Linear)
		var err error
		p.formula, err = formula.ParseLTL(source)
		p.must(err)
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if p.check(ctx, a).Trace == nil {
				p.failf("%s holds", source)
			}
		})
	}
}
