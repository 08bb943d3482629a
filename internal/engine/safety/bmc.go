package safety

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// An unrolling has a copy of the netlist for each frame, as far as the questions so far have read it.
// The constants of the initial state are folded into the copies.
type unrolling struct {
	netlist *netlist
	solver  *sat.Solver
	frames  [][]sat.Lit // by variable
	clause  []sat.Lit
}

const notCopied sat.Lit = -1

func (u *unrolling) at(frame int, l sat.Lit) sat.Lit {
	v := l.Var()
	if u.frames[frame][v] == notCopied {
		u.frames[frame][v] = u.copy(frame, v)
	}
	return u.frames[frame][v] ^ l&1
}

func (u *unrolling) copy(frame int, v sat.Var) sat.Lit {
	u.netlist.budget.Spend(16)
	switch {
	case v == 0:
		return sat.False
	case u.netlist.isLatch[v] && frame > 0:
		return u.at(frame-1, u.netlist.next[v])
	case u.netlist.start[v] != sat.False:
		return u.netlist.start[v]&1 ^ 1
	case u.netlist.gates[v].inputs == nil:
		return u.solver.NewVar().Lit()
	}
	var cubes [2][]cube
	for sign := range cubes {
		for _, c := range u.netlist.gates[v].cubes[sign] {
			var copied cube
			if !slices.ContainsFunc(c, func(l sat.Lit) bool {
				l = u.at(frame, l)
				if l != sat.True {
					copied = append(copied, l)
				}
				return l == sat.False
			}) {
				cubes[sign] = append(cubes[sign], copied)
			}
		}
		cubes[sign] = irredundant(cubes[sign])
		switch own := cubes[sign]; {
		case len(own) == 0:
			return sat.False ^ sat.Lit(sign)
		case len(own[0]) == 0:
			return sat.True ^ sat.Lit(sign)
		case len(own) == 1 && len(own[0]) == 1:
			return own[0][0] ^ sat.Lit(sign)
		}
	}
	gate := u.solver.NewVar().Lit()
	for sign, own := range cubes {
		for _, c := range own {
			u.clause = c.negated(append(u.clause[:0], gate|sat.Lit(sign)))
			u.solver.Add(u.clause...)
		}
	}
	return gate
}

func newUnrolling(n *netlist) *unrolling { return &unrolling{netlist: n, solver: sat.New(n.budget, 1)} }

// addFrame adds one with its constraints.
func (u *unrolling) addFrame() {
	u.netlist.budget.Spend(64 + len(u.netlist.gates)/4)
	frame := budget.Make[sat.Lit](u.netlist.budget, len(u.netlist.gates))
	for v := range frame {
		frame[v] = notCopied
	}
	u.frames = append(u.frames, frame)
	for _, l := range u.netlist.constraints {
		u.solver.Add(u.at(len(u.frames)-1, l))
	}
}

// unroll is bounded model checking (Biere and others, 1999). It looks for a way to the bad state of
// more than known frames and at most so many, and tells safe of each number that has none.
func unroll(n *netlist, known, most int, safe func(frames int)) aig.Stimulus {
	u := newUnrolling(n)
	for frame := 0; frame < most; frame++ {
		u.addFrame()
		bad := u.at(frame, n.bad)
		if frame >= known && bad != sat.False && u.solver.Solve([]sat.Lit{bad}, nil) {
			return u.stimulus()
		}
		u.solver.Add(bad.Not())
		safe(frame + 1)
	}
	return nil
}

func (u *unrolling) stimulus() aig.Stimulus {
	s := make(aig.Stimulus, len(u.frames))
	for frame, lits := range u.frames {
		for v, l := range lits {
			if u.netlist.gates[v].inputs == nil && l != notCopied && u.solver.Value(l) {
				s[frame] = append(s[frame], u.netlist.nodes[v])
			}
		}
	}
	return s
}
