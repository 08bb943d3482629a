package smv

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// declareSymbols gives a number to each new symbol of an enumeration, or of an array of them.
func (f *flattener) declareSymbols(t *typeSyntax) {
	for t.kind == arrayType {
		t = t.element
	}
	if t.kind != enumType {
		return
	}
	for _, n := range t.operands {
		name := dotted(n)
		if _, known := f.symbols[name]; !known && name != "" && name != "TRUE" && name != "FALSE" {
			f.symbols[name] = system.FirstSymbol + int64(len(f.symbols))
			f.system.Symbols = append(f.system.Symbols, name)
		}
	}
}

// create makes what a declaration in the given section declares.
func (f *flattener) create(name, section string, t *typeSyntax, in *instance) *value {
	v := &system.Variable{Name: name, Input: section == "IVAR"}
	typ := valueType{sort: integer}
	switch t.kind {
	case moduleType:
		return f.createInstance(name, section, t, in)
	case arrayType:
		r := f.constantRange(t.operands[0], t.operands[1], in)
		if r.Span() >= maxElements {
			t.place.fail("an array may have at most 1,000,000 elements")
		}
		whole := &value{valueType: valueType{sort: array}, first: r.Lo, fault: f.pool.False}
		for i := r.Lo; i <= r.Hi; i++ {
			whole.elements = append(whole.elements, f.create(name+indexName(i), section, t.element, in))
		}
		return whole
	case booleanType:
		typ.sort = boolean
		v.Range = system.Range{Hi: 1}
	case rangeType:
		v.Range = f.constantRange(t.operands[0], t.operands[1], in)
	case wordType:
		typ = wordOf(t.place, f.constant(t.operands[0], in), t.signed)
		v.Range = typ.Word.Range()
	case enumType:
		typ = f.enumerate(v, t, in)
	}
	f.countDeclaration(t.place)
	v.Word = typ.Word
	v.Boolean = typ.sort == boolean
	f.addVariable(v)
	f.frozen[v] = section == "FROZENVAR"
	return &value{valueType: typ, expr: f.pool.Now(v), fault: f.pool.False, variable: v}
}

func (f *flattener) addVariable(v *system.Variable) {
	v.ID = system.VarID(len(f.system.Variables))
	f.system.Variables = append(f.system.Variables, v)
}

// enumerate gives a variable the values that its type lists.
func (f *flattener) enumerate(v *system.Variable, t *typeSyntax, in *instance) valueType {
	var all *value
	for _, n := range t.operands {
		var member *value
		if symbol, isSymbol := f.symbols[dotted(n)]; isSymbol {
			member = f.single(symbolic, f.pool.Const(symbol))
		} else {
			member = f.operand(n, in)
		}
		if member.expr.Op != system.Const || member.sort == word {
			n.place.fail("expected a symbol or an integer")
		}
		all = cmp.Or(all, member)
		// Only the type matters. The value 2 keeps join from taking the integers so far for Booleans in
		// the old style.
		all = &value{valueType: f.join(n, all, member), expr: f.pool.Const(2)}
		v.Values = append(v.Values, member.expr.Lo)
	}
	slices.Sort(v.Values)
	v.Values = slices.Compact(v.Values)
	v.Range = system.Range{Lo: v.Values[0], Hi: v.Values[len(v.Values)-1]}
	if v.Span() == v.Last() {
		// The values have no gaps, so the range says it all.
		v.Values = nil
	}
	return all.valueType
}
