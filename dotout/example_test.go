package dotout_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func ExampleAutomaton() {
	ctx := context.Background()
	m, err := kripke.Read(strings.NewReader("init s0\ns0 {p} -> s0 s1\ns1 {q} -> s0 s1"), "k2", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f, err := formula.Parse("{p ; q}")
	if err != nil {
		log.Fatal(err)
	}
	a, err := compile.Compile(ctx, m, f, compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	n, err := a.Expand(ctx, knfa.FromInit, nfa.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	var picture strings.Builder
	if err := dotout.Automaton(ctx, &picture, n, m, dotout.Options{Title: f.String()}); err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(picture.String()) {
		if strings.Contains(line, "->") {
			fmt.Println(strings.TrimSpace(line))
		}
	}
	// Output:
	// n1->n2[fontname="Helvetica",fontsize="11",label="s0 {p}"];
	// n2->n3[fontname="Helvetica",fontsize="11",label="s1 {q}"];
	// n4->n1;
}
