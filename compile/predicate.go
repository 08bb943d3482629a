package compile

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// predicates evaluates state predicates on a model.
type predicates struct {
	budget   *budget.Budget
	model    *model.Model
	props    map[ast.Head][]model.Prop // what each name stands for
	sets     map[*ast.Node]model.Set
	distinct map[string]*engine.Predicate
}

// newPredicates resolves every name in the formula.
func newPredicates(b *budget.Budget, m *model.Model, root *ast.Node, allowUnknown bool) (*predicates, error) {
	p := &predicates{budget: b, model: m, props: map[ast.Head][]model.Prop{}, sets: map[*ast.Node]model.Set{}, distinct: map[string]*engine.Predicate{}}
	if m == model.AllWords {
		return p, nil
	}
	r := resolver{b, m, allowUnknown}
	for _, n := range root.Names() {
		b.Spend(8)
		props, err := r.resolve(n)
		if err != nil {
			return nil, err
		} else if props != nil {
			p.props[n.Head()] = props
		}
	}
	return p, nil
}

// get returns one Predicate for all that hold in the same states.
func (p *predicates) get(n *ast.Node) *engine.Predicate {
	if p.model == model.AllWords {
		return &engine.Predicate{Formula: n}
	}
	set := p.evaluate(n)
	if p.distinct[set.Key()] == nil {
		p.distinct[set.Key()] = &engine.Predicate{Formula: n, States: set}
	}
	return p.distinct[set.Key()]
}

// evaluate returns the states that satisfy n. The caller must not change them.
func (p *predicates) evaluate(n *ast.Node) model.Set {
	if set, ok := p.sets[n]; ok {
		return set
	}
	size := p.model.Len()
	set := bitset.New[model.State](size)
	p.budget.Spend(len(set) * (1 + len(n.Args())))
	switch h := n.Head(); h.Op {
	case ast.True:
		set.Invert(size)
	case ast.State:
		if s, ok := p.model.Lookup(h.Text); ok {
			set.Add(s)
		}
	case ast.Prop, ast.Pattern, ast.Compare:
		for _, prop := range p.props[h] {
			for _, s := range p.model.Holders(p.budget, prop) {
				set.Add(s)
			}
		}
	case ast.And:
		set.Invert(size)
		for _, arg := range n.Args() {
			set.Intersect(p.evaluate(arg))
		}
	case ast.Or:
		for _, arg := range n.Args() {
			set.Union(p.evaluate(arg))
		}
	case ast.Not, ast.Implies, ast.Iff:
		set = slices.Clone(p.evaluate(n.Arg()))
		if set.Invert(size); h.Op == ast.Implies {
			set.Union(p.evaluate(n.Args()[1]))
		} else if h.Op == ast.Iff {
			set.Toggle(p.evaluate(n.Args()[1]))
		}
	}
	p.sets[n] = set
	return set
}
