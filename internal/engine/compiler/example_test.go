package compiler_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// Each subformula becomes one construction, whose operands are those of its parts.
func ExampleCompile() {
	var show func(*engine.Plan, string)
	show = func(p *engine.Plan, indent string) {
		fmt.Printf("%s%s: %s\n", indent, p.Spec().Construction, p.Label())
		for _, operand := range p.Spec().Operands {
			show(operand, indent+"  ")
		}
	}
	show(compiler.Compile(budget.Job{}, testtool.Read(testtool.Link), testtool.Node("{req ; busy+} | <A>some(ack)"), compiler.Options{}), "")
	// Output:
	// union: {req ; busy+} | <A>some(ack)
	//   regular expression: {req ; busy+}
	//   meets: <A>some(ack)
	//     some state: some(ack)
}
