// Package logs runs formulas over recordings: CSV, JSON lines, text, VCD, or rows that a program gives.
// The rows are the states of one path, or of one path for each key, and an interval is a stretch of rows.
package logs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/scan"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Format is a way to write a log. The zero Format is found from the name of the file, or else from its content.
type Format string

// The formats are described in docs/logs.md.
const (
	CSV       Format = "csv"
	JSONLines Format = "jsonl"
	Text      Format = "text"
	VCD       Format = "vcd"
)

// Options say how to read a log.
type Options struct {
	Format Format
	// By names the columns of the key. The rows of each key are a run of their own.
	By []string
	// With Shards above one, only the keys of the share numbered Shard, from 1, are taken.
	Shard, Shards int
	// Time names the time column. TimeFormat is a pattern of strftime, and TimeUnit that of plain numbers, such as "ms".
	Time, TimeFormat, TimeUnit string
	// MoreTime names further columns whose cells follow that of Time, each after a blank.
	MoreTime []string
	// Hold says whether each row lasts until the next. If it is nil, those of a waveform do.
	Hold *bool
	// Sort orders the rows by time, for which they are all kept.
	Sort bool
	// Lateness, such as "10s", promises that no row is more than that behind the latest time so far. The rows
	// are then put in order as they come, a silent key is settled by the time of the others, and it is
	// forgotten once nothing depends on it.
	Lateness string
	// SkipBad leaves out each row that cannot be split, or has a cell or a time that a question cannot read. A
	// warning counts them.
	SkipBad bool
	// Decimal is the mark before the fraction of a number, "." or ",". The other then divides thousands. If it
	// is empty, the format decides.
	Decimal string
	// Clock names the signal at whose rises a waveform is sampled.
	Clock string
	// Fields is a pattern whose named groups are columns of a text log.
	Fields string
	// AllowUnknown takes a column that the log lacks for one with no value.
	AllowUnknown bool
	Limits       nfa.Limits
	// Waiting, unless nil, is called whenever the rows so far are done. It is the time to flush any output.
	Waiting func()
	// Progress, unless nil, is told now and then how far the reading has come.
	Progress func(string)
}

// A Log can be read once, by one goroutine. A fault in it is a [*kripke.ParseError].
type Log struct {
	open  func() (*table.Table, error)
	opts  Options
	notes []*option.Message
}

// New returns the log that a reader has. The name is for messages, and may give the format.
func New(r io.Reader, name string, opts Options) *Log {
	if r == nil {
		return nil
	}
	return &Log{opts: opts, open: func() (*table.Table, error) {
		return table.Open(r, name, opts.ofTable(!isFile(r)))
	}}
}

func (o Options) ofTable(isLive bool) table.Options {
	return table.Options{
		Format:  table.Format(o.Format),
		Fields:  o.Fields,
		Clock:   o.Clock,
		Live:    isLive,
		SkipBad: o.SkipBad,
		Decimal: o.Decimal,
	}
}

func (o Options) ofScan(note func(*option.Message)) scan.Options {
	opts := scan.Options{
		By:           o.By,
		Shard:        o.Shard,
		Shards:       o.Shards,
		TimeFormat:   o.TimeFormat,
		TimeUnit:     o.TimeUnit,
		Hold:         o.Hold,
		Sort:         o.Sort,
		Lateness:     o.Lateness,
		SkipBad:      o.SkipBad,
		AllowUnknown: o.AllowUnknown,
		Waiting:      o.Waiting,
		Note:         note,
	}
	if o.Time != "" {
		opts.Time = append([]string{o.Time}, o.MoreTime...)
	}
	return opts
}

func (o Options) fault() error {
	switch {
	case o.Shards > 1 && (o.Shard < 1 || o.Shard > o.Shards):
		return errors.New("logs: Options.Shard is not one of the Shards")
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return errors.New("logs: Options.Decimal is neither a point nor a comma")
	case o.Time == "" && len(o.MoreTime) > 0:
		return errors.New("logs: Options.MoreTime needs Time")
	}
	return nil
}

// FromRows returns the log of rows that have a cell for each column. They are asked for on another
// goroutine, and each is swept before the next is asked for, so they may be live events. [Log.Ask] takes
// no row that it does not need, and a further log may go on where it has stopped.
func FromRows(columns []string, rows iter.Seq[[]string], opts Options) *Log {
	if rows == nil {
		return nil
	}
	return &Log{opts: opts, open: func() (*table.Table, error) {
		return table.OfRows("rows", columns, rows, opts.ofTable(true)), nil
	}}
}

func isFile(r io.Reader) bool {
	f, ok := r.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}

// Detect tells a log from a model, by the name and by the first lines. It returns a reader that has those lines again.
func Detect(r io.Reader, name string) (isLog bool, whole io.Reader) {
	if r == nil {
		return false, nil
	}
	var taken bytes.Buffer
	isLog = table.IsLog(io.TeeReader(r, &taken), name, !isFile(r))
	whole = io.MultiReader(&taken, r)
	if isFile(r) {
		if _, err := r.(*os.File).Seek(-int64(taken.Len()), io.SeekCurrent); err == nil {
			whole = r
		}
	}
	return isLog, whole
}

// Warnings returns what has been found odd about the log so far. [Options.Waiting] may call it.
func (l *Log) Warnings() []fmt.Stringer {
	if l == nil {
		return nil
	}
	return stringers(l.notes)
}

func stringers(messages []*option.Message) (list []fmt.Stringer) {
	for _, m := range messages {
		list = append(list, m)
	}
	return list
}

// public gives a fault of the log its exported type.
func public(err error) error {
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return (*kripke.ParseError)(fault)
	}
	return err
}

// read opens the log and works on it. The first lines may be slow to come, so the context can end the wait.
func (l *Log) read(ctx context.Context, work func(budget.Job, *table.Table, scan.Options) error) error {
	if l == nil || l.open == nil {
		return errors.New("logs: the log is nil, a zero value, or has been read")
	}
	open := l.open
	o := l.opts
	l.open = nil
	if err := o.fault(); err != nil {
		return err
	}
	job := budget.Job{Context: budget.OrBackground(ctx), Limits: budget.Limits(o.Limits), Watch: o.Progress}
	var t *table.Table
	opened := make(chan error, 1)
	go func() {
		opened <- abort.Guard(func() (err error) {
			t, err = open()
			return err
		})
	}()
	select {
	case err := <-opened:
		if err != nil {
			return public(err)
		}
	case <-job.Context.Done():
		// The budget words the error.
		return abort.Do(job.Start().CheckTime)
	}
	note := func(note *option.Message) { l.notes = append(l.notes, note) }
	return public(work(job, t, o.ofScan(note)))
}

// A Summary gives the rows, the columns and the times of a log. It prints as text, and marshals as JSON.
type Summary struct{ facts scan.Summary }

// Summary reads the log to its end.
func (l *Log) Summary(ctx context.Context) (s Summary, err error) {
	err = l.read(ctx, func(job budget.Job, t *table.Table, opts scan.Options) (err error) {
		defer t.Close()
		s.facts, err = scan.Summarize(job, t, opts)
		return err
	})
	return s, err
}

// String returns the summary for people, in several lines.
func (s Summary) String() string {
	var b strings.Builder
	report.WriteSummary(&b, s.facts)
	return b.String()
}

// MarshalJSON returns the object that docs/logs.md describes.
func (s Summary) MarshalJSON() ([]byte, error) { return []byte(text.JSON(s.facts)), nil }
