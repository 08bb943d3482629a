package hs2nfa

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/logs"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// An app is one run of the program. Most fields are flags, and are explained where they are declared.
type app struct {
	console *cli.Console
	flags   *pflag.FlagSet

	// What is asked, as it is written.
	formulas, files, only        []string
	weakFairness, strongFairness []string
	assumed                      []string
	greatest, least              string
	semantics                    string
	trace                        string
	from                         emptiness.Start
	engine                       emptiness.Backend
	selection                    logs.Selection
	ltl, allowUnknown            bool
	steps                        int
	seed                         uint64

	// The same, once readProperties has parsed it.
	scope       *formula.Scope // has the lets of the files
	assumptions []*formula.Formula
	fairness    *formula.Fairness
	measured    *formula.Measure

	// How the operands are read.
	format      string
	reading     kripke.Options
	recording   logs.Options
	timeColumns []string
	hold        bool
	sniffed     map[string]sniffed // by path

	// What is written.
	to                           target
	letters                      emptiness.Letters
	output, symbols, dump, reset string
	image                        string // the format that Graphviz is to make, if any
	json, jsonErrors, quiet      bool
	explain, stats, count        bool
	vacuity, labels, show        bool

	limits   cli.Limits
	schedule cli.Schedule
}

var (
	modelFormats = []string{"kripke", "json", "aut", "tra", "drn", "hoa", "dot", "smv", "aiger"}
	logFormats   = []string{"csv", "jsonl", "text", "vcd"}
)

func newApp() *app {
	a := &app{
		console: cli.NewConsole("hs2nfa"),
		flags:   cli.NewFlags(),
		scope:   new(formula.Scope),
		sniffed: map[string]sniffed{},
	}
	a.declareQuestionFlags()
	a.declareInputFlags()
	a.declareOutputFlags()
	a.limits.Declare(a.flags)
	a.schedule.Declare(a.flags)
	return a
}

func (a *app) declareQuestionFlags() {
	f := a.flags
	f.StringArrayVarP(&a.formulas, "formula", "f", nil, "a `FORMULA`; may be repeated")
	f.StringArrayVarP(&a.files, "file", "F", nil, "a `FILE` of properties; may be repeated; with -f, only its lets are used")
	f.Var(cli.Choice(&a.semantics, "st", "ct", "lin"), "semantics",
		"st: past and future branch (default); ct: linear past; lin: both linear")
	f.BoolVar(&a.ltl, "ltl", false, "the formulas are LTL: on a model under lin, and else on finite words")
	f.StringArrayVar(&a.only, "only", nil, "run only the properties of this `NAME`; may be repeated")
	f.StringArrayVar(&a.weakFairness, "fair", nil,
		"keep the paths on which the state predicate `B` holds infinitely often; may be repeated")
	f.StringArrayVar(&a.strongFairness, "strong-fair", nil,
		"for state predicates `B,C`, keep the paths on which C holds infinitely often if B does; may be repeated")
	f.Var(cli.Choice(&a.engine, emptiness.Auto, emptiness.Explicit, emptiness.Symbolic, emptiness.SAT), "engine",
		"for SMV and circuits: auto (default), explicit, symbolic or sat")
	f.StringArrayVar(&a.assumed, "assume", nil, "for SMV and circuits: only states with the state predicate `B` exist; may be repeated")
	f.BoolVar(&a.vacuity, "vacuity", false,
		"after holds, look for all parts that do not matter; without this flag, text output makes a brief search, and --vacuity=false none")
	f.BoolVar(&a.labels, "labels", false, "with --json, give the propositions of each state of the witness")
	f.BoolVar(&a.allowUnknown, "allow-unknown", false, "a proposition that the model lacks is false")
	f.Var(cli.Choice(&a.from, emptiness.FromAny, emptiness.FromInit), "from", "any: all traces (default under st); init: the initial ones")
	f.StringVar(&a.greatest, "max", "",
		"find the greatest value of a `MEASURE`, such as len, count(b), share(b), sum(x), mean(x) or distinct(x)")
	f.StringVar(&a.least, "min", "", "find the least value of a `MEASURE`")
	f.StringVar(&a.trace, "trace", "",
		"the `STATES` of the trace, between spaces, or as a JSON list; with no model, letters such as {p} {p, q} {}")
}

