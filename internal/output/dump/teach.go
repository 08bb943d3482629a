package dump

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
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

func wordOf(list []arrival, i int) (word []nfa.Letter) {
	for ; list[i].parent >= 0; i = list[i].parent {
		word = append(word, list[i].letter)
	}
	slices.Reverse(word)
	return word
}

// nodes returns, for each state, the model states that it has just read and what it has left to check.
func nodes(job engine.Job, a export.Automaton) []picture.Node {
	described := make([]picture.Node, len(a.Edges))
	read := make([][]nfa.Letter, len(a.Edges))
	for _, edges := range a.Edges {
		for _, e := range edges {
			read[e.To] = append(read[e.To], e.Letter)
		}
	}
	for q := range described {
		described[q].Lines = []string{strconv.Itoa(q)}
		letters := slices.Compact(slices.Sorted(slices.Values(read[q])))
		for i := 0; a.Model != nil && i < len(letters) && i < 4; i++ {
			line := text.Clip(a.Alphabet.Name(letters[i]), 30)
			if i == 3 && len(letters) > 4 {
				line = fmt.Sprintf("or %d more", len(letters)-i)
			}
			described[q].Lines = append(described[q].Lines, line)
		}
	}
	if len(a.Edges) > maxTaught {
		return described
	}
	list := arrivals(a.NFA)
	residuals, err := abort.Value(func() []string { return residuals(job, a, list) })
	for i, at := range list {
		const mostSteps = 8
		word := wordOf(list, i)
		tooltip := []string{"At the start."}
		for step, l := range word {
			tooltip[0] = "After, for example:"
			if step < mostSteps {
				tooltip = append(tooltip, fmt.Sprintf("%d. %s", step+1, text.Clip(a.Alphabet.Name(l), 160)))
			}
		}
		if len(word) > mostSteps {
			tooltip = append(tooltip, fmt.Sprintf("and %d more", len(word)-mostSteps))
		}
		if residuals != nil {
			tooltip = append(tooltip, "Left to check:", residuals[i])
		}
		described[at.state].Tooltip = tooltip
	}
	if !errors.Is(err, nfa.ErrLimit) || job.Context.Err() != nil { // After any other limit the picture is still worth having.
		abort.On(err)
	}
	return described
}

