package rewrite

import (
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// WithToggles returns a formula that counts the changes of some variables without knowing their values.
//
// An automaton for changes(x) would have to remember the value of x. Whoever runs the automaton can do that
// instead, and give it a toggle: a new proposition that flips whenever x changes. Accept is called once for each
// changes(x) of a variable, with the toggle that would stand in the place of x, and reports whether it will keep that.
func WithToggles(formula *ast.Node, accept func(changes, toggle *ast.Node) bool) *ast.Node {
	var pool ast.Pool
	toggles := map[string]*ast.Node{} // by variable; nil if it was not accepted
	return pool.Transform(formula, func(n *ast.Node) *ast.Node {
		h := n.Head()
		if h.Op != ast.Changes || h.Text == "" {
			return n
		}
		toggle, isKnown := toggles[h.Text]
		if !isKnown {
			toggle = pool.Make(ast.Head{Op: ast.Prop, Text: "hs_toggle_" + strconv.Itoa(len(toggles))})
			for slices.ContainsFunc(formula.Names(), func(name *ast.Node) bool { return name.Head() == toggle.Head() }) {
				toggle = pool.Make(ast.Head{Op: ast.Prop, Text: toggle.Head().Text + "_"})
			}
			if !accept(n, toggle) {
				toggle = nil
			}
			toggles[h.Text] = toggle
		}
		h.Text = ""
		if toggle == nil {
			return pool.Make(h, n.Args()...)
		}
		return pool.Make(h, toggle)
	})
}
