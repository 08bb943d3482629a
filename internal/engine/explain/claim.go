package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

const (
	maxClaims   = 40 // that are given reasons; more would not be read
	maxOperands = 8  // shown when all of them are needed
	maxRows     = 12 // of the table of propositions, so that it fits on a screen
	maxSteps    = 64 // of a repeated modality that are followed one by one
)

// A Judge knows the truth of formulas on the intervals of some paths.
type Judge interface {
	Holds(n *ast.Node, iv Interval) bool
	// Witness returns an interval that satisfies n, and that the relation, taken so many times, leads to. There
	// must be one.
	Witness(r ast.Relation, times int, n *ast.Node, iv Interval) Interval
	// Gains lists the positions of an interval that a summand counts.
	Gains(summand *ast.Node, iv Interval) []int
	// Value returns that of a term at a position of a path. It is none if the term names something unknown.
	Value(t ast.Term, path PathID, position int) value.Value
	// Number returns what people call a position.
	Number(position int) int
	// Branches reports whether a path may go on in several ways.
	Branches() bool
}

// Claims returns the claim about a formula on an interval, with its reasons.
func Claims(j Judge, n *ast.Node, iv Interval) *Claim {
	return (&reasoner{judge: j, claimsLeft: maxClaims}).claim(n, iv)
}

// A reasoner builds the claims of one explanation.
type reasoner struct {
	judge      Judge
	pool       ast.Pool
	claimsLeft int
}

// claim returns the truth of a formula on an interval. Its reasons are the operands that decide it.
func (e *reasoner) claim(n *ast.Node, iv Interval) *Claim {
	if n.Head().LTL { // which speaks of the first state
		n = n.Args()[1]
		iv.To = iv.From
	}
	c := &Claim{Formula: n, Interval: iv, Holds: e.judge.Holds(n, iv)}
	e.claimsLeft--
	if e.claimsLeft < 0 {
		if n.Operands() != nil {
			c.Note = "not explained further"
		}
		return c
	}
	because := func(operands ...*ast.Node) {
		for _, operand := range operands {
			c.Because = append(c.Because, e.claim(operand, iv))
			if bindings := n.Bindings(); bindings != nil {
				reason := c.Because[len(c.Because)-1]
				reason.Binding = strings.TrimSuffix(bindings[slices.Index(n.Args(), operand)]+", "+reason.Binding, ", ")
			}
		}
	}
	switch args := n.Args(); n.Op() {
	case ast.Not, ast.Iff:
		because(args...)
	case ast.And, ast.Or:
		if oneDecides := c.Holds == (n.Op() == ast.Or); oneDecides {
			at := slices.IndexFunc(args, func(arg *ast.Node) bool { return e.judge.Holds(arg, iv) == c.Holds })
			because(args[at])
			break
		}
		because(args[:min(len(args), maxOperands)]...)
		if len(args) > maxOperands {
			c.Note = fmt.Sprintf("as do all %d operands; the first %d follow", len(args), maxOperands)
		}
	case ast.Implies:
		switch {
		case !c.Holds:
			because(args...)
		case e.judge.Holds(args[0], iv):
			because(args[1])
		default:
			because(args[0])
		}
	case ast.Diamond, ast.Box:
		e.modality(c)
	case ast.Temporal:
		e.temporal(c)
	case ast.Prop, ast.Pattern, ast.Compare, ast.Test, ast.State, ast.Member, ast.All, ast.Some:
		e.culprit(c)
	case ast.First:
		c.Note = e.valuesAt(n, iv.Path, iv.From)
	case ast.Last:
		c.Note = e.valuesAt(n, iv.Path, iv.To)
	case ast.Valued, ast.Spelt:
		e.aggregates(c)
	case ast.Len, ast.Sum, ast.Share, ast.Within:
		e.measure(c)
	case ast.Phase:
		e.phase(c)
	}
	return c
}

// culprit finds the one state that decides an atom about all or some states.
func (e *reasoner) culprit(c *Claim) {
	iv := c.Interval
	if iv.From == iv.To {
		c.Note = e.valuesAt(c.Formula, iv.Path, iv.From)
		return
	}
	if oneDecides := c.Holds == (c.Formula.Op() == ast.Some); !oneDecides {
		return
	}
	for at := iv.From; ; at++ {
		point := Interval{iv.Path, at, at}
		if e.judge.Holds(c.Formula, point) == c.Holds {
			note := e.valuesAt(c.Formula, iv.Path, at)
			c.Because = []*Claim{{Formula: c.Formula, Interval: point, Holds: c.Holds, Note: note}}
			return
		}
	}
}

