package sample

import "fmt"

func (s *Source) relation() string { return s.Pick("=", "!=", "<", "<=", ">", ">=") }

// Term returns a term over the numbers x and y, of which x is whole.
func (s *Source) Term() string {
	variable := func() string { return s.Pick("x", "y") }
	switch s.IntN(10) {
	case 0:
		return variable() + s.Pick(" + ", " - ", " * ") + variable()
	case 1:
		return s.Pick("2 * ", "-", "3 - ", "0.5 * ") + variable()
	case 2:
		return s.Pick("abs(x - y)", "abs(y)", "x[1:1]", "signed(x[1:0])")
	}
	return variable()
}

// ValueMeasure returns a measure of terms, or of the text w. A sum may both gain and lose.
func (s *Source) ValueMeasure() string {
	forms := []string{
		"sum(%[1]s)", "mean(%[1]s)", "min(%[1]s)", "max(%[1]s)", "max(%[1]s) - min(%[1]s)", "distinct(%[1]s)", "last(%s) - first(%s)",
		"sum(%[1]s) - len", "first(%s) + 2 * sum(%s)", "last(%[1]s) + count(p)",
	}
	return fmt.Sprintf(s.Pick(forms...), s.Term(), s.Term())
}

// valueAtom returns a comparison of terms or of their measures. It is regular unless Balances is set.
func (s *Source) valueAtom() string {
	end := func() string { return s.Pick("first", "last") }
	bound := s.Pick("-1", "0", "1", "1.5", "2", "3")
	switch roll := s.IntN(12); {
	case roll < 2:
		return fmt.Sprintf("%s(%s %s (%s))", s.Pick("first", "last", "all", "some"), s.Term(), s.relation(), s.Term())
	case roll < 5:
		return fmt.Sprintf("%s(%s) %s %s(%s)", end(), s.Term(), s.relation(), end(), s.Term())
	case roll < 6:
		return s.Pick("first(w) = last(w)", "first(w) != last(w)", "distinct(w) "+s.relation()+" 2")
	case roll < 7:
		return fmt.Sprintf("abs(last(%s) - first(%s)) %s %s", s.Term(), s.Term(), s.relation(), bound)
	case roll < 10 && s.Balances:
		return s.ValueMeasure() + " " + s.relation() + " " + bound
	case roll < 8:
		return fmt.Sprintf("%s %s %d", s.Pick("sum(x)", "sum(x) + count(p)", "sum(abs(y)) + last(y)", "3 * len - sum(x)"), s.relation(), s.IntN(7))
	}
	measure := s.Pick("min(%s)", "max(%s)", "max(%s) - min(%[1]s)", "distinct(%s)")
	return fmt.Sprintf(measure, s.Term()) + " " + s.relation() + " " + bound
}

// Values returns those of x, y and w for a state. With gaps, y may be a fraction, and each may be empty.
func (s *Source) Values(gaps bool) [3]string {
	values := [3]string{fmt.Sprint(s.IntN(4)), fmt.Sprint(s.IntN(4) - 1), s.Pick("ann", "bob", "eve")}
	if gaps && s.IntN(4) == 0 {
		values[1] = s.Pick("0.5", "-1.25")
	}
	if gaps && s.IntN(3) == 0 {
		values[s.IntN(3)] = ""
	}
	return values
}
