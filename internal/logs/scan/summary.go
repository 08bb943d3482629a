package scan

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A Summary is what there is to tell of a log.
type Summary struct {
	Log     string          `json:"log"`
	Format  table.Format    `json:"format"`
	Rows    int64           `json:"rows"`
	Columns []ColumnSummary `json:"columns,omitempty"`
	Signals []SignalSummary `json:"signals,omitempty"`
	Time    string          `json:"time,omitempty"`
	Start   string          `json:"start,omitempty"`
	End     string          `json:"end,omitempty"`
	// Span is from the earliest time to the latest. It is empty if some time cannot be read.
	Span      json.Number `json:"duration,omitempty"`
	Timescale string      `json:"timescale,omitempty"`
	Keys      *int        `json:"keys,omitempty"`
}

// A SignalSummary is a name in a waveform.
type SignalSummary struct {
	Name  string `json:"name"`
	Width int    `json:"width"`
}

// A ColumnSummary tells what a column holds.
type ColumnSummary struct {
	Name    string `json:"name"`
	Kind    string `json:"kind"`
	Missing int64  `json:"missing"`
	// Distinct is 0 if there are too many values to count. Commonest is then among the first.
	Distinct  int          `json:"distinct,omitempty"`
	Commonest []ValueCount `json:"commonest,omitempty"`
	Min       string       `json:"min,omitempty"`
	Max       string       `json:"max,omitempty"`
}

// A ValueCount is a value with the number of its rows.
type ValueCount struct {
	Value string `json:"value"`
	Count int64  `json:"count"`
}

// A census counts the values of a column.
type census struct {
	counts                  map[string]*int64 // by value
	hasMore                 bool              // some value is not counted
	values, numbers, truths int64             // how many cells have a value, and how many can be read as each kind
	least, most             cell.Number
	min, max                string // those two as they are written
}

// A census counts the rows of so many values, which bounds its memory, and lists the commonest few.
const mostCounted, mostListed = 1000, 5

func (c *census) add(b []byte, notation cell.Notation) {
	if cell.IsMissing(b) {
		return
	}
	switch count := c.counts[string(b)]; {
	case count != nil:
		*count++
	case len(c.counts) < mostCounted && len(b) < 1000:
		c.counts[string(b)] = new(int64(1))
	default:
		c.hasMore = true
	}
	c.values++
	if _, ok := cell.Truth(b); ok {
		c.truths++
	}
	n, ok := cell.ParseNumber(b, notation)
	if ok && (c.min == "" || n.Float < c.least.Float) {
		c.least = n
		c.min = string(b)
	}
	if ok && (c.max == "" || n.Float > c.most.Float) {
		c.most = n
		c.max = string(b)
	}
	if ok || cell.IsNotAvailable(b) {
		c.numbers++
	}
}

func (c *census) summary(name string, rows int64) ColumnSummary {
	s := ColumnSummary{Name: name, Kind: "text", Missing: rows - c.values}
	switch c.values {
	case 0:
		s.Kind = "empty"
	case c.truths:
		s.Kind = "boolean"
	case c.numbers:
		s.Kind = "number"
		s.Min = c.min
		s.Max = c.max
	}
	if !c.hasMore {
		s.Distinct = len(c.counts)
	}
	for _, value := range slices.Sorted(maps.Keys(c.counts)) {
		s.Commonest = append(s.Commonest, ValueCount{value, *c.counts[value]})
	}
	slices.SortStableFunc(s.Commonest, func(a, b ValueCount) int { return cmp.Compare(b.Count, a.Count) })
	s.Commonest = s.Commonest[:min(len(s.Commonest), mostListed)]
	return s
}

// Summarize reads a log to its end.
func Summarize(job budget.Job, t *table.Table, opts Options) (_ Summary, err error) {
	defer abort.Catch(&err)
	opts.Sort = false
	opts.Lateness = ""
	r, err := newReader(t, opts)
	if err != nil {
		return Summary{}, err
	}
	s := Summary{Log: t.Name, Format: t.Format}
	r.budget = job.Start()
	var counts []*census
	var earliest, latest cell.Time
	names := t.SelectAll()
	hasTimes := r.clock.name != ""
	for ; t.Next(); s.Rows++ {
		r.budget.Spend(1 + len(names))
		if r.keys.hasKey(t.Cells) {
			r.keys.runOf(t.Cells)
		}
		names = t.SelectAll()
		for c := range names {
			if c == len(counts) {
				counts = append(counts, &census{counts: map[string]*int64{}})
			}
			counts[c].add(t.Cells[c], t.Notation)
		}
		if !hasTimes {
			continue
		}
		time, written, ok := r.clock.now()
		if !ok {
			hasTimes = written == nil // A row may lack its time, but one that cannot be read leaves the span unknown.
			continue
		}
		if s.Start == "" || time.Less(earliest) {
			earliest = time
			s.Start = string(written)
		}
		if s.End == "" || !time.Less(latest) {
			latest = time
			s.End = string(written)
		}
	}
	if !r.clock.isInLine || s.Start != "" {
		s.Time = r.clock.name
	}
	if hasTimes && s.Start != "" {
		s.Span = json.Number(latest.Minus(earliest).String())
	} else {
		s.Start = ""
		s.End = ""
	}
	for c, name := range names {
		// With no row, a column has no census yet.
		counts = append(counts, new(census))
		s.Columns = append(s.Columns, counts[c].summary(name, s.Rows))
		if name == s.Time && s.Span != "" {
			s.Columns[c] = ColumnSummary{Name: name, Kind: "time", Missing: s.Columns[c].Missing}
		}
	}
	for _, signal := range t.Signals() {
		s.Signals = append(s.Signals, SignalSummary{signal.Path, signal.Width})
	}
	if opts.By != nil {
		s.Keys = new(len(r.keys.runs))
	}
	s.Timescale = t.Timescale
	tallies := t.Report(t.Tallies(), t.Bad, "bad row", "left out %s")
	for _, note := range slices.Concat(t.Notes, r.clock.guesses, tallies) {
		opts.Note(note)
	}
	return s, nil
}
