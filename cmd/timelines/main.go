// Timelines plans and checks MITL properties over dense time. Run
// "timelines --help", or see docs/timelines.md.
package main

import (
	"os"

	"github.com/hs2nfa/hs2nfa/internal/cli/timelines"
)

func main() { os.Exit(timelines.Main(os.Args[1:])) }
