package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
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
	// signed holds the atoms whose two events may come in either order. A part that has some
	// stands for several, which directions makes.
	signed []signedLink
	// needsHistory is set if it may use a token that is not running when the trigger starts.
	needsHistory bool
	policy       policy
	capacity     int // of batches
	class        Class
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
	kind      spec.Kind
	windows   [2]window // on the times of its start and its end
	watched   [2]bool   // whether anything depends on each
	mayBePast bool      // whether it may start before the trigger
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
	window   window
}

// A signedLink is an atom as the link forwards and the link backwards, of which one must hold.
type signedLink [2]link

// A statement needs one of the directions of each of its parts.
type statement [][]*part

// A rule needs one of its statements.
type rule struct {
	trigger    *spec.Kind
	statements []statement
}

// split divides a statement into parts.
func split(r spec.Rule, s spec.Statement) (parts []*part) {
	triggered := r.Trigger != nil
	isTrigger := func(t spec.Term) bool { return triggered && t.Name == 0 }
	// Names that an atom joins are in one part, which union-find works out.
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
	partOf := map[spec.NameID]*part{}
	local := make([]spec.NameID, len(s.Names)) // the number of each name in its part
	add := func(p *part, n int) {
		local[n] = spec.NameID(len(p.names))
		p.names = append(p.names, name{kind: s.Names[n], windows: [2]window{anyTime, anyTime}})
	}
	for n := range s.Names {
		group := find(spec.NameID(n))
		if partOf[group] == nil {
			partOf[group] = &part{triggered: triggered}
			parts = append(parts, partOf[group])
			if triggered && n > 0 {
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
	return parts
}

// constrain adds an atom: as a link if it is between two events, and else as a window on one.
func (p *part) constrain(a spec.Atom, eventOf func(spec.Term) event) {
	watch := func(t spec.Term, w window) event {
		e := eventOf(t)
		n := &p.names[e.name]
		n.watched[e.side] = true
		n.windows[e.side] = n.windows[e.side].intersect(w)
		return e
	}
	switch {
	case a.IsInterval():
		right := watch(a.Right, anyTime)
		left := watch(a.Left, anyTime)
		forwards := link{right, left, windowOf(a.In, 0).intersect(anyTime)}
		backwards := link{left, right, windowOf(a.In.Negated(), 0).intersect(anyTime)}
		if a.In.Low >= 0 {
			p.links = append(p.links, forwards)
		} else if a.In.High <= 0 {
			p.links = append(p.links, backwards)
		} else {
			p.signed = append(p.signed, signedLink{forwards, backwards})
		}
	case a.Right.Side == spec.Constant:
		watch(a.Left, windowOf(a.In, a.Right.Time))
	default: // t - x in I bounds x as I bounds -x, shifted by t
		w := windowOf(a.In, -a.Left.Time)
		watch(a.Right, window{low: w.high, high: w.low})
	}
}

// directions returns a classified part for each way to direct the signed links.
func (p *part) directions(b *budget.Budget, d *spec.Domain) (parts []*part) {
	b.Spend(16 * (len(p.names) + len(p.links)))
	own := *p
	if len(p.signed) == 0 {
		own.names = slices.Clone(p.names)
		own.classify(d)
		return []*part{&own}
	}
	for _, l := range p.signed[0] {
		own.links = append(slices.Clip(p.links), l)
		own.signed = p.signed[1:]
		parts = append(parts, own.directions(b, d)...)
	}
	return parts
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
