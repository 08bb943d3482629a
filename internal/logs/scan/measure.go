package scan

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// extreme is the search for the extreme of a measure. A least value is the greatest one of the negative.
type extreme struct {
	pool ast.Pool
	// sign times the sum of the program is what is to be made great.
	sign int64
	// isMonotone is set if no interval has a smaller sum, or duration, than a part of it.
	isMonotone bool
	best       cell.Time
}

func (w *watcher) isShare() bool { return w.Measure != nil && w.Measure.Op() == ast.Share }

func (w *watcher) compileMeasure() (needsTime bool) {
	w.sign = map[Kind]int64{Max: 1, Min: -1}[w.Kind]
	switch w.Measure.Op() {
	case ast.Duration:
		w.reader.requireTime()
		w.isMonotone = true
		return true
	case ast.Share:
		w.waits = true
		w.reader.Bit(w.Measure.Arg())
	default:
		w.isMonotone = !slices.ContainsFunc(w.Measure.Args(), func(s *ast.Node) bool { return s.Head().Min < 0 })
		if w.isMonotone {
			w.program = w.compiler.Measuring(w.Formula, w.Measure)
		} else {
			w.seek(w.Measure)
		}
	}
	return false
}

// seek makes the program look for ever better values of a sum.
func (w *watcher) seek(sum *ast.Node) {
	if w.sign < 0 {
		sum = w.pool.Negative(sum)
	}
	w.program = w.compiler.Exceeding(w.Formula, sum)
}

// measure takes the intervals that end at the current row.
func (w *watcher) measure(r *run) {
	now, best := r.Now(), sweep.None
	if w.isMonotone {
		from := r.Find(true, 0, now, w.sign < 0)
		if from == sweep.None {
			return
		}
		value := r.end.Minus(r.places[from].time)
		if w.Measure.Op() != ast.Duration {
			value = cell.Time{Whole: r.Sum(from)}
		}
		if w.Interval == nil || w.sign > 0 && w.best.Less(value) || w.sign < 0 && value.Less(w.best) {
			best, w.best = from, value
		}
	} else {
		for from := r.Find(true, 0, now, sweep.Earliest); from != sweep.None; from = r.Find(true, from+1, now, sweep.Earliest) {
			w.budget.Spend(1)
			best, w.best = from, cell.Time{Whole: w.sign * r.Sum(from)}
			w.program.Raise(r.Sum(from))
		}
	}
	if best != sweep.None {
		w.Interval = w.interval(r, best)
	}
}

// measureShare is Dinkelbach's method. An interval has a share above p/q just if q * count - p * len is
// positive on it, so each pass takes the interval with most of that, until there is none.
func (w *watcher) measureShare() {
	bit, share := w.reader.Bit(w.Measure.Arg()), big.NewRat(-w.sign, 1)
	if w.sign < 0 {
		share.SetInt64(2)
	}
	for {
		previous := w.Interval
		w.seek(w.pool.AsSum(w.pool.Make(ast.Head{Op: ast.Share, Min: int(share.Num().Int64()), Max: int(share.Denom().Int64())}, w.Measure.Arg())))
		w.program.Raise(0)
		w.replay()
		if w.Interval == previous {
			return
		}
		count, m := int64(0), w.Interval
		for position := m.from; position <= m.to; position++ {
			if w.store.runs[m.run].bits(int(position))[bit] {
				count++
			}
		}
		share = big.NewRat(count, m.to-m.from+1)
		w.Value = share
	}
}
