package query

import (
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Verdict is an answer in one word. Package emptiness has the same numbers.
type Verdict uint8

const (
	Unknown Verdict = iota
	Holds
	Violated
	Empty
	Nonempty
	True
	False
	Satisfiable
	Unsatisfiable
	Bounded
	Unbounded
	None
	Equivalent
	Stronger
	Weaker
	Incomparable
	numVerdicts
)

func (v Verdict) String() string {
	if v >= numVerdicts {
		v = Unknown
	}
	return [numVerdicts]string{
		"unknown", "holds", "violated", "empty", "nonempty", "true", "false", "sat", "unsat",
		"bounded", "unbounded", "none", "equivalent", "stronger", "weaker", "incomparable",
	}[v]
}

// An Outcome is the answer to a question.
type Outcome struct {
	Verdict Verdict
	Witness engine.Witness
	// Plan is what was asked, and Source the formula as it was given.
	Plan   *engine.Plan
	Source *ast.Node
	// Unreachable is set if no initial state leads to the witness.
	Unreachable bool
	// MayNotBeShortest is as in engine.Result.
	MayNotBeShortest bool
	// Names gives, for a model that is no program, the states of each name in the formula.
	Names []explain.Row
	// Definitions are those of a program that the formula names. For a circuit, the named inputs that matter follow.
	Definitions []*system.Definition
	// Blame is, for LTL, the claim about the position that decides the verdict.
	Blame       *explain.Claim
	Explanation *explain.Explanation
	// Measurement is nil unless the question was for an extreme.
	Measurement *Measurement
	// Vacuity is nil unless it was looked for.
	Vacuity *Vacuity
	// Notes are about this answer. Hints are about the model or its paths, and so may be the same for many questions.
	Notes, Hints []*option.Message
	// Backend says, for a program, which back end answered.
	Backend string
}

func (o *Outcome) note(format string, args ...any) {
	o.Notes = append(o.Notes, option.Sayf(format, args...))
}

func (o *Outcome) hint(format string, args ...any) {
	o.Hints = append(o.Hints, option.Sayf(format, args...))
}

// IsAboutPath reports whether the formula is one of LTL or CTL, which speak of a path and not of a trace on it.
func (o *Outcome) IsAboutPath() bool {
	return o.Source.Head().LTL || o.Source.Head().Spec == ast.CTLSpec
}
