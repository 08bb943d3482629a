package routes

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A backEnd is a way to answer questions about a program.
type backEnd struct {
	name    string
	backend query.Backend
	change  func(*engine.Tuning)
	// winner is how the answer names the racer that the thresholds favour.
	winner string
}

func onCones(t *engine.Tuning) { t.Cone.LeastConeBits, t.Cone.ConePercent = 0, 100 }

func favouringSAT(t *engine.Tuning) {
	t.Race.SATHandicap, t.Race.HandicapPerBitPair, t.Race.HeadStart, t.Race.ListingPerStep = 0, 0, 0, 1
}

var backEnds = []backEnd{
	{"explicit", query.Explicit, func(*engine.Tuning) {}, "explicit"},
	{"symbolic", query.Symbolic, func(t *engine.Tuning) { t.SweepWork = 0 }, "symbolic"},
	{"sat", query.SAT, func(*engine.Tuning) {}, "sat"},
	{"auto, listing a cone", query.Auto, onCones, "explicit"},
	{"auto, with diagrams of a cone that loops close on", query.Auto, func(t *engine.Tuning) {
		onCones(t)
		t.Race.HeadStart, t.Race.MostListing, t.Cone.MostWidening = 0, 0, 0
	}, "symbolic"},
	{"auto, by induction on a cone", query.Auto, func(t *engine.Tuning) {
		onCones(t)
		favouringSAT(t)
		t.Race.InductionPerStep, t.Race.UnrollingPerStep = 1<<20, 1
	}, "IC3"},
	{"auto, by unrolling", query.Auto, func(t *engine.Tuning) {
		favouringSAT(t)
		t.Race.InductionPerStep, t.Race.UnrollingPerStep = 1, 1<<20
	}, "bounded model checking"},
}

// byUnrolling is the back end that would go on for long where there is no witness.
var byUnrolling = len(backEnds) - 1

// A command is something to ask of a formula on a model. Its answer is a number.
type command struct {
	name string
	ask  func(*query.Subject, query.Question) (*query.Outcome, error)
	want func(*oracle, sample) int
}

var lengthMeasure = (*ast.Node)(abort.Must(new(formula.Scope).ParseMeasure("len")))

var commands = []command{
	{"check", (*query.Subject).Check, func(o *oracle, s sample) int { return o.shortest(s, false, true) }},
	{"empty", func(s *query.Subject, q query.Question) (*query.Outcome, error) {
		q.InitialOnly = true
		return s.Search(q)
	}, func(o *oracle, s sample) int { return o.shortest(s, true, true) }},
	{"empty --from any", func(s *query.Subject, q query.Question) (*query.Outcome, error) {
		q.InitialOnly = q.Formula.Head().LTL
		return s.Search(q)
	}, func(o *oracle, s sample) int { return o.shortest(s, true, s.isLTL()) }},
	{"measure", func(s *query.Subject, q query.Question) (*query.Outcome, error) {
		return s.Measure(q, lengthMeasure, true)
	}, func(o *oracle, s sample) int { return o.shortest(s, true, false) }},
}

// A bench is a model with a subject for each back end. All questions about the model share those.
type bench struct {
	tinyModel
	subjects []*query.Subject
	tunings  []*engine.Tuning
}

func newBench(m tinyModel) *bench {
	b := &bench{tinyModel: m}
	for _, e := range backEnds {
		tuning := *engine.DefaultTuning()
		e.change(&tuning)
		b.subjects, b.tunings = append(b.subjects, query.New(m.read(), m.deadlocks)), append(b.tunings, &tuning)
		if m.isListed() {
			break
		}
	}
	return b
}

func (b *bench) question(t *testing.T, backEnd int, s sample, semantics engine.Semantics) query.Question {
	return query.Question{
		Job: engine.NewJob(t.Context(), nfa.Limits{}), Formula: s.Node, Name: s.text, Backend: backEnds[backEnd].backend,
		Options: compiler.Options{Semantics: semantics, Tuning: b.tunings[backEnd]},
	}
}

// isFaulty reports whether a question comes upon the model's fault.
func (m tinyModel) isFaulty(s sample) bool {
	switch m.fault {
	case inSteps:
		return true
	case inFairness:
		return !s.Head().Spec.IgnoresFairness()
	case inQ:
		return s.names("q")
	default:
		return false
	}
}

