package knfa

import "github.com/hs2nfa/hs2nfa/internal/engine"

// Rises is rises(b): the number of steps from a state that b rejects to one that it accepts.
//
//	Remembers  whether the state just read lacks b
//	Gains      on reading a state with b, if the one before lacked it
//
// The first state of a trace is no rise, whatever came before the trace.
func Rises(b *Automaton) Measure {
	return Measure{engine.Summand{Factor: 1, Events: []engine.Event{{Before: Complement(b).plan(), Now: b.orFaulty()}}}}
}
