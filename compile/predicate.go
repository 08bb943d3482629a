package compile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/ast"
	"github.com/hs2nfa/hs2nfa/internal/bitset"
	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/space"
	"github.com/hs2nfa/hs2nfa/internal/term"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// predicates evaluates state predicates on a model, or, if there is none,
// turns them into guards.
type predicates struct {
	budget   *budget.Budget
	model    *model.Model
	props    map[ast.Head][]model.Prop // what each proposition and pattern stands for
	vars     map[string]term.Var
	sets     map[*ast.Node]model.Set
	distinct map[string]*space.Pred
}

// newPredicates resolves every name in the formula.
func newPredicates(b *budget.Budget, m *model.Model, root *ast.Node, allowUnknown bool) (*predicates, error) {
	p := &predicates{
		budget: b, model: m, props: map[ast.Head][]model.Prop{}, vars: map[string]term.Var{},
		sets: map[*ast.Node]model.Set{}, distinct: map[string]*space.Pred{},
	}
	if m == nil {
		for i, name := range root.Props() {
			p.vars[name] = term.Var(i)
		}
		return p, nil
	}
	for _, n := range ast.Walk(root, (*ast.Node).Args) {
		b.Spend(8)
		if !p.resolve(n) && !allowUnknown {
			return nil, errors.New(text.Visible(p.unknown(n)) + " (--allow-unknown makes it false)")
		}
	}
	return p, nil
}

func (p *predicates) resolve(n *ast.Node) (known bool) {
	switch h := n.Head(); h.Op {
	case ast.State:
		_, known = p.model.Lookup(h.Text)
		return known
	case ast.Prop:
		if prop, ok := p.model.LookupProp(h.Text); ok {
			p.props[h] = []model.Prop{prop}
		}
	case ast.Pattern:
		re, err := ast.CompilePattern(h.Text)
		for prop := 0; err == nil && prop < len(p.model.Props()); prop++ {
			p.budget.Spend(1 << 14) // one match may take long
			var matches bool
			if matches, err = re.MatchString(p.model.Props()[prop]); matches {
				p.props[h] = append(p.props[h], model.Prop(prop))
			}
		}
		if err != nil {
			p.budget.Where = func() string { return "in the pattern " + n.Label(70) }
			p.budget.Exceed("limit on backtracking")
		}
	default:
		return true
	}
	return p.props[n.Head()] != nil
}

func (p *predicates) unknown(n *ast.Node) string {
	switch name := n.Head().Text; n.Op() {
	case ast.State:
		return fmt.Sprintf("the model has no state %s%s", text.Name(name), p.model.SuggestState(p.budget, name))
	case ast.Pattern:
		return fmt.Sprintf("no proposition of the model matches %v as a whole%s", n, text.Suggest(name, p.model.Props(), ast.PropName))
	default:
		return fmt.Sprintf("the model has no proposition %v%s", n, text.Suggest(name, p.model.Props(), ast.PropName))
	}
}

// get returns one Pred for all predicates that hold in the same states.
func (p *predicates) get(n *ast.Node) *space.Pred {
	if p.model == nil {
		return &space.Pred{Guard: func(s *term.Store) term.Term { return p.guard(s, n) }}
	}
	set := p.evaluate(n)
	if p.distinct[set.Key()] == nil {
		p.distinct[set.Key()] = &space.Pred{States: set}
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
	case ast.Prop, ast.Pattern:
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

func (p *predicates) guard(s *term.Store, root *ast.Node) term.Term {
	return ast.Fold(root, ast.Algebra[term.Term]{
		Prop: func(name string) term.Term { return s.Var(p.vars[name]) },
		Not:  term.Term.Not,
		And:  s.And,
	})
}
