package guard

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// An Edge of a guarded automaton reads the letters that satisfy its guard.
type Edge struct {
	Guard diagram.Ref
	To    nfa.State
}

// Automaton turns a deterministic automaton, whose state 0 is initial and leads
// to all others, into one whose letter i stands for guards[i]. The guards are in
// alphabetical order, and the states are numbered breadth first.
func (w *Writer) Automaton(accepting []bool, edges [][]Edge) (n *nfa.NFA, guards []string) {
	letters := map[diagram.Ref]nfa.Letter{}
	for _, row := range edges {
		for _, e := range row {
			letters[e.Guard] = 0
		}
	}
	distinct := slices.Sorted(maps.Keys(letters))
	texts := make(map[diagram.Ref]string, len(distinct))
	for _, guard := range distinct {
		texts[guard] = w.Text(guard)
	}
	slices.SortFunc(distinct, func(a, b diagram.Ref) int {
		w.budget.Spend(1)
		return strings.Compare(texts[a], texts[b])
	})
	for l, guard := range distinct {
		letters[guard] = nfa.Letter(l)
		guards = append(guards, texts[guard])
	}

	n = &nfa.NFA{Initial: []nfa.State{0}}
	numbers := make([]nfa.State, len(edges))
	for i, queue := 0, []nfa.State{0}; i < len(queue); i++ {
		w.budget.Spend(4 * len(edges[queue[i]]))
		var row []nfa.Edge
		for _, e := range edges[queue[i]] {
			row = append(row, nfa.Edge{Letter: letters[e.Guard], To: e.To})
		}
		slices.SortFunc(row, func(a, b nfa.Edge) int { return cmp.Compare(a.Letter, b.Letter) })
		for j, e := range row {
			if e.To != 0 && numbers[e.To] == 0 {
				numbers[e.To] = nfa.State(len(queue))
				queue = append(queue, e.To)
			}
			row[j].To = numbers[e.To]
		}
		n.Accepting = append(n.Accepting, accepting[queue[i]])
		n.Edges = append(n.Edges, row)
	}
	return n, guards
}
