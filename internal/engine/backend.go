package engine

import "github.com/hs2nfa/hs2nfa/internal/engine/term"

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
	// Class returns what must be remembered of the letter just read.
	Class(l term.Letter) int32
	// Condition says whether q accepts after at least one more state.
	Condition(q term.Term, class int32) term.Term
	// Traits is NeedsLetter if Class does.
	Traits() term.Traits
}

// LinearContinuations serves every back end where the future is linear. The only
// continuation is then the path itself, so the answer is an eventuality.
func LinearContinuations(s *term.Store, t term.Term) Continuations {
	return linearContinuations{s, s.Family(t)}
}

type linearContinuations struct {
	store  *term.Store
	family term.RuleID
}

func (linearContinuations) Class(term.Letter) int32 { return 0 }
func (linearContinuations) Traits() term.Traits     { return 0 }

func (c linearContinuations) Condition(q term.Term, _ int32) term.Term {
	return c.store.EventuallyIn(c.family, q)
}
