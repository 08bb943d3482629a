package smv

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// evaluate checks the types of an expression, and returns its value in an instance.
func (f *flattener) evaluate(n *node, in *instance) *value {
	f.pool.Budget.Spend(8)
	f.depth++
	f.requireHeight(n.place, f.depth)
	v := f.compute(n, in)
	f.depth--
	if v.expr != nil {
		f.requireHeight(n.place, v.expr.Height())
		if (v.sort == integer) && !v.expr.Within(system.Range{Lo: -maxInteger, Hi: maxInteger}) {
			n.place.fail("this may be larger than the limit of 2^61 for an integer: use a word")
		}
	}
	return v
}

func (f *flattener) requireHeight(at place, height int) {
	if height > maxHeight {
		at.fail("with its definitions, this is nested deeper than the limit of 200,000")
	}
}

func (f *flattener) compute(n *node, in *instance) *value {
	switch n.kind {
	case nNumber:
		number, err := strconv.ParseInt(n.text, 10, 64)
		if err != nil {
			number = maxInteger + 1
		}
		return f.single(integer, f.pool.Const(number))
	case nWord:
		return f.wordConstant(n)
	case nName, nField:
		return f.lookUp(n, in)
	case nIndex:
		return f.index(n, in)
	case nBits:
		return f.selectBits(n, in)
	case nCall:
		return f.call(n, in)
	case nPrefix:
		return f.prefix(n, f.operand(n.args[0], in))
	case nInfix:
		return f.infix(n, in)
	case nCase:
		return f.cases(n, in)
	case nSet:
		return f.union(n, in)
	case nArray:
		v := &value{valueType: valueType{sort: array}, fault: f.pool.False}
		for _, arg := range n.args {
			v.elements = append(v.elements, f.evaluate(arg, in))
			f.join(arg, v.elements[0], v.elements[len(v.elements)-1])
		}
		return v
	}
	n.place.fail("the temporal operator %s cannot stand inside this expression", n.text)
	return nil
}

// single returns a value that goes wrong just if one of the operands does.
func (f *flattener) single(s sort, e *system.Expr, operands ...*value) *value {
	v := &value{valueType: valueType{sort: s}, expr: e, fault: f.pool.False}
	for _, operand := range operands {
		if operand.fault != f.pool.False {
			v.fault = f.pool.Or(v.fault, operand.fault)
		}
	}
	return v
}

func (f *flattener) typed(t valueType, e *system.Expr, operands ...*value) *value {
	v := f.single(t.sort, e, operands...)
	v.valueType = t
	return v
}

func (f *flattener) fromCondition(c system.Condition) *value {
	return &value{expr: c.Holds, fault: c.Fault}
}

// operand evaluates an expression that must have one value.
func (f *flattener) operand(n *node, in *instance) *value {
	v := f.evaluate(n, in)
	if v.expr == nil {
		n.place.fail("expected one value, and '%s' is %s", n.source(), v.describe())
	}
	return v
}

// require fails unless the value of an expression is of one of the sorts.
func (f *flattener) require(n *node, v *value, sorts ...sort) *value {
	if slices.Contains(sorts, v.sort) {
		return v
	}
	var wanted []string
	for _, s := range sorts {
		if s == boolean {
			f.refuseOldBoolean(n, v)
		}
		wanted = append(wanted, [...]string{boolean: "a Boolean", integer: "an integer", word: "a word", array: "an array"}[s])
	}
	hint := ""
	if v.sort == boolean && sorts[0] == integer {
		hint = "; toint() makes it one"
	}
	n.place.fail("expected %s, and '%s' is %s%s", strings.Join(wanted, " or "), n.source(), v.describe(), hint)
	return nil
}

func (f *flattener) condition(n *node, in *instance) system.Condition {
	return f.require(n, f.operand(n, in), boolean).condition()
}

// constant evaluates an integer that must not depend on any variable.
func (f *flattener) constant(n *node, in *instance) int64 {
	v := f.require(n, f.operand(n, in), integer)
	if v.expr.Op != system.Const || v.fault != f.pool.False {
		n.place.fail("expected a constant, and '%s' is none", n.source())
	}
	return v.expr.Lo
}

func (f *flattener) constantRange(low, high *node, in *instance) system.Range {
	r := system.Range{Lo: f.constant(low, in), Hi: f.constant(high, in)}
	if r.Lo > r.Hi {
		low.place.fail("the range %d..%d is empty", r.Lo, r.Hi)
	}
	return r
}

func (f *flattener) prefix(n *node, v *value) *value {
	switch {
	case n.text == "+":
		return f.require(n.args[0], v, integer, word)
	case n.text == "-":
		f.require(n.args[0], v, integer, word)
		return f.typed(v.valueType, f.pool.Binary(system.Sub, v.Word, f.pool.False, v.expr), v)
	case f.require(n.args[0], v, boolean, word).sort == word:
		return f.typed(v.valueType, f.pool.Binary(system.Sub, v.Word, f.pool.Const(-1), v.expr), v)
	}
	return f.single(boolean, f.pool.Not(v.expr), v)
}

