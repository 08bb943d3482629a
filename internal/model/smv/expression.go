package smv

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
		if v.sort == integer && !v.expr.Within(system.Range{Lo: -maxInteger, Hi: maxInteger}) {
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

// compute is evaluate without the checks of the limits.
func (f *flattener) compute(n *node, in *instance) *value {
	switch n.kind {
	case nNumber:
		number, err := strconv.ParseInt(n.text, 10, 64)
		if err != nil {
			// The caller reports a number that is too large.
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
			f.join(arg, v.elements[0], v.elements[len(v.elements)-1]) // only for the check of the types
		}
		return v
	}
	n.place.fail("the temporal operator %s cannot stand inside this expression", n.text)
	return nil
}

// single returns a value that goes wrong just if one of the operands does.
func (f *flattener) single(s sort, e *system.Expr, operands ...*value) *value {
	return &value{valueType: valueType{sort: s}, expr: e, fault: f.anyFault(operands)}
}

// anyFault returns the condition that one of the values goes wrong.
func (f *flattener) anyFault(values []*value) *system.Expr {
	fault := f.pool.False
	for _, v := range values {
		if v.fault != f.pool.False {
			fault = f.pool.Or(fault, v.fault)
		}
	}
	return fault
}

// typed is single with a whole type, which a word needs.
func (f *flattener) typed(t valueType, e *system.Expr, operands ...*value) *value {
	v := f.single(t.sort, e, operands...)
	v.valueType = t
	return v
}

// fromCondition returns a condition as a Boolean value.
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

// require returns the value of an expression, and fails unless that is of one of the sorts.
func (f *flattener) require(n *node, v *value, sorts ...sort) *value {
	if slices.Contains(sorts, v.sort) {
		return v
	}
	var wanted []string
	for _, s := range sorts {
		if s == boolean {
			f.refuseOldBoolean(n, v)
		}
		wanted = append(wanted, s.String())
	}
	hint := ""
	if v.sort == boolean && sorts[0] == integer {
		hint = "; toint() makes it one"
	}
	n.place.fail("expected %s, and '%s' is %s%s", strings.Join(wanted, " or "), n.source(), v.describe(), hint)
	return nil
}

// condition evaluates an expression that must be a Boolean.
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

// prefix applies +, - or ! to a value.
func (f *flattener) prefix(n *node, v *value) *value {
	switch n.text {
	case "+":
		return f.require(n.args[0], v, integer, word)
	case "-":
		f.require(n.args[0], v, integer, word)
		return f.typed(v.valueType, f.negative(v), v)
	}
	f.require(n.args[0], v, boolean, word)
	if v.sort == word {
		return f.typed(v.valueType, f.complement(v.Word, v.expr), v)
	}
	return f.single(boolean, f.pool.Not(v.expr), v)
}

// negative returns -v, for an integer or a word.
func (f *flattener) negative(v *value) *system.Expr {
	return f.pool.Binary(system.Sub, v.Word, f.pool.Const(0), v.expr)
}

var arithmetic = map[string]system.Op{"+": system.Add, "-": system.Sub, "*": system.Mul, "/": system.Div, "mod": system.Mod}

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
	op := arithmetic[n.text]
	v := f.typed(t, f.pool.Binary(op, t.Word, a.expr, b.expr), a, b)
	if op == system.Div || op == system.Mod {
		isZero := f.pool.Eq(b.expr, f.pool.Const(0))
		return f.withFault(v, f.faultIf(isZero, n.place, "division by zero", nil))
	}
	return v
}

// connective serves &, |, ->, <->, xor and xnor. A disjunction is the negated conjunction of negations,
// so that one rule says when an operand's fault does not matter.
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
		// This is the same value, but written as a disjunction, whose cases can be split into moves.
		either.Holds = f.pool.Or(holds...)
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

// union serves {a, b} and "a union b".
func (f *flattener) union(n *node, in *instance) *value {
	if len(n.args) == 1 {
		return f.evaluate(n.args[0], in)
	}
	var members []*value
	var parts []*set
	all := &value{}
	for i, arg := range n.args {
		v := f.evaluate(arg, in)
		if v.sort == array || v.sort == instanceSort {
			arg.place.fail("%s cannot be in a set", v.describe())
		}
		if i == 0 {
			all.valueType = v.valueType
		}
		all.valueType = f.join(n, all, v)
		members = append(members, v)
		parts = append(parts, v.asSet())
	}
	all.set = f.combine(n.place, nil, parts...)
	all.fault = f.anyFault(members)
	return all
}

// cases serves "case ... esac" and "c ? a : b". It builds the choice from the last result up.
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
		noneHolds := f.faultIf(f.pool.Not(last.Holds), n.place, "no condition of this case is true", nil)
		v = f.withFault(v, f.pool.Or(last.Fault, noneHolds))
	}
	for i := len(results) - 2; i >= 0; i-- {
		v = f.choose(n, conditions[i].Holds, results[i], v)
		v = f.withFault(v, conditions[i].Fault)
	}
	if v.sort == instanceSort {
		n.place.fail("a case cannot choose an instance of a module")
	}
	return v
}

// index serves a[i], where i need not be a constant.
func (f *flattener) index(n *node, in *instance) *value {
	whole := f.container(n.args[0], in)
	i := f.require(n.args[1], f.operand(n.args[1], in), integer, word)
	if whole.instance != nil && i.expr.Op == system.Const {
		return f.member(n, whole.instance, indexName(i.expr.Lo))
	}
	if whole.instance != nil {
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
		isLower := f.pool.Lt(i.expr, f.pool.Const(middle))
		lower := pick(system.Range{Lo: r.Lo, Hi: middle - 1})
		upper := pick(system.Range{Lo: middle, Hi: r.Hi})
		return f.choose(n, isLower, lower, upper)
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
	isOutside := f.pool.Not(f.pool.Between(i.expr, bounds))
	fault := f.faultIf(isOutside, n.args[1].place, cause, i.expr)
	return f.withFault(v, f.pool.Or(i.fault, fault))
}
