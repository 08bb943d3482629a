package emptiness_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func ExampleCheck() {
	ctx := context.Background()
	m, err := kripke.Read(strings.NewReader("init s0\ns0 {p} -> s0 s1\ns1 {q} -> s0 s1"), "k2", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f, err := formula.Parse("[G](len = 2 -> some(p))")
	if err != nil {
		log.Fatal(err)
	}
	a, err := compile.Compile(ctx, m, f, compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := emptiness.Check(ctx, a, nfa.Limits{MaxStates: 1_000_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result.Verdict, ":")
	for _, s := range result.Trace {
		fmt.Print(" ", m.Name(s))
	}
	// Output: violated: s0 s1 s1
}

func ExampleSatisfy() {
	f, err := formula.Parse("{p} & <L>q")
	if err != nil {
		log.Fatal(err)
	}
	word, err := emptiness.Satisfy(context.Background(), f, nfa.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(word.Letters, word.From, word.To)
	// Output: [[p] [q]] 0 0
}

func ExampleExplain() {
	m, err := kripke.Read(strings.NewReader("init a\na {ok} -> b\nb {ok} -> c\nc -> c"), "model", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f, _ := formula.Parse("len > 3 -> [B]ok")
	ctx, limits := context.Background(), nfa.Limits{}
	a, _ := compile.Compile(ctx, m, f, compile.Options{})
	result, _ := emptiness.Check(ctx, a, limits)
	x, err := emptiness.Explain(ctx, a, result, limits)
	if err != nil {
		log.Fatal(err)
	}
	for c := x.Root; ; c = c.Because[len(c.Because)-1] {
		fmt.Printf("%v is %v on %d..%d\n", c.Formula, c.Holds, c.From, c.To)
		if c.Because == nil {
			break
		}
	}
	// Output:
	// len > 3 -> [B]ok is false on 0..3
	// [B]ok is false on 0..3
	// ok is false on 0..2
	// ok is false on 2..2
}

func ExampleChecker_Assume() {
	ctx, counter := context.Background(), "MODULE main VAR go : boolean; n : 0..3; ASSIGN init(n) := 0; next(n) := go ? min(n + 1, 3) : n;"
	c, _ := emptiness.Read(ctx, strings.NewReader(counter), "counter.smv", kripke.Options{})
	stopped, _ := formula.Parse("!go")
	c, _ = c.Assume(stopped)
	f, _ := formula.Parse("all(n = 0)")
	answer, _ := c.Check(ctx, formula.Property{Formula: f}, emptiness.Options{Backend: emptiness.SAT})
	fmt.Println(answer.Verdict)
	// Output: holds
}

// A definition has its value in a witness, whether or not the formula names it.
func ExampleAnswer_Value_definition() {
	const program = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4; DEFINE twice := 2 * n;"
	ctx := context.Background()
	checker, _ := emptiness.Read(ctx, strings.NewReader(program), "counter.smv", kripke.Options{})
	f, _ := formula.Parse("sum(n) < 5")
	answer, _ := checker.Check(ctx, formula.Property{Formula: f}, emptiness.Options{})
	fmt.Println(answer.Value(len(answer.Trace)-1, "twice"))
	// Output: 6 true
}
