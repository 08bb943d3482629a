package scan

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// extreme is the search for the extreme of a measure.
type extreme struct {
	pool ast.Pool
	// better is how a better value compares with the best so far.
	better ast.Cmp
	// isMonotone is set if of the intervals with one end, the best is the earliest or the latest, as bestEnd says.
	isMonotone bool
	bestEnd    sweep.End
	best       cell.Decimal
	longest    cell.Time // the best, if the measure is the duration
}

// compileMeasure replaces the program by one that also tells the measure. Unless that is monotone, the program asks
// for a better value than the best so far, so that each row costs a search and not a pass over all starts.
func (w *watcher) compileMeasure() {
	w.extreme.better = ast.Gt
	w.extreme.bestEnd = sweep.Earliest
	if w.question.Kind == Min {
		w.extreme.better = ast.Lt
		w.extreme.bestEnd = sweep.Latest
	}
	switch w.question.Measure.Op() {
	case ast.Duration:
		w.lane.reader.clock.requireTime()
		w.extreme.isMonotone = true
		w.needsTime = true
		return
	case ast.Sum:
		w.extreme.isMonotone = !slices.ContainsFunc(w.question.Measure.Args(), func(s *ast.Node) bool { return s.Head().Factor < 0 })
	case ast.Valued:
		h, isAlone := w.question.Measure.Alone()
		w.extreme.isMonotone = isAlone && !w.question.IsRatio()
		if isAlone && h.Aggregate == ast.Minimum { // It falls as the interval grows.
			w.extreme.bestEnd = !w.extreme.bestEnd
		}
	}
	switch {
	case w.question.IsRatio():
		w.waits = true
		w.program = w.beyondRatio(new(big.Rat))
	case w.extreme.isMonotone:
		w.program = w.compiler.Measuring(w.question.Formula, w.question.Measure)
	default:
		w.program = w.compiler.Measuring(w.question.Formula, w.question.Measure).Beyond(w.extreme.better)
	}
}

// measure takes the intervals that end at the current row.
func (w *watcher) measure(r *run) {
	now := r.Now()
	best := sweep.None
	if w.extreme.isMonotone {
		if from := r.Find(true, 0, now, w.extreme.bestEnd); from != sweep.None && w.improves(r, from) {
			best = from
		}
	} else {
		for from := r.Find(true, 0, now, sweep.Earliest); from != sweep.None; from = r.Find(true, from+1, now, sweep.Earliest) {
			w.lane.budget.Spend(1)
			best = from
			w.extreme.best = r.Measure(from)
			w.program.SetBound(w.extreme.best)
		}
	}
	if best != sweep.None {
		w.result.Interval = w.interval(r, best)
	}
}

// improves takes the value from a start for the best if it is better, and reports whether it is.
func (w *watcher) improves(r *run, from sweep.Slot) bool {
	if w.question.Measure.Op() == ast.Duration {
		duration := r.end.Minus(r.places[from].time)
		isBetter := w.extreme.longest.Less(duration)
		if w.question.Kind == Min {
			isBetter = duration.Less(w.extreme.longest)
		}
		if w.result.Interval != nil && !isBetter {
			return false
		}
		w.extreme.longest = duration
		return true
	}
	value := r.Measure(from)
	if w.result.Interval != nil && !w.extreme.better.Holds(value.Compare(w.extreme.best)) {
		return false
	}
	w.extreme.best = value
	return true
}

func (w *watcher) extremeValue() *big.Rat {
	if w.question.Measure.Op() == ast.Duration {
		return w.extreme.longest.Rat()
	}
	return w.extreme.best.Rat()
}

// beyondRatio returns the program that measures by how much an interval is beyond a share or a mean p/q: that
// is q * sum - p * rows.
func (w *watcher) beyondRatio(ratio *big.Rat) *sweep.Program {
	if w.question.Measure.Op() == ast.Share {
		share := w.extreme.pool.Make(
			ast.Head{Op: ast.Share, Bound: int(ratio.Num().Int64()), Denominator: int(ratio.Denom().Int64())},
			w.question.Measure.Arg())
		return w.compiler.Measuring(w.question.Formula, w.extreme.pool.AsSum(share)).Beyond(w.extreme.better)
	}
	p := cell.DecimalOf(new(big.Rat).SetInt(ratio.Num()))
	q := cell.DecimalOf(new(big.Rat).SetInt(ratio.Denom()))
	return w.compiler.MeasuringExcess(w.question.Formula, w.question.Measure.Arg().Head().Term, q, p.Negative()).Beyond(w.extreme.better)
}

// measureRatio is Dinkelbach's method. Each pass takes the interval that is furthest beyond the ratio of the
// last, until none is. An interval is beyond p/q just if its own ratio is better, so each pass improves the
// ratio, and there are finitely many.
func (w *watcher) measureRatio() {
	for {
		previous := w.result.Interval
		w.replay()
		if w.result.Interval == previous {
			return
		}
		w.result.Value = w.ratioOn(w.result.Interval)
		w.program = w.beyondRatio(w.result.Value)
		w.program.SetBound(cell.Decimal{})
	}
}

// ratioOn returns the share or the mean on a stored interval.
func (w *watcher) ratioOn(m *Match) *big.Rat {
	rows := w.lane.store.runs[m.run]
	count := int64(0)
	if w.question.Measure.Op() == ast.Share {
		bit := w.lane.reader.columns.Bit(w.question.Measure.Arg())
		for position := m.from; position <= m.to; position++ {
			if rows.bits(int(position))[bit] {
				count++
			}
		}
		return big.NewRat(count, m.to-m.from+1)
	}
	column := w.lane.reader.columns.Column(w.question.Measure.Arg().Head().Term, true)
	total := cell.Decimal{}
	for position := int(m.from); position <= int(m.to); position++ {
		if rows.bits(position)[column.HasValue] {
			total = total.Plus(rows.values(position)[column.Index].Number)
			count++
		}
	}
	return new(big.Rat).Quo(total.Rat(), big.NewRat(count, 1))
}
