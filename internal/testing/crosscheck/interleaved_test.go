package crosscheck

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// Moves that interleave are applied one by one in a fixpoint, and all together in a step.
// The loop on a dead end must be in both, since monitors and testers advance on it.
func TestInterleavedProgramsWithDeadEnds(t *testing.T) {
	t.Parallel()
	withDeadEnds := 0
	for _, seed := range testtool.Seeds(45) {
		p, s, _ := programProblem(t, seed)
		program := s.Interleaved(6 + s.IntN(2))
		deadlocks := []source.Deadlocks{source.LoopDeadlocks, source.LoopDeadlocks, source.LoopDeadlocks, source.KeepDeadlocks, source.RefuseDeadlocks}[seed%5]
		m, hasDeadEnds := p.explore(program, deadlocks).States, p.explore(program, "").States.DeadEnds() != nil
		if hasDeadEnds {
			withDeadEnds++
		}
		formulas := []string{s.Formula(2), "len = 1 -> [A]!{true* ; r ; r ; r}", fmt.Sprintf("last(r) -> [E]!<Abar>(len = %d)", 9+s.IntN(3))}
		p.eachBackEnd(program, deadlocks, func(i int) bool { return i%3 == 0 || i == 5 }, func(subject *query.Subject) {
			for _, written := range formulas {
				for semantics := range compile.Linear + 1 {
					opts := compile.Options{Semantics: semantics}
					o, err := subject.Check(p.question((*ast.Node)(testtool.Formula(t, written)), opts))
					isRefused := hasDeadEnds && (deadlocks == source.RefuseDeadlocks || deadlocks == source.KeepDeadlocks && semantics == compile.Linear)
					if isRefused != (err != nil) {
						p.failf("%s under %d and %s: the error is %v", written, semantics, deadlocks, err)
					}
					if !isRefused && len(o.Witness.Trace) != p.shortest(m, written, opts) {
						p.failf("%s under %d and %s: the trace has %d states", written, semantics, deadlocks, len(o.Witness.Trace))
					}
				}
			}
		})
	}
	if withDeadEnds == 0 {
		t.Error("no program had a dead end")
	}
}

// Questions about one model share what fairness leaves of it. They must do so only where all conditions agree.
func TestBatchesThatMixFairness(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(40) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(3+s.IntN(5), sample.Total), "true", compile.StateBased)
		atoms, formulas := []string{"true", "p", "!p", "q", "r"}, []string{"all(p)", "all(!q)", "len = 1 -> <A>last(r)"}
		p.eachBackEnd(p.inSMV(), "", func(i int) bool { return i == 0 || i == 3 }, func(subject *query.Subject) {
			for range 24 {
				opts, written := compile.Options{Semantics: compile.Semantics(1 + s.IntN(2))}, s.Pick(formulas...)
				for range s.IntN(3) {
					opts.Fairness = opts.Fairness.Strong(testtool.Formula(t, s.Pick(atoms...)), testtool.Formula(t, s.Pick("!r", "false")))
				}
				o, err := subject.Check(p.question((*ast.Node)(testtool.Formula(t, written)), opts))
				if p.must(err); len(o.Witness.Trace) != p.shortest(p.flat, written, opts) {
					p.failf("%s under %v: the trace has %d states", written, (*ast.Fairness)(opts.Fairness).List(), len(o.Witness.Trace))
				}
			}
		})
	}
}

// Each operator of CTL, with and without bounds, on models of which fairness cuts much away.
func TestCTLUnderFairness(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(60) {
		s := sample.New(seed)
		// Every state has a branch that no fair path takes, on which all or nothing holds.
		withDeadEnds := strings.ReplaceAll(s.Model(3+s.IntN(4), sample.Total), "->", "-> all nothing") + "all {p q r} -> nothing\nnothing {}\n"
		p := newProblem(t, seed, withDeadEnds, "true", compile.StateBased)
		conditions, fairness := p.randomFairness(s, 1)
		always := func(set []bool) []bool {
			return fairStates(p.flat, func(state model.State) bool { return set[state] }, fairness(p.flat))
		}
		program, fair := p.inSMV(), always(slices.Repeat([]bool{true}, p.flat.Len()))
		for _, c := range (*ast.Fairness)(conditions).List() {
			program += strings.ReplaceAll(fmt.Sprintf("COMPASSION (%v, %v)\n", c.If, c.Then), "true", "TRUE")
		}
		var violated []bool
		for range 40 {
			written, holds := randomCTL(s, 1, p.flat, always)
			for state := range p.flat.Reachable(budget.Unlimited()).All() {
				program, violated = program+fmt.Sprintf("CTLSPEC AG (s = %d -> %s)\n", state, written), append(violated, fair[state] && !holds[state])
			}
		}
		p.eachBackEnd(program, "", func(i int) bool { return i == 3*(seed%2) }, func(subject *query.Subject) {
			specs, _ := subject.Specs()
			for i, spec := range specs {
				o, err := subject.Check(p.question(spec.Formula, compile.Options{}))
				if p.must(err); (o.Witness.Trace != nil) != violated[i] {
					p.failf("%s: %v", spec.Text, o.Verdict)
				}
			}
		})
	}
}
