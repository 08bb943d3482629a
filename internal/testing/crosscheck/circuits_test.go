package crosscheck

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func anyCone(t *engine.Tuning) { t.Cone.LeastConeBits, t.Cone.ConePercent = 0, 100 }

// partialBackEnds may refuse a question, or ask it of a part of the program.
var partialBackEnds = []struct {
	name    string
	backend query.Backend
	change  func(*engine.Tuning)
}{
	{"SAT", query.SAT, func(*engine.Tuning) {}},
	{"SAT on a cone, with monitors in binary", query.SAT, func(t *engine.Tuning) { anyCone(t); t.OneHot = 0 }},
	{"SAT, led by the unrolling", query.SAT, func(t *engine.Tuning) { t.Race.InductionPerStep, t.Race.UnrollingPerStep = 1, 1<<10 }},
	{"SAT, always guessing and merging", query.SAT, func(t *engine.Tuning) {
		t.WaitingWork, t.Safety.PlainWork, t.Safety.HardFailures, t.Safety.FirstRounds, t.Cone.MostWidening = -1, -1, 0, 1, 0
	}},
	{"a race that the search from both ends leads", query.Auto, func(t *engine.Tuning) {
		t.Race.SATHandicap, t.Race.HandicapPerBitPair, t.Race.BackwardHandicap, t.Race.HeadStart, t.Race.MostListing = 1<<30, 0, -1<<30, 0, 0
		t.Race.SmallCircuit, t.Race.LargeCircuitWeight = -1, 1<<12 // Finding the states counts for more than all else.
	}},
	{"a race with no handicap", query.Auto, func(t *engine.Tuning) { t.Race.SATHandicap, t.Race.HeadStart, t.Race.InductionPerStep = 0, 0, 1<<10 }},
	{"a listed cone", query.Explicit, anyCone},
	{"a symbolic cone", query.Symbolic, anyCone},
}

func TestSATAndConesAgainstAllValuations(t *testing.T) {
	t.Parallel()
	answered := map[string]int{}
	for _, seed := range testtool.Seeds(200) {
		p, s, deadlocks := programProblem(t, seed)
		program, written := s.Program(seed%4 == 0), s.Formula(1+s.IntN(2))
		if seed%2 == 1 {
			written = strings.NewReplacer("q", "p", "r", "p").Replace(fmt.Sprintf("[G](len = %d -> {%s})", 1+s.IntN(4), s.Regexp(2)))
			written = strings.ReplaceAll(written, "tpue", "true")
		}
		want, opts := p.explore(program, deadlocks), compile.Options{Semantics: compile.Semantics(seed / 3 % 3)}
		if want.States.Len() == 0 {
			continue
		}
		if opts.Semantics == compile.Linear && len(want.States.DeadEnds()) > 0 {
			opts.Semantics = compile.StateBased
		}
		if s.IntN(4) == 0 {
			opts.Fairness, _ = p.randomFairness(s, 1)
		}
		shortest := p.shortest(want.States, written, opts)
		for _, b := range partialBackEnds {
			p.tuning, p.backend = retuned(b.change), b.backend
			p.label = fmt.Sprintf("%s, seed %d\n%s\n%s", b.name, seed, written, program)
			m, err := format.Read(strings.NewReader(program), "m.smv", format.Options{Options: source.Options{Deadlocks: deadlocks}})
			p.must(err)
			o, err := query.New(m, deadlocks).Check(p.explained((*ast.Node)(testtool.Formula(t, written)), opts))
			if _, isRefused := errors.AsType[*engine.CannotError](err); isRefused && b.backend == query.SAT {
				continue
			}
			if _, isFault := errors.AsType[*source.Error](err); want.Faulty {
				if !isFault {
					p.failf("the fault is not reported: %v", err)
				}
				continue
			}
			p.must(err)
			if len(o.Witness.Trace) != shortest || o.Witness.Trace != nil && o.Explanation.Root.Holds {
				p.failf("got a trace of %d states, not %d, or it is no counterexample", len(o.Witness.Trace), shortest)
			}
			if o.Witness.Trace != nil {
				p.pairsOf(o, want.Pairs)
			}
			answered[b.name]++
			answered[o.Backend]++
		}
	}
	if answered["symbolic, from both ends"] == 0 {
		t.Errorf("the search from both ends has never won: %v", answered)
	}
	if answered["SAT"]*3 < answered["a listed cone"] {
		t.Errorf("too many questions were refused: %v", answered)
	}
}

// Only seen, which the formula does not name, tells that p has never been true before an initial state.
func TestAPastThatBranchesNeedsTheWholeProgram(t *testing.T) {
	p := &problem{T: t, tuning: retuned(anyCone), backend: query.Symbolic}
	m := testtool.Read("MODULE main VAR p : boolean; seen : boolean; ASSIGN init(seen) := FALSE; next(seen) := seen | p;")
	o, err := query.New(m, "").Check(p.question(testtool.Node("<Abar>(len = 2 & first(p))"), compile.Options{}))
	p.must(err)
	if len(o.Witness.Trace) != 1 {
		t.Errorf("got %v", o.Verdict)
	}
}
