package gap

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// Fill returns tokens for a walk, which together last from one time to another. The walk
// must be able to take that long.
// It aborts if there are more tokens than can be written.
func (g *Graph) Fill(w Walk, start, end *big.Rat) []plan.Token {
	walk := g.spell(w)
	length := new(big.Rat).Sub(end, start)
	if g.lengths(walk).Place(length) != 0 {
		panic("timelines: a walk does not fit its gap")
	}
	// Durations are multiples of 1/parts, for the first number of parts that is fine enough.
	for parts := new(big.Int).Set(length.Denom()); ; parts.Lsh(parts, 1) {
		if durations, ok := g.durations(walk, length, parts); ok {
			tokens := make([]plan.Token, len(walk))
			for i, v := range walk {
				g.budget.Spend(64)
				duration := new(big.Rat).SetFrac(durations[i], parts)
				tokens[i] = plan.Token{Value: g.values[v].Name, Start: start, End: new(big.Rat).Add(start, duration)}
				start = tokens[i].End
			}
			return tokens
		}
	}
}

// durations gives each token its least duration, in parts of a unit. What is left goes to a
// token with no upper bound if there is one, and otherwise to the first that can take it.
func (g *Graph) durations(walk []spec.ValueID, length *big.Rat, parts *big.Int) (durations []*big.Int, ok bool) {
	// scaled returns an end of an interval in parts. An open end is moved inward by one.
	scaled := func(n int64, open bool, inward int64) *big.Int {
		end := new(big.Int).Mul(big.NewInt(n), parts)
		if open {
			end.Add(end, big.NewInt(inward))
		}
		return end
	}
	left := new(big.Int).Mul(length.Num(), parts)
	left.Quo(left, length.Denom())
	unbounded := -1
	for i, v := range walk {
		g.budget.Spend(64)
		d := g.values[v].Duration
		durations = append(durations, scaled(d.Low, d.LowOpen, 1))
		if d.High == spec.Infinity {
			unbounded = i
		}
		left.Sub(left, durations[i])
	}
	if left.Sign() < 0 {
		return nil, false
	}
	if unbounded >= 0 {
		durations[unbounded].Add(durations[unbounded], left)
		left.SetInt64(0)
	}
	for i, v := range walk {
		if d := g.values[v].Duration; d.High != spec.Infinity {
			room := scaled(d.High, d.HighOpen, -1)
			room.Sub(room, durations[i])
			if room.Sign() < 0 {
				return nil, false
			}
			if room.Cmp(left) > 0 {
				room.Set(left)
			}
			durations[i].Add(durations[i], room)
			left.Sub(left, room)
		}
	}
	return durations, left.Sign() == 0
}
