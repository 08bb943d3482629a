package routes

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// A tinyModel is one that the reference can go through path by path. Between them they have every feature.
type tinyModel struct {
	name, file, text string
	deadlocks        source.Deadlocks
	// fault is the part that goes wrong in a reachable state, if any does.
	fault faultyPart
}

type faultyPart uint8

const (
	nowhere faultyPart = iota
	inSteps
	inFairness
	inQ
)

const (
	smvHead = "MODULE main IVAR i : boolean; VAR n : 0..2; ASSIGN init(n) := 0; DEFINE p := n != 1; k := n = 0 ? 2 : 1; "
	// branching may stay at 1, and else goes round.
	branching = "ASSIGN next(n) := n = 1 & i ? 1 : (n + 1) mod 3; "
	plainQ    = "DEFINE q := n > 0; "
	// stopping may stay at 1, and else stops at 2.
	stopping = "TRANS n < 2 & next(n) = (n = 1 & i ? 1 : n + 1) "
)

var tinyModels = []tinyModel{
	{name: "listed", file: "m.kripke", text: `props i r
		init s0
		s0 {p, "n=0", "k=2"} -> s1
		s1 {q, "n=1", "k=1", i} -> s1 s2
		s2 {p, q, "n=2", "k=1"} -> s0
		unreachable {q, "n=0", "k=0"} -> s2`},
	{name: "plain", file: "m.smv", text: smvHead + plainQ + branching},
	{name: "INVAR", file: "m.smv", text: smvHead + plainQ + "ASSIGN next(n) := i ? 2 : 1 - n mod 2; INVAR n != 2"},
	{name: "dead end", file: "m.smv", text: smvHead + plainQ + stopping},
	{name: "dead end with a loop", file: "m.smv", text: smvHead + plainQ + stopping, deadlocks: source.LoopDeadlocks},
	{name: "justice", file: "m.smv", text: smvHead + plainQ + "ASSIGN next(n) := n = 0 & !i ? 2 : n = 2 ? 2 : 1 - n; JUSTICE i & n < 2"},
	{name: "compassion", file: "m.smv", text: smvHead + plainQ + branching + "COMPASSION (n = 1, n = 2)"},
	{name: "timer outside the cone", file: "m.smv", text: smvHead + plainQ + branching + "VAR t : boolean; ASSIGN init(t) := FALSE; next(t) := !t;"},
	// The latches spell n. The constraint allows i only at 1.
	{name: "circuit", file: "m.aag", text: "aag 8 1 2 4 5 0 1\n2\n4 12\n6 14\n5\n9\n9\n8\n17\n8 5 7\n10 9 3\n12 11 7\n14 4 3\n16 2 5\ni0 i\nl0 n[0]\nl1 n[1]\no0 p\no1 q\no2 k[0]\no3 k[1]\n"},
	{name: "fault in a step", file: "m.smv", text: smvHead + plainQ + "ASSIGN next(n) := n + 1;", fault: inSteps},
	{name: "fault of fairness at a dead end", file: "m.smv", text: smvHead + plainQ + stopping + "JUSTICE i JUSTICE 1 / (2 - n) >= 0", fault: inFairness},
	{name: "fault of q at a dead end", file: "m.smv", text: smvHead + "DEFINE q := 1 / (2 - n) > 0; " + stopping, fault: inQ},
}

func (m tinyModel) isListed() bool { return m.file == "m.kripke" }

func (m tinyModel) read() *model.Model {
	return abort.Must(format.Read(strings.NewReader(m.text), m.file, format.Options{Options: source.Options{Deadlocks: m.deadlocks}}))
}

// longest is the length up to which the reference tries all traces, and all lassos.
const longest = 6

// An oracle answers questions about one model under one semantics, by the definitions. It is for one goroutine.
type oracle struct {
	semantics engine.Semantics
	// states and pairs are as in reference.Program. The conditions of fairness are labels of the pairs.
	program  reference.Program
	fairness []reference.Fairness
	// graphs has the evaluator for the states and that for the pairs, and lassos the fair ones of each.
	graphs map[bool]*reference.Evaluator
	lassos map[bool][]reference.Path
}

// newOracle takes a model as a specification of the given kind sees it.
func newOracle(m tinyModel, semantics engine.Semantics, kind ast.SpecKind) *oracle {
	o := &oracle{semantics: semantics, graphs: map[bool]*reference.Evaluator{}, lassos: map[bool][]reference.Path{}}
	read := m.read()
	if m.isListed() {
		o.program = reference.Program{States: read, Pairs: read, Origins: model.States(budget.Unlimited(), read.Len())}
	} else {
		o.explore(read.Program().System())
	}
	if kind.IgnoresFairness() {
		o.fairness = nil
	}
	for onSteps, graph := range map[bool]*model.Model{false: o.program.States, true: o.program.Pairs} {
		e := &reference.Evaluator{Model: graph, Setting: reference.Setting(semantics), Horizon: longest}
		if semantics == engine.Linear {
			e.Horizon, o.lassos[onSteps] = 2*longest, o.fairLassos(onSteps)
		} else if o.fairness != nil || kind.IgnoresDeadEnds() {
			e.Model = o.fairPart(graph, onSteps)
		}
		o.graphs[onSteps] = e
	}
	return o
}