// wins counts the answers of each back end in which its favourite has won.
var wins sync.Map

// askAll puts a question to each back end, and holds the length of the witness against that which the reference finds.
func (b *bench) askAll(t *testing.T, c command, s sample, semantics engine.Semantics, hasDeadEnd bool, want func() int) {
	want = sync.OnceValue(want)
	hasWitness := false
	for i, subject := range b.subjects {
		if i == byUnrolling && !hasWitness {
			continue
		}
		o, err := c.ask(subject, b.question(t, i, s, semantics))
		hasWitness = err == nil && o.Witness.Trace != nil
		asked := question{route: c.name, backend: backEnds[i].backend, model: b.tinyModel, hasDeadEnd: hasDeadEnd, semantics: semantics, sample: s}
		_, isFault := errors.AsType[*source.Error](err)
		switch {
		case isFault && b.isFaulty(s):
		case err != nil:
			asked.requireRefusal(t, err)
		case b.isFaulty(s):
			t.Errorf("%v, %s: the fault is not reported", asked, backEnds[i].name)
		case len(o.Witness.Trace) != want() && (want() > 0 || len(o.Witness.Trace) < longest-1):
			t.Errorf("%v, %s: the witness has %d states, and not %d", asked, backEnds[i].name, len(o.Witness.Trace), want())
		case strings.Contains(o.Backend, backEnds[i].winner):
			wins.Store(i, true)
		}
	}
}

// The three semantics are asked at once, of the same subjects.
func TestModels(t *testing.T) {
	t.Run("", func(t *testing.T) {
		for turn, m := range tinyModels {
			b := newBench(m)
			for semantics := range engine.Linear + 1 {
				t.Run(m.name+", "+semanticsNames[semantics], func(t *testing.T) {
					t.Parallel()
					b.askSamples(t, semantics, turn)
				})
			}
		}
	})
	for i, e := range backEnds {
		if _, hasWon := wins.Load(i); !hasWon {
			t.Errorf("%s: %s has answered nothing", e.name, e.winner)
		}
	}
}

// askSamples takes so many formulas that each is asked, under each semantics, of a model with no fault.
func (b *bench) askSamples(t *testing.T, semantics engine.Semantics, turn int) {
	faultless := slices.IndexFunc(tinyModels, func(m tinyModel) bool { return m.fault != nowhere })
	o := newOracle(b.tinyModel, semantics, ast.NoSpec)
	for _, s := range samples(faultless, turn) {
		if (compiler.Options{Semantics: semantics}).SemanticsOf(s.Node) != semantics {
			continue
		}
		for _, c := range commands {
			// The reference starts its paths at initial states, and so misses the one that is unreachable.
			if c.name != "empty --from any" || !b.isListed() || semantics != engine.StateBased {
				b.askAll(t, c, s, semantics, o.hasDeadEnd(), func() int { return c.want(o, s) })
			}
		}
	}
}

// specifications has some of each kind, with a formula of HS that has the same verdict.
var specifications = []struct {
	text, inHS string
	semantics  engine.Semantics
}{
	{"INVARSPEC p | q", "all(p | q)", engine.StateBased},
	{"INVARSPEC n < 2", "all(n < 2)", engine.StateBased},
	{"INVARSPEC !i", "all(!i)", engine.StateBased},
	{"INVARSPEC next(n) != 2", "!(len > 1 & last(n = 2))", engine.StateBased},
	{"CTLSPEC AG n < 2", "all(n < 2)", engine.StateBased},
	{"CTLSPEC AG p & AG q", "all(p & q)", engine.StateBased},
	{"CTLSPEC AG EF p", "<A>last(p)", engine.StateBased},
	{"CTLSPEC AG AF p", "<A>last(p)", engine.Linear},
	{"CTLSPEC A[p U n = 2]", "len = 1 -> <A>{p* ; n = 2}", engine.Linear},
	{"LTLSPEC G !i", "all(!i)", engine.Linear},
	{"LTLSPEC G (p -> X q)", "[G](len = 2 & first(p) -> last(q))", engine.Linear},
	{"LTLSPEC G F p", "<A>last(p)", engine.Linear},
}

