// Hs2nfa compiles formulas of the interval logic HS into automata, and checks
// them against models. Run "hs2nfa --help", or see docs/cli.md.
package main

import (
	"os"

	"github.com/hs2nfa/hs2nfa/internal/cli/hs2nfa"
)

func main() { os.Exit(hs2nfa.Main(os.Args[1:])) }
