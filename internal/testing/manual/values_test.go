package manual

import (
	"fmt"
	"io"
	"math"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/corpus"
	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/logs"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// functions lists every exported function. The methods are found from the values.
var functions = map[string]any{
	"compile.Compile": compile.Compile, "compile.Words": compile.Words, "emptiness.Explain": emptiness.Explain, "corpus.Families": corpus.Families, "corpus.Generate": corpus.Generate, "corpus.GenerateSMV": corpus.GenerateSMV,
	"dotout.Automaton": dotout.Automaton, "dotout.NFA": dotout.NFA, "dotout.Trace": dotout.Trace,
	"emptiness.Check": emptiness.Check, "emptiness.Satisfy": emptiness.Satisfy, "emptiness.Search": emptiness.Search,
	"compile.NewMonitor": compile.NewMonitor, "emptiness.Load": emptiness.Load, "emptiness.Read": emptiness.Read, "emptiness.NewChecker": emptiness.NewChecker,
	"formula.Parse": formula.Parse, "formula.ParseLTL": formula.ParseLTL,
	"knfa.Agree": knfa.Agree, "knfa.Complement": knfa.Complement, "knfa.Diamond": knfa.Diamond, "knfa.Intersect": knfa.Intersect, "knfa.Union": knfa.Union,
	"knfa.AtLeast": knfa.AtLeast, "knfa.Changes": knfa.Changes, "knfa.Count": knfa.Count, "knfa.Rises": knfa.Rises,
	"logs.New": logs.New, "logs.FromRows": logs.FromRows, "logs.Detect": logs.Detect,
	"kripke.Load": kripke.Load, "kripke.Read": kripke.Read,
	"nfa.Choice": nfa.Choice, "nfa.Concat": nfa.Concat, "nfa.Repeat": nfa.Repeat, "nfa.Symbol": nfa.Symbol,
	"nfa.Complement": nfa.Complement, "nfa.Equivalent": nfa.Equivalent, "nfa.Included": nfa.Included, "nfa.Intersect": nfa.Intersect, "nfa.Union": nfa.Union,
}

// awkward holds, by type, what a careless caller might pass, beside a good value.
type awkward map[reflect.Type][]reflect.Value

// offer adds the zero value of T and the given ones.
func offer[T any](a awkward, values ...T) {
	var zero T
	for _, value := range append(values, zero) {
		a[reflect.TypeFor[T]()] = append(a[reflect.TypeFor[T]()], reflect.ValueOf(&value).Elem())
	}
}

func awkwardValues(t *testing.T) awkward {
	a := awkward{}
	m, f := testtool.Model(t, "init a\na {p} -> b\nb -> a"), testtool.Formula(t, "<A>p")
	automaton := must(compile.Compile(t.Context(), m, f, compile.Options{}))
	oneState := func(edges ...nfa.Edge) *nfa.NFA {
		return &nfa.NFA{Initial: []nfa.State{0}, Accepting: []bool{true}, Edges: [][]nfa.Edge{edges}}
	}
	offer(a, t.Context())
	offer(a, m, new(kripke.Model), testtool.Model(t, "MODULE main VAR p : boolean; IVAR i : boolean; FAIRNESS i"))
	var unfair *formula.Fairness
	offer(a, new(formula.Fairness), unfair.Weak(f), unfair.Weak(nil), unfair.Strong(f, testtool.Formula(t, "p")))
	offer(a, compile.Options{Fairness: new(formula.Fairness)}, compile.Options{Fairness: unfair.Weak(f)}, compile.Options{Fairness: unfair.Weak(new(formula.Formula))})
	offer(a, f, new(formula.Formula), must(formula.ParseLTL("F p")))
	offer(a, automaton, new(knfa.Automaton), knfa.Union(automaton, nil))
	offer(a, oneState(nfa.Edge{}), new(nfa.NFA), oneState(nfa.Edge{To: 7}), oneState(nfa.Edge{To: -1}), oneState(nfa.Edge{Letter: -1}),
		oneState(nfa.Edge{Letter: math.MaxInt32}), &nfa.NFA{Initial: []nfa.State{3}}, &nfa.NFA{Initial: []nfa.State{0}, Edges: [][]nfa.Edge{nil}})
	offer(a, nfa.Symbol(0), new(nfa.Regexp), nfa.Concat(nil, nfa.Repeat(nil, 0, -1)), nfa.Symbol(-1))
	offer(a, nfa.Symbol(0).Lazy(), new(nfa.Lazy))
	offer(a, new(formula.Scope))
	offer(a, new(formula.Measure), must(new(formula.Scope).ParseMeasure("share(p)")))
	offer(a, knfa.Count(automaton), knfa.Rises(nil), knfa.Changes())
	offer(a, new(kripke.Builder))
	offer(a, &formula.SyntaxError{Column: -5}, &formula.SyntaxError{Column: 500})
	offer(a, new(kripke.ParseError))
	offer(a, must(corpus.Generate("k2", 0)), new(corpus.Instance))
	offer(a, compile.Options{Semantics: 3}, compile.Options{Semantics: 4}, compile.Options{Semantics: compile.Linear})
	offer(a, kripke.Options{Format: "?"}, kripke.Options{Deadlocks: "?", MaxMemory: -1})
	offer(a, dotout.Options{Title: "\xff"})
	offer(a, nfa.Limits{MaxStates: -1, MaxMemory: -1}, nfa.Limits{MaxStates: 1})
	offer(a, emptiness.Result{Trace: []kripke.State{9}}, emptiness.Result{Cycle: []kripke.State{-1}}, emptiness.Result{Trace: []kripke.State{0, 0}}, emptiness.Result{Trace: []kripke.State{0}})
	program := must(emptiness.Read(t.Context(), strings.NewReader("MODULE main VAR p : boolean; SPEC AG p"), "m.smv", kripke.Options{}))
	specs, _ := program.Specs()
	offer(a, program, emptiness.NewChecker(m), emptiness.NewChecker(nil), emptiness.NewChecker(new(kripke.Model)), new(emptiness.Checker))
	offer(a, specs[0], formula.Property{Formula: f}, formula.Property{Formula: f, Semantics: "?"})
	offer(a, emptiness.Options{Backend: "?"}, emptiness.Options{Explain: true, Vacuity: emptiness.Thorough, Backend: emptiness.Symbolic})
	offer(a, emptiness.Output{Format: "?"}, emptiness.Output{Format: emptiness.DOT, Letters: emptiness.States}, emptiness.Output{Format: emptiness.Never})
	offer[emptiness.Letters](a, "?")
	offer(a, must(program.Check(t.Context(), specs[0], emptiness.Options{})), new(emptiness.Answer))
	offer(a, new(emptiness.Comparison), &emptiness.Comparison{OnlyFirst: new(emptiness.Answer)})
	offer(a, must(program.Summary(t.Context(), emptiness.Options{})))
	offer(a, must(compile.NewMonitor(t.Context(), testtool.Formula(t, "p"), nfa.Limits{})), new(compile.Monitor))
	offer(a, emptiness.Simulation{Steps: -1}, emptiness.Simulation{Steps: 2, Format: emptiness.VCD})
	offer(a, "?", emptiness.CSV, emptiness.VCD)
	rows := slices.Values([][]string{{"1"}, {"0", "1"}})
	offer(a, rows)
	offer(a, []string{"p"})
	offer(a, logs.Options{Format: "?", Shards: 2}, logs.Options{TimeUnit: "?", By: []string{""}})
	offer(a, logs.FromRows([]string{"p"}, rows, logs.Options{}), new(logs.Log))
	offer(a, logs.Question{Kind: logs.Max, Property: formula.Property{Formula: f}}, logs.Question{Property: specs[0]}, logs.Question{Kind: 9})
	found := logs.New(strings.NewReader("p\n1\n"), "l.csv", logs.Options{}).Ask(t.Context(), logs.Question{Kind: logs.Evaluate, Property: formula.Property{Formula: f}})[0]
	offer(a, found, new(logs.Answer))
	offer(a, found.Runs[0].Interval, new(logs.Match))
	offer[logs.Summary](a)
	offer(a, true)
	offer[emptiness.Verdict](a, 200)
	offer[knfa.From](a, 200)
	offer[formula.Relation](a, 200)
	offer[kripke.Format](a, "?", kripke.HOA)
	offer[kripke.State](a, -1, 99)
	offer[nfa.State](a, -1, 99)
	offer[nfa.Letter](a, -1)
	offer(a, []kripke.State{-1}, []kripke.State{0, 99}, []kripke.State{0})
	offer(a, []nfa.Letter{0, 0}, []nfa.Letter{-1})
	offer(a, -1, 1, math.MaxInt, math.MinInt)
	offer(a, "k2", "\xff")
	offer[io.Reader](a, strings.NewReader("init a\na"), iotest.ErrReader(io.ErrClosedPipe))
	offer(a, io.Discard)
	offer(a, func(nfa.Letter) string { return "" })
	return a
}

// tryAll calls a function with every choice of arguments after those given.
func (a awkward) tryAll(t *testing.T, name string, f reflect.Value, args []reflect.Value) {
	if len(args) == f.Type().NumIn() {
		defer func() {
			if r := recover(); r != nil {
				t.Fatalf("%s%#v: %v\n%s", name, args, r, debug.Stack())
			}
		}()
		f.Call(args)
		return
	}
	wanted := f.Type().In(len(args))
	if f.Type().IsVariadic() && len(args) == f.Type().NumIn()-1 {
		wanted = wanted.Elem()
	}
	if a[wanted] == nil {
		t.Fatalf("%s takes a %v, of which there are no values to try", name, wanted)
	}
	for _, value := range a[wanted] {
		a.tryAll(t, name, f, append(slices.Clip(args), value))
	}
}

func TestNoValueMakesAnExportedFunctionPanic(t *testing.T) {
	a, all := awkwardValues(t), map[string]reflect.Value{}
	for name, f := range functions {
		all[name] = reflect.ValueOf(f)
	}
	for receiver := range a {
		for method := range receiver.Methods() {
			all[strings.TrimPrefix(receiver.String(), "*")+"."+method.Name] = method.Func
		}
	}
	lines := exported(t)
	t.Chdir(t.TempDir()) // Dump makes folders.
	for _, line := range lines {
		if name, signature, _ := strings.Cut(line, " "); !strings.HasPrefix(signature, "func(") {
			continue
		} else if !all[name].IsValid() {
			t.Errorf("%s is not tried", name)
		} else {
			a.tryAll(t, name, all[name], nil)
		}
	}
}

func TestDeepNestingDoesNotOverflowTheStack(t *testing.T) {
	r := nfa.Symbol(0)
	a := must(compile.Compile(t.Context(), testtool.Model(t, "init a\na {p}"), testtool.Formula(t, "p"), compile.Options{}))
	for range 300_000 {
		r, a = nfa.Choice(r), knfa.Complement(a)
	}
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	if _, err := emptiness.Check(t.Context(), a, nfa.Limits{}); len(r.Lazy().Edges(0)) != 1 || !strings.Contains(fmt.Sprint(err), "nested deeper") {
		t.Errorf("got %v", err)
	}
}
