package compiler

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// predicates gives state predicates their meaning in a model. A name that has
// none aborts the compilation.
type predicates struct {
	budget       *budget.Budget
	model        *model.Model
	labels       *labels // nil unless the model lists its states
	allowUnknown bool
	named        map[ast.Head]model.Set  // the states of each name
	sets         map[*ast.Node]model.Set // and of each other predicate
	distinct     map[meaning]*engine.Predicate
}

// A meaning is the same for predicates that hold in the same states.
type meaning struct {
	states    string           // the key of their set, in a model that lists its states
	condition system.Condition // in a program
}

func newPredicates(b *budget.Budget, m *model.Model, allowUnknown, isLTL bool) *predicates {
	p := &predicates{
		budget:       b,
		model:        m,
		allowUnknown: allowUnknown,
		named:        map[ast.Head]model.Set{},
		sets:         map[*ast.Node]model.Set{},
		distinct:     map[meaning]*engine.Predicate{},
	}
	if m != nil && m.Program() == nil {
		p.labels = newLabels(b, m, allowUnknown)
		p.labels.isLTL = isLTL
	}
	return p
}

// resolve looks up every name in a formula, or in a condition of fairness.
func (p *predicates) resolve(root *ast.Node, isFairness bool) {
	for _, n := range root.Names() {
		p.budget.Spend(8)
		if p.model == nil {
			continue
		}
		switch program := p.model.Program(); {
		case program == nil:
			p.evaluate(n)
		case p.condition(n).Uses()&system.UsesNext != 0:
			abort.With(fmt.Errorf("%s speaks of the next state, and so is no predicate of this one", n.Label(70)))
		case program.System().Mentions(n).Uses&system.UsesInput != 0 && !isFairness && program.Part()&system.InputPart == 0:
			abort.With(
				fmt.Errorf("%s names an input, which is no part of a state unless the model is read with the option Inputs", n.Label(70)))
		}
	}
}

// condition returns the meaning of a predicate in a program.
func (p *predicates) condition(n *ast.Node) system.Condition {
	return abort.Must(p.model.Program().System().Predicate(n, p.allowUnknown))
}

// get returns one Predicate for all that have the same meaning.
func (p *predicates) get(n *ast.Node) *engine.Predicate {
	predicate := &engine.Predicate{Formula: n}
	switch {
	case p.model == nil:
		return predicate
	case p.model.Program() != nil:
		predicate.Condition = p.condition(n)
	default:
		predicate.States = p.evaluate(n)
	}
	key := meaning{predicate.States.Key(), predicate.Condition}
	if p.distinct[key] == nil {
		p.distinct[key] = predicate
	}
	return p.distinct[key]
}

// fairness returns the conditions that a formula is checked under: the model's own
// and the given ones.
func (p *predicates) fairness(kind ast.SpecKind, given *ast.Fairness) *engine.Fairness {
	if p.model == nil {
		if given != nil {
			abort.With(errors.New("fairness is about the infinite paths of a model, and there is none"))
		}
		return nil
	}
	f := new(engine.Fairness)
	if program := p.model.Program(); program != nil {
		for _, c := range program.System().Fairness {
			f.Conditions = append(f.Conditions,
				engine.Condition{If: &engine.Predicate{Condition: c.If}, Then: &engine.Predicate{Condition: c.Then}})
		}
	}
	get := func(n *ast.Node) *engine.Predicate {
		if n == nil || !n.IsPredicate() {
			abort.With(errors.New("a condition of fairness is a state predicate: it has no modality, length or regular expression"))
		}
		p.resolve(n, true)
		return p.get(n)
	}
	for _, c := range given.List() {
		f.Conditions = append(f.Conditions, engine.Condition{If: get(cmp.Or(c.If, new(ast.Pool).Apply(ast.True))), Then: get(c.Then)})
	}
	if kind.IgnoresFairness() || f.Conditions == nil && !kind.IgnoresDeadEnds() {
		return nil
	}
	return f
}

// evaluate returns the states that satisfy n. The caller must not change them.
func (p *predicates) evaluate(n *ast.Node) model.Set {
	if set, ok := p.sets[n]; ok {
		return set
	}
	if n.Op().IsName() {
		p.labels.budget = p.budget
		if p.named[n.Head()] == nil {
			p.named[n.Head()] = p.labels.satisfying(n)
		}
		return p.named[n.Head()]
	}
	size := p.model.Len()
	set := bitset.New[model.State](size)
	p.budget.Spend(len(set) * (1 + len(n.Args())))
	switch h := n.Head(); h.Op {
	case ast.True:
		set.Invert(size)
	case ast.And:
		set.Invert(size)
		for _, arg := range n.Args() {
			set.Intersect(p.evaluate(arg))
		}
	case ast.Or, ast.Member:
		for _, arg := range n.Args() {
			set.Union(p.evaluate(arg))
		}
	case ast.Not, ast.Implies, ast.Iff:
		set = slices.Clone(p.evaluate(n.Arg()))
		set.Invert(size)
		if h.Op == ast.Implies {
			set.Union(p.evaluate(n.Args()[1]))
		} else if h.Op == ast.Iff {
			set.Toggle(p.evaluate(n.Args()[1]))
		}
	}
	p.sets[n] = set
	return set
}
