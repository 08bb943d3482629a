// Package words runs formulas with no model, on finite words over sets of
// propositions.
//
// The letters are the classes of valuations that the formula tells apart. If
// they are few, they become the states of a model that allows every word. If
// they are many, and the formula looks only inside its interval, the same
// automata are run on guards instead.
package words

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/bdd"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// maxClasses bounds the model of all words, which has an edge for each pair.
const maxClasses = 4096

type problem struct {
	ctx     context.Context
	limits  nfa.Limits
	budget  *budget.Budget
	formula *ast.Node
	props   []string // by variable
	table   *bdd.Table
	classes []bdd.Func // nil if there are too many
}

// newProblem must be called under abort.Catch.
func newProblem(ctx context.Context, f *ast.Node, limits nfa.Limits) (*problem, error) {
	if f.Head().LTL {
		return nil, errors.New("a formula of LTL speaks of infinite paths, so it needs a model")
	}
	for _, n := range ast.Walk(f, (*ast.Node).Args) {
		if n.Op() == ast.State || n.Op() == ast.Pattern || n.Op() == ast.Compare {
			return nil, fmt.Errorf("%s needs a model: with none, there are no states to name, propositions to match or variables to compare", n.Label(70))
		}
	}
	b := budget.New(ctx, budget.Limits(limits))
	b.Where = func() string { return "in the alphabet of " + f.Label(70) }
	p := &problem{ctx: ctx, limits: limits, budget: b, formula: f, props: f.Props(), table: bdd.New(b)}
	most := space.TuningOf(ctx).Classes
	if !p.isInward() {
		most = maxClasses
	}
	if p.classes = p.partition(most); p.classes == nil && !p.isInward() {
		b.Exceed("limit of 4096 kinds of letter for a formula that looks outside its interval")
	}
	return p, nil
}

func (p *problem) isInward() bool { return p.formula.Relations()&ast.Outward == 0 }

// partition splits all valuations by the predicates of the formula, and gives
// up past the given number of classes.
func (p *problem) partition(most int) []bdd.Func {
	t, vars := p.table, map[string]bdd.Var{}
	for i, name := range p.props {
		vars[name] = bdd.Var(i)
	}
	algebra := ast.Algebra[bdd.Func]{
		Prop: func(name string) bdd.Func { return t.Branch(vars[name], bdd.False, bdd.True) },
		Not:  t.Not,
		And:  t.And,
	}
	classes := []bdd.Func{bdd.True}
	for _, predicate := range rewrite.New(p.budget).Formula(p.formula).Predicates() {
		holds := ast.Fold(predicate, algebra)
		var finer []bdd.Func
		for _, class := range classes {
			finer = append(finer, t.And(class, t.Not(holds)), t.And(class, holds))
		}
		if classes = slices.DeleteFunc(finer, func(f bdd.Func) bool { return f == bdd.False }); len(classes) > most {
			return nil
		}
	}
	return classes
}

func (p *problem) names(vars []bdd.Var) []string {
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = p.props[v]
	}
	return names
}

// compile returns the automaton over the model whose state i is class i, or
// over guards if there are no classes.
func (p *problem) compile() (*knfa.Automaton, error) {
	world := space.World{Semantics: space.Symbolic}
	if p.classes != nil {
		b := model.NewBuilder(p.budget)
		b.Init = model.States(p.budget, len(p.classes))
		for i, class := range p.classes {
			b.AddState(strconv.Itoa(i), p.names(p.table.Example(class))...)
			b.AddNext(b.Init...)
		}
		world = space.World{Model: model.New(b.Finish()), Semantics: space.Finite}
	}
	return compiler.Compile(p.ctx, world, p.formula, true, p.limits)
}
