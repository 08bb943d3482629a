package term

import "fmt"

// Last returns the traces from whose last state on the path satisfies c. With
// c = first(p) that is last(p).
//
//	State      what c makes of the letter just read
//	Step       forget that, and step c anew
//	Condition  the state itself
func (s *Store) Last(c Term) Term {
	return s.Make(State{Rule: s.Register(last{c}, s.TraitsOf(c)&NeedsLetter)})
}

type last struct{ condition Term }

func (r last) Step(s *Store, q State, l Letter) Term {
	return s.Map(q.Rule, s.Step(r.condition, l), func(held Term) Term { return s.Make(State{Rule: q.Rule, Operand: held}) })
}

func (last) Condition(_ *Store, q State) Term { return q.Operand }

func (last) Describe(_ State, formula string, _ func(Term) string) string {
	return formula + ", which is so now"
}

// Skip returns the words that are in t once their first n letters are dropped.
//
//	State      t, and how many letters are still to be dropped
//	Step       count down, and at zero become t
//	Condition  False
func (s *Store) Skip(n int, t Term) Term {
	if n == 0 || t == False {
		return t
	}
	return s.Make(State{Rule: s.Register(skip{}, 0), Operand: t, Count: int32(n)})
}

type skip struct{}

func (skip) Step(s *Store, q State, _ Letter) Term {
	q.Count--
	if q.Count == 0 {
		return q.Operand
	}
	return s.Make(q)
}

func (skip) Condition(*Store, State) Term { return False }

func (skip) Describe(q State, _ string, describe func(Term) string) string {
	return fmt.Sprintf("after %d more, %s", q.Count, describe(q.Operand))
}