func (f *flattener) infix(n *node, in *instance) *value {
	switch n.text {
	case "&", "|", "->", "<->", "xor", "xnor":
		return f.connective(n, in)
	case "union":
		return f.union(n, in)
	case "..":
		r := f.constantRange(n.args[0], n.args[1], in)
		return &value{valueType: valueType{sort: integer}, set: &set{between: r}, fault: f.pool.False}
	case "=", "!=", "in":
		a := f.evaluate(n.args[0], in)
		b := f.evaluate(n.args[1], in)
		equal := f.equal(n, a, b)
		if n.text == "!=" {
			equal = f.pool.Negation(equal)
		}
		return f.fromCondition(equal)
	}
	a := f.operand(n.args[0], in)
	b := f.operand(n.args[1], in)
	switch n.text {
	case "::":
		return f.concatenate(n, a, b)
	case "<<", ">>":
		return f.shiftBits(n, a, b)
	}
	f.require(n.args[0], a, integer, word)
	f.require(n.args[1], b, integer, word)
	a, b = f.asWordInFormula(n, a, b), f.asWordInFormula(n, b, a)
	t := f.join(n, a, b)
	switch n.text {
	case "<":
		return f.single(boolean, f.less(a, b), a, b)
	case ">":
		return f.single(boolean, f.less(b, a), a, b)
	case "<=":
		return f.single(boolean, f.pool.Not(f.less(b, a)), a, b)
	case ">=":
		return f.single(boolean, f.pool.Not(f.less(a, b)), a, b)
	}
	op := system.Add + system.Op(slices.Index([]string{"+", "-", "*", "/", "mod"}, n.text))
	v := f.typed(t, f.pool.Binary(op, t.Word, a.expr, b.expr), a, b)
	if op == system.Div || op == system.Mod {
		return f.withFault(v, f.faultIf(f.pool.Eq(b.expr, f.pool.False), n.place, "division by zero", nil))
	}
	return v
}

func (f *flattener) connective(n *node, in *instance) *value {
	operands := make([]*value, len(n.args))
	conditions := make([]system.Condition, len(n.args))
	for i, arg := range n.args {
		operands[i] = f.require(arg, f.operand(arg, in), boolean, word)
		f.join(n, operands[0], operands[i])
		conditions[i] = operands[i].condition()
		if operands[i].sort == boolean && (n.text == "|" || n.text == "->" && i == 1) {
			conditions[i] = f.pool.Negation(conditions[i])
		}
	}
	switch {
	case operands[0].sort == word:
		return f.bitwise(n.text, operands)
	case n.text == "&":
		return f.fromCondition(f.pool.Conjunction(conditions...))
	case n.text == "|" || n.text == "->":
		either := f.pool.Negation(f.pool.Conjunction(conditions...))
		holds := make([]*system.Expr, len(conditions))
		for i, c := range conditions {
			holds[i] = f.pool.Not(c.Holds)
		}
		either.Holds = f.pool.Or(holds...) // so that the cases can be seen
		return f.fromCondition(either)
	case n.text == "xor":
		return f.single(boolean, f.pool.Not(f.pool.Eq(operands[0].expr, operands[1].expr)), operands...)
	}
	return f.single(boolean, f.pool.Eq(operands[0].expr, operands[1].expr), operands...)
}

// equal serves =, != and in.
func (f *flattener) equal(n *node, a, b *value) system.Condition {
	a, b = f.asWordInFormula(n, a, b), f.asWordInFormula(n, b, a)
	switch t := f.join(n, a, b); {
	case t.sort == array:
		var conditions []system.Condition
		for i := range a.elements {
			conditions = append(conditions, f.equal(n, a.elements[i], b.elements[i]))
		}
		return f.pool.Conjunction(conditions...)
	case a.set == nil && b.set == nil:
		return f.single(boolean, f.pool.Eq(a.expr, b.expr), a, b).condition()
	case n.text != "in":
		n.place.fail("'%s' compares single values; for a set, write 'in'", n.text)
	}
	return f.single(boolean, f.includes(n.place, b.asSet(), a.asSet()), a, b).condition()
}

func (f *flattener) union(n *node, in *instance) *value {
	var members []*value
	var parts []*set
	all := &value{}
	for i, arg := range n.args {
		v := f.evaluate(arg, in)
		if len(n.args) == 1 {
			return v
		} else if v.sort >= array {
			arg.place.fail("%s cannot be in a set", v.describe())
		} else if i == 0 {
			all.valueType = v.valueType
		}
		all.valueType, members, parts = f.join(n, all, v), append(members, v), append(parts, v.asSet())
	}
	all.set, all.fault = f.combine(n.place, nil, parts...), f.single(boolean, nil, members...).fault
	return all
}

