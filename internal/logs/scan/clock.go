package scan

import (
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

// A clock reads the time column.
type clock struct {
	// timeName is empty if there is no such column, and then noTime says why.
	timeName   string
	timeColumn table.Column
	noTime     error
	// unit is the length of one in seconds, or nil if that is not known.
	unit      *big.Rat
	isUnitSet bool
	layout    cell.Layout
	calendar  cell.Calendar
	// After the first time, all must be of its kind.
	hasNumbers, hasDates bool
}

func newClock(t *table.Table, opts Options) clock {
	c := clock{timeName: opts.Time, unit: big.NewRat(1, 1), isUnitSet: opts.TimeUnit != ""}
	candidates := slices.DeleteFunc(slices.Clone(t.Columns), func(name string) bool { return !slices.Contains(timeNames, strings.ToLower(name)) })
	switch {
	case opts.Time != "":
	case t.Format == table.VCD:
		c.timeName, c.timeColumn, c.unit = "time", table.WaveTime, t.Unit
	case len(candidates) == 1:
		c.timeName = candidates[0]
	case len(candidates) > 1:
		c.noTime = option.Sayf("this needs the time, and %s has the columns %s: choose one with %v", t.Name, strings.Join(candidates, " and "), option.TimeColumn)
	case t.Format == table.Text:
		c.noTime = option.Sayf("this needs the time: give %v a group for it, as in (?<time>\\S+ \\S+)", option.Fields)
	default:
		c.noTime = option.Sayf("this needs the time, and no column of %s is called time, timestamp, ts, datetime or date: name one with %v", t.Name, option.TimeColumn)
	}
	if c.timeName != "" && (t.Format != table.VCD || opts.Time != "") {
		var ok bool
		c.timeColumn, ok = t.Select(c.timeName)
		if !ok {
			abort.With(option.Sayf("%v: %s has no column %s%s", option.TimeColumn, t.Name, c.timeName, t.Suggest(c.timeName)))
		}
	}
	if c.isUnitSet {
		unit, ok := ast.Units[opts.TimeUnit]
		if !ok {
			abort.With(option.Sayf("%v is one of ps, ns, us, ms, s, m, h and d, and not %s", option.TimeUnit, text.Quote(opts.TimeUnit)))
		}
		c.unit = big.NewRat(unit[0], unit[1])
	}
	if opts.TimeFormat != "" {
		var err error
		c.layout, err = cell.NewLayout(opts.TimeFormat)
		if err != nil {
			abort.With(option.Sayf("%v: %v", option.TimeFormat, err))
		}
	}
	return c
}

func (c *clock) requireTime() { abort.On(c.noTime) }

// now reads the time of the current row.
func (c *clock) now(t *table.Table) (time cell.Time, ok bool) {
	b := t.Cells[c.timeColumn]
	switch {
	case c.layout != "":
		time, ok = c.layout.Parse(b)
		c.hasDates = true
	case !c.hasNumbers && len(b) > 4 && (b[4] == '-' || b[4] == '/') && b[3]-'0' <= 9:
		time, ok = c.calendar.Parse(b)
		c.hasDates = c.hasDates || ok
	case !c.hasDates:
		time, ok = cell.PlainTime(b, t.DecimalComma)
		if !c.hasNumbers && ok {
			c.hasNumbers = true
			c.warnOfDays(t, time)
		}
	}
	return time, ok && !(c.hasDates && c.isUnitSet)
}

// warnOfDays notes a first time that looks like a date of this century as spreadsheets count them.
func (c *clock) warnOfDays(t *table.Table, first cell.Time) {
	const year2000, year2100 = 36526, 73051
	if !c.isUnitSet && t.Format == table.CSV && first.Fraction != 0 && first.Whole >= year2000 && first.Whole < year2100 {
		t.Notes = append(t.Notes, option.Sayf("the time %v is taken for seconds; if it is a spreadsheet's date, which counts days, give %v d", first, option.TimeUnit))
	}
}

// whyNoTime says why the current row has no time.
func (c *clock) whyNoTime(t *table.Table) error {
	b := t.Cells[c.timeColumn]
	written := text.Quote(text.Clip(string(b), 40))
	switch {
	case cell.IsMissing(b):
		return t.Fault(t.Line, "this row has no value for its time, %s", ast.VariableName(c.timeName))
	case c.hasDates && c.isUnitSet:
		return t.Fault(t.Line, "%v is for times that are plain numbers, and %s is none", option.TimeUnit, written)
	case c.layout != "":
		return t.Fault(t.Line, "the time %s does not fit %v %s", written, option.TimeFormat, text.Quote(string(c.layout)))
	case c.hasDates || c.hasNumbers:
		return t.Fault(t.Line, "%s is no time of the kind that the rows before have", written)
	case regexp.MustCompile(`^\d\d?/\d\d?/\d`).Match(b):
		return t.Fault(t.Line, "in %s either the day or the month may come first: say which with %v, as in %s", written, option.TimeFormat, "'%d/%m/%Y %H:%M'")
	}
	return t.Fault(t.Line, "the time %s is neither ISO 8601 nor a number; give its pattern with %v", written, option.TimeFormat)
}
