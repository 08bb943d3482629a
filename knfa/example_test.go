package knfa_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func ExampleIntersect() {
	ctx := context.Background()
	m, err := kripke.Read(strings.NewReader("init s0\ns0 {p} -> s0 s1\ns1 {q} -> s0 s1"), "k2", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f, err := formula.Parse("p")
	if err != nil {
		log.Fatal(err)
	}
	a, err := compile.Compile(ctx, m, f, compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// The traces that start in p and do not stay there.
	left := knfa.Intersect(knfa.Diamond(formula.B, 1, a), knfa.Complement(a))
	n, err := left.Expand(ctx, knfa.FromAny, nfa.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(n.Accepting, n.Edges)
	// Output: [false false true] [[{0 1}] [{0 1} {1 2}] [{0 2} {1 2}]]
}
