package smv_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// Modules, arrays and parameters are expanded into plain variables.
func ExampleRead() {
	s := testtool.Read(`
MODULE cell(carry)
VAR bit : boolean;
ASSIGN next(bit) := bit xor carry;
DEFINE out := bit & carry;
INVARSPEC out -> bit
MODULE main
VAR low : cell(TRUE); high : cell(low.out); mode : array 0..1 of {on, off};
`).Program().System()
	for _, v := range s.Variables {
		fmt.Println(v.Name, v.Last()+1)
	}
	for _, spec := range s.Specs {
		fmt.Println(spec.Name, spec.Formula)
	}
	// Output:
	// low.bit 2
	// high.bit 2
	// mode[0] 2
	// mode[1] 2
	// model:6 IN low all(low.out -> low.bit)
	// model:6 IN high all(high.out -> high.bit)
}

// Every expression comes with a second one, which says when it cannot be evaluated.
func Example_faults() {
	s := testtool.Read("MODULE main VAR n : 0..2;").Program().System()
	for _, source := range []string{`"4 / n = 2"`, `"n != 0 & 4 / n = 2"`} {
		c, _ := s.Predicate(testtool.Node(source), false)
		fmt.Println(source, "goes wrong at n = 0:", s.At(system.Valuation{0}, nil).Holds(c.Fault))
	}
	// Output:
	// "4 / n = 2" goes wrong at n = 0: true
	// "n != 0 & 4 / n = 2" goes wrong at n = 0: false
}
