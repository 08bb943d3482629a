package query

import (
	"fmt"
	"slices"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/once"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// cones has the parts of a program that questions have been asked of.
type cones struct {
	prepared sync.Once
	finder   *blast.Influence
	parts    once.Map[string, *program]
	// shared is the cone of all the program's specifications.
	shared once.Map[engine.ConeTuning, blast.Cone]
}

func (p *program) influence() *blast.Influence {
	p.cones.prepared.Do(func() { p.cones.finder = blast.NewInfluence(p.system) })
	return p.cones.finder
}

func (p *program) expressionsOf(formula *ast.Node) []*system.Expr {
	return p.system.ExpressionsUsing(formula, system.UsesState|system.UsesStep)
}

// rootsOf returns the expressions that a question reads, those of its fairness included.
func (p *program) rootsOf(x *posed) []*system.Expr {
	roots := p.expressionsOf(x.Formula)
	for _, c := range x.Options.Fairness.List() {
		if c.If != nil {
			roots = append(roots, p.expressionsOf(c.If)...)
		}
		roots = append(roots, p.expressionsOf(c.Then)...)
	}
	return roots
}

// coneFor returns the part of the program that can influence a question, or nil if the whole is to be asked.
//
// The part has the same paths forwards. But a variable outside it may tell how a state was
// reached, so a past that branches needs the whole, as does a trace that may start anywhere.
func (p *program) coneFor(x *posed, goal engine.Goal) (*program, blast.Cone) {
	tuning := x.tuning().Cone
	bits := p.system.Bits(func(v *system.Variable) bool { return !v.Input })
	hasPasts := x.Formula.Relations()&ast.Past != 0 && !x.world().LinearPast()
	showsBranches := x.Explain && x.plan.SeesBranches()
	if bits < tuning.LeastConeBits || p.original != nil || !goal.InitialOnly || hasPasts || showsBranches {
		return nil, nil
	}
	b := x.aside().Start()
	most := bits * tuning.ConePercent / 100
	// The specifications of a program share one cone, and so its states, unless their own is much smaller.
	var shared blast.Cone
	if x.Formula.Head().Spec != ast.NoSpec && len(p.system.Specs) > 1 && x.Options.Fairness == nil && p.owns(x.Formula) {
		shared = p.cones.shared.Get(b, tuning, func() blast.Cone {
			var roots []*system.Expr
			for _, spec := range p.system.Specs {
				roots = append(roots, p.expressionsOf(spec.Formula)...)
			}
			return p.influence().Cone(b, roots, most)
		})
		if shared != nil {
			bits = shared.Bits(p.system)
		}
		most = bits * tuning.OwnConePercent / 100
	}
	cone := p.influence().Cone(b, p.rootsOf(x), most)
	if cone == nil {
		cone = shared
	}
	if cone == nil {
		return nil, nil
	}
	return p.cones.parts.Get(b, fmt.Sprint(cone), func() *program {
		part := newProgram(p.influence().Restrict(cone), p.deadlocks, p.warnings)
		part.isPart = true
		return part
	}), cone
}

func (p *program) owns(formula *ast.Node) bool {
	return slices.ContainsFunc(p.system.Specs, func(s system.Spec) bool { return s.Formula == formula })
}
