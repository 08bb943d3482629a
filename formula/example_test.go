package formula_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
)

func ExampleParse() {
	f, err := formula.Parse("⟨meets⟩(req ∧ [B]¬ack)")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f)
	fmt.Println(f.Classify().Complexity)
	// Output:
	// <A>(req & [B]!ack)
	// P^NP-complete
}

func ExampleScope_Read() {
	var scope formula.Scope
	properties, err := scope.Read(strings.NewReader("let served(x) = <D>x\nfair: served(p1) & served(p2)\n"), "fair.hsl")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(properties[0].Name, properties[0].Formula)
	// Output: fair <D>p1 & <D>p2
}

func ExampleFormula_Operands() {
	f, _ := formula.Parse("first(req) -> <E>ack")
	fmt.Println(f.Operands(), f.Operands()[1].Operands(), f.Label(8))
	// Output: [first(req) <E>ack] [ack] first(r…
}
