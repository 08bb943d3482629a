package crosscheck

import (
	"context"
	"testing"
	"time"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/testing/mona"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// againstMONA compares the shortest lengths on random problems. MONA may give
// up on a few.
func againstMONA(t *testing.T, cases int, pose func(seed int) (*problem, string), length func(*problem, context.Context, *knfa.Automaton) int) {
	testtool.Need(t, "mona")
	t.Parallel()
	seeds, folder, unanswered := testtool.Seeds(cases), t.TempDir(), 0
	for _, seed := range seeds {
		p, program := pose(seed)
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		want, err := mona.Run(ctx, folder, program)
		if cancel(); err != nil {
			t.Logf("seed %d: %v", seed, err)
			unanswered++
			continue
		}
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if got := length(p, ctx, a); got != want {
				p.failf("our shortest has %d states, and MONA's %d", got, want)
			}
		})
	}
	if unanswered > len(seeds)/20 {
		t.Errorf("MONA gave no answer on %d of %d cases", unanswered, len(seeds))
	}
}

func checkAgainstMONA(t *testing.T, semantics compile.Semantics, setting reference.Setting) {
	againstMONA(t, 250, func(seed int) (*problem, string) {
		s := sample.New(seed)
		if setting == reference.Branching {
			s.Relations &^= mona.Inexact
		}
		// Under a guard the formula is asked deep inside long traces too.
		p := newProblem(t, seed, s.Model(2+s.IntN(5), sample.Cyclic), s.Pick("", "len > 3 -> ", "[E]")+s.Formula(1+s.IntN(4)), semantics)
		program, err := mona.Check(p.flat, p.node, setting)
		p.must(err)
		return p, program
	}, func(p *problem, ctx context.Context, a *knfa.Automaton) int { return len(p.check(ctx, a).Trace) })
}

func TestStateBasedAgainstMONA(t *testing.T) {
	checkAgainstMONA(t, compile.StateBased, reference.Branching)
}

func TestComputationTreeAgainstMONA(t *testing.T) {
	checkAgainstMONA(t, compile.ComputationTree, reference.Tree)
}

func TestSatisfiabilityAgainstMONA(t *testing.T) {
	againstMONA(t, 250, func(seed int) (*problem, string) {
		p := satProblem(t, seed)
		return p, mona.Unsat(p.flat, p.node)
	}, func(p *problem, ctx context.Context, _ *knfa.Automaton) int { return len(p.satisfy()) })
}
