package system

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// Predicate returns the meaning of a state predicate. With lenient set, a name
// that the program lacks is false.
func (s *System) Predicate(n *ast.Node, lenient bool) (c Condition, err error) {
	s.Lock()
	defer s.Unlock()
	defer abort.Catch(&err)
	p := s.Pool
	return ast.Fold(n, ast.Algebra[Condition]{
		Not: p.Negation, And: p.Conjunction,
		Name: func(name *ast.Node) Condition {
			meaning, err := s.meaning(name.Head())
			if lenient && value.IsUnknown(err) {
				return Condition{p.False, p.False}
			}
			abort.On(err)
			return Condition{s.observed(meaning.Condition.Holds), s.observed(meaning.Condition.Fault)}
		},
	}), nil
}

// observed returns what stands for an expression in the predicates of an observing system.
func (s *System) observed(e *Expr) *Expr { return cmp.Or(s.observers[e], e) }

// Mentions returns what the propositions of a formula name. It passes over those that have no meaning.
func (s *System) Mentions(formula *ast.Node) (m Mentions) {
	s.Lock()
	defer s.Unlock()
	for _, name := range formula.Names() {
		if p, err := s.meaning(name.Head()); err == nil {
			m.Add(p.Mentions)
		}
	}
	return m
}

// ExpressionsUsing lists the expressions of a formula's propositions, and of their faults, that depend on the given things.
func (s *System) ExpressionsUsing(formula *ast.Node, uses Uses) (exprs []*Expr) {
	for _, name := range formula.Names() {
		c, err := s.Predicate(name, true)
		if err != nil {
			continue
		}
		for _, e := range []*Expr{c.Holds, c.Fault} {
			if e.Uses&uses != 0 && !slices.Contains(exprs, e) {
				exprs = append(exprs, e)
			}
		}
	}
	return exprs
}

// Observing returns the system with a hidden input for each of the Boolean
// expressions, which has its value on each step. Its predicates use that input,
// so they need not speak of the next state. A fault must still tell where it
// comes from, so it gets an input for each next value that it reads.
func (s *System) Observing(exprs []*Expr) *System {
	s.Lock()
	defer s.Unlock()
	d := *s
	d.observers = map[*Expr]*Expr{}
	d.Variables = slices.Clip(s.Variables)
	d.Trans = slices.Clip(s.Trans)
	p := s.Pool
	staying := p.Substitution(UsesNext, func(leaf *Expr) *Expr { return p.Now(leaf.Var) })
	observe := func(e *Expr, v Variable) *Expr {
		if d.observers[e] == nil {
			v.Name = "(observer)"
			v.ID = VarID(len(d.Variables))
			v.Input = true
			v.Hidden = true
			d.Variables = append(d.Variables, &v)
			observer := p.Now(&v)
			d.observers[e] = observer
			d.Trans = append(d.Trans, Condition{p.Eq(observer, e), p.False})
			d.OnLoop = append(d.OnLoop, p.Eq(observer, staying.Apply(e)))
		}
		return d.observers[e]
	}
	byLeaves := p.Substitution(UsesNext, func(leaf *Expr) *Expr { return observe(leaf, *leaf.Var) })
	for _, e := range exprs {
		if e.Uses&UsesSite != 0 {
			d.observers[e] = byLeaves.Apply(e)
		} else {
			observe(e, Variable{Range: Range{0, 1}, Boolean: true})
		}
	}
	return &d
}

// IsObserving reports whether the system is one that Observing gave.
func (s *System) IsObserving() bool { return s.observers != nil }

// Named lists the definitions that a formula names, and then the variables that it reads other than through those.
func (s *System) Named(formula *ast.Node) (names []string) {
	var own, through []*Expr
	for _, d := range s.Mentions(formula).Definitions {
		names = append(names, d.Name)
		through = append(through, d.Condition.Holds)
	}
	for _, name := range formula.Names() {
		if c, err := s.Predicate(name, true); err == nil {
			own = append(own, c.Holds)
		}
	}
	var walker Walker
	hidden := slices.Clone(walker.Leaves(UsesState|UsesInput, through...))
	for _, leaf := range walker.Leaves(UsesState|UsesInput, own...) {
		if !slices.Contains(hidden, leaf) && !leaf.Var.Hidden {
			names = append(names, leaf.Var.Name)
		}
	}
	return names
}
