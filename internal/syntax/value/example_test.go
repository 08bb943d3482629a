package value_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// A bare name after = is a value, or the variable of that name.
func ExampleResolver_Test() {
	for _, atom := range []string{"a = b", `a = "b"`, "a = (b)", "a != b"} {
		test, _ := value.OnLetters().Test(testtool.Node(atom).Head())
		for _, letter := range []value.Letter{{"a=b", "b=1"}, {"a=1", "b=1.0"}, {"b=1"}} {
			fmt.Print(letter.Satisfies(test), " ")
		}
		fmt.Println("for", atom)
	}
	// Output:
	// true true false for a = b
	// true false false for a = "b"
	// false true false for a = (b)
	// false false false for a != b
}
