package engine

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A Backend is all that a construction knows of the model. Each method answers
// with a term, or with a function on terms, so a construction never sees a state.
type Backend interface {
	// First returns the term of first(p).
	First(p *Predicate) term.Term

	// Starts returns a condition c on the path from a state on: Step(c, a) says
	// whether a trace that t accepts starts at a state with the letter a.
	Starts(t term.Term) term.Term

	// Continuations tells which derivatives of t accept some longer trace.
	Continuations(t term.Term) Continuations

	// Ends returns the traces whose first state ends a past that t accepts. Where
	// the past branches, any trace is a past; where it is linear, only the whole
	// history is.
	Ends(t term.Term) term.Term

	// StartedEarlier returns a jump, on the first state of a trace, to the union
	// of the runs of t that started before that state and have just read it.
	StartedEarlier(t term.Term) term.Term
}

// Continuations says how the runs of one automaton can go on.
type Continuations interface {
	// Classify returns the state for a run that has read a letter and is now at q.
	// That is state(class), where the class is what must be remembered of the
	// letter; for AnyLetter it may be a decision between such states.
	Classify(q term.Term, l term.Letter, state func(class int32) term.Term) term.Term
	// Condition says whether q accepts after at least one more state.
	Condition(q term.Term, class int32) term.Term
	// Traits is NeedsLetter if Classify does.
	Traits() term.Traits
}

// LinearContinuations serves a back end where the future is linear. The only
// continuation is then the path itself, so the answer is an eventuality.
func LinearContinuations(s *term.Store, t term.Term) Continuations {
	return linearContinuations{s, s.Family(t)}
}

type linearContinuations struct {
	store  *term.Store
	family term.RuleID
}

func (linearContinuations) Traits() term.Traits { return 0 }

func (linearContinuations) Classify(_ term.Term, _ term.Letter, state func(int32) term.Term) term.Term {
	return state(0)
}

func (c linearContinuations) Condition(q term.Term, _ int32) term.Term {
	return c.store.EventuallyIn(c.family, q)
}

// A Position is a model state on some path, with all that a back end keeps of its history.
type Position = model.State

// Paths lets terms be run along given paths of the model.
type Paths interface {
	Builder() *Builder
	// Lift returns the positions along a path, which must start at an initial state
	// where the past is linear. They are good until another term is built. It is nil
	// if the path is none of the model's, or leaves its fair states.
	Lift(path []model.State) []Position
	// Read steps a term by the state at a position.
	Read(t term.Term, at Position) term.Term
	// Extend returns a shortest way to go on from a position that t accepts.
	Extend(t term.Term, from Position) []model.State
	// Precede returns a shortest trace with an edge to a position, such that accepts
	// holds of what is left of t. The past must branch.
	Precede(t term.Term, to Position, accepts func(term.Term) bool) []model.State
	// Model returns a model with all states that the back end has handed out.
	Model() *model.Model
}
