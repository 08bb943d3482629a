package crosscheck

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// explore tries all valuations of a program from the sampler.
func (p *problem) explore(program string, deadlocks source.Deadlocks) reference.Program {
	m, err := format.Read(strings.NewReader(program), "m.smv", format.Options{Options: source.Options{Deadlocks: deadlocks}})
	if err != nil {
		p.failf("%v\n%s", err, program)
	}
	definitions := map[string]system.Condition{}
	for _, name := range []string{"p", "q", "r", "step"} {
		definitions[name], err = m.Program().System().Predicate((*ast.Node)(testtool.Formula(p, name)), false)
		p.must(err)
	}
	return reference.Explore(m.Program().System(), definitions)
}

func programProblem(t *testing.T, seed int) (*problem, *sample.Source, source.Deadlocks) {
	return &problem{T: t, label: fmt.Sprint("seed ", seed)}, sample.New(seed), []source.Deadlocks{"", "", source.LoopDeadlocks}[seed%3]
}

func edgesOf(m *model.Model) (edges []string) {
	for s := range model.State(m.Len()) {
		for _, next := range m.Next(s) {
			edges = append(edges, m.Name(s)+" -> "+m.Name(next))
		}
	}
	slices.Sort(edges)
	return edges
}

func TestStatesAndFaultsOfPrograms(t *testing.T) {
	t.Parallel()
	faulty := 0
	for _, seed := range testtool.Seeds(300) {
		p, s, deadlocks := programProblem(t, seed)
		program := s.Program(seed%2 == 0)
		want := p.explore(program, deadlocks)
		if want.Faulty {
			faulty++
		}
		p.eachBackEnd(program, deadlocks, nil, func(s *query.Subject) {
			c, err := s.Summarize(p.question(nil, compile.Options{}))
			if _, isFault := errors.AsType[*source.Error](err); isFault && want.Faulty {
				return
			}
			p.must(err)
			got := fmt.Sprint(false, c.Census.Reachable.Count, c.Census.Initial.Count, c.Census.DeadEnds.Count)
			if wanted := fmt.Sprint(want.Faulty, want.States.Len(), len(want.States.Init()), len(want.States.DeadEnds())); got != wanted {
				p.failf("the fault, states, initial ones and dead ends are %s, not %s", got, wanted)
			}
			for name, wanted := range map[string]*model.Model{"p": want.States, "i": want.Pairs} {
				plan, err := s.ListedPlan(p.question((*ast.Node)(testtool.Formula(p, name)), compile.Options{}))
				if err != nil {
					continue
				}
				if m := plan.Spec().World.Model; !slices.Equal(edgesOf(m), edgesOf(wanted)) {
					p.failf("the edges are\n%q\nand not\n%q", edgesOf(m), edgesOf(wanted))
				}
			}
		})
	}
	if faulty == 0 {
		t.Error("no program had a fault")
	}
}

// randomCTL returns a formula, and where it holds by the definitions.
func randomCTL(s *sample.Source, depth int, m *model.Model, always func([]bool) []bool) (string, []bool) {
	set := func(test func(model.State) bool) (list []bool) {
		for state := range model.State(m.Len()) {
			list = append(list, test(state))
		}
		return list
	}
	if depth == 0 {
		prop := s.Pick("p", "q", "r")
		return prop, set(func(state model.State) bool { return slices.Contains(m.LabelNames(state), prop) })
	}
	left, f := randomCTL(s, depth-1, m, always)
	right, g := randomCTL(s, s.IntN(depth), m, always)
	fair, some := always(set(anyState)), s.IntN(2) == 0
	quantifier := map[bool]string{true: "E", false: "A"}[some]
	next := func(state model.State, test func(model.State) bool) bool { // EX or AX
		return some == slices.ContainsFunc(m.Next(state), func(next model.State) bool { return fair[next] && test(next) == some })
	}
	// bounded is f U g between two steps, and for a release its dual.
	var bounded func(state model.State, f, g []bool, from, to int, release bool) bool
	known := map[[3]int]bool{}
	bounded = func(state model.State, f, g []bool, from, to int, release bool) bool {
		key := [3]int{int(state), from, to}
		if _, ok := known[key]; !ok {
			goOn := func() bool {
				return next(state, func(n model.State) bool { return bounded(n, f, g, from-1, to-1, release) })
			}
			if known[key] = from <= 0 && g[state] || to > 0 && f[state] && goOn(); release {
				known[key] = (from > 0 || g[state]) && (to == 0 || goOn())
			}
		}
		return known[key]
	}
	from, all := s.IntN(4), set(anyState)
	to, not := from+s.IntN(3), func(f []bool) []bool { return set(func(state model.State) bool { return !f[state] }) }
	within := func(f, g []bool, from, to int, release bool) []bool {
		return set(func(state model.State) bool { return bounded(state, f, g, from, to, release) })
	}
	switch s.IntN(9) {
	case 0:
		return "(" + left + " -> " + right + ")", set(func(state model.State) bool { return !f[state] || g[state] })
	case 1:
		return "(" + left + " xor " + right + ")", set(func(state model.State) bool { return f[state] != g[state] })
	case 2:
		return "(" + left + " & !" + right + ")", set(func(state model.State) bool { return f[state] && !g[state] })
	case 3:
		return "(" + quantifier + "X " + left + ")", within(all, f, 1, 1, false)
	case 4:
		return fmt.Sprintf("%s[%s BU %d..%d %s]", quantifier, left, from, to, right), within(f, g, from, to, false)
	case 5:
		return fmt.Sprintf("(%sBG %d..%d %s)", quantifier, from, to, left), within(all, f, from, to, true)
	case 6, 7:
		if some {
			return "(EG " + left + ")", always(f)
		}
		return "(AG " + left + ")", within(all, f, 0, m.Len(), true)
	}
	if some {
		return "E[" + left + " U " + right + "]", within(f, g, 0, m.Len(), false)
	}
	some = true
	stays, breaks := always(not(g)), within(not(g), set(func(state model.State) bool { return !f[state] && !g[state] }), 0, m.Len(), false)
	return "A[" + left + " U " + right + "]", set(func(state model.State) bool { return !stays[state] && !breaks[state] })
}

