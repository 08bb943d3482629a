package emptiness

import (
	"context"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// An Explanation says why a formula holds or fails on a witness.
type Explanation struct {
	// Paths are those that the claims speak of. The first holds the witness, and
	// each other one is a branch. Where the past is linear, all start at an
	// initial state.
	Paths [][]kripke.State
	// Root is the claim about the whole formula on the witness.
	Root *Claim
	// Model has the states of the paths.
	Model *kripke.Model
}

// A Claim says that a subformula holds, or fails, on an interval of a path.
type Claim struct {
	Formula *formula.Formula
	Holds   bool
	// Path is an index in Paths. From and To are positions on it, both included.
	Path, From, To int
	// Note says, for people, how the reasons bear on the claim, or why there are none.
	Note string
	// For is, for a part of a forall, the value that it is for, as in "i = 3".
	For     string
	Because []*Claim
}

// Explain explains the value, on the trace of r, of the formula that a was
// compiled from. The result is that of [Check] or [Search] on a; under the
// state-based semantics, any trace will do. At most 40 claims get reasons.
func Explain(ctx context.Context, a *knfa.Automaton, r Result, limits nfa.Limits) (*Explanation, error) {
	plan := (*engine.Plan)(a)
	witness := engine.Witness{Model: plan.Spec().World.Model, History: r.History, Trace: r.Trace, Stem: r.Stem, Cycle: r.Cycle}
	return abort.Value(func() *Explanation {
		return explanationOf(explain.Witness(engine.NewJob(ctx, limits), explicit.NewSolver(), plan, witness))
	})
}

func explanationOf(x *explain.Explanation) *Explanation {
	if x == nil {
		return nil
	}
	return &Explanation{Paths: x.Paths, Root: claimOf(x.Root), Model: (*kripke.Model)(x.Model)}
}

func claimOf(c *explain.Claim) *Claim {
	claim := &Claim{
		Formula: (*formula.Formula)(c.Formula),
		Holds:   c.Holds,
		Path:    int(c.Interval.Path),
		From:    c.Interval.From,
		To:      c.Interval.To,
		Note:    c.Note,
		For:     c.Binding,
	}
	for _, reason := range c.Because {
		claim.Because = append(claim.Because, claimOf(reason))
	}
	return claim
}
