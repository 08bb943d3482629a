package query

import (
	"context"
	"math"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// explore finds the reachable states of a system. Under Auto the back ends race for it.
func explore(ctx context.Context, limits budget.Limits, s *system.System, e Engine) *stateSpace {
	start := func() *budget.Budget { return budget.New(ctx, limits) }
	b, tuning := start(), engine.TuningOf(ctx)
	b.Where = func() string { return "while dividing the steps of " + text.Visible(s.Name) }
	moves := s.Moves(b, tuning.Moves)
	lister := race.Entrant[*stateSpace]{
		Run: func(b *budget.Budget) *stateSpace {
			return &stateSpace{listed: listing.List(b, s, moves, tuning.Listing)}
		},
		HeadStart: tuning.HeadStart, Rate: tuning.ListingPerStep, MostWork: max(tuning.MostListing, 1),
		LeastWork: func(other *stateSpace) int64 {
			work := new(big.Int).Mul(other.symbolic.Count(), big.NewInt(int64(listing.LeastWork+len(moves))))
			if !work.IsInt64() {
				return math.MaxInt64
			}
			return work.Int64()
		},
	}
	encoder := race.Entrant[*stateSpace]{Run: func(b *budget.Budget) *stateSpace { return &stateSpace{symbolic: symbolic.Build(b, s, moves)} }}
	switch e {
	case Explicit:
		return lister.Run(start())
	case Symbolic:
		return encoder.Run(start())
	}
	return race.Run(start, lister, encoder)
}
