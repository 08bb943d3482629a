package scan

import (
	"bytes"
	"errors"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/dlclark/regexp2/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

type testKind uint8

const (
	isFalse testKind = iota
	isTrue
	isText // equal to some text, or with cmp Ne, different
	isNumber
	matches
	changed
	negation
	conjunction
	disjunction
	equivalence
)

// A test computes one bit of each row, from a cell or from earlier bits.
type test struct {
	kind     testKind
	column   table.Column
	cmp      ast.Cmp
	text     string
	number   cell.Number
	pattern  *regexp2.Regexp
	operands []sweep.Bit
	// previous has, for changed, the last cell of each run.
	previous [][]byte

	name      string // of the column
	atom      *ast.Node
	wasEverSo bool
}

// A field is a column that something names.
type field struct {
	name   string
	column table.Column
	// isBit is set if it is only ever named bare.
	isBit bool
}

// columns is the vocabulary of a log. It collects the tests that the formulas need.
type columns struct {
	*table.Table
	clock
	allowUnknown bool
	tests        []test
	bits         map[*ast.Node]sweep.Bit
	leaves       map[ast.Head]sweep.Bit
	fields       []field
	// named has the indices of the fields of the formula in hand, and atoms its tests on cells.
	named []int
	atoms []sweep.Bit
	// faults has the errors of the tests that could not read their cells in the current row.
	faults []fault
}

// A fault is a cell that cannot be read. It ends the questions that need that cell, and no others.
type fault struct {
	// row is the place in the batch.
	row int
	// test is the one that failed, or ofTime.
	test sweep.Bit
	err  error
}

const ofTime sweep.Bit = -1

// attempt runs the compilation of a formula. If that fails, its tests are taken back.
func (c *columns) attempt(compile func()) error {
	c.bits, c.named, c.atoms = map[*ast.Node]sweep.Bit{}, nil, nil
	n := len(c.tests)
	err := abort.Do(compile)
	if err != nil {
		c.tests = c.tests[:n]
		maps.DeleteFunc(c.leaves, func(_ ast.Head, bit sweep.Bit) bool { return int(bit) >= n })
	}
	return err
}

func (c *columns) add(t test) sweep.Bit {
	c.tests = append(c.tests, t)
	return sweep.Bit(len(c.tests) - 1)
}

func (c *columns) unknown(name string) error {
	return option.Sayf("%s has no column %s%s (%v makes it false)", c.Name, ast.VariableName(name), c.Suggest(name), option.AllowUnknown)
}

// field selects a column. It is not ok if the log lacks that, and may.
func (c *columns) field(name string, isBit bool) (_ table.Column, ok bool) {
	column, ok := c.Select(name)
	if !ok && !c.allowUnknown {
		abort.With(c.unknown(name))
	} else if !ok {
		return 0, false
	}
	at := slices.IndexFunc(c.fields, func(f field) bool { return f.name == name })
	if at < 0 {
		at, c.fields = len(c.fields), append(c.fields, field{name, column, true})
	}
	if !slices.Contains(c.named, at) {
		c.named = append(c.named, at)
	}
	c.fields[at].isBit = c.fields[at].isBit && isBit
	return column, true
}

// Bit implements [sweep.Vocabulary].
func (c *columns) Bit(n *ast.Node) sweep.Bit {
	if bit, isKnown := c.bits[n]; isKnown {
		return bit
	}
	var t test
	for _, arg := range n.Args() {
		t.operands = append(t.operands, c.Bit(arg))
	}
	switch n.Op() {
	case ast.False, ast.Or:
		t.kind = disjunction
	case ast.True, ast.And:
		t.kind = conjunction
	case ast.Not:
		t.kind = negation
	case ast.Iff:
		t.kind = equivalence
	case ast.Implies:
		t.kind, t.operands[0] = disjunction, c.add(test{kind: negation, operands: []sweep.Bit{t.operands[0]}})
	case ast.Member:
		return t.operands[0]
	default:
		t = c.leaf(n)
		if _, isKnown := c.leaves[n.Head()]; !isKnown {
			c.leaves[n.Head()] = c.add(t)
		}
		c.bits[n], c.atoms = c.leaves[n.Head()], append(c.atoms, c.leaves[n.Head()])
		return c.bits[n]
	}
	c.bits[n] = c.add(t)
	return c.bits[n]
}

// split divides a proposition into a column and the value that it is compared with, if any.
func (c *columns) split(proposition string) (name, value string, isComparison bool) {
	if slices.Contains(c.Columns, proposition) {
		return proposition, "", false
	}
	for at := range len(proposition) { // The name of a column may hold the sign too.
		if proposition[at] == '=' && slices.Contains(c.Columns, proposition[:at]) {
			return proposition[:at], proposition[at+1:], true
		}
	}
	return strings.Cut(proposition, "=")
}

func (c *columns) leaf(n *ast.Node) test {
	h := n.Head()
	t, value, isComparison := test{kind: isTrue, atom: n, name: h.Text, cmp: h.Cmp}, h.Value, true
	switch h.Op {
	case ast.Prop:
		t.name, value, isComparison = c.split(h.Text)
	case ast.State:
		t.name, value = "state", text.Quote(h.Text)
	case ast.Pattern:
		t.kind, t.name, t.pattern = matches, h.Value, abort.Must(ast.CompilePattern(h.CellPattern()))
		if h.Value == "" && c.Format != table.Text {
			abort.With(errors.New("a pattern on its own matches the lines of a text log; here say which column it is for, as in column = " + n.Label(40)))
		} else if h.Value == "" {
			t.name = table.LineColumn
		}
	}
	if isComparison && t.kind != matches {
		t.kind, t.text = isText, c.spelling(value)
		var isNumeric bool
		t.number, isNumeric = cell.ParseNumber([]byte(t.text), false)
		if isNumeric {
			t.kind = isNumber
		}
	}
	var ok bool
	t.column, ok = c.field(t.name, t.kind == isTrue)
	if !ok {
		return test{kind: isFalse, wasEverSo: true}
	}
	return t
}

// spelling returns a value as the cells have it. The truth values of SMV are digits in a waveform, and in lower case in JSON.
func (c *columns) spelling(value string) string {
	if inner, isString := text.Literal(value); isString {
		return inner
	}
	switch isTruth := value == "TRUE" || value == "FALSE"; {
	case isTruth && c.Format == table.VCD:
		return map[string]string{"TRUE": "1", "FALSE": "0"}[value]
	case isTruth && c.Format == table.JSONLines:
		return strings.ToLower(value)
	}
	return value
}

// Changed implements [sweep.Vocabulary].
func (c *columns) Changed(summand *ast.Node) (_ sweep.Bit, ok bool) {
	name := summand.Head().Text
	if _, _, isComparison := c.split(name); name == "" || isComparison {
		return 0, false
	}
	head := ast.Head{Op: ast.Changes, Text: name}
	column, ok := c.field(name, false)
	if _, isKnown := c.leaves[head]; ok && !isKnown {
		c.leaves[head] = c.add(test{kind: changed, column: column, name: name, wasEverSo: true})
	}
	return c.leaves[head], ok
}

// Span implements [sweep.Vocabulary].
func (c *columns) Span(written string) *big.Rat {
	c.requireTime()
	span, hasUnit, ok := ast.Seconds(written)
	switch {
	case !ok:
		abort.With(option.Sayf("a duration compares with a time such as 90s, and not with %s", written))
	case !hasUnit:
		return span
	case c.unit == nil:
		abort.With(option.Sayf("%s has no timescale, so %s means nothing in it; compare with a plain number, or give %v", c.Name, written, option.TimeUnit))
	}
	return span.Quo(span, c.unit)
}

// evaluate computes the bits of the current row, which is in the run with the given number.
func (c *columns) evaluate(bits []bool, run int) {
	tests, cells := c.tests[:len(bits)], c.Cells
	for i := range tests {
		t := &tests[i]
		if t.kind == isTrue && len(cells[t.column]) == 1 && cells[t.column][0]|1 == '1' { // the commonest case
			bits[i] = cells[t.column][0] == '1'
			continue
		}
		var value bool
		var err error
		switch t.kind {
		case isTrue:
			value, err = c.truth(t)
		case isText:
			b := c.Cells[t.column]
			value = (string(b) == t.text) == (t.cmp == ast.Eq) && !cell.IsMissing(b)
		case isNumber:
			value, err = c.compare(t)
		case matches:
			value, err = c.match(t)
		case changed:
			for len(t.previous) <= run {
				t.previous = append(t.previous, nil)
			}
			value = !cell.Same(t.previous[run], c.Cells[t.column], c.DecimalComma)
			if value {
				t.previous[run] = append(t.previous[run][:0], c.Cells[t.column]...)
			}
		case negation:
			value = !bits[t.operands[0]]
		case equivalence:
			value = bits[t.operands[0]] == bits[t.operands[1]]
		case conjunction, disjunction:
			decisive := t.kind == disjunction
			value = slices.ContainsFunc(t.operands, func(b sweep.Bit) bool { return bits[b] == decisive }) == decisive
		}
		if err != nil {
			c.faults, t.kind = append(c.faults, fault{test: sweep.Bit(i), err: err}), isFalse
		}
		bits[i] = value
		if !t.wasEverSo && value {
			t.wasEverSo = true
		}
	}
}

func (c *columns) excerpt(t *test) string {
	return text.Quote(text.Clip(string(c.Cells[t.column]), 40))
}

func (c *columns) truth(t *test) (bool, error) {
	value, ok := cell.Truth(c.Cells[t.column])
	if !ok {
		return false, c.Fault(c.Line, "%s is %s, which is neither true nor false; compare it with a value, as in %[1]s = %[2]s", ast.VariableName(t.name), c.excerpt(t))
	}
	return value, nil
}

func (c *columns) compare(t *test) (bool, error) {
	b := c.Cells[t.column]
	n, ok := cell.ParseNumber(b, c.DecimalComma)
	if !ok && len(b) > 0 {
		n, ok = cell.ParseNumber(bytes.TrimSpace(b), c.DecimalComma)
	}
	switch {
	case ok:
		return t.cmp.Holds(n.Compare(t.number)), nil
	case cell.IsNotAvailable(b):
		return false, nil
	case t.cmp != ast.Eq && t.cmp != ast.Ne:
		return false, c.Fault(c.Line, "%s is %s, which is no number, so %s has no meaning", ast.VariableName(t.name), c.excerpt(t), t.atom.Label(60))
	}
	return t.cmp == ast.Ne, nil
}

func (c *columns) match(t *test) (bool, error) {
	b := c.Cells[t.column]
	found, err := t.pattern.MatchString(string(b))
	if err != nil {
		return false, &budget.Error{Limit: option.Sayf("%s:%d: the pattern %s backtracks too much", c.Name, c.Line, t.atom.Label(60))}
	}
	return found && (!cell.IsMissing(b) || c.Format == table.Text && t.name == table.LineColumn), nil
}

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
		_, isNumeric := cell.ParseNumber([]byte(h.Value), false)
		switch isDuration := (h.Op == ast.Prop || h.Op == ast.Compare) && h.Text == word && isNumeric; {
		case isDuration && slices.Contains(c.Columns, word):
			done[n], isColumn = n, true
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
