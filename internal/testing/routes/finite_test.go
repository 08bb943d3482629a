package routes

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// nestedLTL returns a formula over p and q. The past is rarer than the future, as it takes another route.
func nestedLTL(random *rand.Rand, depth int) string {
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	if depth == 0 {
		return pick("p", "q", "!p", "!q")
	}
	left, right := nestedLTL(random, depth-1), nestedLTL(random, random.IntN(depth))
	switch random.IntN(8) {
	case 0:
		return pick("Y", "Z", "O", "H", "O[1,2]") + "(" + left + ")"
	case 1:
		return fmt.Sprintf("(%s) %s (%s)", left, pick("S", "T", "<->"), right)
	case 2, 3, 4:
		return pick("!", "X", "WX", "F", "G", "F[1,3]", "G[0,2]") + "(" + left + ")"
	}
	return fmt.Sprintf("(%s) %s (%s)", left, pick("U", "R", "W", "M", "&", "|"), right)
}

// The automaton must agree with the definitions on random words, and no word of sat may be longer than one of those.
func TestNestedLTLOnFiniteWords(t *testing.T) {
	t.Parallel()
	const words, longestWord = 8, 6
	letters := [][]string{{}, {"p"}, {"q"}, {"p", "q"}}
	for _, seed := range testtool.Seeds(300) {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		written := nestedLTL(random, 2+random.IntN(3))
		f := abort.Must(formula.ParseLTL(written))
		meaning := (*ast.Node)(f).InHS()
		monitor := abort.Must(compile.NewMonitor(t.Context(), f, nfa.Limits{}))
		shortest := abort.Must(emptiness.Satisfy(t.Context(), f, nfa.Limits{}))
		for range words {
			monitor.Reset()
			var word [][]string
			for range longestWord {
				word = append(word, letters[random.IntN(len(letters))])
				e := reference.Evaluator{Model: model.Word(budget.Unlimited(), word), Setting: reference.Word, Horizon: len(word)}
				want := e.Holds(meaning, model.States(budget.Unlimited(), len(word)), 0, 0)
				if got := abort.Must(monitor.Step(word[len(word)-1]...)); got != want {
					t.Fatalf("%s is %v of %v", written, got, word)
				}
				if want && (shortest == nil || len(shortest.Letters) > len(word)) {
					t.Fatalf("%s holds on %v, and sat gives %v", written, word, shortest)
				}
			}
		}
	}
}
