package smv

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// An arity is the least and the most arguments of a function.
type arity struct{ least, most int }

var functions = map[string]arity{
	"next": {1, 1}, "abs": {1, 1}, "min": {2, 2}, "max": {2, 2}, "count": {1, math.MaxInt}, "floor": {1, 1},
	"toint": {1, 1}, "bool": {1, 1}, "word1": {1, 1}, "signed": {1, 1}, "unsigned": {1, 1}, "sizeof": {1, 1},
	"extend": {2, 2}, "resize": {2, 2}, "swconst": {2, 2}, "uwconst": {2, 2},
}

// call applies a built-in function.
func (f *flattener) call(n *node, in *instance) *value {
	switch wanted, known := functions[n.text]; {
	case n.text == "init":
		n.place.fail("init() can only stand on the left of an assignment")
	case slices.Contains([]string{"READ", "WRITE", "CONSTARRAY", "typeof", "pow", "sqrt", "exp", "ln", "sin", "cos", "tan"}, n.text):
		n.place.fail("%s() belongs to nuXmv, and is not read", n.text)
	case !known:
		n.place.fail("there is no function %s%s", n.text, text.Suggest(n.text, slices.Sorted(maps.Keys(functions)), strings.Clone))
	case len(n.args) < wanted.least || len(n.args) > wanted.most:
		n.place.fail("%s takes %s, not %d", n.text, text.Count(wanted.least, "argument"), len(n.args))
	case n.text == "next":
		f.mentions.Uses |= system.UsesNext
		return f.next(n, f.evaluate(n.args[0], in))
	}
	first := n.args[0]
	a := f.operand(first, in)
	switch n.text {
	case "count":
		sum := f.single(integer, f.require(first, a, boolean).expr, a)
		for _, arg := range n.args[1:] {
			b := f.fromCondition(f.condition(arg, in))
			sum = f.single(integer, f.pool.Binary(system.Add, system.Word{}, sum.expr, b.expr), sum, b)
		}
		return sum
	case "abs":
		f.require(first, a, integer, word)
		isNegative := f.less(a, f.typed(a.valueType, f.pool.Const(0)))
		return f.typed(a.valueType, f.pool.Ite(isNegative, f.negative(a), a.expr), a)
	case "min", "max":
		b := f.operand(n.args[1], in)
		f.require(first, a, integer, word)
		f.require(n.args[1], b, integer, word)
		f.join(n, a, b)
		if n.text == "min" {
			return f.typed(a.valueType, f.pool.Ite(f.less(a, b), a.expr, b.expr), a, b)
		}
		return f.typed(a.valueType, f.pool.Ite(f.less(a, b), b.expr, a.expr), a, b)
	case "floor":
		return f.require(first, a, integer)
	case "toint":
		return f.single(integer, f.require(first, a, boolean, integer, word).expr, a)
	case "bool":
		f.require(first, a, integer, boolean, word)
		if a.Word.Width > 1 {
			first.place.fail("bool() takes a word of one bit, and this is %s", a.valueType)
		}
		return f.single(boolean, f.pool.Not(f.pool.Eq(a.expr, f.pool.False)), a)
	default:
		return f.castWord(n, a, in)
	}
}