func residuals(job engine.Job, a export.Automaton, list []arrival) (texts []string) {
	if a.Reads == nil {
		parents := make([]int, len(list))
		guards := make([]*ast.Node, len(list))
		for i, at := range list {
			parents[i] = at.parent
			if at.parent >= 0 {
				guards[i] = (*ast.Node)(abort.Must(formula.Parse(a.Alphabet.Name(at.letter))))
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

var relationRules = map[ast.Relation]string{
	ast.A:    "a trace that starts at its last state",
	ast.Abar: "a trace that ends at its first state",
	ast.B:    "a proper prefix",
	ast.Bbar: "an extension to the right",
	ast.E:    "a proper suffix",
	ast.Ebar: "an extension to the left",
	ast.D:    "a part strictly inside it",
	ast.Dbar: "an extension at both ends",
	ast.L:    "a trace that starts after it ends",
	ast.Lbar: "a trace that ends before it starts",
	ast.O:    "a trace that overlaps its end",
	ast.Obar: "a trace that overlaps its start",
	ast.Dp:   "a proper part",
	ast.G:    "a part, or the whole,",
}

var relationMethods = map[ast.Relation]string{
	ast.A:    "Whether one starts at a state is worked out in advance, so only the state just read matters.",
	ast.Abar: "Whether one ends at a state is worked out in advance, so the first state decides.",
	ast.B:    "The operand's automaton runs until it accepts, and then one more state is enough.",
	ast.Bbar: "The operand's automaton runs, and a node accepts if it can go on to accept from the state just read.",
	ast.E:    "The automaton waits, and guesses where to start the operand's.",
	ast.Ebar: "The operand's automaton starts in each node that an earlier start could have led to.",
}

var rules = map[ast.Op]string{
	ast.True:    "It accepts every trace.",
	ast.False:   "It accepts no trace.",
	ast.Not:     "It accepts the traces that the operand rejects: the operand's automaton is made deterministic, and its accepting nodes are swapped.",
	ast.And:     "The operands' automata run side by side, and it accepts if all do.",
	ast.Or:      "The operands' automata run side by side, and it accepts if one does.",
	ast.Implies: "Both automata run side by side, and it accepts unless the first does and the second does not.",
	ast.Iff:     "Both automata run side by side, and it accepts if they agree.",
	ast.First:   "The first state decides.",
	ast.Last:    "The state just read decides.",
	ast.Some:    "It accepts from the first state on that has the predicate.",
	ast.Len:     "It counts the states.",
	ast.Sum:     "It counts up to the bound, and for rises and changes it remembers the state just read.",
	ast.Share:   "It keeps the difference between the count and its share of the length.",
	ast.Within:  "It counts up to the upper bound, and accepts from the lower one on.",
	ast.Spelt:   "It goes by the values that the terms can take, and counts the binary digits of a sum.",
	ast.Phase:   "It accepts if every state has the predicate, the state before does not, and nor does the state after.",
	ast.Match:   "It is the automaton of the regular expression, run along the model.",
}

// tenseRules has the name of each operator of LTL, and what it says of a position in a finite word.
var tenseRules = map[ast.Tense]struct{ name, meaning string }{
	ast.Next:          {"next", "there is a next position, and the operand holds there"},
	ast.WeakNext:      {"weak next", "the word ends, or the operand holds at the next position"},
	ast.Finally:       {"finally", "the operand holds here or later, within any bounds"},
	ast.Globally:      {"globally", "the operand holds from here to the end, within any bounds"},
	ast.Until:         {"until", "the second operand holds here or later, and the first up to then"},
	ast.WeakUntil:     {"weak until", "the first operand holds until the second does, or to the end"},
	ast.Release:       {"release", "the second operand holds until the first does too, or to the end"},
	ast.StrongRelease: {"strong release", "both operands hold here or later, and the second up to then"},
	ast.Yesterday:     {"yesterday", "there is a position before, and the operand holds there"},
	ast.WeakYesterday: {"weak yesterday", "there is no position before, or the operand holds there"},
	ast.Once:          {"once", "the operand holds here or earlier, within any bounds"},
	ast.Historically:  {"historically", "the operand holds from the start to here, within any bounds"},
	ast.Since:         {"since", "the second operand holds here or earlier, and the first ever since"},
	ast.Trigger:       {"trigger", "the second operand has held since the first did, or from the start"},
}

// finiteConstruction names the outermost operator of a part of LTL on finite words.
func finiteConstruction(n *ast.Node) string {
	switch {
	case n.Head().LTL:
		return "the whole word"
	case n.IsPredicate():
		return "first state"
	case n.Op() == ast.Temporal:
		return tenseRules[n.Head().Tense].name
	case n.Op() == ast.Not:
		return "complement"
	case n.Op() == ast.And:
		return "intersection"
	case n.Op() == ast.Iff:
		return "agreement"
	}
	return "union"
}

// rule says in a sentence or two how a subformula's automaton is made.
func (e *entry) rule() string {
	n := e.node
	switch h := n.Head(); {
	case e.isFinite && h.LTL:
		return "The formula speaks of the first position of a finite word."
	case e.isFinite && h.Op == ast.Temporal:
		return fmt.Sprintf("It accepts a word if %s holds at its first position: %s.", h.Operator(), tenseRules[h.Tense].meaning)
	case e.isFinite && n.IsPredicate():
		return rules[ast.First]
	case h.LTL:
		return "The formula speaks of the path from the first state on."
	case h.Op == ast.Temporal:
		return fmt.Sprintf("It accepts a single state if %s holds there, on some path through it.", h.Operator())
	case h.Op == ast.Diamond:
		return strings.TrimSpace(
			fmt.Sprintf("It accepts a trace if %s satisfies the operand. %s", relationRules[h.Rel], relationMethods[h.Rel]))
	case h.Op == ast.Box:
		return fmt.Sprintf("It rejects a trace if %s fails the operand: it is the complement of <%v> of the complement.",
			relationRules[h.Rel], h.Rel)
	}
	return cmp.Or(rules[n.Op()], "It accepts for as long as every state has the predicate.")
}
