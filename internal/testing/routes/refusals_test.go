package routes

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
)

var update = flag.Bool("update", false, "rewrite docs/routes.md")

const root = "../../.."

var semanticsNames = []string{"st", "ct", "lin"}

// A question is a formula on its way along some route.
type question struct {
	// route is a command on a model, a format of compile, "log", "monitor" or "sat".
	route      string
	backend    query.Backend
	model      tinyModel // the zero value if there is none
	hasDeadEnd bool
	semantics  engine.Semantics
	sample
}

func (q question) String() string {
	if q.model.name == "" {
		return q.route + ": " + q.text
	}
	return fmt.Sprintf("%s by %q under %s, on %s: %s", q.route, q.backend, semanticsNames[q.semantics], q.model.name, q.text)
}

func (q question) is(routes ...string) bool       { return slices.Contains(routes, q.route) }
func (q question) looks(where ast.Relations) bool { return q.Relations()&where != 0 }
func (q question) isLinear() bool {
	return q.semantics == engine.Linear || q.isLTL() || q.has(ast.Phase)
}

// A group is some routes that refuse the same.
type group struct {
	name string
	has  func(question) bool
}

var (
	onModels   = group{"Any model", func(q question) bool { return q.model.name != "" }}
	onPrograms = group{"SMV and circuits", func(q question) bool { return q.model.name != "" && !q.model.isListed() }}
	bySAT      = group{"`--engine sat`", func(q question) bool { return q.backend == query.SAT }}
	measuring  = group{"`measure` on a model", func(q question) bool { return q.is("measure") }}
	onTraces   = group{"`eval` and `compile` on a model", func(q question) bool { return q.is("eval", "compile") }}
	onLogs     = group{"Logs", func(q question) bool { return q.is("log") }}
	onWords    = group{"No model", func(q question) bool { return q.model.name == "" && !q.is("log") }}
	inward     = group{"Monitors, and automata with no model", func(q question) bool { return onWords.has(q) && !q.is("sat") || toAIGER.has(q) }}
	monitors   = group{"`--to verilog`, `aiger` and `never`", func(q question) bool { return q.is("verilog", "aiger", "aag", "never") }}
	satisfying = group{"`sat`", func(q question) bool { return q.is("sat") }}
	toAIGER    = group{"`--to aiger` with a model", func(q question) bool { return q.is("aiger", "aag") }}
)

// A refusal is a row of the table. The error must have its message, and the question must be of the kind that it is for.
type refusal struct {
	group
	what    string
	message string
	isFor   func(question) bool
}

func hasBalance(q question) bool { return q.Has(ast.HasBalance) || q.aggregates(ast.Mean) }

var refusals = []refusal{
	{onModels, "`duration`", "speaks of time", func(q question) bool { return q.has(ast.Duration) }},
	{onModels, "a balance, but in [a few places](language.md#measures)", "not regular", hasBalance},
	{onModels, "`lin`, and so LTL and phases, if a dead end is reachable", "needs infinite paths", func(q question) bool { return q.hasDeadEnd && q.isLinear() }},
	{onPrograms, "`@state` and `/pattern/`", "no names or labels", func(q question) bool { return q.has(ast.State, ast.Pattern) }},
	{measuring, "LTL", "ranges over intervals", question.isLTL},
	{onTraces, "a look ahead under `lin`", "depends on the path that follows", func(q question) bool { return q.isLinear() && q.looks(ast.Future) }},

	{bySAT, "`eval`, and `measure` of a count", "anything but whether", func(q question) bool { return q.is("measure", "eval") }},
	{bySAT, "a balance that strays far from its bound, or stands beside a modality that leaves the interval", "a balance", hasBalance},
	{bySAT, "a look back under `st`", "a past that branches", func(q question) bool { return q.looks(ast.Past) && q.semantics == engine.StateBased }},
	{bySAT, "a look ahead under `st` and `ct`", "a future that branches", func(q question) bool { return q.looks(ast.Future) && q.semantics != engine.Linear }},
	{bySAT, "CTL, but for `AG` of predicates", "CTL, but for", func(q question) bool { return q.Op() == ast.Statement }},
	{bySAT, "`--deadlocks loop`, if a dead end is reachable", "dead ends get loops", func(q question) bool { return q.model.deadlocks != "" }},

	{onLogs, "a pattern with no column, but in a text log", "say which column", func(q question) bool { return q.has(ast.Pattern) }},

	{onWords, "`duration`", "speaks of time", func(q question) bool { return q.has(ast.Duration) }},
	{onWords, "a balance with no bound on the length", "not regular", hasBalance},
	{onWords, "`@state` and `/pattern/`", "needs a model", func(q question) bool { return q.has(ast.State, ast.Pattern) }},
	{onWords, "a measure of values, but for `min` and `max`", "needs the values", func(q question) bool { return q.has(ast.Valued) }},
	{satisfying, "arithmetic on variables", "needs arithmetic", func(q question) bool { return q.has(ast.Test) }},
	{inward, "a modality that leaves the interval, and so a phase", "looks outside", func(q question) bool { return q.looks(ast.Outward) && !q.isLTL() }},
	{monitors, "LTL that may wait for ever, as `F` and `U` do", "a finite run can refute", question.isLTL},
	{toAIGER, "a model that lists its states", "not of a list of states", func(q question) bool { return q.model.isListed() }},
	{toAIGER, "fairness", "knows no fairness", func(q question) bool { return q.model.hasFairness() }},
	{toAIGER, "`--deadlocks loop`, if a dead end is reachable", "cannot give that a loop", func(q question) bool { return q.model.deadlocks != "" }},
}

