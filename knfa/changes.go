package knfa

import "github.com/hs2nfa/hs2nfa/internal/engine"

// Changes is changes(x): the number of steps at which any of the automata changes its answer
// about the state. For a variable they are the binary digits of its value.
//
//	Remembers  the digits of the state just read
//	Gains      once, on reading a state in which some digit has risen or fallen
//
// So a variable of n values multiplies the size by n.
func Changes(digits ...*Automaton) Measure {
	m := Measure{engine.Summand{Factor: 1}}
	for _, d := range digits {
		set := d.orFaulty()
		unset := Complement(d).plan()
		m.summand.Events = append(m.summand.Events, engine.Event{Before: unset, Now: set}, engine.Event{Before: set, Now: unset})
	}
	return m
}
