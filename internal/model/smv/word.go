package smv

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// wordOf returns the type of a word, if its width is within the limits.
func wordOf(at place, width int64, signed bool) valueType {
	if width < 1 {
		at.fail("a word has at least one bit, and this would have %d", width)
	}
	if width > 64 {
		at.fail("a word of %d bits is wider than the limit of 64", width)
	}
	return valueType{word, system.Word{Width: uint8(width), Signed: signed}}
}

var bases = map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}

// wordConstant reads a constant such as 0ud8_200 or 0b_1010.
func (f *flattener) wordConstant(n *node) *value {
	prefix, digits, _ := strings.Cut(strings.ToLower(n.text[1:]), "_")
	signed := strings.HasPrefix(prefix, "s")
	if signed || strings.HasPrefix(prefix, "u") {
		prefix = prefix[1:]
	}
	digits = strings.ReplaceAll(digits, "_", "")
	if prefix == "" || bases[prefix[0]] == 0 || digits == "" {
		n.place.fail("expected a word constant such as 0ud8_200")
	}
	base := bases[prefix[0]]
	width, err := strconv.ParseInt(prefix[1:], 10, 32)
	if len(prefix) == 1 && base != 10 {
		// The digits give the width, where each stands for a whole number of bits.
		width = int64(len(digits) * bits.TrailingZeros(uint(base)))
	} else if err != nil {
		n.place.fail("expected the width of the word before '_', as in 0ud8_200")
	}
	t := wordOf(n.place, width, signed)
	most := uint64(math.MaxUint64) >> (64 - width)
	if signed && base == 10 {
		most = most/2 + 1 // which is the least value, after a minus
	}
	number, err := strconv.ParseUint(digits, base, 64)
	if err != nil || number > most {
		n.place.fail("%s is no value of %s", text.Clip(n.text, 40), t)
	}
	return f.typed(t, f.pool.Const(t.Word.Wrap(int64(number))))
}

// asWordInFormula lets a formula compare a word with a plain number, as the
// language of formulas has no word constants.
func (f *flattener) asWordInFormula(n *node, v, other *value) *value {
	isInFormula := n.place.file != f.file
	if !isInFormula || v.sort != integer || v.set != nil || other.sort != word || !fits(v.expr.Range, other.Word) {
		return v
	}
	return f.typed(other.valueType, v.expr, v)
}

// fits reports whether a word can take all integers of a range. The range of an unsigned word
// of 64 bits has negative numbers, which only stand for its upper half.
func fits(r system.Range, w system.Word) bool {
	return r.Within(w.Range()) && (w.Signed || r.Lo >= 0)
}

// less compares two integers, or two words of one type.
func (f *flattener) less(a, b *value) *system.Expr {
	if !a.Word.IsPattern() {
		return f.pool.Lt(a.expr, b.expr)
	}
	// With their highest bits flipped, unsigned words of 64 bits compare as signed ones do.
	highest := f.pool.Const(math.MinInt64)
	left := f.pool.Binary(system.BitXor, a.Word, a.expr, highest)
	right := f.pool.Binary(system.BitXor, a.Word, b.expr, highest)
	return f.pool.Lt(left, right)
}

// complement returns a word with each bit flipped, which is -1 - e.
func (f *flattener) complement(w system.Word, e *system.Expr) *system.Expr {
	return f.pool.Binary(system.Sub, w, f.pool.Const(-1), e)
}

