package sweep

import "slices"

// Floor returns a slot before which no start can satisfy the formula at any later row.
func (r *Run) Floor() Slot { return r.floor(r.program.root, 0, floorDepth) }

// floorDepth bounds how far floor looks into a formula. It is asked at every row, and lets could make a deeper walk
// exponential. A floor that is too low only delays a report.
const floorDepth = 4

// floor returns a slot, from lo on, such that the starts from lo up to it fail f at every later row.
func (r *Run) floor(f ref, lo Slot, depth int) Slot {
	n := &r.program.nodes[f.id()]
	now := r.Now()
	found := lo
	switch n.kind {
	case never:
		if f == falsehood {
			found = None
		}
	case lacks, has, lasts, grown, somewhere, contains, atLeast:
		if f.positive() {
			return lo
		}
		found = max(lo, r.cuts[f.id()])
		if n.kind == atLeast {
			t := &r.tallies[n.source]
			gain := r.program.counters[n.source].perRow
			for found <= now && t.from(found)+gain >= n.bound {
				found++
			}
		}
		for n.kind == lasts && found <= now && !r.NotBefore.Minus(r.begins[found]).Less(n.span) {
			found++
		}
	case first, metBy:
		found = r.members[n.index].find(f.positive(), lo, now, Earliest)
	case startedBy, starts: // The one set only grows, and the other only shrinks.
		if f.positive() == (n.kind == starts) {
			found = r.members[n.index].find(f.positive(), lo, now, Earliest)
		}
	case match:
		test := func(q *state) bool { return q.mayAccept }
		if !f.positive() {
			test = func(q *state) bool { return !q.mayReject }
		}
		found, _ = r.program.automata[n.index].find(r.groups[n.index], test, f.positive(), lo, now, Earliest)
	case and:
		if depth > 0 {
			found = r.floorOfConnective(f, lo, depth-1)
		}
	}
	if found == None {
		return now + 1
	}
	return found
}

// floorOfConnective uses that a conjunction has failed for good where any operand has, and a disjunction where all have.
func (r *Run) floorOfConnective(f ref, lo Slot, depth int) Slot {
	n := &r.program.nodes[f.id()]
	least := r.Now() + 1
	for _, operands := range [...][]ref{n.cuts, n.others} {
		for _, operand := range operands {
			if f.positive() {
				lo = r.floor(operand, lo, depth)
			} else {
				least = min(least, r.floor(operand.not(), lo, depth))
			}
		}
	}
	if f.positive() {
		return lo
	}
	return least
}

// isBounded reports whether a formula fails on all intervals beyond some length or duration, in a way that floor sees.
func (p *Program) isBounded(f ref, depth int) bool {
	switch n := &p.nodes[f.id()]; n.kind {
	case never:
		return f == falsehood
	case lasts:
		return !f.positive()
	case atLeast:
		return !f.positive() && p.counters[n.source].perRow > 0
	case match:
		return f.positive() && p.automata[n.index].isFinite
	case and:
		operands := slices.Concat(n.cuts, n.others)
		if f.positive() {
			return depth > 0 && slices.ContainsFunc(operands, func(g ref) bool { return p.isBounded(g, depth-1) })
		}
		return depth > 0 && !slices.ContainsFunc(operands, func(g ref) bool { return !p.isBounded(g.not(), depth-1) })
	}
	return false
}

// IsSpent reports whether a run that starts afresh would find the same intervals as this one at all later rows.
// No search may start before lo.
func (r *Run) IsSpent(lo Slot) bool { return r.isDead(r.program.root, lo) && r.forgetsPast() }

// IsSpentForCheck is IsSpent for whether the formula holds from the first row, as it has so far. Only a
// conjunction of [G] can be so.
func (r *Run) IsSpentForCheck() bool {
	conjuncts := []ref{r.program.root}
	if n := &r.program.nodes[r.program.root.id()]; n.kind == and && r.program.root.positive() {
		conjuncts = slices.Concat(n.cuts, n.others)
	}
	for _, c := range conjuncts {
		if n := &r.program.nodes[c.id()]; n.kind != somewhere || c.positive() || !r.isDead(n.operand, 0) {
			return false
		}
	}
	return r.forgetsPast()
}

// isDead reports whether all starts so far, from lo on, fail a formula at every later row.
func (r *Run) isDead(f ref, lo Slot) bool { return r.floor(f, lo, floorDepth) > r.Now() }

// forgetsPast reports whether nothing that looks back from a later start can see the rows so far.
func (r *Run) forgetsPast() bool {
	for id := range r.program.nodes {
		n := &r.program.nodes[id]
		if n.kind == head || (n.kind == metBy || n.kind == notAfter) && !r.isDead(n.operand, 0) {
			return false
		}
	}
	for _, s := range r.scouts {
		s.run.NotBefore = r.NotBefore
		if !s.run.forgetsPast() {
			return false
		}
	}
	return true
}
