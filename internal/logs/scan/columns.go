package scan

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A field is a column that something names.
type field struct {
	name   string
	column table.Column
	// isBit is set if it is only ever named bare.
	isBit bool
	// isOptional is set if it is only ever the b of a = b, which may as well be a value.
	isOptional bool
}

// columns is the vocabulary of a log. It collects the tests that the formulas need.
type columns struct {
	table *table.Table
	clock *clock
	// current is the row in hand. Where rows are put in order, the table is ahead of it.
	current      record
	allowUnknown bool
	tests        []test
	bits         map[*ast.Node]sweep.Bit // of the state predicates in the formula in hand
	known        map[string]sweep.Bit    // the tests that read cells, by their descriptions
	// exported lists the tests whose values go with each row, and values has those of all tests in the current row.
	exported []sweep.Bit
	values   []cell.Value
	// remarks are those on the formula in hand.
	remarks []string
	fields  []field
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

// ofTime is the test of a fault in the time of a row.
const ofTime sweep.Bit = -1

// attempt runs the compilation of a formula. If that fails, its tests are taken back.
func (c *columns) attempt(compile func()) error {
	c.bits = map[*ast.Node]sweep.Bit{}
	c.named = nil
	c.atoms = nil
	c.remarks = nil
	n := len(c.tests)
	err := abort.Do(compile)
	if err != nil {
		c.tests = c.tests[:n]
		maps.DeleteFunc(c.known, func(_ string, bit sweep.Bit) bool { return int(bit) >= n })
		c.exported = slices.DeleteFunc(c.exported, func(bit sweep.Bit) bool { return int(bit) >= n })
	}
	return err
}

func (c *columns) add(t test) sweep.Bit {
	c.tests = append(c.tests, t)
	return sweep.Bit(len(c.tests) - 1)
}

func (c *columns) not(bit sweep.Bit) sweep.Bit {
	return c.add(test{kind: negation, operands: []sweep.Bit{bit}})
}

// share returns the bit of a test that depends on cells alone. Equal ones are computed once for all formulas.
func (c *columns) share(t test) sweep.Bit {
	key := fmt.Sprint(t.kind, t.column, t.other, t.cmp, t.operands, t.low, t.width, t.text)
	if _, isKnown := c.known[key]; !isKnown {
		c.known[key] = c.add(t)
	}
	c.atoms = append(c.atoms, c.known[key])
	return c.known[key]
}

func (c *columns) unknown(name string) error {
	return value.Unknown(func() string {
		return fmt.Sprintf("%s has no column %s%s", c.table.Name, ast.VariableName(name), c.table.Suggest(name))
	})
}

// IsProposition implements [value.Source], as does Variable. A log has only columns.
func (*columns) IsProposition(string) bool { return false }

func (c *columns) Variable(name string) (*value.Variable, error) {
	isKnown := slices.Contains(c.table.Columns, name)
	if c.table.Format == table.VCD { // An end of its path will do.
		err := abort.Do(func() { _, isKnown = c.table.Select(name) })
		if err != nil {
			return nil, err
		}
	}
	if !isKnown {
		return nil, c.unknown(name)
	}
	return c.table.TypeOf(name), nil
}

// resolver lets any name be a column of JSON lines, since a member may first come in a late row.
func (c *columns) resolver() value.Resolver {
	r := value.Resolver{Source: c, AllowUnknown: c.allowUnknown}
	if c.table.Format == table.JSONLines {
		r.Later = func(name string) *value.Variable { return &value.Variable{Name: name} }
	}
	return r
}

// field selects a column that the resolver has found.
func (c *columns) field(f field) table.Column {
	f.column, _ = c.table.Select(f.name)
	at := slices.IndexFunc(c.fields, func(g field) bool { return g.name == f.name })
	if at < 0 {
		at = len(c.fields)
		c.fields = append(c.fields, f)
	}
	isColumn := !f.isOptional || slices.Contains(c.table.Columns, f.name) || c.table.Format == table.VCD
	if isColumn && !slices.Contains(c.named, at) {
		c.named = append(c.named, at)
	}
	c.fields[at].isBit = c.fields[at].isBit && f.isBit
	c.fields[at].isOptional = c.fields[at].isOptional && f.isOptional
	return f.column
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
		t.kind = disjunction
		t.operands[0] = c.not(t.operands[0])
	case ast.Member:
		return t.operands[0]
	default:
		c.bits[n] = c.leaf(n)
		return c.bits[n]
	}
	c.bits[n] = c.add(t)
	return c.bits[n]
}

// Changed implements [sweep.Vocabulary].
func (c *columns) Changed(summand *ast.Node) (_ sweep.Bit, ok bool) {
	if summand.Head().Text == "" {
		return 0, false
	}
	t := abort.Must(c.resolver().Test(summand.Arg().Head()))
	if t.Kind != value.IsTrue {
		return 0, false
	}
	return c.share(test{kind: changed, column: c.field(field{name: t.A.Variable.Name})}), true
}

// Column implements [sweep.Vocabulary].
func (c *columns) Column(written ast.Term, isNumeric bool) sweep.Column {
	bit := c.share(test{kind: isFalse})
	t, err := c.resolver().Term(written)
	if isExcused := c.allowUnknown && value.IsUnknown(err); !isExcused {
		abort.On(err)
		bit = c.term(t, isNumeric)
	}
	if !slices.Contains(c.exported, bit) {
		c.exported = append(c.exported, bit)
	}
	return sweep.Column{Index: slices.Index(c.exported, bit), HasValue: bit}
}

// Span implements [sweep.Vocabulary].
func (c *columns) Span(written string) *big.Rat { return c.clock.span(written) }
