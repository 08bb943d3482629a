package crosscheck

import (
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// irrelevant follows the definition from the top down, with a check of its own for each variant.
func (p *problem) irrelevant(n *ast.Node, negative bool, whole func(*ast.Node) *ast.Node) (parts []string, hasAtom bool) {
	var pool ast.Pool
	hasAtom = n.Operands() == nil && n.Op() > ast.False
	for i, arg := range n.Operands() {
		if n.Op() != ast.Iff {
			inner, has := p.irrelevant(arg, negative != (n.Op() == ast.Not || n.Op() == ast.Implies && i == 0), func(part *ast.Node) *ast.Node {
				return whole(pool.Make(n.Head(), slices.Replace(slices.Clone(n.Args()), i, i+1, part)...))
			})
			parts, hasAtom = append(parts, inner...), hasAtom || has
		}
	}
	if hasAtom && p.shortest(p.flat, whole(pool.Apply(map[bool]ast.Op{false: ast.False, true: ast.True}[negative])).String(), p.options()) == 0 {
		return []string{n.String()}, true
	}
	return parts, hasAtom
}

func TestVacuityByItsDefinition(t *testing.T) {
	t.Parallel()
	vacuous := 0
	for _, seed := range testtool.Seeds(400) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(1+s.IntN(4), sample.Total), s.Formula(1+s.IntN(3)), compile.ComputationTree+compile.Semantics(seed%2))
		if p.shortest(p.flat, p.node.String(), p.options()) > 0 {
			continue
		}
		want, _ := p.irrelevant(p.node, false, func(n *ast.Node) *ast.Node { return n })
		slices.Sort(want)
		if want = slices.Compact(want); want != nil {
			vacuous++
		}
		p.eachBackEnd(p.inSMV(), "", func(i int) bool { return i == 0 || i == 3+seed%6 }, func(subject *query.Subject) {
			q := p.question(p.node, p.options())
			q.Vacuity = query.Thorough
			o, err := subject.Check(q)
			p.must(err)
			v := o.Vacuity
			var got []string
			for _, part := range v.Irrelevant {
				got = append(got, part.String())
			}
			if slices.Sort(got); err != nil || v.Stopped != nil || !slices.Equal(got, want) {
				p.failf("got %q, not %q (%v, %v)", got, want, err, v.Stopped)
			}
		})
	}
	if vacuous == 0 {
		t.Error("no property was vacuous")
	}
}
