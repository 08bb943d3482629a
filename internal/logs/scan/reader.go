package scan

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A detail says how much of the text of each row is passed on. Each includes those before it.
type detail uint8

const (
	noText detail = iota
	timeText
	fieldText
	rawText
)

// An entry says where and when a row is.
type entry struct {
	row, line int64
	time      cell.Time
	textEnd   int
	hasTime   bool
}

// A batch is some rows on their way from the reader to the sweeps. The text of a row is its time, its
// fields and its raw form, with a NUL between them.
type batch struct {
	runs []int32
	// times and entries are empty unless some question needs them.
	times   []cell.Time
	entries []entry
	bits    []bool
	values  []cell.Value
	text    []byte
	// keys has those of the runs that start here.
	keys   [][]string
	faults []fault
	// isComplete is set once every selected column has been seen.
	isComplete bool
	// The last batch has the error that ended the reading, if one did.
	isLast bool
	err    error
}

const batchBits = 12

func (b *batch) textOf(i int) []byte {
	if i == 0 {
		return b.text[:b.entries[0].textEnd]
	}
	return b.text[b.entries[i-1].textEnd:b.entries[i].textEnd]
}

// A reader turns the rows of a table into batches, on a goroutine of its own.
type reader struct {
	*columns
	opts   Options
	budget *budget.Budget
	detail detail
	// needsTime makes a bad time an error. With only readsTime it is left out.
	needsTime, readsTime bool
	needsEntries         bool

	keyColumns []table.Column
	runs       map[string]int32 // -1 for a key of another shard
	key        []byte
	latest     []cell.Time // by run
	rows       int64
}

func newReader(t *table.Table, opts Options) *reader {
	r := &reader{columns: &columns{Table: t, clock: newClock(t, opts), allowUnknown: opts.AllowUnknown, known: map[string]sweep.Bit{}}, opts: opts, runs: map[string]int32{}}
	for _, name := range opts.By {
		column, ok := t.Select(name)
		if !ok {
			abort.With(r.unknownKey(name))
		}
		r.keyColumns = append(r.keyColumns, column)
	}
	if opts.Sort {
		r.requireTime()
		r.needsTime = true
	}
	return r
}

func (r *reader) unknownKey(name string) error {
	return option.Sayf("%v: %s has no column %s%s", option.By, r.Name, name, r.Suggest(name))
}

// read fills batches until the table ends, or send returns nil in place of the next empty one.
func (r *reader) read(send func(*batch) *batch) {
	b := new(batch)
	r.values = make([]cell.Value, len(r.tests))
	flush := func() {
		if len(b.runs) > 0 {
			b.isComplete = !slices.ContainsFunc(r.fields, func(f field) bool { return !f.isOptional && r.Lacks(f.column) })
			b = send(b)
		}
		if b == nil {
			abort.With(context.Canceled)
		}
	}
	r.BeforeWait = flush
	err := abort.Guard(func() error {
		next := r.nextRow
		if r.opts.Sort {
			next = r.sorted()
		}
		for row, raw, ok := next(); ok; row, raw, ok = next() {
			r.take(b, row, raw)
			if len(b.runs) == 1<<batchBits || len(b.text) > 1<<20 {
				flush()
			}
		}
		return nil
	})
	r.Close()
	if b != nil {
		b.isLast, b.err = true, err
		send(b)
	}
}

func (r *reader) nextRow() (row int64, raw []byte, ok bool) {
	if !r.Next() {
		return 0, nil, false
	}
	if r.detail == rawText {
		raw = r.Raw()
	}
	r.rows++
	return r.rows - 1, raw, true
}

func (r *reader) hasKey() bool {
	for _, c := range r.keyColumns {
		if cell.IsMissing(r.Cells[c]) {
			return false
		}
	}
	return true
}

// runOf returns the number of the current row's run, or -1 if the row is left out.
func (r *reader) runOf(b *batch) int32 {
	if !r.hasKey() {
		return -1
	}
	r.key = r.key[:0]
	for _, c := range r.keyColumns {
		r.key = append(binary.AppendUvarint(r.key, uint64(len(r.Cells[c]))), r.Cells[c]...)
	}
	if run, isKnown := r.runs[string(r.key)]; isKnown {
		return run
	}
	r.budget.Spend(64)
	hash := fnv.New64a()
	hash.Write(r.key)
	if r.opts.Shards > 1 && r.keyColumns != nil && int((hash.Sum64()>>8)%uint64(r.opts.Shards)) != r.opts.Shard-1 {
		return -1
	}
	var key []string
	for _, c := range r.keyColumns {
		key = append(key, string(r.Cells[c]))
	}
	r.runs[string(r.key)], b.keys = int32(len(r.latest)), append(b.keys, key)
	r.latest = append(r.latest, never)
	return int32(len(r.latest) - 1)
}

// never is before all times.
var never = cell.Time{Whole: -1 << 63}

