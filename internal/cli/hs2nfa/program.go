// Package hs2nfa is the command of that name: its flags, its input, and how
// its answers are printed.
package hs2nfa

import (
	"os"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// The groups of flags that commands share.
const (
	formulaFlags = "formula file only "
	modelFlags   = "format init actions deadlocks assume engine "
	meaningFlags = "semantics fair strong-fair allow-unknown "
	logFlags     = "by time time-format time-unit hold sort lateness skip-bad decimal clock fields "
	batchFlags   = "output json json-errors quiet stats timeout max-states max-memory jobs shard"
)

// Main runs a command line and returns its exit code.
func Main(args []string) int {
	a := newApp()
	program := cli.Program{
		Name:    "hs2nfa",
		Summary: "hs2nfa compiles interval temporal logic (HS) into automata, checks models and searches logs.",
		Footer: "With no command, compile is meant. Exit code: 0 if every answer is holds, empty,\n" +
			"true, sat, bounded or equivalent; 1 if one is not; 3 if one is unknown; 2 for bad input.",
		Flags:   a.flags,
		Console: a.console,
		Default: func(operand string) (string, bool) {
			_, err := os.Stat(operand)
			isPath := err == nil || operand == "-" || strings.ContainsAny(operand, `./\`)
			return "compile", operand == "" || isPath
		},
		Commands: []cli.Command{
			{
				Name:     "check",
				Operands: "MODEL|LOG... [-f FORMULA]",
				Run:      a.check,
				Summary:  "holds or violated, with a shortest counterexample",
				Details: "A model satisfies a formula if every trace from an initial state does. " +
					"With no formula, an SMV model's own specifications are checked.",
				Flags:   formulaFlags + meaningFlags + "ltl explain vacuity labels to dump letters " + modelFlags + logFlags + batchFlags,
				Example: "hs2nfa check model.kripke -f '[G](first(req) & len > 5 -> some(ack))' --explain",
			},
			{
				Name: "empty", Operands: "MODEL... -f FORMULA", Run: a.empty,
				Summary: "empty or nonempty, with a shortest witness",
				Details: "The question is whether any trace satisfies the formula.",
				Flags:   formulaFlags + meaningFlags + "ltl from explain labels to dump letters " + modelFlags + batchFlags,
				Example: "hs2nfa empty model.kripke -F properties.hsl --json",
			},
			{
				Name: "find", Operands: "LOG... -f FORMULA", Run: a.find,
				Summary: "the intervals of a log that satisfy the formula",
				Details: "A log is CSV, JSON lines, text or VCD. The exit code is 0 if there is a match, and else 1.",
				Flags:   formulaFlags + "select count show explain to ltl allow-unknown format " + logFlags + batchFlags,
				Example: "hs2nfa find sensor.csv -f 'value < 50 & duration >= 1h'",
			},
			{
				Name: "simulate", Operands: "MODEL --steps N", Run: a.simulate,
				Summary: "a random run, as a log",
				Flags:   "steps seed to format init actions deadlocks assume output json quiet timeout max-memory",
				Example: "hs2nfa simulate lift.smv --steps 1000 -o run.csv",
			},
			{
				Name:     "measure",
				Operands: "MODEL|LOG... --max MEASURE [-f FORMULA]",
				Run:      a.measure,
				Summary:  "bounded with the extreme value and its interval, unbounded, or none",
				Details: "The measure ranges over the intervals that satisfy the formula and start at a reachable state. " +
					"With no flags, an SMV model's COMPUTE statements are answered.",
				Flags:   "max min " + formulaFlags + meaningFlags + "explain labels to " + modelFlags + logFlags + batchFlags,
				Example: "hs2nfa measure arbiter.smv --max len -f 'all(c0.asks & !grant0)'",
			},
			{
				Name: "compile", Operands: "[MODEL] -f FORMULA", Run: a.compile,
				Summary: "the automaton of the traces that satisfy the formula",
				Details: "With no model, the minimal automaton over all words, for LTL or a formula that uses only B, E, D, Dp and G.",
				Flags:   formulaFlags + meaningFlags + "ltl from to count letters symbols reset dump " + modelFlags + batchFlags,
				Example: "hs2nfa model.kripke -f '<B>{req ; ack*}' | dot -Tsvg > automaton.svg",
			},
			{
				Name: "eval", Operands: "[MODEL] --trace STATES -f FORMULA", Run: a.eval,
				Summary: "true or false, on one trace or word, or on each run of a log",
				Flags:   formulaFlags + "trace " + meaningFlags + "ltl explain " + modelFlags + logFlags + batchFlags,
				Example: "hs2nfa eval model.kripke --trace 's0 s1' -f '<A>ack'",
			},
			{
				Name: "sat", Operands: "-f FORMULA", Run: a.sat,
				Summary: "sat or unsat over finite words, with a shortest word",
				Flags:   formulaFlags + "ltl explain " + batchFlags,
				Example: "hs2nfa sat -f '<D>p & <D>!p & <A>(len = 2 & q)'",
			},
			{
				Name: "equiv", Operands: "[MODEL] -f FORMULA -f FORMULA", Run: a.equiv,
				Summary: "equivalent, stronger, weaker or incomparable, with a shortest witness of each difference",
				Details: "The verdict is said of the first formula. The traces are those of empty, or with no model those of sat.",
				Flags:   formulaFlags + meaningFlags + "ltl from explain labels " + modelFlags + batchFlags,
				Example: "hs2nfa equiv -f '<L>p' -f '<A><A>p'",
			},
			{
				Name: "info", Operands: "[MODEL|LOG...] [-f FORMULA]", Run: a.info,
				Summary: "what a model or a log holds; fragment and complexity of a formula",
				Flags:   formulaFlags + "ltl allow-unknown " + modelFlags + logFlags + "output json quiet timeout max-states max-memory",
				Example: "hs2nfa info model.kripke -f '<A><B>ack'",
			},
			{
				Name: "convert", Operands: "MODEL --to kripke|json|dot|hoa", Run: a.convert,
				Summary: "the same model in another format",
				Details: "Without --to, the extension of the output file gives the format, or else it is kripke.",
				Flags:   "to " + modelFlags + "output json quiet timeout max-states max-memory",
				Example: "hs2nfa convert model.kripke --to hoa",
			},
			{
				Name:     "gen",
				Operands: "[FAMILY [N]]",
				Run:      a.gen,
				Summary:  "a model and its properties from the corpus; with no operand, the list",
				Details: "The model goes to standard output, or the properties with --to hsl. " +
					"With -o NAME.kripke or NAME.smv the properties go to NAME.hsl beside it.",
				Flags:   "to output quiet max-memory",
				Example: "hs2nfa gen philosophers 5 -o dining.kripke",
			},
		},
	}
	return program.Main(args)
}