// pairsOf returns the witness of a program as a model of its own, with one path.
func (p *problem) pairsOf(o *query.Outcome, pairs *model.Model) *model.Model {
	b, s := model.NewBuilder(budget.Unlimited()), o.Witness.Model.Program().System()
	var path []model.State
	for i, values := range o.Witness.Steps {
		pair, known := pairs.Lookup(s.Describe(values, system.StatePart|system.InputPart))
		if !known && (o.Witness.Cycle != nil || i+1 < len(o.Witness.Steps)) {
			p.failf("there is no step from position %d of %v", i, o.Witness.Steps)
		} else if known {
			path = append(path, pair)
			b.AddState(fmt.Sprint(i), pairs.LabelNames(pair)...)
			b.AddNext(model.State(i + 1 - (i+1)/len(o.Witness.Steps)*len(o.Witness.Cycle)))
		}
	}
	// A loop that closes on some variables only is a path, but no cycle of the whole model.
	if o.Witness.Cycle != nil && o.Witness.LoopVariables == nil {
		path = append(path, path[len(path)-len(o.Witness.Cycle)])
	}
	if o.Witness.Cycle != nil && (!pairs.IsPath(path) || !slices.Contains(pairs.Init(), path[0])) {
		p.failf("%v is no lasso", o.Witness.Steps)
	}
	b.Init = []model.State{0}
	return model.New(b.Parts)
}

func TestSpecificationsOfPrograms(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(150) {
		p, s, deadlocks := programProblem(t, seed)
		program := s.Program(false)
		want := p.explore(program, deadlocks)
		if want.Pairs.Len() > 90 {
			continue
		}
		conditions, fairness := p.randomFairness(s, s.IntN(3), "step", "step")
		for _, c := range (*ast.Fairness)(conditions).List() {
			program += strings.ReplaceAll(fmt.Sprintf("COMPASSION (%v, %v)\n", c.If, c.Then), "true", "TRUE")
		}
		always := func(set []bool) []bool {
			result := make([]bool, want.States.Len())
			for pair, isFair := range fairStates(want.Pairs, func(pair model.State) bool { return set[want.Origins[pair]] }, fairness(want.Pairs)) {
				result[want.Origins[pair]] = result[want.Origins[pair]] || isFair
			}
			return result
		}
		ctl, holds := randomCTL(s, 1+s.IntN(3), want.States, always)
		fair := always(slices.Repeat([]bool{true}, want.States.Len()))
		written, f := randomLTL(s, 1+s.IntN(2))
		if strings.ContainsAny(written, "WM") {
			written, f = "G F p", op("!", op("U", op("true"), op("!", op("U", op("true"), op("p")))))
		}
		written = strings.NewReplacer(" R ", " V ", "(", "((", ")", "))").Replace(written)
		onSteps := op("U", op("!", op("step")), op("&", op("X", op("q")), op("r")))
		program += fmt.Sprintf("CTLSPEC %s\nLTLSPEC %s\nLTLSPEC !step U (next(q) & r)\nINVARSPEC p | step\n", ctl, written)
		violated := []bool{
			slices.ContainsFunc(want.States.Init(), func(state model.State) bool { return fair[state] && !holds[state] }),
			reference.SomePath(want.Pairs, op("!", f), fairness(want.Pairs)),
			reference.SomePath(want.Pairs, op("!", onSteps), fairness(want.Pairs)),
		}
		p.eachBackEnd(program, deadlocks, nil, func(subject *query.Subject) {
			specs, _ := subject.Specs()
			for i, spec := range specs[:3] {
				q := p.question(spec.Formula, compile.Options{})
				q.Blame = true
				o, err := subject.Check(q)
				if p.must(err); (o.Witness.Trace != nil) != violated[i] {
					p.failf("%s: %v", spec.Text, o.Verdict)
				}
				if o.Witness.Trace == nil {
					continue
				}
				lasso := p.pairsOf(o, want.Pairs)
				if o.Witness.Cycle != nil && !reference.SomePath(lasso, []*reference.LTL{op("true"), op("!", f), op("!", onSteps)}[i], fairness(lasso)) {
					p.failf("%s: the lasso %v is not fair, or no counterexample", spec.Text, o.Witness.Steps)
				}
			}
			o, err := subject.Check(p.question(specs[3].Formula, compile.Options{}))
			p.must(err)
			if len(o.Witness.Trace) != p.shortest(want.Pairs, "all(p | step)", compile.Options{}) {
				p.failf("the invariant fails after %d states", len(o.Witness.Trace))
			}
		})
	}
}

