package scan

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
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
	v := &View{Len: rows.len, Key: w.lane.keys[run], rows: rows, run: run, TimeUnit: w.lane.reader.columns.clock.unitName()}
	for _, at := range w.named {
		f := w.lane.reader.columns.fields[at]
		v.Lanes = append(v.Lanes, Lane{f.name, f.isBit, func(position int) string {
			value := partOf(rows.text(position), 1+at)
			switch isTrue, _ := cell.Truth(value); {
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

// A judge decides claims by further passes over a stored run.
type judge struct {
	view      *View
	compiler  *sweep.Compiler
	recording *sweep.Recording
	columns   *columns
	pool      ast.Pool
}

func (j *judge) Number(position int) int { return j.view.Row(position) }

// Value reads the cells as they are written.
func (j *judge) Value(written ast.Term, _ explain.PathID, position int) value.Value {
	t, err := j.columns.resolver().Term(written)
	if err != nil {
		return value.Value{}
	}
	return t.In(func(v *value.Variable) value.Value {
		at := slices.IndexFunc(j.columns.fields, func(f field) bool { return f.name == v.Name })
		if at < 0 {
			return value.Value{}
		}
		b := partOf(j.view.rows.text(position), 1+at)
		if number, isNumber := cell.ParseDecimal(b, j.columns.table.Notation); isNumber {
			return value.Of(number.Rat())
		} else if cell.IsNotAvailable(b) {
			return value.Value{}
		} else if cell.IsTruthWord(b) {
			return value.Read(string(b))
		}
		return value.Value{Kind: value.Text, Text: string(b)}
	})
}

func (*judge) Branches() bool { return false }

// each sweeps a formula, and calls visit at each row from a start on, with the slot of that start.
func (j *judge) each(n *ast.Node, start int, looksBack bool, visit func(r *sweep.Run, slot sweep.Slot, position int) bool) {
	first := start
	if looksBack || n.Relations()&ast.Past != 0 {
		first = 0
	}
	r := j.recording.Start(j.compiler.Compile(n), first)
	r.Pin = int64(start)
	j.recording.Each(r, func(position int) bool { return position < start || visit(r, r.SlotAt(r.Pin), position) })
}

func (j *judge) Holds(n *ast.Node, iv explain.Interval) bool {
	_, holds := j.earliestEnd(n, iv.From, iv.To, iv.To)
	return holds
}

func (j *judge) earliestEnd(n *ast.Node, from, low, high int) (iv explain.Interval, found bool) {
	j.each(n, from, false, func(r *sweep.Run, slot sweep.Slot, position int) bool {
		iv, found = explain.Interval{From: from, To: position}, position >= low && r.Find(true, slot, slot, sweep.Latest) != sweep.None
		return !found && position < high
	})
	return iv, found
}

// latestStart finds the latest start of an interval with a given end. With isBefore set, that comes before a position.
func (j *judge) latestStart(n *ast.Node, position, to int, isBefore bool) (iv explain.Interval) {
	j.each(n, position, isBefore, func(r *sweep.Run, slot sweep.Slot, at int) bool {
		if at < to {
			return true
		}
		if !isBefore {
			slot = r.Now() + 1
		}
		iv = explain.Interval{From: int(r.Positions[r.Find(true, 0, slot-1, sweep.Latest)]), To: to}
		return false
	})
	return iv
}

func (j *judge) Witness(relation ast.Relation, times int, n *ast.Node, iv explain.Interval) explain.Interval {
	const end = math.MaxInt
	route, isDerived := relation.Route()
	switch {
	case times > 1:
		for ; times > 0; times-- {
			iv = j.Witness(relation, 1, j.pool.Modal(ast.Diamond, relation, times-1, n), iv)
		}
	case isDerived:
		iv = j.Witness(route.Inner, 1, n, j.Witness(route.Outer, 1, j.compiler.Between(route, n), iv))
	case relation == ast.Dp && j.Holds(j.pool.Modal(ast.Diamond, ast.E, 1, n), iv), relation == ast.E:
		iv = j.latestStart(n, iv.From, iv.To, false)
	case relation == ast.G, relation == ast.Dp:
		iv, _ = j.earliestEnd(j.pool.Modal(ast.Diamond, ast.G, 1, n), iv.From, iv.From, end)
		iv = j.latestStart(n, iv.From, iv.To, false)
	case relation == ast.B:
		iv, _ = j.earliestEnd(n, iv.From, iv.From, end)
	case relation == ast.Bbar:
		iv, _ = j.earliestEnd(n, iv.From, iv.To+1, end)
	case relation == ast.A:
		iv, _ = j.earliestEnd(n, iv.To, iv.To, end)
	case relation == ast.Ebar:
		iv = j.latestStart(n, iv.From, iv.To, true)
	default:
		iv = j.latestStart(n, 0, iv.From, false)
	}
	return iv
}

func (j *judge) Gains(summand *ast.Node, iv explain.Interval) (positions []int) {
	h, back := summand.Head(), 0
	h.Factor = 1
	if h.Op == ast.Rises || h.Op == ast.Changes {
		back = 1
	}
	gains := j.pool.Make(ast.Head{Op: ast.Sum, Cmp: ast.Ge, Bound: 1}, j.pool.Make(h, summand.Args()...))
	for at := iv.From + back; at <= iv.To; at++ {
		if h.Op == ast.Length || j.Holds(gains, explain.Interval{From: at - back, To: at}) {
			positions = append(positions, at)
		}
	}
	return positions
}
