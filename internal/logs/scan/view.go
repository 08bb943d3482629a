package scan

import (
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A View is a stored run, for drawing. Its positions count the rows of that run alone.
type View struct {
	Len   int
	Key   []string
	Lanes []Lane
	// Root is the claim about the formula, if there is one.
	Root    *explain.Claim
	Matches [][2]int
	// TimeUnit is that of times which are plain numbers, such as "ms" or "× 10 ns". It is empty for any others.
	TimeUnit string

	rows *storedRun
	run  runNumber
}

// A Lane is a column that the formula names. The values of a bit are 0, 1 and the empty text.
type Lane struct {
	Name  string
	IsBit bool
	Value func(position int) string
}

// Row returns the number of a row in the whole log.
func (v *View) Row(position int) int { return int(v.rows.entry(position).row) }

// Time returns the time of a row, and how that is written.
func (v *View) Time(position int) (time cell.Time, written string, ok bool) {
	e := v.rows.entry(position)
	return e.time, string(timeOf(v.rows.text(position))), e.hasTime
}

func (w *watcher) view(run runNumber) *View {
	rows := w.lane.store.runs[run]
	v := &View{Len: rows.len, Key: w.lane.keys[run], rows: rows, run: run, TimeUnit: w.lane.reader.clock.unitName()}
	for _, at := range w.named {
		f := w.lane.reader.columns.fields[at]
		v.Lanes = append(v.Lanes, Lane{f.name, f.isBit, func(position int) string {
			value := partOf(rows.text(position), 1+at)
			isTrue, _ := cell.Truth(value)
			switch {
			case cell.IsMissing(value):
				return ""
			case f.isBit && isTrue:
				return "1"
			case f.isBit:
				return "0"
			}
			return string(value)
		}})
	}
	return v
}

// mostExplained bounds the matches, and the runs, that get claims. Each may take several passes.
const mostExplained = 10

// observe adds to a match of Find what the question asks for.
func (w *watcher) observe(m *Match) {
	if w.question.Draw && w.result.View == nil {
		w.result.View = w.view(m.run)
	}
	if w.question.Draw && w.result.View.run == m.run {
		w.result.View.Matches = append(w.result.View.Matches, [2]int{int(m.from), int(m.to)})
	}
	if w.question.Explain && w.question.Selection != Merged {
		w.explain(m, m.from)
	}
}

// addViews adds the drawings and the explanations that the question asks for, once all rows are stored.
func (w *watcher) addViews() {
	switch {
	case !w.question.Explain && !w.question.Draw:
	case w.question.Kind == Find && w.question.Draw && w.result.View == nil && len(w.lane.keys) > 0:
		w.result.View = w.view(0)
	case w.question.Kind == Check && w.result.Interval != nil:
		w.explain(w.result.Interval, 0)
	case w.result.Interval != nil:
		w.explain(w.result.Interval, w.result.Interval.from)
	default:
		for _, run := range w.result.Runs {
			w.explain(run.Match, 0)
		}
	}
}

// explain gives a match the claims about the interval from a position to its end.
func (w *watcher) explain(m *Match, from int64) {
	w.explained++
	if w.explained == mostExplained+1 {
		w.result.Notes = append(w.result.Notes, option.Sayf("only the first %d answers are explained", mostExplained))
	}
	if w.explained > mostExplained {
		return
	}
	m.View = w.view(m.run)
	j := &judge{view: m.View, compiler: w.compiler, recording: w.lane.recording(m.run), columns: w.lane.reader.columns}
	m.View.Root = explain.Claims(j, w.claimed, explain.Interval{From: int(from), To: int(m.to)})
	m.View.Root.Walk(func(c *explain.Claim, _ int) {
		if n := c.Formula; n.Op() == ast.Duration || n.Op() == ast.Within && n.Arg().Op() == ast.Duration {
			var first, last sweep.Row
			j.recording.Read(c.Interval.From, &first)
			j.recording.Read(c.Interval.To, &last)
			c.Note = "it lasts " + last.End.Minus(first.Begin).String()
		}
	})
}
