package sample

import "fmt"

// Sum returns a sum of measures, whose factors are positive unless it may be mixed.
func (s *Source) Sum(mixed bool) string {
	summand := func() string {
		return s.Pick("", "", "", "2 * ", "3 * ") + s.Pick("len", s.Pick("count", "count", "rises", "changes")+"("+s.Predicate()+")", "count(p)", "changes(q)")
	}
	sum := summand()
	for range s.IntN(2) + s.IntN(2)*s.IntN(2) {
		sum += s.Pick(" + ", map[bool]string{true: " - ", false: " + "}[mixed]) + summand()
	}
	return sum
}

// Balance returns a comparison that usually has measures on both sides, with one of the given relations.
func (s *Source) Balance(relations ...string) string {
	if s.IntN(3) == 0 {
		return fmt.Sprintf("share(%s) %s %s", s.Predicate(), s.Pick(relations...), s.Pick("1/2", "2/3", "25%", "0.4", "1", "0"))
	}
	return fmt.Sprintf("%s %s %s + %d", s.Sum(true), s.Pick(relations...), s.Sum(false), s.IntN(7)/2)
}

func (s *Source) comparison() string {
	relations := []string{"=", "!=", "<", "<=", ">", ">="}
	switch roll, bound := s.IntN(8), s.IntN(5); {
	case roll < 2 && s.Balances:
		return s.Balance(relations...)
	case roll < 2:
		return fmt.Sprintf("(len %s %d%s%s)", s.Pick("<=", "=", "<"), 1+bound, s.Pick(" & ", " -> "), s.Balance(relations...))
	case roll < 3:
		return fmt.Sprintf("%s in %d..%d", s.Sum(false), bound, bound+s.IntN(3))
	case roll < 4:
		return fmt.Sprintf("%d %s %s", bound, s.Pick(relations...), s.Sum(false))
	default:
		return fmt.Sprintf("%s %s %d", s.Sum(false), s.Pick(relations...), bound)
	}
}