// kinds says what each relation leads to.
var kinds = [ast.NumRelations]string{
	ast.A:    "interval that starts where this one ends",
	ast.Abar: "interval that ends where this one starts",
	ast.B:    "prefix",
	ast.Bbar: "extension to the right",
	ast.E:    "suffix",
	ast.Ebar: "extension to the left",
	ast.D:    "interval strictly inside",
	ast.Dbar: "extension at both ends",
	ast.L:    "later interval",
	ast.Lbar: "earlier interval",
	ast.O:    "interval that overlaps the end",
	ast.Obar: "interval that overlaps the start",
	ast.Dp:   "proper subinterval",
	ast.G:    "subinterval",
}

// modality explains a diamond that holds, or a box that fails, by one related interval. The others have
// none to show.
func (e *reasoner) modality(c *Claim) {
	h, operand := c.Formula.Head(), c.Formula.Arg()
	kind := kinds[h.Rel]
	verb := "satisfies"
	wanted := operand
	if h.Times > 1 {
		kind += fmt.Sprintf(", taken %d times,", h.Times)
	}
	if h.Op == ast.Box {
		verb = "fails"
		wanted = e.pool.Apply(ast.Not, operand)
	}
	switch {
	case c.Holds == (h.Op == ast.Box):
		c.Note = fmt.Sprintf("no %s %s the operand", kind, verb)
		if ast.SetOf(h.Rel)&ast.Outward != 0 && e.judge.Branches() {
			c.Note += ", on any branch"
		}
	case h.Times > maxSteps && h.Rel != ast.B && h.Rel != ast.E && h.Rel != ast.D:
		c.Note = "not explained further"
	default:
		c.Note = fmt.Sprintf("the %s below %s the operand", kind, verb)
		c.Because = []*Claim{e.claim(operand, e.judge.Witness(h.Rel, h.Times, wanted, c.Interval))}
	}
}

// temporal explains an operator of LTL by the one position that decides it, if there is one.
func (e *reasoner) temporal(c *Claim) {
	h, args := c.Formula.Head(), c.Formula.Args()
	translation := e.pool.Translate(h, args...)
	isUniversal := false
	if translation.Op() == ast.Not {
		translation = translation.Arg()
		isUniversal = true
	}
	side := "later"
	if h.Tense.IsPast() {
		side = "earlier"
	}
	if c.Holds == isUniversal {
		verb := "fulfils"
		if isUniversal {
			verb = "breaks"
		}
		c.Note = fmt.Sprintf("no position, here or %s, %s it", side, verb)
		if h.Min == h.Max {
			c.Note = "there is no such position"
		}
		if at, exists := e.onlyPosition(h, c.Interval); exists {
			c.Note = "the position below decides it"
			c.Because = []*Claim{e.claim(args[0], Interval{c.Interval.Path, at, at})}
		}
		return
	}
	iv := e.judge.Witness(translation.Head().Rel, 1, translation.Arg(), c.Interval)
	// The position is the far end of that interval.
	if h.Tense.IsPast() {
		iv.To = iv.From
	} else {
		iv.From = iv.To
	}
	c.Note = "the position below decides it"
	if h.Tense != ast.WeakUntil && h.Tense != ast.StrongRelease {
		args = args[len(args)-1:]
	}
	for _, arg := range args {
		c.Because = append(c.Because, e.claim(arg, iv))
	}
}

// onlyPosition returns the one position that an operator such as X or Y speaks of. A run may start or end before it.
func (e *reasoner) onlyPosition(h ast.Head, iv Interval) (position int, exists bool) {
	if h.Min != h.Max {
		return 0, false
	}
	if h.Tense.IsPast() {
		return iv.From - h.Min, iv.From >= h.Min
	}
	reach := e.pool.Length(ast.Eq, h.Min+1)
	if !e.judge.Holds(e.pool.Modal(ast.Diamond, ast.A, 1, reach), iv) {
		return 0, false
	}
	return e.judge.Witness(ast.A, 1, reach, iv).To, true // This unrolls a lasso so far.
}
