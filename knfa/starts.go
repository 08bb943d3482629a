package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// starts is <Bbar>: the traces that can be extended to the right, by at least
// one state, to a trace that t accepts.
//
//	States     a state q of t, with the class of the model state just read
//	Step       q steps as in t
//	Accepts    if q can go on to accept from that model state
//
// The size is that of t times the number of classes. (Were it the model state
// about to be read, as in the thesis, an enclosing <B> would force the trace to
// take the extension.)
func starts(b *engine.Builder, t term.Term) term.Term {
	continuations := b.Backend.Continuations(t)
	rule := b.Register(startsRule{continuations}, continuations.Traits())
	return b.Minimize(b.Wrap(term.State{Rule: rule, Count: nothingRead}, t), t)
}

// A state of a startsRule keeps its class in Count.
type startsRule struct{ continuations engine.Continuations }

const nothingRead = -1

func (r startsRule) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	return s.Map(q.Rule, s.Step(q.Operand, l), func(next term.Term) term.Term {
		return r.continuations.Classify(next, l,
			func(class int32) term.Term { return s.Wrap(term.State{Rule: q.Rule, Count: class}, next) })
	})
}

func (r startsRule) Condition(_ *term.Store, q term.State) term.Term {
	if q.Count == nothingRead {
		return term.False
	}
	return r.continuations.Condition(q.Operand, q.Count)
}

func (startsRule) Describe(q term.State, _ string, describe func(term.Term) string) string {
	return "once extended, " + describe(q.Operand)
}