// timeAfter returns the time of the current row. A line of text with none, as in a stack trace, has that of the one before.
func (r *reader) timeAfter(previous cell.Time) (time cell.Time, ok bool) {
	time, ok = r.now(r.Table)
	if !ok && r.Format == table.Text && len(r.Cells[r.timeColumn]) == 0 && previous != never {
		return previous, true
	} else if !ok && r.needsTime {
		r.refuseTime(r.whyNoTime(r.Table))
	}
	return time, ok
}

// refuseTime ends the questions that need the time. If the rows are sorted by it, all do.
func (r *reader) refuseTime(err error) {
	if r.opts.Sort {
		abort.With(err)
	}
	r.faults = append(r.faults, fault{test: ofTime, err: err})
	r.needsTime, r.readsTime = false, true
}

func (r *reader) take(b *batch, row int64, raw []byte) {
	var run int32
	if r.keyColumns != nil || r.latest == nil {
		run = r.runOf(b)
	}
	if run < 0 {
		return
	}
	var time cell.Time
	var hasTime bool
	if r.readsTime || r.needsTime {
		time, hasTime = r.timeAfter(r.latest[run])
		if r.needsTime && time.Less(r.latest[run]) {
			r.refuseTime(r.Fault(r.Line, "the time runs backwards here, to %s; %v orders the rows by time", string(r.Cells[r.timeColumn]), option.Sort))
		}
		r.latest[run] = time
	}
	n := len(b.bits)
	bits := slices.Grow(b.bits, len(r.tests))[:n+len(r.tests)]
	r.evaluate(bits[n:], int(run))
	if len(r.faults) > 0 {
		for _, f := range r.faults {
			f.row = len(b.runs)
			b.faults = append(b.faults, f)
		}
		r.faults = nil
	}
	for _, bit := range r.exported {
		b.values = append(b.values, r.values[bit])
	}
	b.bits, b.runs = bits, append(b.runs, run)
	if r.readsTime || r.needsTime {
		b.times = append(b.times, time)
	}
	if !r.needsEntries {
		return
	}
	if r.detail >= timeText && r.timeName != "" {
		b.text = appendPart(b.text, r.Cells[r.timeColumn])
	}
	for i := 0; r.detail >= fieldText && i < len(r.fields); i++ {
		b.text = appendPart(append(b.text, 0), r.Cells[r.fields[i].column])
	}
	if r.detail == rawText {
		b.text = append(append(b.text, 0), raw...)
	}
	b.entries = append(b.entries, entry{row, int64(r.Line), time, len(b.text), hasTime})
}

// appendPart adds a cell to the text of a row. Only an escape of JSON can give it a NUL.
func appendPart(text, part []byte) []byte {
	if len(part) > 1 && bytes.IndexByte(part, 0) >= 0 || string(part) == "\x00" {
		part = bytes.ReplaceAll(part, []byte{0}, []byte(`\0`))
	}
	return append(text, part...)
}

func partsOf(text []byte) []string { return strings.Split(string(text), "\x00") }

func partOf(text []byte, index int) (part []byte) {
	for range index + 1 {
		part, text, _ = bytes.Cut(text, []byte{0})
	}
	return part
}

// sorted reads all rows, keeping the cells that are needed. It returns a function that puts them back in the order of time.
func (r *reader) sorted() func() (row int64, raw []byte, ok bool) {
	type kept struct {
		row         int64
		line, start int
		time        cell.Time
	}
	needed := slices.Concat(r.keyColumns, []table.Column{r.timeColumn})
	for _, f := range r.fields {
		needed = append(needed, f.column)
	}
	var rows []kept
	var store []byte
	keep := func(b []byte) {
		store = append(binary.AppendUvarint(budget.Grow(r.budget, store, len(b)+10), uint64(len(b))), b...)
	}
	time := never
	for row, raw, ok := r.nextRow(); ok; row, raw, ok = r.nextRow() {
		r.budget.Spend(1)
		if r.hasKey() {
			time, _ = r.timeAfter(time)
			rows = budget.Append(r.budget, rows, kept{row, r.Line, len(store), time})
			for _, c := range needed {
				keep(r.Cells[c])
			}
			keep(raw)
		}
	}
	slices.SortFunc(rows, func(a, b kept) int {
		return cmp.Or(cmp.Compare(a.time.Whole, b.time.Whole), cmp.Compare(a.time.Fraction, b.time.Fraction), cmp.Compare(a.row, b.row))
	})
	r.Cells = make([][]byte, slices.Max(needed)+1)
	return func() (row int64, raw []byte, ok bool) {
		if len(rows) == 0 {
			return 0, nil, false
		}
		rest := store[rows[0].start:]
		take := func() (b []byte) {
			size, n := binary.Uvarint(rest)
			b, rest = rest[n:n+int(size)], rest[n+int(size):]
			return b
		}
		for _, c := range needed {
			r.Cells[c] = take()
		}
		row, r.Line, rows = rows[0].row, rows[0].line, rows[1:]
		return row, take(), true
	}
}
