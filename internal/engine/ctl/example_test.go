package ctl_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/ctl"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// The algorithm is the same over the sets of either back end. These are lists of states.
func ExampleRefute() {
	b, program := budget.Unlimited(), testtool.Read(testtool.Counter)
	s := program.Program().System()
	plan := testtool.Plan(program, "true", engine.StateBased)
	states := listing.List(b, s, s.Moves(b, system.DefaultMoveTuning), listing.DefaultTuning)
	for _, spec := range s.Specs {
		r := ctl.Refute(engine.Job{}, plan, spec.Formula.Arg(), func(b *budget.Budget) (ctl.Structure[model.Set], model.Set) {
			return explicit.NewSets(b, plan.On(states).Spec().World), bitset.Of(states.Len(), model.States(b, states.Len()))
		})
		fmt.Println(spec.Text, "is refuted by the cycle", r.Witness.Model.Names(r.Witness.Cycle))
	}
	// Output:
	// AG EF n = 3 is refuted by the cycle []
	// AF n = 3 is refuted by the cycle [n=0]
}
