package formula

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Class says how hard a formula is.
type Class struct {
	// Fragment lists the basic modalities that the formula needs, such as
	// "A B Bbar", or is "D" or "propositional".
	Fragment string
	// Regular is set if an atom is more than a homogeneous proposition or a
	// length: a regular expression, first or last.
	Regular bool
	// Complexity is that of model checking the fragment under the state-based
	// semantics, as chapters 2 to 7 of Molinari (2019) establish it. For a formula
	// of LTL it is that of model checking LTL; the other fields describe the translation.
	Complexity string
	// The deepest nesting of all modalities, of those that take prefixes, and of
	// those that take suffixes.
	ModalDepth, BDepth, EDepth int
	// LTL is set for a formula of LTL, and Predicate for one that can be read as a state predicate.
	LTL, Predicate bool
}

// Classify returns the smallest studied fragment that holds the formula. A
// length counts as the nested B or E that expresses it.
func (f *Formula) Classify() Class {
	if f == nil {
		return Class{}
	}
	written := (*ast.Node)(f)
	class := Class{LTL: written.Head().LTL, Predicate: written.IsPredicate()}
	root := written.InHS()
	class.ModalDepth, class.BDepth, class.EDepth = depthsOf(root)
	hasLength := false
	for _, n := range ast.Walk(root, (*ast.Node).Operands) {
		switch n.Op() {
		case ast.Match, ast.First, ast.Last, ast.Sum, ast.Share, ast.Phase, ast.Within, ast.Duration, ast.Valued, ast.Spelt:
			class.Regular = true
		case ast.Len:
			hasLength = true
		}
	}
	if root.Relations() == ast.SetOf(ast.D) && !class.Regular && !hasLength {
		class.Fragment = "D"
		class.Complexity = "PSPACE-complete"
		return class
	}
	used := basicsNeeded(root.Relations(), hasLength, class.Regular)
	var names []string
	for _, r := range used.List() {
		names = append(names, r.String())
	}
	class.Fragment = cmp.Or(strings.Join(names, " "), "propositional")
	class.Complexity = complexity(used, class.Regular)
	if root.Has(ast.HasBalance) {
		class.Complexity = "open in general, as a balance is not regular"
	}
	if class.LTL {
		class.Complexity = "PSPACE-complete" // Sistla and Clarke (1985)
	}
	return class
}

// depthsOf returns the deepest nesting of all modalities, of those that take prefixes, and of those that take suffixes.
func depthsOf(root *ast.Node) (all, b, e int) {
	type depths struct{ all, b, e int }
	depth := map[*ast.Node]depths{}
	for _, n := range ast.Walk(root, (*ast.Node).Operands) {
		var d depths
		for _, arg := range n.Operands() {
			d.all = max(d.all, depth[arg].all)
			d.b = max(d.b, depth[arg].b)
			d.e = max(d.e, depth[arg].e)
		}
		if h := n.Head(); h.Op == ast.Diamond || h.Op == ast.Box {
			d.all += h.Times
			if basics(h.Rel)&ast.SetOf(ast.B) != 0 {
				d.b += h.Times
			}
			if basics(h.Rel)&ast.SetOf(ast.E) != 0 {
				d.e += h.Times
			}
		}
		depth[n] = d
	}
	return depth[root].all, depth[root].b, depth[root].e
}

// basicsNeeded returns the basic relations that express some others, and lengths if there are any.
func basicsNeeded(relations ast.Relations, hasLength, isRegular bool) (used ast.Relations) {
	for _, r := range relations.List() {
		used |= basics(r)
		if route, _ := r.Route(); route.Long {
			hasLength = true
		}
	}
	// A regular atom expresses a length, and so does either of B and E. The one that goes with
	// the other relations makes the smaller fragment.
	switch {
	case !hasLength || isRegular || used&ast.SetOf(ast.B, ast.E) != 0:
		return used
	case used&ast.SetOf(ast.Ebar) != 0:
		return used | ast.SetOf(ast.E)
	}
	return used | ast.SetOf(ast.B)
}

// basics returns those of A, B, E and their inverses that a relation is made of.
func basics(r ast.Relation) ast.Relations {
	if route, ok := r.Route(); ok {
		return ast.SetOf(route.Outer, route.Inner)
	}
	if r == ast.Dp || r == ast.G {
		return ast.SetOf(ast.B, ast.E)
	}
	return ast.SetOf(r)
}

// complexity returns that of model checking a fragment. The cases go from the hardest to the easiest.
func complexity(used ast.Relations, regular bool) string {
	has := func(rs ...ast.Relation) bool { return used&ast.SetOf(rs...) == ast.SetOf(rs...) }
	within := func(sets ...ast.Relations) bool {
		return slices.ContainsFunc(sets, func(set ast.Relations) bool { return used&^set == 0 })
	}
	ends := ast.SetOf(ast.A, ast.Abar)
	oneSided := within(ends|ast.SetOf(ast.B, ast.Bbar), ends|ast.SetOf(ast.E, ast.Ebar))
	switch {
	case has(ast.B, ast.E):
		return "EXPSPACE-hard, nonelementary upper bound"
	case !oneSided && regular && (has(ast.B, ast.Ebar) || has(ast.E, ast.Bbar)):
		return "AEXPpol-complete"
	case !oneSided:
		return "PSPACE-hard, in AEXPpol"
	case regular, has(ast.Bbar), has(ast.Ebar):
		return "PSPACE-complete"
	case used&ends == 0:
		return "coNP-complete"
	case has(ast.A, ast.B), has(ast.Abar, ast.E):
		return "P^NP-complete"
	}
	return "P^NP[O(log n)]-hard, in P^NP[O(log^2 n)]"
}
