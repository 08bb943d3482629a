package emptiness_test

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/hs2nfa/hs2nfa/corpus"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/kripke"
)

const counter = `
MODULE main
IVAR push : boolean;
VAR n : 0..3;
ASSIGN init(n) := 0; next(n) := push & n < 3 ? n + 1 : n;
DEFINE full := n = 3;
SPEC NAME can_fill := AG EF full
INVARSPEC NAME small := n < 2
`

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func counterChecker() *emptiness.Checker {
	return must(emptiness.Read(context.Background(), strings.NewReader(counter), "counter.smv", kripke.Options{}))
}

// A hundred philosophers have far too many states to list.
func ExampleRead() {
	var source bytes.Buffer
	if err := must(corpus.GenerateSMV("philosophers", 100)).WriteModel(&source); err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	c := must(emptiness.Read(ctx, &source, "dining.smv", kripke.Options{}))
	exclusion := formula.Property{Formula: must(formula.Parse("all(!(eat0 & eat1))"))}
	fmt.Println(must(c.Check(ctx, exclusion, emptiness.Options{})).Verdict)
	// Output: holds
}

func ExampleBackend() {
	neverFull := formula.Property{Formula: must(formula.Parse("all(!full)"))}
	for _, backend := range []emptiness.Backend{emptiness.Auto, emptiness.Explicit, emptiness.Symbolic} {
		a := must(counterChecker().Check(context.Background(), neverFull, emptiness.Options{Backend: backend}))
		fmt.Println(backend, a.Verdict, len(a.Trace))
	}
	// Output:
	// auto violated 4
	// explicit violated 4
	// symbolic violated 4
}

func ExampleChecker_Specs() {
	c := counterChecker()
	specs, _ := c.Specs()
	for _, p := range specs {
		fmt.Println(p.Name, must(c.Check(context.Background(), p, emptiness.Options{})).Verdict)
	}
	// Output:
	// can_fill holds
	// small violated
}

// The properties of a file bring their own semantics and fairness.
func ExampleChecker_Check() {
	const file = `
lazy [ltl]: F full
fair push
eager [ltl]: F full
`
	c := counterChecker()
	for _, p := range must(new(formula.Scope).Read(strings.NewReader(file), "counter.hsl")) {
		fmt.Println(p.Name, must(c.Check(context.Background(), p, emptiness.Options{})).Verdict)
	}
	// Output:
	// lazy violated
	// eager holds
}

func ExampleEffort() {
	p := formula.Property{Formula: must(formula.Parse("last(n > 5) -> <A>last(full)"))}
	a := must(counterChecker().Check(context.Background(), p, emptiness.Options{Vacuity: emptiness.Thorough}))
	fmt.Println(a.Verdict, a.Irrelevant)
	// Output: holds [last(n > 5) <A>last(full)]
}

func ExampleAnswer_Value() {
	p := formula.Property{Formula: must(formula.Parse("all(n < 2)"))}
	a := must(counterChecker().Check(context.Background(), p, emptiness.Options{}))
	for position := range a.Trace {
		n, _ := a.Value(position, "n")
		push, hasStep := a.Value(position, "push")
		fmt.Println(n, hasStep, cmp.Or(push, "-"))
	}
	// Output:
	// 0 true TRUE
	// 1 true TRUE
	// 2 false -
}

func ExampleAnswer_WriteText() {
	p := formula.Property{Formula: must(formula.Parse("[G]!{n = 1 ; n = 2}"))}
	a := must(counterChecker().Check(context.Background(), p, emptiness.Options{Explain: true}))
	fmt.Println(a.Verdict)
	if err := a.WriteText(os.Stdout, false); err != nil {
		log.Fatal(err)
	}
	// Output:
	// violated
	//   trace (3 states):
	//      0  n=0
	//      1  [push=TRUE] n=1
	//      2  [push=TRUE] n=2
	//
	//   position  0  1  2
	//   n         0  1  2
	//   0..2      ├─────┤
	//      1. fails: [G]!{n = 1 ; n = 2}  (by 2)
	//   1..2         ┣━━┫
	//      2. fails: !{n = 1 ; n = 2}  (by 3)
	//      3. holds: {n = 1 ; n = 2}
}

func ExampleChecker_Emit() {
	p := formula.Property{Formula: must(formula.Parse("{n = 0 ; full+}"))}
	must(counterChecker().Emit(context.Background(), os.Stdout, p, emptiness.Output{Format: emptiness.JSON}, emptiness.Options{}))
	// Output: {"states":3,"initial":[0],"accepting":[2],"transitions":[[0,"n = 0",1],[1,"full",2],[2,"full",2]]}
}

func ExampleChecker_Max() {
	ctx := context.Background()
	c, err := emptiness.Load(ctx, "../examples/arbiter.smv", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	waiting, _ := formula.Parse("all(c0.asks & !grant0)")
	length, _ := new(formula.Scope).ParseMeasure("len")
	answer, err := c.Max(ctx, length, formula.Property{Formula: waiting}, emptiness.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Verdict, answer.Extreme.RatString())
	// Output: bounded 7
}