func (o *oracle) explore(s *system.System) {
	labels := map[string]system.Condition{}
	for _, name := range []string{"p", "q", "i", "n=0", "n=1", "n=2", "k=1", "k=2"} {
		labels[name] = abort.Must(s.Predicate(testtool.Node(name), false))
	}
	holds := func(label string) func(model.State) bool {
		return func(pair model.State) bool { return slices.Contains(o.program.Pairs.LabelNames(pair), label) }
	}
	for i, c := range s.Fairness {
		request, response := fmt.Sprint("if", i), fmt.Sprint("then", i)
		labels[request], labels[response] = c.If, c.Then
		o.fairness = append(o.fairness, reference.Fairness{If: holds(request), Then: holds(response)})
	}
	o.program = reference.Explore(s, labels)
}

// fairLassos lists those of the pairs, or else their states, each written out far beyond the horizon.
func (o *oracle) fairLassos(onSteps bool) (lassos []reference.Path) {
	pairs, isKnown := o.program.Pairs, map[string]bool{}
	for _, path := range reference.Traces(pairs, pairs.Init(), longest+1) {
		for loop := range path {
			isUnmet := func(c reference.Fairness) bool {
				return slices.ContainsFunc(path[loop:], c.If) && !slices.ContainsFunc(path[loop:], c.Then)
			}
			if !pairs.HasEdge(path[len(path)-1], path[loop]) || slices.ContainsFunc(o.fairness, isUnmet) || onSteps && len(path) > longest-1 {
				continue
			}
			lasso := slices.Concat(path, slices.Repeat(path[loop:], 100))[:16*longest]
			for at := 0; !onSteps && at < len(lasso); at++ {
				lasso[at] = o.program.Origins[lasso[at]]
			}
			if !isKnown[fmt.Sprint(lasso)] {
				isKnown[fmt.Sprint(lasso)] = true
				lassos = append(lassos, lasso)
			}
		}
	}
	return lassos
}

// copyOf returns a model with other initial states, and only the edges between states that are kept.
func copyOf(m *model.Model, init []model.State, isKept func(model.State) bool) *model.Model {
	b := model.NewBuilder(budget.Unlimited())
	isLost := func(s model.State) bool { return !isKept(s) }
	for s := range model.State(m.Len()) {
		b.AddState(m.Name(s), m.LabelNames(s)...)
		if isKept(s) {
			b.AddNext(slices.DeleteFunc(slices.Clone(m.Next(s)), isLost)...)
		} else {
			b.AddNext()
		}
	}
	b.Init = slices.DeleteFunc(slices.Clone(init), isLost)
	return model.New(b.Finish())
}

func (o *oracle) fairPart(graph *model.Model, onSteps bool) *model.Model {
	isFair := map[model.State]bool{}
	for pair := range model.State(o.program.Pairs.Len()) {
		state := pair
		if !onSteps {
			state = o.program.Origins[pair]
		}
		from := copyOf(o.program.Pairs, []model.State{pair}, func(model.State) bool { return true })
		isFair[state] = isFair[state] || reference.SomePath(from, &reference.LTL{Op: "true"}, o.fairness)
	}
	return copyOf(graph, graph.Init(), func(s model.State) bool { return isFair[s] })
}

func (o *oracle) hasDeadEnd() bool { return len(o.program.States.DeadEnds()) > 0 }

// eachInterval visits the intervals that end within the first states of a path, with the formula's value on each.
func (o *oracle) eachInterval(s sample, isInitial bool, visit func(e *reference.Evaluator, path reference.Path, from, to int, holds bool)) {
	onSteps, formula := s.names("i"), s.inHS()
	e := o.graphs[onSteps]
	paths := o.lassos[onSteps]
	if o.semantics != engine.Linear {
		paths = reference.Traces(e.Model, e.Model.Init(), longest)
	}
	for _, path := range paths {
		for to := range min(len(path), longest) {
			for from := 0; from <= to && (from == 0 || !isInitial); from++ {
				if (o.semantics == engine.Linear || to == len(path)-1) && (!s.isLTL() || to == 0) {
					visit(e, path, from, to, e.Holds(formula, path, from, to))
				}
			}
		}
	}
}

// shortest returns the length of a shortest interval on which a formula has a value, or 0 if it finds none.
func (o *oracle) shortest(s sample, value, isInitial bool) (length int) {
	o.eachInterval(s, isInitial, func(_ *reference.Evaluator, _ reference.Path, from, to int, holds bool) {
		if holds == value && (length == 0 || to-from+1 < length) {
			length = to - from + 1
		}
	})
	return length
}
