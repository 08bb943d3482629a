package spec

import "slices"

// A Group is some variables of a domain with their rules, as a domain of its own. If a
// formula is about them, it has that too.
type Group struct {
	Domain  *Domain
	Formula *Formula
}

// Split divides a domain into the groups of variables that no rule connects, nor the
// formula, which may be nil. Timelines may end at different times, so plans of the groups
// together are a plan of the domain, and the formula is true of it exactly if it is
// true of its own group's plan.
func (d *Domain) Split(f *Formula) (groups []Group) {
	// The groups are found by union-find.
	leader := make([]VarID, len(d.Vars))
	for v := range leader {
		leader[v] = VarID(v)
	}
	find := func(v VarID) VarID {
		for ; leader[v] != v; v = leader[v] {
			leader[v] = leader[leader[v]]
		}
		return v
	}
	for _, r := range d.Rules {
		for _, s := range r.Statements {
			for _, k := range s.Names {
				leader[find(k.Var)] = find(r.variable())
			}
		}
	}
	observed := d.observedBy(f)
	for _, v := range observed {
		leader[find(v)] = find(observed[0])
	}

	groupOf := map[VarID]int{}
	renamed := make([]VarID, len(d.Vars))
	for v, variable := range d.Vars {
		root := find(VarID(v))
		if _, begun := groupOf[root]; !begun {
			groupOf[root] = len(groups)
			groups = append(groups, Group{Domain: &Domain{Future: d.Future, Horizon: d.Horizon, EndsSooner: d.EndsSooner}})
		}
		g := groups[groupOf[root]]
		renamed[v] = VarID(len(g.Domain.Vars))
		g.Domain.Vars = append(g.Domain.Vars, variable)
	}
	rename := func(k Kind) Kind { return Kind{renamed[k.Var], k.Value} }
	for _, r := range d.Rules {
		g := groups[groupOf[find(r.variable())]]
		g.Domain.Rules = append(g.Domain.Rules, r.renamed(rename))
	}
	if f != nil {
		groups[groupOf[find(observed[0])]].Formula = f.renamed(rename, map[*Formula]*Formula{})
	}
	return groups
}

// variable returns one of the variables of a rule.
func (r Rule) variable() VarID { return r.Statements[0].Names[0].Var }

// observedBy returns the variables that the truth of a formula can depend on, and at least
// one. Every variable adds positions to the word, so F[2, 3] true depends on all. But a
// position with none of the formula's events is never what an until or an eventually
// looks for, nor what stops an until, if each of those needs an event.
func (d *Domain) observedBy(f *Formula) (observed []VarID) {
	seesAll := false
	f.Walk(func(g *Formula) {
		switch g.Op {
		case Event:
			observed = append(observed, g.Kind.Var)
		case Until, Eventually:
			_, known := g.Args[len(g.Args)-1].Needs(true)
			if known && g.Op == Until {
				_, known = g.Args[0].Needs(false)
			}
			seesAll = seesAll || !known
		}
	})
	if seesAll {
		for v := range d.Vars {
			observed = append(observed, VarID(v))
		}
	}
	if len(observed) == 0 {
		return []VarID{0}
	}
	return observed
}

func (r Rule) renamed(rename func(Kind) Kind) Rule {
	if r.Trigger != nil {
		r.Trigger = new(rename(*r.Trigger))
	}
	r.Statements = slices.Clone(r.Statements)
	for i, s := range r.Statements {
		r.Statements[i].Names = nil
		for _, k := range s.Names {
			r.Statements[i].Names = append(r.Statements[i].Names, rename(k))
		}
	}
	return r
}

func (f *Formula) renamed(rename func(Kind) Kind, done map[*Formula]*Formula) *Formula {
	if done[f] == nil {
		g := &Formula{Op: f.Op, In: f.In, Side: f.Side}
		if f.Op == Event {
			g.Kind = rename(f.Kind)
		}
		for _, arg := range f.Args {
			g.Args = append(g.Args, arg.renamed(rename, done))
		}
		done[f] = g
	}
	return done[f]
}
