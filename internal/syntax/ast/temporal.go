package ast

import (
	"fmt"
	"slices"
)

// A Tense is an operator of LTL or CTL. Its node has the Op Temporal, and speaks
// of the steps from Min to Max, which may be Unbounded.
type Tense uint8

const (
	Next          Tense = iota // X, taken Min times
	Finally                    // F
	Globally                   // G
	Until                      // U
	Release                    // R
	WeakUntil                  // W
	StrongRelease              // M
	WeakNext                   // WX, which holds if a finite run ends too soon
	Yesterday                  // Y
	WeakYesterday              // Z, which holds at time 0
	Once                       // O
	Historically               // H
	Since                      // S
	Trigger                    // T, the dual of S
)

var tenseNames = []string{"X", "F", "G", "U", "R", "W", "M", "WX", "Y", "Z", "O", "H", "S", "T"}

func (t Tense) String() string { return tenseNames[t] }

// TenseNamed returns the tense that a letter stands for. V is another for R.
func TenseNamed(letter string) Tense {
	if letter == "V" {
		return Release
	}
	return Tense(slices.Index(tenseNames, letter))
}

// IsNext reports whether the operator is X or WX, which differ only on a finite run.
func (t Tense) IsNext() bool { return t == Next || t == WeakNext }

// IsPast reports whether the operator looks back.
func (t Tense) IsPast() bool { return t >= Yesterday }

// A Quantifier says which paths an operator of CTL speaks of.
type Quantifier uint8

const (
	ThisPath Quantifier = iota // as in LTL
	SomePath
	AllPaths
)

// Head returns the operator with no bounds.
func (t Tense) Head() Head {
	if t.IsNext() || t == Yesterday || t == WeakYesterday {
		return Head{Op: Temporal, Tense: t, Min: 1, Max: 1}
	}
	return Head{Op: Temporal, Tense: t, Max: Unbounded}
}

// Operator writes the operator of a Temporal node, with its bounds.
func (h Head) Operator() string {
	s := [...]string{SomePath: "E", AllPaths: "A"}[h.Paths] + h.Tense.String()
	switch {
	case h.Tense.IsNext() && h.Min != 1:
		return fmt.Sprintf("%s^%d", s, h.Min)
	case h.Max != h.Tense.Head().Max:
		return fmt.Sprintf("%s[%d,%d]", s, h.Min, h.Max)
	}
	return s
}

// LTL returns the root of a formula of LTL, which speaks of the first state alone.
func (p *Pool) LTL(n *Node) *Node { return p.Make(Head{Op: Implies, LTL: true}, p.Length(Eq, 1), n) }

// Translate writes an operator of LTL in HS, as in chapter 6 of Molinari, "Model
// Checking: the Interval Way" (2019). The operator and its operands are read on
// intervals of one state, under the linear semantics.
func (p *Pool) Translate(h Head, args ...*Node) *Node {
	outward, inward := A, B
	if h.Tense.IsPast() {
		outward, inward = Abar, E
	}
	// An interval that starts here, or for the past ends here, satisfies all the parts.
	some := func(parts ...*Node) *Node { return p.Modal(Diamond, outward, 1, p.Apply(And, parts...)) }
	// The state at the other end of such an interval satisfies n.
	farEnd := func(n *Node) *Node { return some(p.Length(Eq, 1), n) }
	not := func(n *Node) *Node { return p.Apply(Not, n) }
	// Its proper prefixes, or suffixes, end at just the states before the far end.
	until := func(left, right *Node) *Node { return some(farEnd(right), p.Modal(Box, inward, 1, farEnd(left))) }
	// An interval of k steps has k+1 states.
	within := func(n *Node) *Node {
		switch {
		case h.Max == Unbounded:
			return some(farEnd(n))
		case h.Min == h.Max:
			return some(p.Length(Eq, h.Min+1), farEnd(n))
		}
		return some(p.Length(Gt, h.Min), p.Length(Le, h.Max+1), farEnd(n))
	}
	switch h.Tense {
	case Next, Finally, Yesterday, Once:
		return within(args[0])
	case Globally, WeakNext, WeakYesterday, Historically:
		return not(within(not(args[0])))
	case Until, Since:
		return until(args[0], args[1])
	case Release, Trigger:
		return not(until(not(args[0]), not(args[1])))
	case WeakUntil:
		return not(until(not(args[1]), not(p.Apply(Or, args...))))
	}
	return until(args[1], p.Apply(And, args...)) // StrongRelease
}

// InHS returns n with every operator of LTL translated.
func (n *Node) InHS() *Node {
	var p Pool
	done := map[*Node]*Node{}
	for _, part := range Walk(n, (*Node).Args) {
		args := make([]*Node, len(part.args))
		for i, arg := range part.args {
			args[i] = done[arg]
		}
		h := part.head
		h.LTL = false
		if h.Op == Temporal {
			done[part] = p.Translate(h, args...)
		} else {
			done[part] = p.Make(h, args...)
		}
	}
	return done[n]
}

// A Condition of fairness keeps the paths on which Then holds infinitely often, if
// If does. A nil If holds everywhere.
type Condition struct{ If, Then *Node }

// Fairness is a list of conditions that never changes. The nil list is empty.
type Fairness struct {
	newest  Condition
	earlier *Fairness
}

// With returns the list with one more condition.
func (f *Fairness) With(c Condition) *Fairness { return &Fairness{c, f} }

// List returns the conditions, oldest first.
func (f *Fairness) List() (list []Condition) {
	for ; f != nil; f = f.earlier {
		list = append(list, f.newest)
	}
	slices.Reverse(list)
	return list
}
