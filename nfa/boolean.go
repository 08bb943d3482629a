package nfa

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// Union accepts the words that a or b accepts. It has the states of both.
func Union(ctx context.Context, a, b *NFA, limits Limits) (_ *NFA, err error) {
	defer abort.Catch(&err)
	work := begin(ctx, limits, a, b)
	union := new(NFA)
	for _, n := range []*NFA{a, b} {
		offset := State(len(union.Edges))
		for _, q := range n.Initial {
			union.Initial = append(union.Initial, offset+q)
		}
		for q, edges := range n.Edges {
			union.add(work, n.Accepting[q], edges)
			work.States(len(union.Edges))
			for i := range edges {
				union.Edges[offset+State(q)][i].To += offset
			}
		}
	}
	return union, nil
}

// Intersect accepts the words that both a and b accept. Its states are the
// reachable pairs of theirs.
func Intersect(ctx context.Context, a, b *NFA, limits Limits) (_ *NFA, err error) {
	defer abort.Catch(&err)
	work := begin(ctx, limits, a, b)
	product := new(NFA)
	var pairs intern.Numbering[State, State, State]
	for _, p := range a.Initial {
		for _, q := range b.Initial {
			if pair, isNew := pairs.Number(work, p, q); isNew {
				product.Initial = append(product.Initial, pair)
			}
		}
	}
	var edges, right []Edge
	for pair := 0; pair < pairs.Len(); pair++ {
		work.States(pairs.Len())
		p, q := pairs.First[pair], pairs.Second[pair]
		edges = edges[:0]
		right = tidy(append(right[:0], b.Edges[q]...))
		for _, e := range a.Edges[p] {
			for _, f := range withLetter(right, e.Letter) {
				to, _ := pairs.Number(work, e.To, f.To)
				edges = budget.Append(work, edges, Edge{e.Letter, to})
			}
		}
		product.add(work, a.Accepting[p] && b.Accepting[q], edges)
	}
	return product, nil
}

// withLetter returns those of the sorted edges that read the letter.
func withLetter(edges []Edge, l Letter) []Edge {
	start, _ := slices.BinarySearchFunc(edges, l, func(e Edge, l Letter) int { return cmp.Compare(e.Letter, l) })
	end := start
	for end < len(edges) && edges[end].Letter == l {
		end++
	}
	return edges[start:end]
}

// Complement accepts the words that n rejects, over the given number of letters
// from 0. It is deterministic, and may have 2^n states.
func Complement(ctx context.Context, n *NFA, letters int, limits Limits) (_ *NFA, err error) {
	defer abort.Catch(&err)
	work := begin(ctx, limits, n)
	if letters < 0 {
		return nil, errors.New("nfa: the number of letters is negative")
	}
	d := n.subsets(work).all()
	sink := State(len(d.Edges))
	d.add(work, false, nil)
	for q, edges := range d.Edges {
		d.Accepting[q] = !d.Accepting[q]
		d.Edges[q] = budget.Make[Edge](work, letters)
		for l := range d.Edges[q] {
			d.Edges[q][l] = Edge{Letter(l), sink}
		}
		for _, e := range edges {
			if int(e.Letter) < letters {
				d.Edges[q][e.Letter] = e
			}
		}
	}
	return d, nil
}
