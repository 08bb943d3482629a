// Package timelines is the command of that name: its flags, its input, and how
// its answers are printed.
package timelines

import (
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// A target is a value of --to.
type target string

const (
	toText target = "text"
	toSVG  target = "svg"
	toJSON target = "json"
	toSMT  target = "smt2"
)

// An app is one run of the program.
type app struct {
	console                        *cli.Console
	formulas, files                []string
	to                             target
	output                         string
	tokens                         int
	json, jsonErrors, quiet, stats bool
	shortest                       bool
	limits                         cli.Limits
	schedule                       cli.Schedule
}

// Main runs a command line and returns its exit code.
func Main(args []string) int {
	a := &app{console: cli.NewConsole("timelines")}
	f := cli.NewFlags()
	f.StringArrayVarP(&a.formulas, "formula", "f", nil, "a `FORMULA` of MITL; may be repeated")
	f.StringArrayVarP(&a.files, "file", "F", nil, "a `FILE` of formulas, one a line; may be repeated")
	f.Var(cli.Choice(&a.to, toText, toSVG, toJSON, toSMT), "to",
		"text, svg or json; or smt2, the question for z3 or cvc5 (default: as -o ends, or text)")
	f.BoolVar(&a.shortest, "shortest", false, "a plan that ends as early as any; past a limit, the best so far")
	f.IntVar(&a.tokens, "tokens", 0, "for smt2: at most `N` tokens in each timeline")
	f.StringVarP(&a.output, "output", "o", "", "write the results to `FILE`, whole or not at all")
	f.BoolVar(&a.json, "json", false, "one JSON object a line")
	f.BoolVar(&a.jsonErrors, "json-errors", false, "as --json, with a line for each faulty formula too")
	f.BoolVarP(&a.quiet, "quiet", "q", false, "no results: only the exit code")
	f.BoolVar(&a.stats, "stats", false, "the work of each method, on standard error")
	a.limits.Declare(f)
	a.schedule.Declare(f)
	const common = "output json quiet timeout max-states max-memory"
	const patience = "If the search may never end, and neither --timeout nor --max-states is given, it stops after 10 seconds."
	program := cli.Program{
		Name:    "timelines",
		Summary: "timelines finds plans for state variables with rules, and checks MITL properties.",
		Footer:  "Exit code: 0 for plan, holds or valid; 1 for the opposite; 3 for unknown;\n2 for bad input.",
		Flags:   f,
		Console: a.console,
		Commands: []cli.Command{{
			Name: "plan", Operands: "DOMAIN", Run: a.plan,
			Summary: "plan, no-plan or unknown", Details: patience,
			Flags:   "shortest to tokens stats " + common,
			Example: "timelines plan camera.tl -o plan.svg",
		}, {
			Name: "check", Operands: "DOMAIN -f FORMULA", Run: a.check,
			Summary: "holds on every plan, violated by one, or unknown", Details: patience,
			Flags:   "formula file to tokens stats " + common + " json-errors jobs shard",
			Example: "timelines check camera.tl -f 'G (start(camera = shoot) -> F[0, 7] start(radio = send))'",
		}, {
			Name: "validate", Operands: "DOMAIN PLAN [-f FORMULA]", Run: a.validate,
			Summary: "valid, or invalid with the rule or token at fault",
			Details: "The plan is JSON, as plan --json prints it. A formula must be true of it too.",
			Flags:   "formula file " + common,
			Example: "timelines plan camera.tl --json | timelines validate camera.tl -",
		}},
	}
	return program.Main(args)
}
