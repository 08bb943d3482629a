package partial

import (
	"github.com/hs2nfa/hs2nfa/internal/timeline/gap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A token is one that the plan has, if its literal is true. Two may turn out to be the same.
type token struct {
	kind       spec.Kind
	present    solver.Literal
	start, end zone.Point
	// rank rises along the timeline. It is the start, unless tokens can share an instant.
	rank     zone.Point
	askedBy  *token // whose rules ask for this one, if any
	expanded bool
	isLikely bool             // to be present, as no other kind could fill a gap
	links    map[*token]*link // from the tokens that may come before it
	twins    []twin
	// covered implies that the token is absent or the same as an expanded one. It is
	// solver.True if it has to be made anew.
	covered solver.Literal
	// previous holds a token of each constrained value, present if it is the last
	// constrained one before this. It is filled when it is needed.
	previous []*token
}

// A twin is another token of the same kind, with the literal which says that the two are one.
type twin struct {
	token *token
	same  solver.Literal
}

func (t *token) at(side spec.Side) zone.Point {
	if side == spec.Start {
		return t.start
	}
	return t.end
}

// A link says, if its literal is true, that one token comes before another, and that the
// gap between them is a walk of a graph. At first only the hull of the lengths is required.
type link struct {
	from, to *token
	holds    solver.Literal
	graph    *gap.Graph
	holes    int  // how many holes in the hull have been excluded
	counted  bool // whether its length is found by arithmetic instead
	// direct is the link which says that only free tokens lie between the two.
	direct *link
}

// A timeline holds the tokens of one variable.
type timeline struct {
	origin         *token // stands for the start of the timeline
	tokens         []*token
	anyWalk        *gap.Graph // whose fillers are all values
	freeWalk       *gap.Graph // whose fillers are the free ones; the same graph, if all values are free
	sharesInstants bool       // some value may take no time
	// resources are those of the first tokens, of which declared is the number.
	resources []solver.Resource
	declared  int
	// first, unless nil, has the presence and the rank of the first constrained token.
	first *token
}

func (p *planner) newTimeline(v spec.VarID) *timeline {
	variable := p.domain.Vars[v]
	line := &timeline{
		origin:  &token{kind: spec.Kind{Var: v, Value: gap.Start}},
		anyWalk: gap.New(p.budget, variable, func(spec.ValueID) bool { return true }),
	}
	line.freeWalk = line.anyWalk
	isFree := func(id spec.ValueID) bool { return !p.constrained[spec.Kind{Var: v, Value: id}] }
	for id, value := range variable.Values {
		line.sharesInstants = line.sharesInstants || value.Duration.HasZero()
		if !isFree(spec.ValueID(id)) && line.freeWalk == line.anyWalk {
			line.freeWalk = gap.New(p.budget, variable, isFree)
		}
	}
	return line
}

// newToken adds a token. If it and another of its variable are both present, one comes before
// the other or they are the same.
func (p *planner) newToken(k spec.Kind, present solver.Literal, askedBy *token) *token {
	line := p.timelines[k.Var]
	t := &token{
		kind:     k,
		present:  present,
		start:    p.solver.Point(),
		end:      p.solver.Point(),
		askedBy:  askedBy,
		expanded: !p.constrained[k],
		links:    map[*token]*link{},
	}
	t.rank = t.start
	if line.sharesInstants {
		t.rank = p.solver.Point()
	}
	p.solver.Imply(solver.True, zone.Within(t.end, t.start, p.domain.Value(k).Duration)...)
	p.solver.Imply(present, zone.Within(t.end, zone.Origin, p.domain.Times())...)
	t.links[line.origin] = p.newLink(line.origin, t, present, line.anyWalk)
	for _, other := range line.tokens {
		options := []solver.Literal{present.Not(), other.present.Not(), p.order(t, other), p.order(other, t)}
		if other.kind == k {
			options = append(options, p.identify(t, other))
		}
		p.solver.Add(options...)
	}
	line.tokens = append(line.tokens, t)
	p.tokens = append(p.tokens, t)
	p.keepBetweenExtremes(t)
	p.keepAfterFirst(t)
	return t
}

// order returns the literal which says that one token comes before another.
func (p *planner) order(from, to *token) solver.Literal {
	line := p.timelines[to.kind.Var]
	l := p.newLink(from, to, p.solver.Literal(), line.anyWalk)
	to.links[from] = l
	if line.sharesInstants {
		p.solver.Imply(l.holds, zone.Within(to.rank, from.rank, spec.Positive)...)
	}
	return l.holds
}

// newLink returns a link, and requires the hull of its lengths where it holds.
func (p *planner) newLink(from, to *token, holds solver.Literal, graph *gap.Graph) *link {
	if hull, joined := graph.Hull(from.kind.Value, to.kind.Value); joined {
		p.solver.Imply(holds, zone.Within(to.start, from.end, hull)...)
	} else {
		p.solver.Add(holds.Not())
	}
	l := &link{from: from, to: to, holds: holds, graph: graph}
	if graph == p.timelines[to.kind.Var].freeWalk {
		l.direct = l
	}
	return l
}

// identify returns the literal which says that two tokens are present and the same.
func (p *planner) identify(a, b *token) solver.Literal {
	same := p.within(a.start, b.start, spec.Zero)
	p.solver.Imply(same, zone.Within(a.end, b.end, spec.Zero)...)
	if a.rank != a.start {
		p.solver.Imply(same, zone.Within(a.rank, b.rank, spec.Zero)...)
	}
	p.solver.Add(same.Not(), a.present)
	p.solver.Add(same.Not(), b.present)
	a.twins = append(a.twins, twin{b, same})
	b.twins = append(b.twins, twin{a, same})
	return same
}
