package dump

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// relationRules says what each relation leads to, and relationMethods how the automaton of a basic one
// finds that.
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

// rules says how the automaton of any other operator works.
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
