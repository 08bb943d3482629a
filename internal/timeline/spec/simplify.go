package spec

import (
	"fmt"
	"slices"
)

// Simplified returns an equivalent formula, with constants folded, repeated operands
// dropped, and p | !p seen to be true. Equal subformulas are one pointer in it.
func (f *Formula) Simplified() *Formula { return make(simplifier).simplify(f) }

// IsConstant reports whether the formula is literally true or false, as asked.
func (f *Formula) IsConstant(value bool) bool {
	if f.Op == Not {
		return f.Args[0].IsConstant(!value)
	}
	return value && f.Op == True
}

// A simplifier holds the one copy of each formula that it has made.
type simplifier map[string]*Formula

func (s simplifier) shared(f Formula) *Formula {
	key := fmt.Append(nil, f.Op, f.In, f.Side, f.Kind)
	for _, arg := range f.Args {
		key = fmt.Appendf(key, " %p", arg)
	}
	if s[string(key)] == nil {
		s[string(key)] = &f
	}
	return s[string(key)]
}

func (s simplifier) not(f *Formula) *Formula {
	if f.Op == Not {
		return f.Args[0]
	}
	return s.shared(*not(f))
}

func (s simplifier) constant(value bool) *Formula {
	f := s.shared(Formula{Op: True})
	if value {
		return f
	}
	return s.not(f)
}

func (s simplifier) simplify(f *Formula) *Formula {
	g := *f
	g.Args = nil
	for _, arg := range f.Args {
		g.Args = append(g.Args, s.simplify(arg))
	}
	switch g.Op {
	case Not:
		return s.not(g.Args[0])
	case And, Or:
		return s.junction(g.Op, g.Args)
	case Until:
		if g.In == Zero || g.Args[1].IsConstant(false) { // the next position is strictly later
			return s.constant(false)
		}
	case Eventually:
		if p := g.Args[0]; g.In == Zero || p.IsConstant(false) || p.IsConstant(true) && g.In.HasZero() {
			return p
		}
	}
	return s.shared(g)
}

func (s simplifier) junction(op Op, args []*Formula) *Formula {
	var kept []*Formula
	seen := map[*Formula]bool{}
	decisive := op == Or
	for _, arg := range args {
		operands := []*Formula{arg}
		if arg.Op == op {
			operands = arg.Args
		}
		for _, p := range operands {
			if p.IsConstant(decisive) || seen[s.not(p)] {
				return s.constant(decisive)
			}
			if !seen[p] && !p.IsConstant(!decisive) {
				seen[p] = true
				kept = append(kept, p)
			}
		}
	}
	switch len(kept) {
	case 0:
		return s.constant(!decisive)
	case 1:
		return kept[0]
	}
	return s.shared(Formula{Op: op, Args: kept})
}

// An Endpoint is the start or the end of any token of a kind.
type Endpoint struct {
	Kind Kind
	Side Side
}

// Needs returns some events, of which one occurs wherever the formula has the given value.
// It returns false if it knows of none. For example, start(x = a) -> p can only be
// false where start(x = a) occurs, but it may be true anywhere.
func (f *Formula) Needs(value bool) (events []Endpoint, known bool) {
	switch f.Op {
	case True:
		return nil, !value
	case Event:
		return []Endpoint{{f.Kind, f.Side}}, value
	case Not:
		return f.Args[0].Needs(!value)
	case Until, Eventually:
		return nil, false
	}
	allOperands := (f.Op == And) == value // have that value, so one of them is enough
	for _, arg := range f.Args {
		own, ok := arg.Needs(value)
		switch {
		case !allOperands && !ok:
			return nil, false
		case !allOperands:
			events = append(events, slices.DeleteFunc(own, func(e Endpoint) bool { return slices.Contains(events, e) })...)
			known = true
		case ok && (!known || len(own) < len(events)):
			events = own
			known = true
		}
	}
	return events, known
}

// Walk calls visit for the formula, if there is one, and for all its subformulas.
func (f *Formula) Walk(visit func(*Formula)) {
	if f == nil {
		return
	}
	visit(f)
	for _, arg := range f.Args {
		arg.Walk(visit)
	}
}