func TestSpecifications(t *testing.T) {
	t.Parallel()
	for _, m := range tinyModels {
		for _, spec := range specifications {
			if m.file != "m.smv" {
				continue
			}
			withSpec := m
			withSpec.text += "\n" + spec.text
			b := newBench(withSpec)
			own, _ := b.subjects[0].Specs()
			oracle := newOracle(m, spec.semantics, own[0].Formula.Head().Spec)
			for i, subject := range b.subjects[:byUnrolling] {
				own, _ := subject.Specs()
				s, inHS := sample{spec.text, own[0].Formula}, sample{spec.inHS, testtool.Node(spec.inHS)}
				o, err := subject.Check(b.question(t, i, s, engine.StateBased))
				asked := question{route: "check", backend: backEnds[i].backend, model: m, hasDeadEnd: oracle.hasDeadEnd(), sample: s}
				if _, isFault := errors.AsType[*source.Error](err); err != nil && !isFault {
					asked.requireRefusal(t, err)
				} else if isFault != m.isFaulty(s) {
					t.Errorf("%v, %s: the fault is %v", asked, backEnds[i].name, err)
				} else if !isFault && (o.Witness.Trace != nil) != (oracle.shortest(inHS, false, true) > 0) {
					t.Errorf("%v, %s: %v", asked, backEnds[i].name, o.Verdict)
				}
			}
		}
	}
}

// Eval and compile give the value of a formula on each trace.
func TestTraces(t *testing.T) {
	t.Parallel()
	for turn, m := range tinyModels[:2] {
		b := newBench(m)
		for semantics := range engine.Linear + 1 {
			o := newOracle(m, semantics, ast.NoSpec)
			for _, s := range samples(2, turn) {
				if (compiler.Options{Semantics: semantics}).SemanticsOf(s.Node) == semantics {
					b.askTraces(t, o, s)
				}
			}
		}
	}
}

func (b *bench) askTraces(t *testing.T, o *oracle, s sample) {
	q := b.question(t, 0, s, o.semantics)
	q.InitialOnly = true
	automaton, compileErr := abort.Value(func() export.Automaton {
		abort.On(q.RequireTruthOnTraces())
		return abort.Must(export.Request{Question: q, Subject: b.subjects[0], Letters: export.States}.Build())
	})
	asked := question{route: "compile", model: b.tinyModel, semantics: o.semantics, sample: s}
	if compileErr != nil {
		asked.requireRefusal(t, compileErr)
	}
	if s.has(ast.Duration) {
		return
	}
	asked.route = "eval"
	isSeen := map[string]bool{}
	o.eachInterval(s, true, func(e *reference.Evaluator, path reference.Path, _, to int, holds bool) {
		var names []string
		for _, state := range path[:to+1] {
			names = append(names, e.Model.Name(state))
		}
		trace := text.JSON(names)
		if isSeen[trace] || to >= 3 {
			return
		}
		isSeen[trace] = true
		if compileErr == nil && accepts(automaton.NFA, len(names), func(l nfa.Letter, at int) bool { return automaton.Alphabet.Name(l) == names[at] }) != holds {
			t.Errorf("%v: on %s the automaton does not say %v", asked, trace, holds)
		}
		for i, subject := range b.subjects[:min(len(b.subjects), 3)] {
			asked.backend = backEnds[i].backend
			got, err := subject.Evaluate(b.question(t, i, s, o.semantics), trace)
			if err != nil {
				asked.requireRefusal(t, err)
			} else if (got.Verdict == query.True) != holds {
				t.Errorf("%v: %v on %s", asked, got.Verdict, trace)
			}
		}
	})
}

// accepts runs an automaton over a word, given which letters stand for each of its positions.
func accepts(n *nfa.NFA, length int, reads func(l nfa.Letter, position int) bool) bool {
	states := n.Initial
	for at := range length {
		var next []nfa.State
		for _, q := range states {
			for _, e := range n.Edges[q] {
				if reads(e.Letter, at) && !slices.Contains(next, e.To) {
					next = append(next, e.To)
				}
			}
		}
		states = next
	}
	return slices.ContainsFunc(states, func(q nfa.State) bool { return n.Accepting[q] })
}
