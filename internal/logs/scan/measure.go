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

func (w *watcher) compileMeasure() (needsTime bool) {
	w.better, w.bestEnd = ast.Gt, sweep.Earliest
	if w.Kind == Min {
		w.better, w.bestEnd = ast.Lt, sweep.Latest
	}
	switch w.Measure.Op() {
	case ast.Duration:
		w.reader.clock.requireTime()
		w.isMonotone = true
		return true
	case ast.Sum:
		w.isMonotone = !slices.ContainsFunc(w.Measure.Args(), func(s *ast.Node) bool { return s.Head().Factor < 0 })
	case ast.Valued:
		h, isAlone := w.Measure.Alone()
		w.isMonotone = isAlone && !w.IsRatio()
		if isAlone && h.Aggregate == ast.Minimum { // It falls as the interval grows.
			w.bestEnd = !w.bestEnd
		}
	}
	switch {
	case w.IsRatio():
		w.waits, w.program = true, w.beyondRatio(new(big.Rat))
	case w.isMonotone:
		w.program = w.compiler.Measuring(w.Formula, w.Measure)
	default:
		w.program = w.compiler.Measuring(w.Formula, w.Measure).Beyond(w.better)
	}
	return false
}

// measure takes the intervals that end at the current row.
func (w *watcher) measure(r *run) {
	now, best := r.Now(), sweep.None
	if w.isMonotone {
		if from := r.Find(true, 0, now, w.bestEnd); from != sweep.None && w.improves(r, from) {
			best = from
		}
	} else {
		for from := r.Find(true, 0, now, sweep.Earliest); from != sweep.None; from = r.Find(true, from+1, now, sweep.Earliest) {
			w.budget.Spend(1)
			best, w.best = from, r.Measure(from)
			w.program.SetBound(w.best)
		}
	}
	if best != sweep.None {
		w.Interval = w.interval(r, best)
	}
}

// improves takes the value from a start for the best if it is better, and reports whether it is.
func (w *watcher) improves(r *run, from sweep.Slot) bool {
	if w.Measure.Op() == ast.Duration {
		duration := r.end.Minus(r.places[from].time)
		if w.Interval != nil && (w.Kind == Max && !w.longest.Less(duration) || w.Kind == Min && !duration.Less(w.longest)) {
			return false
		}
		w.longest = duration
		return true
	}
	value := r.Measure(from)
	if w.Interval != nil && !w.better.Holds(value.Compare(w.best)) {
		return false
	}
	w.best = value
	return true
}

func (w *watcher) extremeValue() *big.Rat {
	if w.Measure.Op() == ast.Duration {
		return w.longest.Rat()
	}
	return w.best.Rat()
}

// beyondRatio returns the program that measures by how much an interval is beyond a share or a mean p/q: that is q * sum - p * rows.
func (w *watcher) beyondRatio(ratio *big.Rat) *sweep.Program {
	if w.Measure.Op() == ast.Share {
		share := w.pool.Make(ast.Head{Op: ast.Share, Bound: int(ratio.Num().Int64()), Denominator: int(ratio.Denom().Int64())}, w.Measure.Arg())
		return w.compiler.Measuring(w.Formula, w.pool.AsSum(share)).Beyond(w.better)
	}
	p, q := cell.DecimalOf(new(big.Rat).SetInt(ratio.Num())), cell.DecimalOf(new(big.Rat).SetInt(ratio.Denom()))
	return w.compiler.MeasuringExcess(w.Formula, w.Measure.Arg().Head().Term, q, p.Negative()).Beyond(w.better)
}

// measureRatio is Dinkelbach's method. Each pass takes the interval that is furthest beyond the ratio of the last, until none is.
func (w *watcher) measureRatio() {
	for {
		previous := w.Interval
		w.replay()
		if w.Interval == previous {
			return
		}
		w.Value = w.ratioOn(w.Interval)
		w.program = w.beyondRatio(w.Value)
		w.program.SetBound(cell.Decimal{})
	}
}

func (w *watcher) ratioOn(m *Match) *big.Rat {
	rows, count := w.store.runs[m.run], int64(0)
	if w.Measure.Op() == ast.Share {
		bit := w.reader.Bit(w.Measure.Arg())
		for position := m.from; position <= m.to; position++ {
			if rows.bits(int(position))[bit] {
				count++
			}
		}
		return big.NewRat(count, m.to-m.from+1)
	}
	column, total := w.reader.Column(w.Measure.Arg().Head().Term, true), cell.Decimal{}
	for position := int(m.from); position <= int(m.to); position++ {
		if rows.bits(position)[column.HasValue] {
			total, count = total.Plus(rows.values(position)[column.Index].Number), count+1
		}
	}
	return new(big.Rat).Quo(total.Rat(), big.NewRat(count, 1))
}