func (m tinyModel) hasFairness() bool {
	return strings.Contains(m.text, "JUSTICE") || strings.Contains(m.text, "COMPASSION")
}

// used has the indices of the rows that have been met.
var used sync.Map

// requireRefusal fails the test unless the table has a row for an error.
func (q question) requireRefusal(t *testing.T, err error) {
	t.Helper()
	at := slices.IndexFunc(refusals, func(r refusal) bool { return r.has(q) && r.isFor(q) && strings.Contains(err.Error(), r.message) })
	if at < 0 {
		t.Errorf("%v: no row of the table has this refusal: %v", q, err)
	}
	used.Store(at, true)
}

// TestMain also fails if all formulas have been asked and some row has not been needed.
func TestMain(m *testing.M) {
	code := m.Run()
	isWhole := !testing.Short() && flag.Lookup("test.run").Value.String() == "" && os.Getenv("CI") == "true"
	for i, r := range refusals {
		if _, isUsed := used.Load(i); isWhole && !isUsed {
			fmt.Printf("nothing has been refused by this row: %s: %s\n", r.name, r.what)
			code = 1
		}
	}
	os.Exit(code)
}

func TestTheManualHasTheTable(t *testing.T) {
	const header = "| Route | Refuses |\n|---|---|\n"
	table, previous := header, ""
	for _, r := range refusals {
		name := r.name
		if name == previous {
			name = ""
		}
		table, previous = table+"| "+name+" | "+r.what+" |\n", r.name
	}
	page := string(abort.Must(os.ReadFile(root + "/docs/routes.md")))
	updated := regexp.MustCompile(regexp.QuoteMeta(header)+`(\|.*\n)*`).ReplaceAllLiteralString(page, table)
	if *update {
		abort.On(os.WriteFile(root+"/docs/routes.md", []byte(updated), 0o666))
	} else if !strings.Contains(page, table+"\n") {
		t.Error("the table in docs/routes.md is out of date; -update writes it")
	}
}

// The small formulas have no balance that the SAT back end refuses.
func TestABalanceBesideALookAhead(t *testing.T) {
	const written = "<A>last(p) -> count(p) <= count(!p) + 1"
	m := tinyModel{name: "free", text: "MODULE main VAR p : boolean;"}
	asked := question{route: "check", backend: query.SAT, model: m, semantics: engine.Linear, sample: sample{written, testtool.Node(written)}}
	checker := abort.Must(emptiness.Read(t.Context(), strings.NewReader(m.text), "m.smv", kripke.Options{}))
	property := asked.property()
	property.Semantics = "lin"
	_, err := checker.Check(t.Context(), property, emptiness.Options{Backend: emptiness.SAT})
	if err == nil {
		t.Fatalf("%v is answered", asked)
	}
	asked.requireRefusal(t, err)
	if !strings.Contains(err.Error(), "the SAT back end does not decide a balance") {
		t.Error(err)
	}
}
