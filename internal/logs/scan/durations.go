package scan

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// withDurations reads "duration < 5" as the measure, unless a column has that name. It reports whether one has won.
func (c *columns) withDurations(root *ast.Node) (_ *ast.Node, isColumn bool) {
	const word = "duration"
	var pool ast.Pool
	done := map[*ast.Node]*ast.Node{}
	var convert func(*ast.Node) *ast.Node
	convert = func(n *ast.Node) *ast.Node {
		if done[n] != nil {
			return done[n]
		}
		h := n.Head()
		if h.Op == ast.Prop {
			h.Text, h.Value, _ = strings.Cut(h.Text, "=")
		}
		_, isNumeric := cell.ParseNumber([]byte(h.Value), cell.Point)
		isDuration := (h.Op == ast.Prop || h.Op == ast.Compare) && h.Text == word && isNumeric
		switch {
		case isDuration && slices.Contains(c.table.Columns, word):
			done[n] = n
			isColumn = true
		case isDuration:
			done[n] = pool.Make(ast.Head{Op: ast.Duration, Cmp: h.Cmp, Value: h.Value})
		case h.Op == ast.Member && strings.HasPrefix(h.Text, word+" in ") && !convert(n.Arg()).IsPredicate():
			done[n] = convert(n.Arg())
		case n.Operands() != nil:
			done[n] = pool.Map(n, convert)
		default:
			done[n] = n
		}
		return done[n]
	}
	root = convert(root)
	return root, isColumn
}