func (f *flattener) cases(n *node, in *instance) *value {
	var conditions []system.Condition
	var results []*value
	for i, arg := range n.args {
		if i%2 == 0 && i+1 < len(n.args) {
			conditions = append(conditions, f.condition(arg, in))
		} else {
			results = append(results, f.evaluate(arg, in))
		}
	}
	v := results[len(results)-1]
	if len(conditions) == len(results) {
		last := conditions[len(conditions)-1]
		v = f.withFault(v, f.pool.Or(last.Fault, f.faultIf(f.pool.Not(last.Holds), n.place, "no condition of this case is true", nil)))
	}
	for i := len(results) - 2; i >= 0; i-- {
		v = f.withFault(f.choose(n, conditions[i].Holds, results[i], v), conditions[i].Fault)
	}
	if v.sort == instanceSort {
		n.place.fail("a case cannot choose an instance of a module")
	}
	return v
}

func (f *flattener) index(n *node, in *instance) *value {
	whole := f.container(n.args[0], in)
	i := f.require(n.args[1], f.operand(n.args[1], in), integer, word)
	if whole.instance != nil && i.expr.Op == system.Const {
		return f.member(n, whole.instance, indexName(i.expr.Lo))
	} else if whole.instance != nil {
		whole = cmp.Or(f.asArray(whole.instance), whole)
	}
	f.require(n.args[0], whole, array)
	bounds := system.Range{Lo: whole.first, Hi: whole.first + int64(len(whole.elements)) - 1}
	// The choice is a balanced tree, so that it takes few steps to evaluate.
	var pick func(r system.Range) *value
	pick = func(r system.Range) *value {
		if r.IsPoint() {
			return whole.elements[r.Lo-whole.first]
		}
		middle := r.Lo + int64(r.Span()+1)/2
		return f.choose(n, f.pool.Lt(i.expr, f.pool.Const(middle)), pick(system.Range{Lo: r.Lo, Hi: middle - 1}),
			pick(system.Range{Lo: middle, Hi: r.Hi}))
	}
	clamp := func(index int64) int64 { return min(max(index, bounds.Lo), bounds.Hi) }
	v := pick(system.Range{Lo: clamp(i.expr.Lo), Hi: clamp(i.expr.Hi)})
	if i.expr.Within(bounds) && i.fault == f.pool.False {
		return v
	}
	cause := fmt.Sprintf("the index %s is outside %d..%d", shownValue, bounds.Lo, bounds.Hi)
	if v.sort == instanceSort {
		n.place.fail("the index %s is outside %d..%d", n.args[1].source(), bounds.Lo, bounds.Hi)
	}
	return f.withFault(v, f.pool.Or(i.fault, f.faultIf(f.pool.Not(f.pool.Between(i.expr, bounds)), n.args[1].place, cause, i.expr)))
}

// An arity is the least and the most arguments of a function.
type arity struct{ least, most int }

var functions = map[string]arity{
	"next": {1, 1}, "abs": {1, 1}, "min": {2, 2}, "max": {2, 2}, "count": {1, math.MaxInt}, "floor": {1, 1},
	"toint": {1, 1}, "bool": {1, 1}, "word1": {1, 1}, "signed": {1, 1}, "unsigned": {1, 1}, "sizeof": {1, 1},
	"extend": {2, 2}, "resize": {2, 2}, "swconst": {2, 2}, "uwconst": {2, 2},
}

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
	switch a := f.operand(first, in); n.text {
	case "count":
		sum := f.single(integer, f.require(first, a, boolean).expr, a)
		for _, arg := range n.args[1:] {
			b := f.fromCondition(f.condition(arg, in))
			sum = f.single(integer, f.pool.Binary(system.Add, system.Word{}, sum.expr, b.expr), sum, b)
		}
		return sum
	case "abs":
		f.require(first, a, integer, word)
		return f.typed(a.valueType,
			f.pool.Ite(f.less(a, f.typed(a.valueType, f.pool.False)), f.pool.Binary(system.Sub, a.Word, f.pool.False, a.expr), a.expr), a)
	case "min", "max":
		b := f.operand(n.args[1], in)
		f.join(n, f.require(first, a, integer, word), f.require(n.args[1], b, integer, word))
		if n.text == "min" {
			return f.typed(a.valueType, f.pool.Ite(f.less(a, b), a.expr, b.expr), a, b)
		}
		return f.typed(a.valueType, f.pool.Ite(f.less(a, b), b.expr, a.expr), a, b)
	case "floor":
		return f.require(first, a, integer)
	case "toint":
		return f.single(integer, f.require(first, a, boolean, integer, word).expr, a)
	case "bool":
		if f.require(first, a, integer, boolean, word).Width > 1 {
			first.place.fail("bool() takes a word of one bit, and this is %s", a.valueType)
		}
		return f.single(boolean, f.pool.Not(f.pool.Eq(a.expr, f.pool.False)), a)
	default:
		return f.castWord(n, a, in)
	}
}
