package knfa

import "github.com/hs2nfa/hs2nfa/internal/engine"

// Count is count(b): the number of states that b accepts, each taken alone as a trace.
//
//	Remembers  nothing
//	Gains      on reading a state with b
//
// With an automaton that accepts every trace, it is the length.
func Count(b *Automaton) Measure {
	return Measure{engine.Summand{Factor: 1, Events: []engine.Event{{Now: b.orFaulty()}}}}
}
