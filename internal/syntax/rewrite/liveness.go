package rewrite

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// IsLiveness reports whether a rewritten formula asks, somewhere, for something to
// happen with no deadline. Under the linear semantics fairness may then decide it.
func IsLiveness(b *budget.Budget, root *ast.Node) bool {
	r := New(b, 0)
	for n, p := range polarities(root) {
		h := n.Head()
		asks := h.Op == ast.Diamond && p&positive != 0 || h.Op == ast.Box && p&negative != 0
		if !asks || ast.SetOf(h.Rel)&ast.Future == 0 {
			continue
		}
		// An interval of <L> may start at any time, however short it is.
		if h.Rel == ast.L || r.lengthsOf(signed{n.Arg(), h.Op == ast.Box}).most == unbounded {
			return true
		}
	}
	return false
}

// LooksAhead reports whether a rewritten formula asks, somewhere, that some interval of <A> exist.
func LooksAhead(root *ast.Node) bool {
	for n, p := range polarities(root) {
		if h := n.Head(); h.Rel == ast.A && (h.Op == ast.Diamond && p == positive || h.Op == ast.Box && p == negative) {
			return true
		}
	}
	return false
}
