package scan

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dlclark/regexp2/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A testKind says what a test computes.
type testKind uint8

const (
	isFalse testKind = iota
	isTrue
	// The next four compare a cell, by cmp: with text, with true or false, with a number, and with another cell.
	isText
	isWord
	isNumber
	sameCells
	matches // the cell matches the pattern
	changed // the cell differs from that of the row before
	negation
	conjunction
	disjunction
	equivalence
	ordered   // the values of two terms stand in the relation cmp
	identical // the same for = and !=, and values that may be text

	// The rest compute the value of a term. Their bit says whether it has one.
	constant
	cellNumber
	cellIdentity // a cell, as a value that == can compare
	identity     // a number, likewise
	sum
	difference
	product
	absolute
	unsignedBits
	signedBits
)

// A test computes one bit of each row, from cells or from earlier tests.
type test struct {
	kind          testKind
	column, other table.Column
	cmp           ast.Cmp
	operands      []sweep.Bit
	// Text is the constant or the pattern as it is written. The next three are what is made of that.
	text     string
	number   cell.Number
	constant cell.Decimal
	pattern  *regexp2.Regexp
	// The bits of a term are those that it says.
	term       *value.Term
	low, width int
	// previous has, for changed, the last cell of each run.
	previous [][]byte

	name string // of the column
	atom *ast.Node
	// sought, unless nil, is an equality that deserves a note if no row satisfies it.
	sought    *ast.Node
	wasEverSo bool
}

// evaluate computes the bits and the values of the current row, which is in the run with the given number.
func (c *columns) evaluate(bits []bool, run int) {
	tests := c.tests[:len(bits)]
	cells := c.current.cells
	for i := range tests {
		t := &tests[i]
		if t.kind == isTrue {
			// The cell is mostly 0 or 1, which is told here without a call.
			if b := cells[t.column]; len(b) == 1 && b[0]-'0' <= 1 {
				bits[i] = b[0] == '1'
				continue
			}
		}
		var holds bool
		var err error
		switch t.kind {
		case isFalse:
		case isTrue:
			holds, err = c.truth(t)
		case isText:
			b := cells[t.column]
			holds = (string(b) == t.text) == (t.cmp == ast.Eq) && !cell.IsMissing(b)
		case isWord:
			b := cells[t.column]
			holds = strings.EqualFold(string(b), t.text) == (t.cmp == ast.Eq) && !cell.IsMissing(b)
		case isNumber:
			holds, err = c.compare(t)
		case sameCells:
			a := cells[t.column]
			b := cells[t.other]
			holds = !cell.IsMissing(b) && !cell.IsMissing(a) && cell.Same(a, b, c.table.Notation) == (t.cmp == ast.Eq)
		case matches:
			holds, err = c.match(t)
		case changed:
			holds = c.hasChanged(t, run)
		case negation:
			holds = !bits[t.operands[0]]
		case equivalence:
			holds = bits[t.operands[0]] == bits[t.operands[1]]
		case conjunction:
			holds = !slices.ContainsFunc(t.operands, func(b sweep.Bit) bool { return !bits[b] })
		case disjunction:
			holds = slices.ContainsFunc(t.operands, func(b sweep.Bit) bool { return bits[b] })
		case ordered:
			a, b := t.operands[0], t.operands[1]
			holds = bits[a] && bits[b] && t.cmp.Holds(c.values[a].Number.Compare(c.values[b].Number))
		case identical:
			a, b := t.operands[0], t.operands[1]
			holds = bits[a] && bits[b] && (c.values[a] == c.values[b]) == (t.cmp == ast.Eq)
		default:
			holds, err = c.compute(t, bits, &c.values[i])
		}
		if err != nil {
			c.faults = append(c.faults, fault{test: sweep.Bit(i), err: err})
			t.kind = isFalse // Its questions have ended, and one fault is enough.
		}
		bits[i] = holds
		if !t.wasEverSo && holds {
			t.wasEverSo = true
		}
	}
}

// isReadable reports whether all tests can read their cells in the current row. The bits are room for its work.
func (c *columns) isReadable(bits []bool) bool {
	for i := range c.tests {
		var err error
		switch t := &c.tests[i]; {
		case t.kind == isTrue:
			_, err = c.truth(t)
		case t.kind == isNumber:
			_, err = c.compare(t)
		case t.kind >= constant:
			bits[i], err = c.compute(t, bits, &c.values[i])
		}
		if err != nil {
			return false
		}
	}
	return true
}

func (c *columns) hasChanged(t *test, run int) bool {
	for len(t.previous) <= run {
		t.previous = append(t.previous, nil)
	}
	if cell.Same(t.previous[run], c.current.cells[t.column], c.table.Notation) {
		return false
	}
	if b := c.current.cells[t.column]; len(b) > 0 {
		t.previous[run] = append(t.previous[run][:0], b...)
	} else {
		t.previous[run] = bytes.Clone(b) // The empty text is not the same as no value.
	}
	return true
}

