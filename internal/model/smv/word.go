package smv

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

func wordOf(at place, width int64, signed bool) valueType {
	if width < 1 {
		at.fail("a word has at least one bit, and this would have %d", width)
	} else if width > 64 {
		at.fail("a word of %d bits is wider than the limit of 64", width)
	}
	return valueType{word, system.Word{Width: uint8(width), Signed: signed}}
}

// wordConstant reads a constant such as 0ud8_200 or 0b_1010.
func (f *flattener) wordConstant(n *node) *value {
	prefix, digits, _ := strings.Cut(strings.ToLower(n.text[1:]), "_")
	signed := strings.HasPrefix(prefix, "s")
	if signed || strings.HasPrefix(prefix, "u") {
		prefix = prefix[1:]
	}
	digits = strings.ReplaceAll(digits, "_", "")
	kind := strings.Index("bodh", prefix[:min(1, len(prefix))])
	if prefix == "" || kind < 0 || digits == "" {
		n.place.fail("expected a word constant such as 0ud8_200")
	}
	width := int64(len(digits) * [...]int{1, 3, 0, 4}[kind])
	err := error(nil)
	if len(prefix) > 1 {
		width, err = strconv.ParseInt(prefix[1:], 10, 32)
	}
	if err != nil || prefix == "d" {
		n.place.fail("expected the width of the word before '_', as in 0ud8_200")
	}
	t := wordOf(n.place, width, signed)
	most := uint64(math.MaxUint64) >> (64 - width)
	if signed && prefix[0] == 'd' {
		most = most/2 + 1 // which is the least value, after a minus
	}
	number, err := strconv.ParseUint(digits, [...]int{2, 8, 10, 16}[kind], 64)
	if err != nil || number > most {
		n.place.fail("%s is no value of %s", text.Clip(n.text, 40), t)
	}
	return f.typed(t, f.pool.Const(t.Wrap(int64(number))))
}

// asWordInFormula lets a formula compare a word with a plain number, as the
// language of formulas has no word constants.
func (f *flattener) asWordInFormula(n *node, v, other *value) *value {
	if n.place.file == f.file || v.sort != integer || other.sort != word || v.set != nil || !v.expr.Within(other.Range()) ||
		!other.Signed && v.expr.Lo < 0 {
		return v
	}
	return f.typed(other.valueType, v.expr, v)
}

// less compares two integers, or two words of one type.
func (f *flattener) less(a, b *value) *system.Expr {
	if !a.IsPattern() {
		return f.pool.Lt(a.expr, b.expr)
	}
	highest := f.pool.Const(math.MinInt64)
	return f.pool.Lt(f.pool.Binary(system.BitXor, a.Word, a.expr, highest), f.pool.Binary(system.BitXor, a.Word, b.expr, highest))
}

func (f *flattener) bitwise(operator string, operands []*value) *value {
	t, e := operands[0].valueType, operands[0].expr
	not := func(e *system.Expr) *system.Expr { return f.pool.Binary(system.Sub, t.Word, f.pool.Const(-1), e) }
	for _, b := range operands[1:] {
		switch operator {
		case "&":
			e = f.pool.Binary(system.BitAnd, t.Word, e, b.expr)
		case "|":
			e = f.pool.Binary(system.BitOr, t.Word, e, b.expr)
		case "->":
			e = f.pool.Binary(system.BitOr, t.Word, not(e), b.expr)
		case "xor":
			e = f.pool.Binary(system.BitXor, t.Word, e, b.expr)
		default:
			e = not(f.pool.Binary(system.BitXor, t.Word, e, b.expr))
		}
	}
	return f.typed(t, e, operands...)
}

// bits returns some bits of a word, from low up, as an unsigned word.
func (f *flattener) bits(v *value, low, width uint8) *system.Expr {
	e := v.expr
	if low > 0 {
		e = f.pool.Binary(system.Shr, v.Word, e, f.pool.Const(int64(low)))
	}
	return f.pool.Cast(system.Word{Width: width}, e)
}

func (f *flattener) selectBits(n *node, in *instance) *value {
	v := f.require(n.args[0], f.operand(n.args[0], in), word)
	high := f.constant(n.args[1], in)
	low := f.constant(n.args[2], in)
	if low < 0 || high < low || high >= int64(v.Width) {
		n.place.fail("%s has no bits [%d:%d]", v.valueType, high, low)
	}
	t := wordOf(n.place, high-low+1, false)
	return f.typed(t, f.bits(v, uint8(low), t.Width), v)
}

// append returns the word whose high bits are those of high, above so many of low.
func (f *flattener) append(t valueType, high, low *system.Expr, width uint8) *system.Expr {
	return f.pool.Binary(system.Add, t.Word, f.pool.Binary(system.Shl, t.Word, high, f.pool.Const(int64(width))), low)
}

func (f *flattener) concatenate(n *node, a, b *value) *value {
	width := func(i int, v *value) uint8 { return max(1, f.require(n.args[i], v, word, boolean).Width) }
	t := wordOf(n.place, int64(width(0, a))+int64(width(1, b)), false)
	return f.typed(t, f.append(t, f.bits(a, 0, width(0, a)), f.bits(b, 0, width(1, b)), width(1, b)), a, b)
}

func (f *flattener) shiftBits(n *node, a, b *value) *value {
	f.require(n.args[0], a, word)
	if f.require(n.args[1], b, integer, word).Signed {
		n.args[1].place.fail("a word is shifted by an integer or an unsigned word, and this is %s", b.valueType)
	}
	op := system.Shl
	if n.text == ">>" {
		op = system.Shr
	}
	bad := f.pool.Not(f.pool.Between(b.expr, system.Range{Hi: int64(a.Width)}))
	cause := fmt.Sprintf("a shift by %s is outside 0..%d", shownValue, a.Width)
	return f.withFault(f.typed(a.valueType, f.pool.Binary(op, a.Word, a.expr, b.expr), a, b), f.faultIf(bad, n.place, cause, b.expr))
}

// castWord serves the functions that make a word, and sizeof.
func (f *flattener) castWord(n *node, a *value, in *instance) *value {
	switch first := n.args[0]; n.text {
	case "word1":
		return f.typed(wordOf(n.place, 1, false), f.require(first, a, boolean).expr, a)
	case "swconst", "uwconst":
		t := wordOf(n.place, f.constant(n.args[1], in), n.text == "swconst")
		number := f.constant(first, in)
		if !system.Point(number).Within(t.Range()) || !t.Signed && number < 0 {
			first.place.fail("%d is no value of %s", number, t)
		}
		return f.typed(t, a.expr)
	}
	t := f.require(n.args[0], a, word).valueType
	switch n.text {
	case "sizeof":
		return f.single(integer, f.pool.Const(int64(t.Width)))
	case "signed", "unsigned":
		t.Signed = n.text == "signed"
	case "extend":
		more := f.constant(n.args[1], in)
		if more < 0 {
			n.args[1].place.fail("a word cannot be extended by %d bits", more)
		}
		t = wordOf(n.place, int64(t.Width)+more, t.Signed)
	case "resize":
		t = wordOf(n.place, f.constant(n.args[1], in), t.Signed)
		if t.Signed && t.Width < a.Width { // the sign stays
			low := f.pool.False
			if t.Width > 1 {
				low = f.bits(a, 0, t.Width-1)
			}
			return f.typed(t, f.append(t, f.pool.Lt(a.expr, f.pool.False), low, t.Width-1), a)
		}
	}
	return f.typed(t, f.pool.Cast(t.Word, a.expr), a)
}