func (p *problem) shortest(m *model.Model, source string, opts compile.Options) int {
	if m.Len() == 0 {
		return 0
	}
	a, err := compile.Compile(p.Context(), (*kripke.Model)(m), testtool.Formula(p, source), opts)
	p.must(err)
	r, err := emptiness.Check(p.Context(), a, nfa.Limits{})
	p.must(err)
	return len(r.Trace)
}

// A formula that names an input is about the pairs of a state and an input.
func TestIntervalsOfPrograms(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(120) {
		p, s, _ := programProblem(t, seed)
		program, written := s.Program(false), s.Formula(1+s.IntN(3))
		want, opts := p.explore(program, source.LoopDeadlocks), compile.Options{Semantics: compile.Semantics(seed % 3)}
		m, more := want.States, []string(nil)
		if seed%2 == 0 {
			m, written, more = want.Pairs, "(first(i) -> first(i)) & "+strings.ReplaceAll(written, "q", "step"), []string{"step"}
		}
		opts.Fairness, _ = p.randomFairness(s, s.IntN(3), more...)
		if p.label += "\n" + written; m.Len() == 0 {
			continue
		}
		onModel := strings.ReplaceAll(written, "first(i)", "true")
		shortest := p.shortest(m, onModel, opts)
		a, err := compile.Compile(t.Context(), (*kripke.Model)(m), testtool.Formula(t, onModel), opts)
		p.must(err)
		anywhere, err := emptiness.Search(t.Context(), a, knfa.FromAny, nfa.Limits{})
		p.must(err)
		p.eachBackEnd(program, source.LoopDeadlocks, nil, func(subject *query.Subject) {
			q := p.explained((*ast.Node)(testtool.Formula(t, written)), opts)
			o, err := subject.Check(q)
			if p.must(err); len(o.Witness.Trace) != shortest || o.Witness.Trace != nil && o.Explanation.Root.Holds {
				p.failf("got a trace of %d states, not %d, or it is no counterexample", len(o.Witness.Trace), shortest)
			}
			o, err = subject.Search(q)
			if p.must(err); len(o.Witness.Trace) != len(anywhere.Trace) || o.Witness.Trace != nil && !o.Explanation.Root.Holds {
				p.failf("got a witness of %d states, not %d, or it is none", len(o.Witness.Trace), len(anywhere.Trace))
			}
		})
	}
}

// The library lists the states alone, and fairness on an input is still about steps.
func TestFairnessOnAnInputInTheLibrary(t *testing.T) {
	m := testtool.Model(t, "MODULE main IVAR push : boolean; VAR open : boolean; ASSIGN init(open) := FALSE; next(open) := push; JUSTICE push")
	for source, want := range map[string]emptiness.Verdict{"GF open": emptiness.Holds, "FG open": emptiness.Violated} {
		f, _ := formula.ParseLTL(source)
		a, err := compile.Compile(t.Context(), m, f, compile.Options{})
		if r, _ := emptiness.Check(t.Context(), a, nfa.Limits{}); err != nil || r.Verdict != want || !(*model.Model)(m).IsPath(slices.Concat(r.Trace, r.Stem, r.Cycle, r.Cycle)) {
			t.Errorf("%s: %+v, %v", source, r, err)
		}
	}
}
