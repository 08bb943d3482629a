package sweep

// before returns the part of lo..hi that a search meets before x, and from returns the rest.
func (e End) before(x, lo, hi Slot) (Slot, Slot) {
	if e == Latest {
		return x + 1, hi
	}
	return lo, x - 1
}

func (e End) from(x, lo, hi Slot) (Slot, Slot) {
	if e == Latest {
		return lo, x
	}
	return x, hi
}

// Find returns the start nearest to an end of lo..hi from which the formula holds up to the current
// row, or from which it fails if want is false. After a thinning, the earliest and the latest of all are still exact.
func (r *Run) Find(want bool, lo, hi Slot, end End) Slot {
	if want {
		return r.find(r.program.root, lo, hi, end)
	}
	return r.find(r.program.root.not(), lo, hi, end)
}

// narrow returns the part of lo..hi on which a cut, or its negation, holds.
func narrow(f ref, cut, lo, hi Slot) (Slot, Slot) {
	if f.positive() {
		return lo, min(hi, cut-1)
	}
	return max(lo, cut), hi
}

// find is Find for any subformula. It returns None if no start in the range satisfies that.
func (r *Run) find(f ref, lo, hi Slot, end End) Slot {
	if lo > hi {
		return None
	}
	id := f.id()
	n := &r.program.nodes[id]
	switch n.kind {
	case and:
		if n.uses > 1 && len(n.others) > 1 {
			return r.findShared(f, lo, hi, end)
		}
		return r.findConnective(f, lo, hi, end)
	case first, metBy, startedBy, starts:
		return r.members[n.index].find(f.positive(), lo, hi, end)
	case match:
		accepts := func(q *state) bool { return q.accepts }
		found, work := r.program.automata[n.index].find(r.groups[n.index], accepts, f.positive(), lo, hi, end)
		r.work += work
		return found
	case balance:
		// The sum from a start is the total less what came before, so the comparison is turned round.
		t := &r.tallies[n.source]
		relation := n.cmp
		if !f.positive() {
			relation = relation.Negated()
		}
		found, work := r.extents[n.index].find(t.before, relation.Mirrored(), whole(t.total-n.bound), lo, hi, end)
		r.work += work
		return found
	case weighs:
		if n.isUnbounded {
			return end.of(narrow(f, every, lo, hi))
		}
		a := &r.accounts[n.source]
		relation := n.cmp
		if !f.positive() {
			relation = relation.Negated()
		}
		found, work := a.tree.find(a.before, relation.Mirrored(), a.after.Minus(n.number), lo, hi, end)
		r.work += work
		return found
	case same:
		found, work := r.registers[n.index].find(f.positive(), lo, hi, end)
		r.work += work
		return found
	case finishedBy:
		if r.cuts[id] == stale {
			r.cuts[id] = max(0, r.find(n.operand, 0, r.Now(), Latest))
		}
	case notAfter:
		if r.cuts[id] == stale {
			// No start has an earlier one that satisfies the operand, up to the earliest that does itself.
			r.cuts[id] = every
			if earliest := r.find(n.operand, 0, r.Now(), Earliest); earliest != None {
				r.cuts[id] = earliest + 1
			}
		}
	}
	return end.of(narrow(f, r.cuts[id], lo, hi))
}

// findConnective searches a conjunction, or its negation. The first is a leapfrog join: each operand moves the candidate
// to its own nearest member, and no start that it passes over can satisfy all of them.
func (r *Run) findConnective(f ref, lo, hi Slot, end End) Slot {
	n := &r.program.nodes[f.id()]
	if !f.positive() { // Each operand that fails somewhere leaves less to search.
		found := None
		for _, c := range n.cuts {
			if x := end.of(narrow(c.not(), r.cuts[c.id()], lo, hi)); x != None {
				found = x
				lo, hi = end.before(x, lo, hi)
			}
		}
		for i := 0; i < len(n.others) && lo <= hi; i++ {
			if x := r.find(n.others[i].not(), lo, hi, end); x != None {
				found = x
				lo, hi = end.before(x, lo, hi)
			}
		}
		return found
	}
	for _, c := range n.cuts {
		lo, hi = narrow(c, r.cuts[c.id()], lo, hi)
	}
	// The operands take turns to move the candidate, until all agree.
	agreed := 0
	for i := 0; agreed < len(n.others) && lo <= hi; i++ {
		if i == len(n.others) {
			i = 0
			r.work++
		}
		x := r.find(n.others[i], lo, hi, end)
		if x == None {
			return None
		}
		agreed++
		if x != end.of(lo, hi) {
			agreed = 1
			lo, hi = end.from(x, lo, hi)
		}
	}
	return end.of(lo, hi)
}

// An answer is the result of the last search in a part that a let shares. Without it, forty
// doublings would take 2^40 searches.
type answer struct {
	now           int64
	lo, hi, found Slot
	end           End
}

// findShared is findConnective, unless the same was asked last at this row.
func (r *Run) findShared(f ref, lo, hi Slot, end End) Slot {
	a := r.answers[f]
	if a == nil {
		if r.answers == nil {
			r.answers = map[ref]*answer{}
		}
		a = &answer{now: -1}
		r.answers[f] = a
	}
	if *a != (answer{r.now, lo, hi, a.found, end}) {
		r.program.compiler.Budget.Spend(1)
		found := r.findConnective(f, lo, hi, end)
		*a = answer{r.now, lo, hi, found, end}
	}
	return a.found
}

// Culprit returns, where the formula fails from the first row, the latest start at which the operand of
// a failing [G] does. That may be one of several conjuncts. It is None if there is no such [G].
func (r *Run) Culprit() Slot {
	conjuncts := []ref{r.program.root}
	if n := &r.program.nodes[r.program.root.id()]; n.kind == and && r.program.root.positive() {
		conjuncts = n.cuts
	}
	found := None
	for _, c := range conjuncts {
		if r.program.nodes[c.id()].kind == somewhere && !c.positive() {
			found = max(found, r.cuts[c.id()]-1)
		}
	}
	return found
}
