package guard_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func ExampleWriter_Text() {
	b := budget.Unlimited()
	m, atoms := diagram.New(b), []*ast.Node{testtool.Node("pc = cs"), testtool.Node("pc = idle"), testtool.Node("busy")}
	f := m.And(m.And(m.Var(0), m.Var(1).Not()), m.Var(2))
	fmt.Println(guard.NewWriter(b, m, atoms, nil).Text(f))
	variables, _ := guard.Free(b, atoms)
	fmt.Println(guard.NewWriter(b, m, atoms, variables).Text(f)) // This one knows that pc has one value.
	// Output:
	// busy & pc = cs & !(pc = idle)
	// busy & pc = cs
}

func ExampleFree() {
	variables, _ := guard.Free(budget.Unlimited(), testtool.Node("n < 3 & n = 5").Names())
	for _, c := range variables[0].Cases {
		fmt.Println(c.Holds, c.Example)
	}
	// Output:
	// [false false] []
	// [false true] [n=5]
	// [true false] [n=2]
}
