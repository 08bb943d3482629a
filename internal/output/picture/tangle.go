package picture

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/nfa"
)

// mostCrossedRanks is about what the layout in ranks does in a second.
const mostCrossedRanks = 2500

// isTangled estimates whether Graphviz would take long to lay an automaton out in ranks.
//
// That layout reverses the edges that close a cycle in a depth-first search, and puts each node beyond all its
// predecessors. An edge then gets a hidden node for each rank that it crosses, and the time grows faster than
// their number. A chain of a thousand states has none, and a shift register of 128 states has thousands.
func isTangled(n *nfa.NFA) bool {
	order := reversePostorder(n)
	place := make([]int, len(n.Edges))
	rank := make([]int, len(n.Edges))
	for i, q := range order {
		place[q] = i
	}
	// neighbours has, for each state, those before it in the order that it shares an edge with.
	neighbours := make([][]nfa.State, len(n.Edges))
	for q, edges := range n.Edges {
		for _, e := range edges {
			if place[e.To] > place[q] {
				neighbours[e.To] = append(neighbours[e.To], nfa.State(q))
			} else if place[e.To] < place[q] {
				neighbours[q] = append(neighbours[q], e.To)
			}
		}
	}
	crossed := 0
	for _, q := range order {
		slices.Sort(neighbours[q])
		earlier := slices.Compact(neighbours[q])
		for _, p := range earlier {
			rank[q] = max(rank[q], rank[p]+1)
		}
		for _, p := range earlier {
			crossed += rank[q] - rank[p] - 1
		}
	}
	return crossed > mostCrossedRanks
}

// reversePostorder lists the states so that every edge leads forward, but for those that close a cycle.
func reversePostorder(n *nfa.NFA) (order []nfa.State) {
	// taken counts the edges of each state that have been followed.
	isSeen := make([]bool, len(n.Edges))
	taken := make([]int, len(n.Edges))
	for root := range nfa.State(len(n.Edges)) {
		if isSeen[root] {
			continue
		}
		isSeen[root] = true
		for stack := []nfa.State{root}; len(stack) > 0; {
			q := stack[len(stack)-1]
			if taken[q] == len(n.Edges[q]) {
				order = append(order, q)
				stack = stack[:len(stack)-1]
				continue
			}
			next := n.Edges[q][taken[q]].To
			taken[q]++
			if !isSeen[next] {
				isSeen[next] = true
				stack = append(stack, next)
			}
		}
	}
	slices.Reverse(order)
	return order
}
