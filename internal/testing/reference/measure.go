package reference

import (
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Measure returns the left side of a Sum, a Share, a Duration or a Valued on some states. The last may have none.
func (e *Evaluator) Measure(n *ast.Node, states Path) *big.Rat {
	switch n.Op() {
	case ast.Valued:
		return e.sumOfValues(n, states)
	case ast.Share:
		return big.NewRat(int64(e.count(n.Arg(), states)), int64(len(states)))
	case ast.Duration:
		return new(big.Rat).Sub(e.Ends[states[len(states)-1]], e.Begins[states[0]])
	}
	total := 0
	for _, summand := range n.Args() {
		total += summand.Head().Factor * e.summand(summand, states)
	}
	return big.NewRat(int64(total), 1)
}

func (e *Evaluator) count(predicate *ast.Node, states Path) (total int) {
	for _, s := range states {
		if Satisfies(e.Model, predicate, s) {
			total++
		}
	}
	return total
}

func (e *Evaluator) summand(n *ast.Node, states Path) (total int) {
	switch n.Op() {
	case ast.Length:
		return len(states)
	case ast.Count:
		return e.count(n.Arg(), states)
	}
	values := func(s model.State) []string {
		return slices.DeleteFunc(slices.Clone(e.Model.LabelNames(s)), func(label string) bool { return !strings.HasPrefix(label, n.Head().Text+"=") })
	}
	for i := 1; i < len(states); i++ {
		before := Satisfies(e.Model, n.Arg(), states[i-1])
		now := Satisfies(e.Model, n.Arg(), states[i])
		if n.Op() == ast.Rises && !before && now || n.Op() == ast.Changes && (before != now || !slices.Equal(values(states[i-1]), values(states[i]))) {
			total++
		}
	}
	return total
}

// compares decides a Sum, a Share or a Duration.
func (e *Evaluator) compares(n *ast.Node, states Path) bool {
	h := n.Head()
	bound := big.NewRat(int64(h.Bound), 1)
	if h.Op == ast.Share {
		bound = big.NewRat(int64(h.Bound), int64(h.Denominator))
	} else if h.Op == ast.Duration {
		bound, _, _ = ast.Seconds(h.Value)
	}
	sign := e.Measure(n, states).Cmp(bound)
	return map[ast.Cmp]bool{ast.Eq: sign == 0, ast.Ne: sign != 0, ast.Lt: sign < 0, ast.Le: sign <= 0, ast.Gt: sign > 0, ast.Ge: sign >= 0}[h.Cmp]
}

// isPhase reports whether path[x..y] is a whole stretch of b. Where the future branches, it is one if it can end there.
func (e *Evaluator) isPhase(b *ast.Node, path Path, x, y int) bool {
	next := path[y+1 : min(y+2, len(path))]
	if e.Setting != Word {
		next = e.Model.Next(path[y])
	}
	return e.count(b, path[x:y+1]) == y+1-x && e.count(b, path[max(x-1, 0):x]) == 0 && (len(next) == 0 || e.count(b, next) < len(next))
}
