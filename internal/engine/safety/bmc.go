package safety

import (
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

// notCopied stands in a frame for a variable that no question has read there.
const notCopied sat.Lit = -1

// at returns the solver's literal for one of the netlist in a frame.
func (u *unrolling) at(frame int, l sat.Lit) sat.Lit {
	v := l.Var()
	if u.frames[frame][v] == notCopied {
		u.frames[frame][v] = u.copy(frame, v)
	}
	return u.frames[frame][v] ^ l&1
}

// copy gives a variable its meaning in a frame. It makes a new one only if no constant or other literal will do.
func (u *unrolling) copy(frame int, v sat.Var) sat.Lit {
	n := u.netlist
	n.budget.Spend(16)
	switch {
	case v == 0:
		return sat.False
	case n.isLatch[v] && frame > 0:
		return u.at(frame-1, n.next[v])
	case n.start[v] == v.Lit():
		return sat.True
	case n.start[v] == v.Lit().Not():
		return sat.False
	case n.gates[v].inputs == nil:
		return u.solver.NewVar().Lit()
	}
	var cubes [2][]cube
	for sign := range cubes {
		for _, c := range n.gates[v].cubes[sign] {
			if copied, isPossible := u.copyCube(frame, c); isPossible {
				cubes[sign] = append(cubes[sign], copied)
			}
		}
		cubes[sign] = irredundant(cubes[sign])
		// The cubes of one sign are all the cases in which the gate has that value.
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

// copyCube leaves out the literals that are true. It stops at one that is false, so the others need no copies.
func (u *unrolling) copyCube(frame int, c cube) (copied cube, isPossible bool) {
	for _, l := range c {
		l = u.at(frame, l)
		if l == sat.False {
			return nil, false
		}
		if l != sat.True {
			copied = append(copied, l)
		}
	}
	return copied, true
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
		// That the bad state is not reached here helps with the later frames.
		u.solver.Add(bad.Not())
		safe(frame + 1)
	}
	return nil
}

// stimulus reads the inputs off the solver's model.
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
