package compile_test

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

func ExampleCompile() {
	ctx := context.Background()
	m, err := kripke.Read(strings.NewReader("init s0\ns0 {p} -> s0 s1\ns1 {q} -> s0 s1"), "k2", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f, err := formula.Parse("<A>q")
	if err != nil {
		log.Fatal(err)
	}
	a, err := compile.Compile(ctx, m, f, compile.Options{Semantics: compile.StateBased})
	if err != nil {
		log.Fatal(err)
	}
	s0, _ := m.Lookup("s0")
	s1, _ := m.Lookup("s1")
	fmt.Println(a.Accepts(ctx, []kripke.State{s0, s1}, knfa.FromAny, nfa.Limits{}))
	fmt.Println(a.Accepts(ctx, []kripke.State{s1, s0}, knfa.FromAny, nfa.Limits{}))
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleWords() {
	f, _ := formula.Parse("{req ; !ack* ; ack & !req}")
	n, guards, err := compile.Words(context.Background(), f, nfa.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	for q, edges := range n.Edges {
		for _, e := range edges {
			fmt.Printf("%d to %d on %s\n", q, e.To, guards[e.Letter])
		}
	}
	// Output:
	// 0 to 1 on req
	// 1 to 1 on !ack
	// 1 to 2 on ack & !req
}