func (c *columns) excerpt(t *test) string {
	return text.Quote(text.Clip(string(c.current.cells[t.column]), 40))
}

func (c *columns) truth(t *test) (bool, error) {
	holds, ok := cell.Truth(c.current.cells[t.column])
	if !ok {
		return false, c.table.BadRow(c.current.line,
			"%s is %s, which is neither true nor false; compare it with a value, as in %[1]s = %[2]s", ast.VariableName(t.name),
			c.excerpt(t))
	}
	return holds, nil
}

func (c *columns) compare(t *test) (bool, error) {
	b := c.current.cells[t.column]
	n, ok := cell.ParseNumber(b, c.table.Notation)
	if !ok && len(b) > 0 {
		n, ok = cell.ParseNumber(bytes.TrimSpace(b), c.table.Notation)
	}
	switch {
	case ok:
		return t.cmp.Holds(n.Compare(t.number)), nil
	case cell.IsNotAvailable(b):
		return false, nil
	case t.cmp != ast.Eq && t.cmp != ast.Ne:
		return false, c.table.BadRow(c.current.line, "%s is %s, which is no number, so %s has no meaning", ast.VariableName(t.name),
			c.excerpt(t), t.atom.Label(60))
	}
	return t.cmp == ast.Ne, nil
}

func (c *columns) match(t *test) (bool, error) {
	b := c.current.cells[t.column]
	found, err := t.pattern.MatchString(string(b))
	if err != nil {
		return false, &budget.Error{
			Limit: option.Sayf("%s:%d: the pattern %s backtracks too much", c.table.Name, c.current.line, t.atom.Label(60)),
		}
	}
	return found && !cell.IsMissing(b), nil
}

// compute sets the value of a term, and reports whether it has one.
func (c *columns) compute(t *test, bits []bool, result *cell.Value) (hasValue bool, _ error) {
	var operands [2]cell.Decimal
	for i, operand := range t.operands {
		if !bits[operand] {
			return false, nil
		}
		operands[i] = c.values[operand].Number
	}
	a, b := operands[0], operands[1]
	switch t.kind {
	case constant:
		result.Number = t.constant
	case cellNumber:
		return c.readNumber(t, result)
	case cellIdentity:
		return c.readIdentity(c.current.cells[t.column], result), nil
	case identity:
		*result = a.Identity()
	case sum:
		result.Number = a.Plus(b)
	case difference:
		result.Number = a.Minus(b)
	case product:
		result.Number = a.Times(b)
	case absolute:
		result.Number = a
		if a.Compare(cell.Decimal{}) < 0 {
			result.Number = a.Negative()
		}
	default:
		whole := a.Rat()
		if !whole.IsInt() {
			return false, c.table.BadRow(c.current.line, "%s has no bits, as it is not whole", ast.Decimal(whole))
		}
		result.Number = cell.DecimalOf(whole.SetInt(t.term.Cut(whole.Num())))
	}
	return true, nil
}

// readNumber takes true and false for 1 and 0, as a model does.
func (c *columns) readNumber(t *test, result *cell.Value) (hasValue bool, _ error) {
	b := bytes.TrimSpace(c.current.cells[t.column])
	result.Number, hasValue = cell.ParseDecimal(b, c.table.Notation)
	if hasValue || cell.IsNotAvailable(b) {
		return hasValue, nil
	}
	if !cell.IsTruthWord(b) {
		return false, c.table.BadRow(c.current.line, "%s is %s, which is no number, and the formula calculates with it",
			ast.VariableName(t.name), c.excerpt(t))
	}
	result.Number = cell.Whole(0)
	if isTrue, _ := cell.Truth(b); isTrue {
		result.Number = cell.Whole(1)
	}
	return true, nil
}

// emptyText stands for a string of JSON with nothing in it. The zero value would be the number 0.
var emptyText = cell.Value{Number: cell.Whole(1), Text: "\x00"}

// readIdentity gives equal values to the ways to write one number, and to true in any case.
func (c *columns) readIdentity(b []byte, result *cell.Value) (hasValue bool) {
	if number, isNumber := cell.ParseDecimal(b, c.table.Notation); isNumber {
		*result = number.Identity()
		return true
	}
	if cell.IsTruthWord(b) {
		b = bytes.ToLower(b)
	}
	if len(b) == 0 {
		*result = emptyText
	} else if string(b) != result.Text { // A text that stays is not copied again.
		*result = cell.Value{Text: string(b)}
	}
	return !cell.IsMissing(b)
}
