package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

const (
	maxClaims   = 40 // that are given reasons; more would not be read
	maxOperands = 8  // shown when all of them are needed
	maxRows     = 12
	maxSteps    = 64 // of a repeated modality that are followed one by one
)

type explainer struct {
	Explanation
	*engine.Builder
	backend    engine.Paths
	spec       engine.Spec
	pool       ast.Pool
	claimsLeft int
}

func (e *explainer) term(n *ast.Node) term.Term { return e.Term(e.spec.Subplan(e.Budget, n)) }

func (e *explainer) holds(n *ast.Node, iv Interval) bool {
	t := e.term(n)
	return e.Accepts(e.run(t, e.lift(iv.Path)[iv.From:iv.To+1]))
}

func (e *explainer) claim(n *ast.Node, iv Interval) *Claim {
	if n.Head().LTL { // which speaks of the first state
		n, iv.To = n.Args()[1], iv.From
	}
	c := &Claim{Formula: n, Interval: iv, Holds: e.holds(n, iv)}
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
		if c.Holds == (n.Op() == ast.Or) {
			because(args[slices.IndexFunc(args, func(arg *ast.Node) bool { return e.holds(arg, iv) == c.Holds })])
		} else if because(args[:min(len(args), maxOperands)]...); len(args) > maxOperands {
			c.Note = fmt.Sprintf("as do all %d operands; the first %d follow", len(args), maxOperands)
		}
	case ast.Implies:
		switch {
		case !c.Holds:
			because(args...)
		case e.holds(args[0], iv):
			because(args[1])
		default:
			because(args[0])
		}
	case ast.Diamond, ast.Box:
		e.modality(c)
	case ast.Temporal:
		e.temporal(c)
	case ast.Prop, ast.Pattern, ast.Compare, ast.State, ast.Member, ast.All, ast.Some:
		e.culprit(c)
	case ast.Len, ast.Sum, ast.Share, ast.Within:
		e.measure(c)
	case ast.Phase:
		e.phase(c)
	}
	return c
}

// culprit finds the one state that decides an atom about all or some states.
func (e *explainer) culprit(c *Claim) {
	if c.From == c.To || c.Holds != (c.Formula.Op() == ast.Some) {
		return
	}
	t, path := e.term(c.Formula), e.lift(c.Path)
	for at := c.From; c.Because == nil; at++ {
		if e.Accepts(e.run(t, path[at:at+1])) == c.Holds {
			c.Because = []*Claim{{Formula: c.Formula, Interval: Interval{c.Path, at, at}, Holds: c.Holds}}
		}
	}
}

var kinds = [ast.NumRelations]string{
	ast.A: "interval that starts where this one ends", ast.Abar: "interval that ends where this one starts",
	ast.B: "prefix", ast.Bbar: "extension to the right", ast.E: "suffix", ast.Ebar: "extension to the left",
	ast.D: "interval strictly inside", ast.Dbar: "extension at both ends",
	ast.L: "later interval", ast.Lbar: "earlier interval",
	ast.O: "interval that overlaps the end", ast.Obar: "interval that overlaps the start",
	ast.Dp: "proper subinterval", ast.G: "subinterval",
}

func (e *explainer) modality(c *Claim) {
	h, operand := c.Formula.Head(), c.Formula.Arg()
	kind, verb, wanted := kinds[h.Rel], "satisfies", operand
	if h.Min > 1 {
		kind += fmt.Sprintf(", taken %d times,", h.Min)
	}
	if h.Op == ast.Box {
		verb, wanted = "fails", e.pool.Apply(ast.Not, operand)
	}
	switch {
	case c.Holds == (h.Op == ast.Box):
		c.Note = fmt.Sprintf("no %s %s the operand", kind, verb)
		if ast.SetOf(h.Rel)&ast.Outward != 0 && e.Cycle == 0 {
			c.Note += ", on any branch"
		}
	case h.Min > maxSteps && h.Rel != ast.B && h.Rel != ast.E && h.Rel != ast.D:
		c.Note = "not explained further"
	default:
		c.Note = fmt.Sprintf("the %s below %s the operand", kind, verb)
		c.Because = []*Claim{e.claim(operand, e.witness(h.Rel, h.Min, wanted, c.Interval))}
	}
}

// temporal explains an operator of LTL by the one position that decides it, if there is one.
func (e *explainer) temporal(c *Claim) {
	h, args := c.Formula.Head(), c.Formula.Args()
	translation, isUniversal := e.pool.Translate(h, args...), false
	if translation.Op() == ast.Not {
		translation, isUniversal = translation.Arg(), true
	}
	side := "later"
	if h.Tense.IsPast() {
		side = "earlier"
	}
	if c.Holds == isUniversal {
		c.Note = fmt.Sprintf("no position, here or %s, %s", side, map[bool]string{false: "fulfils it", true: "breaks it"}[isUniversal])
		if h.Min == h.Max {
			c.Note = "there is no such position"
		}
		if at := c.From + h.Min; h.Min == h.Max && !h.Tense.IsPast() || h.Min == h.Max && c.From >= h.Min {
			if h.Tense.IsPast() {
				at = c.From - h.Min
			} else {
				e.witness(ast.A, 1, e.pool.Length(ast.Eq, h.Min+1), c.Interval) // which unrolls the lasso
			}
			c.Note, c.Because = "the position below decides it", []*Claim{e.claim(args[0], Interval{c.Path, at, at})}
		}
		return
	}
	iv := e.witness(translation.Head().Rel, 1, translation.Arg(), c.Interval)
	if h.Tense.IsPast() {
		iv.To = iv.From
	}
	iv.From, c.Note = iv.To, "the position below decides it"
	if h.Tense != ast.WeakUntil && h.Tense != ast.StrongRelease {
		args = args[len(args)-1:]
	}
	for _, arg := range args {
		c.Because = append(c.Because, e.claim(arg, iv))
	}
}

// chooseRows takes the propositions of the claims that have no reasons.
func (e *explainer) chooseRows() {
	seen := map[*ast.Node]bool{}
	e.Root.Walk(func(c *Claim, _ int) {
		if c.Because != nil || len(e.Rows) == maxRows {
			return
		}
		for _, n := range ast.Walk(c.Formula, (*ast.Node).Args) {
			if n.Op().IsName() && !seen[n] && len(e.Rows) < maxRows {
				seen[n] = true
				e.Rows = append(e.Rows, Row{n.Label(200), e.spec.StatesOf(e.Budget, e.Model, n)})
			}
		}
	})
}

// lift returns the positions along a path. It is called after the terms are built.
func (e *explainer) lift(id PathID) []engine.Position { return e.backend.Lift(e.Paths[id]) }

func (e *explainer) run(t term.Term, states []engine.Position) term.Term {
	for i := 0; i < len(states) && !t.IsConstant(); i++ {
		e.Budget.Spend(1)
		t = e.backend.Read(t, states[i])
	}
	return t
}
