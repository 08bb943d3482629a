package scan

import (
	"bytes"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

var timeNames = []string{"time", "timestamp", "ts", "@timestamp", "datetime", "date"}

// A timeKind says what the times of a log are. The first decides, and all others must be of its kind.
type timeKind uint8

const (
	undecided timeKind = iota
	plainNumbers
	dates
)

// A clock reads the time of each row.
type clock struct {
	table *table.Table
	// name is empty if the log has no time, and then noTime says why.
	name   string
	noTime error
	// The cells of the columns are joined by blanks. With isInLine set, the one column is a line of text that
	// has the time in it.
	columns  []table.Column
	isInLine bool
	joined   []byte

	kind   timeKind
	stamps cell.Stamps
	// unit is the length of one in seconds, or nil if that is not known.
	unit                   *big.Rat
	isUnitSet, isLayoutSet bool
	// guesses has a note on each thing that has been guessed.
	guesses []*option.Message
}

// newClock finds the columns of the time, and checks the options that concern it.
func newClock(t *table.Table, opts Options) (*clock, error) {
	c := &clock{table: t, unit: big.NewRat(1, 1), isUnitSet: opts.TimeUnit != "", isLayoutSet: opts.TimeFormat != ""}
	names := opts.Time
	if names == nil {
		names = c.findColumns()
	}
	for _, name := range names {
		column, ok := t.Select(name)
		if !ok {
			return nil, option.Sayf("%v: %s has no column %s%s", option.TimeColumn, t.Name, name, t.Suggest(name))
		}
		c.name = strings.Join(names, " ")
		c.columns = append(c.columns, column)
	}
	if c.isUnitSet {
		unit, ok := ast.Units[opts.TimeUnit]
		if !ok {
			return nil, option.Sayf("%v is one of ps, ns, us, ms, s, m, h and d, and not %s", option.TimeUnit, text.Quote(opts.TimeUnit))
		}
		c.unit = big.NewRat(unit[0], unit[1])
	}
	if c.isLayoutSet {
		layout, err := cell.NewLayout(opts.TimeFormat)
		if err != nil {
			return nil, option.Sayf("%v: %v", option.TimeFormat, err)
		}
		c.kind = dates
		c.stamps.Layout = layout
		c.stamps.IsDecided = true
	}
	return c, nil
}

// findColumns returns the names of those that have the time. Where the format has a place for it, it takes that instead.
func (c *clock) findColumns() []string {
	t := c.table
	var names []string
	for _, name := range t.Columns {
		if slices.Contains(timeNames, strings.ToLower(name)) {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	switch {
	case t.Format == table.VCD:
		c.name = "time"
		c.columns = []table.Column{table.WaveTime}
		c.kind = plainNumbers
		c.unit = t.Unit
	case len(names) == 1:
		return names
	case strings.EqualFold(strings.Join(names, " "), "date time"):
		c.guess("the time is taken from the columns %s and %s together; %v names others", names[0], names[1], option.TimeColumn)
		return names
	case len(names) > 1:
		c.noTime = option.Sayf("this needs the time, and %s has the columns %s: choose one with %v", t.Name,
			strings.Join(names, " and "), option.TimeColumn)
	case t.Format == table.Text:
		line, _ := t.Select(table.LineColumn)
		c.name = "time"
		c.columns = []table.Column{line}
		c.isInLine = true
	default:
		c.noTime = option.Sayf(
			"this needs the time, and no column of %s is called time, timestamp, ts, datetime or date: name one with %v", t.Name,
			option.TimeColumn)
	}
	return nil
}

func (c *clock) guess(format string, args ...any) {
	c.guesses = append(c.guesses, option.Sayf("%s: %v", c.table.Name, option.Sayf(format, args...)))
}

// requireTime aborts the compilation of a formula if the log has no time.
func (c *clock) requireTime() { abort.On(c.noTime) }

// now reads the time of the table's current row. The text is nil if the row has none.
func (c *clock) now() (time cell.Time, written []byte, ok bool) {
	written = c.table.Cells[c.columns[0]]
	if len(c.columns) > 1 {
		written = c.join()
	}
	switch {
	case c.kind == plainNumbers:
		time, ok = cell.PlainTime(written, c.table.Notation)
		return time, written, ok
	case c.isInLine:
		time, written, ok = c.stamps.InLine(written)
	case c.kind == undecided && c.takesForNumber(written):
		c.kind = plainNumbers
		return c.now()
	default:
		time, ok = c.stamps.InCell(written)
	}
	if ok && c.kind == undecided {
		c.kind = dates
		c.noteDate(written)
	}
	return time, written, ok && !c.isUnitSet
}

// join returns the cells of the time with blanks between them, or nil if one is missing.
func (c *clock) join() []byte {
	c.joined = c.joined[:0]
	for _, column := range c.columns {
		if cell.IsMissing(c.table.Cells[column]) {
			return nil
		}
		c.joined = append(c.joined, c.table.Cells[column]...)
		c.joined = append(c.joined, ' ')
	}
	return c.joined[:len(c.joined)-1]
}

// takesForNumber reports whether the first time is a plain number, and if so guesses its unit.
func (c *clock) takesForNumber(written []byte) bool {
	time, isNumber := cell.PlainTime(written, c.table.Notation)
	if !isNumber || c.isUnitSet {
		return isNumber
	}
	_, isDate := new(cell.Calendar).Parse(written)
	if isDate && (bytes.HasPrefix(written, []byte("19")) || bytes.HasPrefix(written, []byte("20"))) {
		c.guess("the time %s is taken for a date; if it is a plain number, give %v", string(written), option.TimeUnit)
		return false
	}
	// A count from 1970 has 13, 16 or 19 digits from September 2001 on.
	const tenDigits, year2100 = 1e9, 4102444800
	for _, unit := range []struct {
		name      string
		perSecond int64
	}{{"milliseconds", 1e3}, {"microseconds", 1e6}, {"nanoseconds", 1e9}} {
		if seconds := time.Whole / unit.perSecond; seconds >= tenDigits && seconds < year2100 {
			c.unit = big.NewRat(1, unit.perSecond)
			c.guess("the time %s is taken for %s since 1970; %v names another unit", string(written), unit.name, option.TimeUnit)
		}
	}
	// Spreadsheets count days from 1900.
	const day2000, day2100 = 36526, 73051
	if c.table.Format == table.CSV && time.Fraction != 0 && time.Whole >= day2000 && time.Whole < day2100 {
		c.guess("the time %v is taken for seconds; if it is a spreadsheet's date, which counts days, give %v d", time, option.TimeUnit)
	}
	return true
}

func (c *clock) noteDate(first []byte) {
	if c.isInLine {
		c.guess("the time is taken from each line, as %s is from the first; a group (?<time>...) in %v names another",
			text.Quote(string(first)), option.Fields)
	}
}

// whyNoTime says why the current row has no time, given what it has for one.
func (c *clock) whyNoTime(b []byte) error {
	t := c.table
	written := text.Quote(text.Clip(string(b), 40))
	switch {
	case c.stamps.Years.IsLeapDayLate:
		return t.BadRow(t.Line, "the times have no year, and a 29 February comes after days of March: put the lines in order")
	case cell.IsMissing(b):
		return t.BadRow(t.Line, "this row has no value for its time, %s", ast.VariableName(c.name))
	case c.kind == dates && c.isUnitSet:
		return t.Fault(t.Line, "%v is for times that are plain numbers, and %s is none", option.TimeUnit, written)
	case c.isLayoutSet:
		return t.BadRow(t.Line, "the time %s does not fit %v %s", written, option.TimeFormat, text.Quote(c.stamps.Layout.String()))
	case c.kind != undecided:
		return t.BadRow(t.Line, "%s is no time of the kind that the rows before have", written)
	case regexp.MustCompile(`^\d\d?/\d\d?/\d`).Match(b):
		return t.Fault(t.Line, "in %s either the day or the month may come first: say which with %v, as in %s", written,
			option.TimeFormat, "'%d/%m/%Y %H:%M'")
	}
	return t.BadRow(t.Line, "the time %s is neither ISO 8601 nor a number; give its pattern with %v", written, option.TimeFormat)
}

// span converts a time such as 90s to the units of the log.
// It aborts, inside the compilation of a formula, if it cannot.
func (c *clock) span(written string) *big.Rat {
	c.requireTime()
	span, hasUnit, ok := ast.Seconds(written)
	switch {
	case !ok:
		abort.With(option.Sayf("a duration compares with a time such as 90s, and not with %s", written))
	case !hasUnit:
		return span
	case c.unit == nil:
		abort.With(option.Sayf("%s has no timescale, so %s means nothing in it; compare with a plain number, or give %v",
			c.table.Name, written, option.TimeUnit))
	}
	return span.Quo(span, c.unit)
}

// unitName returns the unit of times that are plain numbers, as it is written after one. It is empty if there
// is none to tell.
func (c *clock) unitName() string {
	if c.kind != plainNumbers || c.unit == nil {
		return ""
	}
	for _, name := range []string{"d", "h", "m", "s", "ms", "us", "ns", "ps"} {
		times := new(big.Rat).Quo(c.unit, big.NewRat(ast.Units[name][0], ast.Units[name][1]))
		if times.Cmp(big.NewRat(1, 1)) == 0 {
			return name
		}
		if times.IsInt() {
			return "× " + times.RatString() + " " + name
		}
	}
	return "× " + c.unit.RatString() + " s"
}
