package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A problem is a domain, and perhaps a formula to violate, ready for the search.
type problem struct {
	budget   *budget.Budget
	machines []*machine
	compiled []rule
	goals    goals
	root     goalID
	recalled []spec.Kind // whose tokens are kept in the history
	// The largest times that a trigger rule compares with, from below and above.
	latestLower, latestUpper int64
	// finite is set if the search is sure to end.
	finite bool
}

// newProblem compiles the question. If relaxed, it leaves out whatever could
// keep the search from ending, which can only add plans.
func newProblem(b *budget.Budget, d *spec.Domain, violate *spec.Formula, relaxed bool) *problem {
	p := &problem{budget: b, latestLower: -1, latestUpper: -1, finite: true}
	for _, v := range d.Vars {
		p.machines = append(p.machines, newMachine(v))
	}
	count := 0
	for _, r := range d.Rules {
		compiled := rule{trigger: r.Trigger}
		for _, s := range r.Statements {
			b.Spend(16 * (len(s.Names) + len(s.Atoms)))
			parts := slices.DeleteFunc(split(d, r, s), func(part *part) bool { return relaxed && !part.finite })
			for _, part := range parts {
				part.id, count = count, count+1
				p.admit(part)
			}
			compiled.statements = append(compiled.statements, parts)
		}
		p.compiled = append(p.compiled, compiled)
	}
	if violate != nil {
		if p.root = p.goals.translate(violate, false); relaxed && !p.goals.finite() {
			p.goals = nil
		}
	}
	p.finite = p.finite && p.goals.finite()
	return p
}

func (p *problem) admit(part *part) {
	p.finite = p.finite && part.finite
	for i, n := range part.names {
		if part.looksBack && i > 0 && !slices.Contains(p.recalled, n.Kind) {
			p.recalled = append(p.recalled, n.Kind)
		}
		for _, w := range n.windows {
			if part.triggered {
				p.latestLower, p.latestUpper = max(p.latestLower, w.least()), max(p.latestUpper, w.most())
			}
		}
	}
}

// A node is a situation with the clock values at which its next instant can come.
type node struct {
	*situation
	zone    zone.Zone
	parent  *node
	choice  int  // the number of the attempt at the parent that led here
	covered bool // by a larger zone that was found later
}

// A site holds the nodes of one situation, none of which includes another.
type site struct {
	situation
	nodes []*node
}

func (p *problem) newStepper() *stepper {
	return &stepper{problem: p, moves: make([]*move, len(p.machines)), truths: make([]truth, len(p.goals)), demands: make([]int, len(p.goals))}
}

// explore searches breadth first. It returns nil only if it has seen every state.
func (p *problem) explore() plan.Plan {
	first := &node{situation: &situation{values: slices.Repeat([]spec.ValueID{unstarted}, len(p.machines))}, zone: zone.AllZero(clockOf(spec.VarID(len(p.machines))))}
	sites, queue, count := map[string]*site{}, []*node{first}, 1
	var current, last *node
	var next successor
	s, choice := p.newStepper(), 0
	s.finish = func(a attempt) {
		if choice++; last == nil && s.isComplete(a) {
			last = &node{parent: current, choice: choice}
		}
		if last != nil || s.isLast() {
			return
		}
		s.describe(&next, a)
		z, ok := s.wait(&next, a.zone)
		if !ok {
			return
		}
		at := sites[string(next.key)]
		if at == nil {
			at = &site{situation: next.situation}
			sites[string(next.key)] = at
		}
		if n := at.add(p.budget, z); n != nil {
			n.parent, n.choice, count = current, choice, count+1
			p.budget.States(count)
			queue = budget.Append(p.budget, queue, n)
		}
	}
	for ; len(queue) > 0 && last == nil; queue = queue[1:] {
		if current, choice = queue[0], 0; !current.covered {
			s.from = current.situation
			s.variables(attempt{zone: current.zone}, 0)
		}
	}
	if last == nil {
		return nil
	}
	return p.witness(last)
}

// add returns a new node for the zone, unless an old one includes it.
func (at *site) add(b *budget.Budget, z zone.Zone) *node {
	b.Spend(len(at.nodes))
	for _, old := range slices.Backward(at.nodes) {
		if old.zone.Includes(z) {
			return nil
		}
	}
	n := &node{situation: &at.situation, zone: z}
	at.nodes = append(slices.DeleteFunc(at.nodes, func(old *node) bool {
		old.covered = z.Includes(old.zone)
		return old.covered
	}), n)
	return n
}
