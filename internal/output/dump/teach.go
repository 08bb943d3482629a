package dump

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// maxTaught bounds the automata whose nodes get a tooltip.
const maxTaught = 500

// An arrival is the last step of a shortest word that leads to a state.
type arrival struct {
	state  nfa.State
	parent int // in the list of arrivals, or -1
	letter nfa.Letter
}

// arrivals lists the states breadth first.
func arrivals(n *nfa.NFA) (list []arrival) {
	seen := make([]bool, len(n.Edges))
	for _, q := range n.Initial {
		seen[q] = true
		list = append(list, arrival{q, -1, 0})
	}
	for i := 0; i < len(list); i++ {
		for _, e := range n.Edges[list[i].state] {
			if !seen[e.To] {
				seen[e.To] = true
				list = append(list, arrival{e.To, i, e.Letter})
			}
		}
	}
	return list
}

// wordOf returns the word that leads to an arrival.
func wordOf(list []arrival, i int) (word []nfa.Letter) {
	for ; list[i].parent >= 0; i = list[i].parent {
		word = append(word, list[i].letter)
	}
	slices.Reverse(word)
	return word
}

// nodes returns, for each state, the model states that it has just read and what it has left to check.
func nodes(job engine.Job, a export.Automaton) ([]picture.Node, error) {
	described := labelledNodes(a)
	if len(a.Edges) > maxTaught {
		return described, nil
	}
	list := arrivals(a.NFA)
	residuals, err := abort.Value(func() []string { return residuals(job, a, list) })
	// After any limit but that of time, the picture is still worth having.
	if err != nil && (!errors.Is(err, nfa.ErrLimit) || job.Context.Err() != nil) {
		return nil, err
	}
	for i, at := range list {
		tooltip := example(wordOf(list, i), a.Alphabet)
		if residuals != nil {
			tooltip = append(tooltip, "Left to check:", residuals[i])
		}
		described[at.state].Tooltip = tooltip
	}
	return described, nil
}

// labelledNodes gives each state its number, and where the letters are a model's states, those that lead to it.
func labelledNodes(a export.Automaton) []picture.Node {
	const mostLetters = 4
	described := make([]picture.Node, len(a.Edges))
	read := make([][]nfa.Letter, len(a.Edges))
	for _, edges := range a.Edges {
		for _, e := range edges {
			read[e.To] = append(read[e.To], e.Letter)
		}
	}
	for q := range described {
		lines := []string{strconv.Itoa(q)}
		if a.Model != nil {
			letters := slices.Compact(slices.Sorted(slices.Values(read[q])))
			for _, l := range letters[:min(len(letters), mostLetters)] {
				lines = append(lines, text.Clip(a.Alphabet.Name(l), 30))
			}
			if len(letters) > mostLetters {
				lines[mostLetters] = fmt.Sprintf("or %d more", len(letters)-mostLetters+1)
			}
		}
		described[q].Lines = lines
	}
	return described
}

// example returns the lines of a tooltip that show a word.
func example(word []nfa.Letter, alphabet export.Alphabet) []string {
	const mostSteps = 8
	if len(word) == 0 {
		return []string{"At the start."}
	}
	lines := []string{"After, for example:"}
	for step, l := range word[:min(len(word), mostSteps)] {
		lines = append(lines, fmt.Sprintf("%d. %s", step+1, text.Clip(alphabet.Name(l), 160)))
	}
	if len(word) > mostSteps {
		lines = append(lines, fmt.Sprintf("and %d more", len(word)-mostSteps))
	}
	return lines
}

// residuals says in words what is left to check after each arrival.
func residuals(job engine.Job, a export.Automaton, list []arrival) (texts []string) {
	if a.Reads == nil {
		parents := make([]int, len(list))
		guards := make([]*ast.Node, len(list))
		for i, at := range list {
			parents[i] = at.parent
			if at.parent >= 0 {
				guards[i] = a.Guard(at.letter)
			}
		}
		return words.Residuals(job, a.Plan, a.Variables, parents, guards)
	}
	explicit.Run(job, a.Plan.Lazily(), func(e *explicit.Backend) {
		start := e.Term(a.Plan)
		for i := range list {
			texts = append(texts, e.Builder().Describe(e.After(start, wordOf(list, i), a.Reads)))
		}
	})
	return texts
}
