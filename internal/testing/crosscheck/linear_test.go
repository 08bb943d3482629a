package crosscheck

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// onLasso returns an evaluator, and a lasso written out so far that no modality
// of the problem's formula sees its end from a position below reach. The
// horizon is several rounds of the cycle more than a sample formula can count.
func (p *problem) onLasso(stem, cycle reference.Path, reach int) (*reference.Evaluator, reference.Path) {
	horizon := len(stem) + 3*len(cycle) + 12
	length := reach + horizon*p.formula.Classify().ModalDepth + 1
	return &reference.Evaluator{Model: p.flat, Setting: reference.Word, Horizon: horizon}, unroll(stem, cycle, length)
}

func TestLinearByLassos(t *testing.T) {
	t.Parallel()
	const longestLasso, longestInterval = 5, 5
	for _, seed := range testtool.Seeds(200) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(1+s.IntN(4), sample.Total), s.Formula(1+s.IntN(3)), compile.Linear)
		if p.formula.Classify().ModalDepth > 3 {
			continue
		}
		shortest := longestInterval + 1
		for _, path := range reference.Traces(p.flat, p.flat.Init(), longestLasso) {
			for loop := range path {
				if !p.flat.HasEdge(path[len(path)-1], path[loop]) {
					continue
				}
				e, word := p.onLasso(path[:loop], path[loop:], longestInterval)
				for length := 1; length < shortest; length++ {
					if !e.Holds(p.node, word, 0, length-1) {
						shortest = length
					}
				}
			}
		}
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			r := p.check(ctx, a)
			if shortest <= longestInterval && (r.Trace == nil || len(r.Trace) > shortest) {
				p.failf("got %+v, but a lasso fails after %d states", r, shortest)
			}
			if r.Trace == nil {
				return
			}
			if e, word := p.onLasso(slices.Concat(r.Trace, r.Stem), r.Cycle, len(r.Trace)); e.Holds(p.node, word, 0, len(r.Trace)-1) {
				p.failf("%+v is no counterexample", r)
			}
		})
	}
}

// An automaton that counts its steps waits in a cycle of several states. It must not wait for ever.
func TestAnEventualityThatCountsIsMet(t *testing.T) {
	const model = "init a\na {p} -> b\nb {p} -> a c\nc {q} -> d\nd {} -> c\n"
	for text, holds := range map[string]bool{
		"len = 1 -> !<A>{(true ; true ; true ; true)* ; true ; q}": true,
		"len = 1 -> !<A>{(true ; true)* ; true ; q}":               true,
		"len = 1 -> !<A>{(true ; true)* ; q}":                      false,
	} {
		p := newProblem(t, 0, model, text, compile.Linear)
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if r := p.check(ctx, a); (r.Trace == nil) != holds {
				p.failf("got %+v", r)
			}
		})
	}
}

func TestLTLAgainstSPIN(t *testing.T) {
	testtool.Need(t, "spin", "cc")
	t.Parallel()
	const claims = 24
	for _, seed := range testtool.Seeds(3) {
		s, folder := sample.New(seed), t.TempDir()
		p := newProblem(t, seed, regexp.MustCompile("init .*").ReplaceAllString(s.Model(4+s.IntN(3), sample.Total), "init s0"), "true", compile.Linear)
		var formulas []string
		program := p.promela()
		for i := range claims {
			ours, theirs := s.LTL(1 + i%3)
			formulas, program = append(formulas, ours), program+fmt.Sprintf("ltl c%d { %s }\n", i, theirs)
		}
		p.must(os.WriteFile(filepath.Join(folder, "m.pml"), []byte(program), 0o666))
		p.runIn(folder, "spin", "-a", "m.pml")
		p.runIn(folder, "cc", "-w", "-DNOREDUCE", "-o", "pan", "pan.c")
		for i, source := range formulas {
			var err error
			p.formula, err = formula.ParseLTL(source)
			p.must(err)
			out := p.runIn(folder, "./pan", "-a", "-w10", "-N", fmt.Sprint("c", i))
			p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
				if r := p.check(ctx, a); !strings.Contains(out, fmt.Sprint("errors: ", len(r.Trace))) {
					p.failf("%s: we say %v, and SPIN\n%s", source, r.Verdict, out)
				}
			})
		}
	}
}

func (p *problem) promela() string {
	var b strings.Builder
	for _, prop := range p.flat.Props() {
		fmt.Fprintf(&b, "#define %s (false", prop)
		for _, s := range p.allStates() {
			if slices.Contains(p.flat.LabelNames(s), prop) {
				fmt.Fprintf(&b, " || s == %d", s)
			}
		}
		b.WriteString(")\n")
	}
	b.WriteString("byte s = 0;\nactive proctype model() { do\n")
	for _, s := range p.allStates() {
		for _, next := range p.flat.Next(s) {
			fmt.Fprintf(&b, ":: d_step { s == %d -> s = %d }\n", s, next)
		}
	}
	return b.String() + "od }\n"
}

// SPIN cannot check X, so it is held against its meaning on single paths.
func TestLTLNext(t *testing.T) {
	const path = "init a\na {p} -> b\nb {q} -> c\nc {r} -> b\n"
	for source, holds := range map[string]bool{
		"X q": true, "X p": false, "XX r": true, "X X X q": true, "G(q -> X r)": true, "G(q -> X q)": false,
		"X(q U r)": true, "p U X r": true, "GF(r & X q)": true, "FG X r": false, "X G !p": true,
	} {
		p := newProblem(t, 0, path, "true", compile.Linear)
		var err error
		p.formula, err = formula.ParseLTL(source)
		p.must(err)
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if r := p.check(ctx, a); (r.Trace == nil) != holds {
				p.failf("%s: %v", source, r.Verdict)
			}
		})
	}
}
