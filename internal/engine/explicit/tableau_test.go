package explicit

import (
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// The eventuality e is fulfilled by c. Where another goal asks for both anyway, the two
// choices have the same literals, and the one that has passed its breakpoint must stay.
func TestACubeThatWatchesLessIsKept(t *testing.T) {
	s := term.NewStore(budget.Unlimited(), term.Tuning{})
	x := tableau{store: s, maxCompared: 256}
	e, c := s.Eventually(s.AtLeast(5)), s.Eventually(s.AtLeast(7)).Not()
	family, _, _ := s.Eventuality(e)
	cubes := x.choices.At(x.expand([]goal{{s.Or(c, e), family}, {s.And(c, e), noFamily}}, []term.RuleID{family}))
	if len(cubes) != 1 || len(x.families[cubes[0]]) != 0 {
		t.Errorf("got the cubes %v, which watch %v", cubes, x.families)
	}
}
