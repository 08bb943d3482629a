package explain

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Witness prefers short intervals, and those on the path in hand. A relation of two steps is followed by
// finding first an interval from which the second step succeeds.
func (e *explainer) Witness(r ast.Relation, times int, n *ast.Node, iv Interval) Interval {
	diamond := func(r ast.Relation, times int, n *ast.Node) *ast.Node { return e.pool.Modal(ast.Diamond, r, times, n) }
	route, derived := r.Route()
	var found bool
	switch {
	case r == ast.B:
		iv.To, found = e.earliestEnd(e.term(n), iv.Path, iv.From, iv.From, iv.To-times)
	case r == ast.E:
		iv.From, found = e.latestStart(e.term(n), iv.Path, iv.From+times, iv.To, iv.To)
	case r == ast.D:
		return e.Witness(ast.E, times, n, e.Witness(ast.B, times, diamond(ast.E, times, n), iv))
	case r == ast.G:
		// This finds the earliest end of any such subinterval, and then the latest start for that.
		iv.To, _ = e.earliestEnd(e.term(diamond(ast.G, 1, n)), iv.Path, iv.From, iv.From, iv.To)
		iv.From, found = e.latestStart(e.term(n), iv.Path, iv.From, iv.To, iv.To)
	case times > 1:
		return e.Witness(r, times-1, n, e.Witness(r, 1, diamond(r, times-1, n), iv))
	case r == ast.Dp:
		if shorter := (Interval{iv.Path, iv.From, iv.To - 1}); e.Holds(diamond(ast.G, 1, n), shorter) {
			return e.Witness(ast.G, 1, n, shorter)
		}
		return e.Witness(ast.E, 1, n, iv)
	case derived:
		between := diamond(route.Inner, 1, n)
		if route.Long {
			between = e.pool.Apply(ast.And, e.pool.Length(ast.Gt, 1), between)
		}
		return e.Witness(route.Inner, 1, n, e.Witness(route.Outer, 1, between, iv))
	case r == ast.A:
		return e.forward(e.term(n), Interval{iv.Path, iv.To, iv.To}, iv.To)
	case r == ast.Bbar:
		return e.forward(e.term(n), iv, iv.To+1)
	case r == ast.Abar:
		return e.backward(e.term(n), Interval{iv.Path, iv.From, iv.From}, iv.From)
	case r == ast.Ebar:
		return e.backward(e.term(n), iv, iv.From-1)
	}
	if !found {
		panic("explain: a modality that holds has no witness")
	}
	return iv
}

// earliestEnd finds the first position from low to high at which t, started at
// from, accepts.
func (e *explainer) earliestEnd(t term.Term, id PathID, from, low, high int) (int, bool) {
	path := e.lift(id)
	for at := from; at <= high && t != term.False; at++ {
		t = e.run(t, path[at:at+1])
		if at >= low && e.builder.Accepts(t) {
			return at, true
		}
	}
	return 0, false
}

// latestStart finds the last position from low to high from which t accepts at
// to. Runs that meet are merged, so one pass is enough.
func (e *explainer) latestStart(t term.Term, id PathID, low, high, to int) (int, bool) {
	type attempt struct {
		term  term.Term
		start int
	}
	var attempts []attempt // latest first
	path := e.lift(id)
	seen := map[term.Term]bool{}
	for at := low; at <= to; at++ {
		if at <= high {
			attempts = slices.Insert(attempts, 0, attempt{t, at})
		}
		clear(seen)
		alive := attempts[:0]
		for _, a := range attempts {
			a.term = e.run(a.term, path[at:at+1])
			if a.term != term.False && !seen[a.term] {
				seen[a.term] = true
				alive = append(alive, a)
			}
		}
		attempts = alive
	}
	for _, a := range attempts {
		if e.builder.Accepts(a.term) {
			return a.start, true
		}
	}
	return 0, false
}

// forward extends an interval until t accepts it, at position low or later.
func (e *explainer) forward(t term.Term, iv Interval, low int) Interval {
	path := e.lift(iv.Path)
	if end, ok := e.earliestEnd(t, iv.Path, iv.From, low, len(path)-1); ok {
		return Interval{iv.Path, iv.From, end}
	}
	t = e.run(t, path[iv.From:iv.To+1])
	longer := slices.Concat(e.result.Paths[iv.Path][:iv.To+1], e.backend.Extend(t, path[iv.To]))
	if e.result.Cycle > 0 { // there is only one way to go on
		e.result.Paths[iv.Path] = longer
		return Interval{iv.Path, iv.From, len(longer) - 1}
	}
	return Interval{e.branch(longer), iv.From, len(longer) - 1}
}

// backward extends an interval to the left until t accepts it, from position
// high or earlier.
func (e *explainer) backward(t term.Term, iv Interval, high int) Interval {
	if start, ok := e.latestStart(t, iv.Path, 0, high, iv.To); ok {
		return Interval{iv.Path, start, iv.To}
	}
	// Only a branching past gets here.
	rest := e.lift(iv.Path)[iv.From : iv.To+1]
	earlier := e.backend.Precede(t, rest[0], func(t term.Term) bool { return e.builder.Accepts(e.run(t, rest)) })
	longer := slices.Concat(earlier, e.result.Paths[iv.Path][iv.From:iv.To+1])
	return Interval{e.branch(longer), 0, len(longer) - 1}
}

// branch adds a path to the explanation.
func (e *explainer) branch(path []model.State) PathID {
	e.result.Paths = append(e.result.Paths, path)
	return PathID(len(e.result.Paths) - 1)
}
