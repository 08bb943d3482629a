package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A part is a piece of a statement that is independent of the rest once the
// trigger is fixed. In a trigger rule its name 0 is the trigger.
type part struct {
	id        int
	names     []name
	links     []link
	triggered bool
	// looksBack is set if one of its tokens may start before the trigger.
	looksBack bool
	policy    policy
	capacity  int // of batches
	// finite is set if only boundedly many obligations of the part are ever open.
	finite bool
}

// A policy says how several open obligations of one part are kept few.
type policy uint8

const (
	keepAll    policy = iota
	keepNewest        // nothing refers to the trigger, so a later obligation implies an earlier
	batch             // one link leads from the trigger to the one other name
)

// A name is a token to be found.
type name struct {
	spec.Kind
	windows [2]window // on the times of its start and its end
	watched [2]bool   // whether anything depends on each
}

// The two ends of a token.
const (
	start = iota
	end
)

// An event is an end of a named token.
type event struct {
	name spec.NameID
	side int
}

// A link says that one event comes after another, with a delay in a window.
type link struct {
	from, to event
	window
}

// A rule is a list of statements, each a list of parts.
type rule struct {
	trigger    *spec.Kind
	statements [][]*part
}

// split divides a statement into parts.
func split(d *spec.Domain, r spec.Rule, s spec.Statement) (parts []*part) {
	triggered := r.Trigger != nil
	isTrigger := func(t spec.Term) bool { return triggered && t.Name == 0 }
	leader := make([]spec.NameID, len(s.Names))
	for n := range leader {
		leader[n] = spec.NameID(n)
	}
	var find func(n spec.NameID) spec.NameID
	find = func(n spec.NameID) spec.NameID {
		if leader[n] != n {
			leader[n] = find(leader[n])
		}
		return leader[n]
	}
	for _, a := range s.Atoms {
		if a.IsInterval() && !isTrigger(a.Left) && !isTrigger(a.Right) {
			leader[find(a.Left.Name)] = find(a.Right.Name)
		}
	}
	partOf, local := map[spec.NameID]*part{}, make([]spec.NameID, len(s.Names))
	add := func(p *part, n int) {
		local[n], p.names = spec.NameID(len(p.names)), append(p.names, name{Kind: s.Names[n], windows: [2]window{anyTime, anyTime}})
	}
	for n := range s.Names {
		group := find(spec.NameID(n))
		if partOf[group] == nil {
			partOf[group] = &part{triggered: triggered}
			if parts = append(parts, partOf[group]); triggered && n > 0 {
				add(partOf[group], 0)
			}
		}
		add(partOf[group], n)
	}
	eventOf := func(t spec.Term) event { return event{local[t.Name], int(t.Side - spec.Start)} }
	for _, a := range s.Atoms {
		owner := a.Left
		if owner.Side == spec.Constant || isTrigger(owner) && a.Right.Side != spec.Constant {
			owner = a.Right
		}
		partOf[find(owner.Name)].constrain(a, eventOf)
	}
	for _, p := range parts {
		p.classify(d)
	}
	return parts
}

func (p *part) constrain(a spec.Atom, eventOf func(spec.Term) event) {
	watch := func(t spec.Term, w window) event {
		e := eventOf(t)
		n := &p.names[e.name]
		n.watched[e.side], n.windows[e.side] = true, n.windows[e.side].intersect(w)
		return e
	}
	switch {
	case a.IsInterval():
		p.links = append(p.links, link{watch(a.Right, anyTime), watch(a.Left, anyTime), windowOf(a.In, 0)})
	case a.Right.Side == spec.Constant:
		watch(a.Left, windowOf(a.In, a.Right.Time))
	default: // t - x in I bounds x as I bounds -x, shifted by t
		w := windowOf(a.In, -a.Left.Time)
		watch(a.Right, window{low: w.high, high: w.low})
	}
}

func (p *part) classify(d *spec.Domain) {
	touchesTrigger := slices.ContainsFunc(p.links, func(l link) bool { return l.from.name == 0 || l.to.name == 0 })
	p.looksBack = p.triggered && !d.Future && !p.followsTrigger()
	switch {
	case !p.triggered || len(p.names) == 1:
		p.finite = true
	case p.looksBack:
	case !touchesTrigger:
		p.policy, p.finite = keepNewest, true
	case len(p.links) > 1:
	case p.links[0].to.name == 0: // its clocks last no longer than the trigger
		p.finite = true
	default:
		triggers := rate{1, d.Value(p.names[0].Kind).Duration.Low}
		p.policy, p.capacity = batch, p.links[0].capacityAt(triggers)
		p.finite = p.links[0].capacity() != unlimited || triggers.gap > 0
	}
}

// followsTrigger reports whether the links force every token to start no
// earlier than the trigger, so that the two semantics agree.
func (p *part) followsTrigger() bool {
	after := map[event]bool{{0, start}: true}
	for range 2 * len(p.names) {
		for _, l := range p.links {
			after[l.to] = after[l.to] || after[l.from] || after[event{l.from.name, start}]
		}
	}
	for n := range p.names {
		if !after[event{spec.NameID(n), start}] {
			return false
		}
	}
	return true
}

// deadline returns the latest time of the next event of a name that has come
// so far.
func (n name) deadline(p progress) zone.Bound {
	switch p {
	case pending:
		return min(n.windows[start].high, n.windows[end].high)
	case running:
		return n.windows[end].high
	}
	return zone.Unbounded
}
