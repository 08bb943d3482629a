package sweep_test

import (
	"fmt"
	"math/big"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// oneBit is the vocabulary of rows that have one proposition.
type oneBit struct{}

func (oneBit) Bit(*ast.Node) sweep.Bit             { return 0 }
func (oneBit) Column(ast.Term, bool) sweep.Column  { return sweep.Column{} }
func (oneBit) Changed(*ast.Node) (sweep.Bit, bool) { return 0, false }
func (oneBit) Span(string) *big.Rat                { return nil }

// However long the run, a thinning leaves the window and four older starts.
func Example() {
	c := sweep.Compiler{Vocabulary: oneBit{}, Tuning: sweep.DefaultTuning, Budget: budget.Unlimited()}
	run := c.Compile((*ast.Node)(abort.Must(formula.Parse("first(p) & len >= 100")))).Start()
	for row := range 100_000 {
		run.Advance(&sweep.Row{Bits: []bool{row%2 == 0}})
	}
	fmt.Println("the latest start is", run.Positions[run.Find(true, 0, run.Now(), sweep.Latest)])
	fmt.Println(len(run.Thin(0, run.Now()+1)), "starts are kept")
	// Output:
	// the latest start is 99900
	// 103 starts are kept
}
