package term

import (
	"fmt"
	"strings"
)

// A Describer is a rule that can say in words what one of its states has left to
// check. Formula is the subformula that the state belongs to.
type Describer interface {
	Describe(q State, formula string, describe func(Term) string) string
}

// Describe says in words what a term has left to check, and stops at about so many
// bytes. Whole gives the formula that a term is the start of, if any, and part that of a subformula.
func (s *Store) Describe(t Term, limit int, whole func(Term) string, part func(Subformula) string) string {
	var describe func(Term) string
	describe = func(t Term) string {
		n := s.node(t)
		limit -= 16 // about what each term adds
		if limit < 0 {
			return "…"
		}
		switch formula := whole(t); {
		case t.IsConstant():
			return fmt.Sprint(t == True)
		case n.kind == kindAtLeast && t.Sign() == 1:
			return fmt.Sprintf("at most %d more", s.state(t).Count-1)
		case n.kind == kindAtLeast:
			return fmt.Sprintf("at least %d more", s.state(t).Count)
		case formula != "":
			return formula
		case whole(t.Not()) != "":
			return "not " + whole(t.Not())
		case n.kind == kindAnd:
			var parts []string
			for _, c := range s.Conjuncts(t.Regular()) {
				parts = append(parts, describe(c^t.Sign()))
			}
			if t.Sign() == 1 {
				return "(" + strings.Join(parts, " or ") + ")"
			}
			return "(" + strings.Join(parts, " and ") + ")"
		case t.Sign() == 1:
			return "not " + describe(t.Not())
		case n.kind == kindIff:
			x, y, _ := s.Sides(t)
			return "(" + describe(x) + " just if " + describe(y) + ")"
		case n.kind == kindLookahead:
			return "(on the path from here: " + describe(s.state(t).Operand) + ")"
		case n.kind == kindEventually:
			return "(some stretch satisfies " + describe(s.state(t).Operand) + ")"
		case n.kind == kindRule:
			if rule, ok := s.rules.all[s.state(t).Rule].Rule.(Describer); ok {
				return "(" + rule.Describe(s.state(t), part(n.subformula), describe) + ")"
			}
		}
		return "an inner state of " + part(n.subformula)
	}
	return describe(t)
}