// bitwise applies a connective to words.
func (f *flattener) bitwise(operator string, operands []*value) *value {
	t := operands[0].valueType
	e := operands[0].expr
	for _, b := range operands[1:] {
		switch operator {
		case "&":
			e = f.pool.Binary(system.BitAnd, t.Word, e, b.expr)
		case "|":
			e = f.pool.Binary(system.BitOr, t.Word, e, b.expr)
		case "->":
			e = f.pool.Binary(system.BitOr, t.Word, f.complement(t.Word, e), b.expr)
		case "xor":
			e = f.pool.Binary(system.BitXor, t.Word, e, b.expr)
		default: // <-> and xnor
			e = f.complement(t.Word, f.pool.Binary(system.BitXor, t.Word, e, b.expr))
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

// selectBits serves w[high:low].
func (f *flattener) selectBits(n *node, in *instance) *value {
	v := f.require(n.args[0], f.operand(n.args[0], in), word)
	high := f.constant(n.args[1], in)
	low := f.constant(n.args[2], in)
	if low < 0 || high < low || high >= int64(v.Word.Width) {
		n.place.fail("%s has no bits [%d:%d]", v.valueType, high, low)
	}
	t := wordOf(n.place, high-low+1, false)
	return f.typed(t, f.bits(v, uint8(low), t.Word.Width), v)
}

// above returns the word that has the bits of high above those of low, which has the given width.
func (f *flattener) above(t valueType, high, low *system.Expr, width uint8) *system.Expr {
	shifted := f.pool.Binary(system.Shl, t.Word, high, f.pool.Const(int64(width)))
	return f.pool.Binary(system.Add, t.Word, shifted, low)
}

// concatenate serves a :: b. A Boolean counts as one bit.
func (f *flattener) concatenate(n *node, a, b *value) *value {
	f.require(n.args[0], a, word, boolean)
	f.require(n.args[1], b, word, boolean)
	highWidth := max(1, a.Word.Width)
	lowWidth := max(1, b.Word.Width)
	t := wordOf(n.place, int64(highWidth)+int64(lowWidth), false)
	high := f.bits(a, 0, highWidth)
	low := f.bits(b, 0, lowWidth)
	return f.typed(t, f.above(t, high, low, lowWidth), a, b)
}

// shiftBits serves << and >>.
func (f *flattener) shiftBits(n *node, a, b *value) *value {
	f.require(n.args[0], a, word)
	f.require(n.args[1], b, integer, word)
	if b.Word.Signed {
		n.args[1].place.fail("a word is shifted by an integer or an unsigned word, and this is %s", b.valueType)
	}
	op := system.Shl
	if n.text == ">>" {
		op = system.Shr
	}
	bad := f.pool.Not(f.pool.Between(b.expr, system.Range{Hi: int64(a.Word.Width)}))
	cause := fmt.Sprintf("a shift by %s is outside 0..%d", shownValue, a.Word.Width)
	shifted := f.typed(a.valueType, f.pool.Binary(op, a.Word, a.expr, b.expr), a, b)
	return f.withFault(shifted, f.faultIf(bad, n.place, cause, b.expr))
}

// castWord serves the functions that make a word, and sizeof.
func (f *flattener) castWord(n *node, a *value, in *instance) *value {
	switch first := n.args[0]; n.text {
	case "word1":
		return f.typed(wordOf(n.place, 1, false), f.require(first, a, boolean).expr, a)
	case "swconst", "uwconst":
		t := wordOf(n.place, f.constant(n.args[1], in), n.text == "swconst")
		number := f.constant(first, in)
		if !fits(system.Point(number), t.Word) {
			first.place.fail("%d is no value of %s", number, t)
		}
		return f.typed(t, a.expr)
	}
	t := f.require(n.args[0], a, word).valueType
	switch n.text {
	case "sizeof":
		return f.single(integer, f.pool.Const(int64(t.Word.Width)))
	case "signed", "unsigned":
		t.Word.Signed = n.text == "signed"
	case "extend":
		more := f.constant(n.args[1], in)
		if more < 0 {
			n.args[1].place.fail("a word cannot be extended by %d bits", more)
		}
		t = wordOf(n.place, int64(t.Word.Width)+more, t.Word.Signed)
	case "resize":
		t = wordOf(n.place, f.constant(n.args[1], in), t.Word.Signed)
		if t.Word.Signed && t.Word.Width < a.Word.Width { // the sign stays
			low := f.pool.False
			if t.Word.Width > 1 {
				low = f.bits(a, 0, t.Word.Width-1)
			}
			sign := f.pool.Lt(a.expr, f.pool.Const(0))
			return f.typed(t, f.above(t, sign, low, t.Word.Width-1), a)
		}
	}
	return f.typed(t, f.pool.Cast(t.Word, a.expr), a)
}
