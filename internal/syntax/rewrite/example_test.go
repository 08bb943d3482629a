package rewrite_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func ExampleRewriter_Formula() {
	r := rewrite.New(budget.Unlimited(), 16)
	for _, source := range []string{"[G](p -> q)", "first(p) & first(q)", "<A>(len = 1 & p)", "len = 3 & len > 5"} {
		fmt.Println(source, "becomes", r.Formula(testtool.Node(source)))
	}
	// Output:
	// [G](p -> q) becomes all(!(p & !q))
	// first(p) & first(q) becomes first(p & q)
	// <A>(len = 1 & p) becomes last(p)
	// len = 3 & len > 5 becomes false
}
