package symbolic

import (
	"fmt"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func Example() {
	b, program := budget.Unlimited(), testtool.Read(testtool.Counter)
	s := program.Program().System()
	solver := NewSolver(Build(b, s, s.Moves(b, system.DefaultMoveTuning), engine.DefaultTuning().Symbolic))
	r := solver.Shortest(engine.Job{}, testtool.Plan(program, "all(n < 2)", engine.StateBased), engine.Goal{Complement: true, InitialOnly: true})
	fmt.Println(solver.Census(engine.Job{}, 0).Reachable.Count, "states;", r.Witness.Model.Names(r.Witness.Trace))
	// Output: 4 states; [n=0 n=1 n=2]
}

func TestLifetimes(t *testing.T) {
	s := newSpace(budget.Unlimited(), engine.DefaultTuning().Symbolic)
	bits := s.newBits(8)
	number := func(n int) Set { return s.number(bits, present, uint64(n)) }
	requireAlive := func(when string, sets ...Set) {
		t.Helper()
		s.Collect(s.alive)
		if s.Live() != s.Size(sets...) {
			t.Errorf("%s, %d nodes are alive, and not %d", when, s.Live(), s.Size(sets...))
		}
	}
	var kept Set
	s.scope(func() {
		union := s.local(func() Set { return s.or(number(1), number(200)) })
		requireAlive("after local", union)
		last := none
		for i := range s.turns(&last) {
			requireAlive("at the start of a turn", union, last)
			if last = s.or(last, number(3*i)); i == 5 {
				break
			}
		}
		kept = s.keep(last)
	})
	requireAlive("after the scope", kept)
}
