// Package reference evaluates formulas by their definitions, for tests. It
// lists intervals and compares their end points; it has no automata, and it
// shares no construction with the engine.
package reference

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Path is a sequence of states.
type Path = []model.State

// A Setting says which paths surround an interval.
type Setting uint8

const (
	// Branching is the state-based semantics.
	Branching Setting = iota
	// Tree keeps the path before the interval.
	Tree
	// Word keeps the whole path.
	Word
)

// An Evaluator decides formulas on one model.
type Evaluator struct {
	Model   *model.Model
	Setting Setting
	// Horizon is how far a modality looks beyond an interval. On an acyclic model
	// or a finite word, a horizon of that size makes the answers exact.
	Horizon int
	// Where the model is a recording, an interval lasts from the begin of its first state to the end of its last.
	Begins, Ends []*big.Rat

	atoms
	// Most questions are about the same path as the one before.
	lastPath     Path
	lastSpelling string

	known map[question]bool
	pool  ast.Pool // for a repeated modality with one step taken
}

type question struct {
	formula  *ast.Node
	path     string
	from, to int
}

// Holds reports whether n is true of path[from..to].
func (e *Evaluator) Holds(n *ast.Node, path Path, from, to int) bool {
	path, from, to = e.forget(path, from, to)
	if !slices.Equal(path, e.lastPath) {
		e.lastPath, e.lastSpelling = slices.Clone(path), spell(path)
	}
	q := question{n, e.lastSpelling, from, to}
	if e.known == nil {
		e.known = map[question]bool{}
	}
	answer, ok := e.known[q]
	if !ok {
		answer = e.decide(n, path, from, to)
		e.known[q] = answer
	}
	return answer
}

func (e *Evaluator) decide(n *ast.Node, path Path, x, y int) bool {
	if value, ok := connective(n, func(arg *ast.Node) bool { return e.Holds(arg, path, x, y) }); ok {
		return value
	}
	if h := n.Head(); h.Op == ast.Diamond || h.Op == ast.Box {
		rest := e.pool.Modal(h.Op, h.Rel, h.Times-1, n.Arg())
		wanted := h.Op == ast.Diamond
		return e.some(h.Rel, 1, path, x, y, func(p Path, v, z int) bool { return e.Holds(rest, p, v, z) == wanted }) == wanted
	}
	if n.Op() == ast.Spelt {
		return e.Holds(n.Arg(), path, x, y)
	}
	if n.Op() == ast.Phase {
		return e.isPhase(n.Arg(), path, x, y)
	}
	return e.atom(n, path[x:y+1])
}

func connective(n *ast.Node, holds func(*ast.Node) bool) (value, ok bool) {
	switch args := n.Args(); n.Op() {
	case ast.True, ast.And:
		return !slices.ContainsFunc(args, func(arg *ast.Node) bool { return !holds(arg) }), true
	case ast.False, ast.Or:
		return slices.ContainsFunc(args, holds), true
	case ast.Not:
		return !holds(args[0]), true
	case ast.Implies:
		return !holds(args[0]) || holds(args[1]), true
	case ast.Iff:
		return holds(args[0]) == holds(args[1]), true
	}
	return false, false
}

// related is the table of the relations, from [x,y] to [v,z].
func related(r ast.Relation, x, y, v, z int) bool {
	switch r {
	case ast.A:
		return v == y
	case ast.Abar:
		return z == x
	case ast.B:
		return v == x && z < y
	case ast.Bbar:
		return v == x && y < z
	case ast.E:
		return x < v && z == y
	case ast.Ebar:
		return v < x && z == y
	case ast.D:
		return x < v && z < y
	case ast.Dbar:
		return v < x && y < z
	case ast.L:
		return y < v
	case ast.Lbar:
		return z < x
	case ast.O:
		return x < v && v < y && y < z
	case ast.Obar:
		return v < x && x < z && z < y
	case ast.Dp:
		return x <= v && z <= y && (v != x || z != y)
	case ast.G:
		return x <= v && z <= y
	}
	panic(fmt.Sprint("reference: relation ", r))
}

// some reports whether the relation, taken so many times, leads to an interval
// that passes the test.
func (e *Evaluator) some(r ast.Relation, times int, path Path, x, y int, test func(Path, int, int) bool) bool {
	if times == 0 {
		return test(path, x, y)
	}
	path, x, y = e.forget(path, x, y)
	lefts := []Path{path[:x]}
	rights := []Path{path[y+1:]}
	if e.Setting == Branching && ast.SetOf(r)&ast.Past != 0 {
		lefts = e.before(path[x], e.Horizon)
	}
	if e.Setting != Word && ast.SetOf(r)&ast.Future != 0 {
		rights = e.after(path[y], e.Horizon)
	}
	for _, left := range lefts {
		for _, right := range rights {
			whole, x, y := slices.Concat(left, path[x:y+1], right), len(left), len(left)+y-x
			for z := range min(len(whole), y+e.Horizon+1) {
				for v := range z + 1 {
					if related(r, x, y, v, z) && e.some(r, times-1, whole, v, z, test) {
						return true
					}
				}
			}
		}
	}
	return false
}

// Leads reports whether the relation, taken so many times, leads from
// path[x..y] to other[v..z].
func (e *Evaluator) Leads(r ast.Relation, times int, path Path, x, y int, other Path, v, z int) bool {
	other, v, z = e.forget(other, v, z)
	return e.some(r, times, path, x, y, func(p Path, from, to int) bool {
		p, from, to = e.forget(p, from, to)
		return from == v && to == z && slices.Equal(p, other)
	})
}

// forget drops the part of a path that an interval does not know.
func (e *Evaluator) forget(path Path, from, to int) (Path, int, int) {
	switch e.Setting {
	case Branching:
		return path[from : to+1], 0, to - from
	case Tree:
		return path[:to+1], from, to
	}
	return path, from, to
}

// after lists the longest paths, of at most n states, that follow a state.
func (e *Evaluator) after(s model.State, n int) (paths []Path) {
	if n == 0 || len(e.Model.Next(s)) == 0 {
		return []Path{nil}
	}
	for _, t := range e.Model.Next(s) {
		for _, rest := range e.after(t, n-1) {
			paths = append(paths, append(Path{t}, rest...))
		}
	}
	return paths
}

// before lists the longest paths, of at most n states, that precede a state.
func (e *Evaluator) before(s model.State, n int) (paths []Path) {
	for t := range model.State(e.Model.Len()) {
		if n > 0 && e.Model.HasEdge(t, s) {
			for _, rest := range e.before(t, n-1) {
				paths = append(paths, append(slices.Clone(rest), t))
			}
		}
	}
	if paths == nil {
		return []Path{nil}
	}
	return paths
}

// Traces lists the traces of at most the given length from some states,
// shortest first.
func Traces(m *model.Model, starts []model.State, length int) (traces []Path) {
	for _, s := range starts {
		traces = append(traces, Path{s})
	}
	for i := 0; i < len(traces) && len(traces[i]) < length; i++ {
		for _, t := range m.Next(traces[i][len(traces[i])-1]) {
			traces = append(traces, append(slices.Clone(traces[i]), t))
		}
	}
	return traces
}
