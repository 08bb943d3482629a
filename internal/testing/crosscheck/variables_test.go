package crosscheck

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// values has a state for each value of n, or none, that the atoms below can tell apart, with p and without.
func values() string {
	var b strings.Builder
	b.WriteString("init s0\n")
	for i, label := range []string{"", `"n=-1"`, `"n=0"`, `"n=0.5"`, `"n=1"`, `"n=2"`, `"n=3"`, `"n=4"`} {
		fmt.Fprintf(&b, "s%d {%s}\nt%[1]d {p %[2]s}\n", i, label)
	}
	return b.String()
}

// With no model a variable has one value at a time, so the words are those over these states.
func TestVariablesOverWords(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(200) {
		s := sample.New(seed)
		s.Relations &^= ast.Outward
		written := regexp.MustCompile(`\b[qr]\b`).ReplaceAllStringFunc(s.Formula(2)+" & "+s.Formula(1), func(string) string {
			return "(n " + s.Pick("=", "=", "!=", "<", ">=", ">") + " " + s.Pick("0", "1", "3") + ")"
		})
		p := newProblem(t, seed, values(), written, compile.StateBased)
		n, guards, err := compile.Words(t.Context(), p.formula, nfa.Limits{})
		p.must(err)
		for _, guard := range guards {
			if !slices.ContainsFunc(p.allStates(), func(s model.State) bool {
				return reference.Satisfies(p.flat, (*ast.Node)(testtool.Formula(t, guard)), s)
			}) {
				p.failf("no letter has the guard %s", guard)
			}
		}
		explicit, e := p.overValuations(n, guards), reference.Evaluator{Model: p.flat}
		reduced, err := explicit.Reduce(t.Context(), nfa.Limits{})
		if p.must(err); !explicit.IsDeterministic() || len(reduced.Edges) != len(n.Edges) {
			p.failf("%v over %q is not minimal and deterministic", n, guards)
		}
		for range 200 {
			word := make(reference.Path, 1+s.IntN(4))
			for i := range word {
				word[i] = model.State(s.IntN(p.flat.Len()))
			}
			if explicit.Accepts(letters(word)) != e.Holds(p.node, word, 0, len(word)-1) {
				p.failf("the automaton is wrong on %v", word)
			}
		}
		shortest, err := explicit.Shortest(t.Context(), nfa.Limits{})
		p.must(err)
		p.eachTuning(func(ctx context.Context, _ *knfa.Automaton) {
			word, err := p.word()
			if p.must(err); (word == nil) != (shortest == nil) || word != nil && len(word.Letters) != len(shortest) {
				p.failf("got %v, and a shortest word is %v", word, shortest)
			}
			if word == nil {
				return
			}
			var b kripke.Builder
			var path reference.Path
			for i, letter := range word.Letters {
				path = append(path, b.State(fmt.Sprint(i), letter...))
				if strings.Count(strings.Join(letter, " "), "n=") > 1 {
					p.failf("n has two values in %v", letter)
				}
			}
			m, err := b.Model(0)
			if p.must(err); !(&reference.Evaluator{Model: (*model.Model)(m)}).Holds(p.node, path, 0, len(path)-1) {
				p.failf("%v does not satisfy the formula", word)
			}
		})
	}
}