func (a *app) declareInputFlags() {
	f := a.flags
	f.Var(cli.Choice(&a.format, slices.Concat(modelFormats, logFormats)...), "format",
		"of a model, "+strings.Join(modelFormats, ", ")+"; of a log, "+strings.Join(logFormats, ", ")+
			" (default: by extension, then by content)")
	f.Var(cli.Choice(&a.selection, logs.Maximal, logs.Minimal, logs.Merged, logs.All), "select",
		"maximal: the matches inside no other (default); minimal; merged, where they share a row; or all")
	f.BoolVar(&a.show, "show", false, "add the rows of each match")
	f.StringArrayVar(&a.recording.By, "by", nil,
		"in a log, the rows of each value of this `COLUMN` are a run of their own; may be repeated")
	f.StringArrayVar(&a.timeColumns, "time", nil,
		"the `COLUMN` of a log that has the time; several are joined "+
			"(default: the one called time, timestamp, ts, @timestamp, datetime or date)")
	f.StringVar(&a.recording.TimeFormat, "time-format", "", "a `PATTERN` of strftime, for times that are neither ISO 8601 nor numbers")
	f.Var(cli.Choice(&a.recording.TimeUnit, "ps", "ns", "us", "ms", "s", "m", "h", "d"), "time-unit",
		"that of times that are plain numbers (default: s, unless the first has 13, 16 or 19 digits)")
	f.BoolVar(&a.hold, "hold", false, "each row lasts until the next (default for a waveform)")
	f.BoolVar(&a.recording.Sort, "sort", false, "order the rows of a log by time")
	f.StringVar(&a.recording.Lateness, "lateness", "",
		"no row is more than this `TIME` behind the latest: order the rows as they come, and settle and forget silent keys")
	f.BoolVar(&a.recording.SkipBad, "skip-bad", false, "leave out the rows of a log that cannot be read, and count them")
	f.Var(cli.Choice(&a.recording.Decimal, ".", ","), "decimal",
		"the mark before the fraction of a number in a log; the other one divides thousands")
	f.StringVar(&a.recording.Clock, "clock", "", "sample a waveform at each rise of this `SIGNAL`")
	f.StringVar(&a.recording.Fields, "fields", "", "a `REGEX` whose named groups are columns of a text log")
	f.IntVar(&a.steps, "steps", 100, "the number `N` of steps; the log has one row more")
	f.Uint64Var(&a.seed, "seed", 1, "a number `S` that chooses the run")
	f.StringArrayVar(&a.reading.Init, "init", nil, "the `NAME` of an initial state; may be repeated")
	f.BoolVar(&a.reading.Actions, "actions", false, "read the edge labels of a DOT model as actions")
	f.Var(cli.Choice(&a.reading.Deadlocks, kripke.KeepDeadlocks, kripke.LoopDeadlocks, kripke.RefuseDeadlocks),
		"deadlocks", "keep dead ends (default), loop on them, or error")
}

func (a *app) declareOutputFlags() {
	f := a.flags

	f.Var(
		cli.Suggested(&a.to, "FORMAT", toDOT, toJSON, toATT, toMata, toNever, toKripke, toHOA, toSMV, toHSL, toCSV, toVCD, toAIW,
			toAIGER, toVerilog, "svg"),
		"to",
		"the `FORMAT` of the output: for compile dot, json, att, mata, hoa, never, aiger or verilog; "+
			"for a witness svg, dot, vcd, csv or aiw; for find csv or svg; for simulate csv, json or vcd; for gen kripke, smv or hsl",
	)
	f.StringVarP(&a.output, "output", "o", "",
		"write the results to `FILE`, whole or not at all; without --to, a known extension such as .json, .dot or .svg gives the format")
	f.StringVar(&a.reset, "reset", "", "with --to verilog, add an input `NAME` that holds the monitor at its start")
	f.StringVar(&a.symbols, "symbols", "", "with --to att, use names as labels and add them to the table in `FILE`")
	f.BoolVar(&a.count, "count", false, "only the number of states, or of matches")
	f.Var(cli.Choice(&a.letters, emptiness.States, emptiness.Guards), "letters",
		"edges read the model's states, or guards over the formula's predicates (default for SMV)")
	f.StringVar(&a.dump, "dump", "", "write the automaton of each subformula into `DIR`")
	f.BoolVar(&a.explain, "explain", false, "draw the trace with the subintervals to blame")
	f.BoolVar(&a.json, "json", false, "one JSON object a line")
	f.BoolVar(&a.jsonErrors, "json-errors", false, "as --json, with a line for each question that cannot be asked too")
	f.BoolVarP(&a.quiet, "quiet", "q", false, "no results or notes: only the exit code")
	f.BoolVar(&a.stats, "stats", false, "size and time of each subformula, on standard error")

}

// settle checks the flags against each other, and applies the limits. The
// targets are the formats that the command writes.
func (a *app) settle(targets ...target) error {
	if err := a.chooseFormat(targets); err != nil {
		return err
	}
	switch {
	case a.ltl && a.semantics != "" && a.semantics != "lin":
		return errors.New("--ltl needs --semantics lin, which it sets by itself")
	case a.ltl && a.from == emptiness.FromAny:
		return errors.New("--ltl speaks of paths from the initial states, so --from any does not apply")
	case a.reset != "" && a.to != toVerilog:
		return errors.New("--reset goes with --to verilog")
	case a.symbols != "" && a.to != toATT:
		return errors.New("--symbols goes with --to att")
	case a.explain && a.to == toDOT:
		return errors.New("--explain and --to dot both choose the output: give one")
	case a.ltl:
		a.semantics = "lin"
	}
	a.limits.Apply()
	a.reading.MaxMemory = a.limits.Budget.MaxMemory
	a.reading.Format = kripke.Format(a.format)
	return nil
}

// hasFormulas reports whether -f or -F is given.
func (a *app) hasFormulas() bool { return len(a.formulas)+len(a.files) > 0 }

// isForPeople reports whether the answers are printed as text, which has room for more than the verdict.
func (a *app) isForPeople() bool { return !a.json && !a.quiet }

// bounds returns the limits as the library takes them.
func (a *app) bounds() nfa.Limits { return nfa.Limits(a.limits.Budget) }

// options returns the flags as the library takes them, for a job of a batch.
func (a *app) options(job budget.Job, o *batch.Outcome) emptiness.Options {
	opts := emptiness.Options{
		Options:  compile.Options{AllowUnknown: a.allowUnknown, Limits: a.bounds(), Fairness: a.fairness},
		Backend:  a.engine,
		From:     a.from,
		Explain:  a.explain || a.to == toWave || a.to == toDOT,
		Blame:    a.isForPeople(),
		Labels:   a.labels,
		Progress: job.Watch,
	}
	switch {
	case a.vacuity:
		opts.Vacuity = emptiness.Thorough
	case !a.flags.Changed("vacuity") && a.isForPeople():
		opts.Vacuity = emptiness.Brief
	}
	if a.stats {
		opts.Stats = &o.Log
	}
	return opts
}
