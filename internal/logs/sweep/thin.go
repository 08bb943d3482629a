package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/heap"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// Two starts are equivalent if no subformula that matters can tell them apart at any later row. Of each
// class only the earliest and the latest start are kept: they answer every search, and one of them
// serves <E> or <Ebar> as a witness wherever another member would.
//
// For first(p) & len >= 100, the last 99 starts are all different. The older ones fall into two
// classes, with and without p, and four of them are kept.

// scratch holds the classes during a thinning. Two slots are in one class if they have the same
// colour, and lie in one segment. A boundary cuts the slots into segments in one step, which suits a
// property that is monotone in the start, such as a length. Colours serve all other properties.
type scratch struct {
	colours    []int32
	palette    int     // the number of colours
	boundaries []bool  // before each slot
	table      []int32 // by colour
	keep       []bool  // by slot
	before     []Slot  // by slot: how many are kept before it
	slots      []Slot  // those that are kept
	refined    []Slot  // by node, the slot from which it has been taken into account
}

// resized returns n zeros, in the memory of s if that is enough.
func resized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// reset puts all slots into one class.
func (s *scratch) reset(slots, nodes int) {
	s.colours = resized(s.colours, slots)
	s.palette = 1
	s.boundaries = resized(s.boundaries, slots+1)
	s.keep = resized(s.keep, slots)
	s.refined = resized(s.refined, nodes)
	for id := range s.refined {
		s.refined[id] = every
	}
}

// IsCrowded reports whether it is time to thin the run, which is one of so many. That is when it has
// outgrown what it kept last time, or when its searches have cost more than a thinning would.
func (r *Run) IsCrowded(runs int) bool {
	// The runs share the spare slots, but each keeps some, or a log with many keys would be thinned at every row.
	const mostSharing = 128
	tuning := &r.program.compiler.Tuning
	slots := len(r.Positions)
	excess := slots - tuning.Growth*r.kept
	hasGrown := excess > 0 && excess*min(runs, mostSharing) > tuning.SpareSlots
	return hasGrown || r.work > 4*slots+tuning.SpareSlots/8
}

// Thin drops starts, and returns the old slots of those that it keeps. Later searches must not
// start before lo. All starts from the slot whole on are kept. The next call must be to Advance.
func (r *Run) Thin(lo, whole Slot) (kept []Slot) {
	r.settle()
	s := &r.program.scratch
	n := len(r.Positions)
	r.program.compiler.Budget.Spend(1 + (n+r.work)/16)
	r.program.compiler.Budget.Reserve(64 * n)
	s.reset(n, len(r.program.nodes))
	s.boundaries[lo] = true
	r.refine(r.program.root, lo)
	for id, n := range r.program.nodes {
		// What looks back matters to the starts that are yet to come, even if it does to none so far.
		if n.kind == metBy || n.kind == notAfter {
			r.refine(n.operand, 0)
			r.refine(ref(2*id), r.Now())
		}
	}
	for id, n := range r.program.nodes {
		if n.kind == grown {
			r.windows[n.index].forget(r.positionOf(s.refined[id]))
		}
	}
	if r.program.gauge.isWindow {
		r.gauged.forget(r.positionOf(r.Floor()))
	}
	if pin := r.SlotAt(r.Pin); r.Pin >= 0 && int(pin) < n {
		s.boundaries[pin] = true
		s.boundaries[pin+1] = true
	}
	for _, end := range []End{Earliest, Latest} {
		s.eachNewClass(0, end, func(slot Slot) { s.keep[slot] = true })
	}
	s.slots = s.slots[:0]
	s.before = resized(s.before, n+1)
	for slot, isKept := range s.keep {
		if isKept || Slot(slot) >= whole {
			s.slots = append(s.slots, Slot(slot))
		}
		s.before[slot+1] = Slot(len(s.slots))
	}
	r.renumber()
	r.kept = len(s.slots)
	r.work = 0
	r.answers = nil
	return s.slots
}

// refine splits the classes, from a slot on, by all that the future of a subformula depends on.
func (r *Run) refine(f ref, lo Slot) {
	s := &r.program.scratch
	id := f.id()
	now := r.Now()
	if lo >= s.refined[id] || lo > now {
		return
	}
	s.refined[id] = lo
	n := &r.program.nodes[id]
	cut := r.cuts[id]
	switch n.kind {
	case lacks, has, head:
		s.boundaries[cut] = true
	case atLeast:
		splitAtChanges(s, r.tallies[n.source].before, max(lo, cut))
	case lasts:
		splitAtChanges(s, r.begins, max(lo, cut))
	case somewhere, contains:
		s.boundaries[cut] = true
		r.refineByWitnesses(n.operand, max(lo, cut), Latest)
	case finishedBy:
		r.refineByWitnesses(n.operand, lo, Latest)
	case notAfter:
		r.refineByWitnesses(n.operand, 0, Earliest)
	case first:
		s.splitBy(&r.members[n.index], lo)
	case metBy:
		s.splitBy(&r.members[n.index], lo)
		r.refine(n.operand, 0)
	case startedBy:
		s.splitBy(&r.members[n.index], lo)
		r.refine(n.operand, lo)
	case starts:
		splitByValue(s, lo, func(slot Slot) int64 { return max(r.now, r.lastEnds[n.index][slot]) })
	case balance:
		splitByValue(s, lo, func(slot Slot) whole { return r.tallies[n.source].before[slot] })
	case weighs:
		splitByValue(s, lo, func(slot Slot) cell.Decimal { return r.accounts[n.source].before[slot] })
	case same:
		splitByValue(s, lo, func(slot Slot) cell.Value { return r.registers[n.index].values[slot] })
	case grown:
		// The starts between two rows that a window keeps have the same values ahead of them, as far as those matter.
		s.boundaries[cut] = true
		w := &r.windows[n.index]
		for _, samples := range [][]sample{w.highs, w.lows, w.latest} {
			for _, kept := range since(samples, r.Positions[lo]) {
				s.boundaries[r.SlotAt(kept.position+1)] = true
			}
		}
	case match:
		r.refineByStates(r.groups[n.index], lo)
	case and:
		// Before the floor the conjunction is false for good, whatever its operands are.
		lo = r.floor(ref(2*id), lo, floorDepth)
		s.boundaries[lo] = true
		for _, operand := range slices.Concat(n.cuts, n.others) {
			r.refine(operand, lo)
		}
	}
}

// refineByWitnesses also tells starts apart by the classes that lie between them and one end.
func (r *Run) refineByWitnesses(operand ref, lo Slot, end End) {
	s := &r.program.scratch
	r.refine(operand, lo)
	s.slots = s.slots[:0]
	s.eachNewClass(lo, end, func(slot Slot) { s.slots = append(s.slots, slot) })
	for _, slot := range s.slots {
		if end == Earliest {
			slot++
		}
		s.boundaries[slot] = true
	}
}

// refineByStates tells starts apart by the state of an automaton. With many groups, one pass over the slots is
// cheaper than one for each.
func (r *Run) refineByStates(groups []group, lo Slot) {
	const fewGroups = 4
	s := &r.program.scratch
	if len(groups) <= fewGroups {
		for i := range groups {
			s.splitBy(&groups[i].starts, lo)
		}
		return
	}
	s.before = resized(s.before, len(s.colours))
	for i, g := range groups {
		edges := g.starts.edges
		for k := 0; k < len(edges); k += 2 {
			for slot := edges[k]; slot < edges[k+1]; slot++ {
				s.before[slot] = Slot(i + 1)
			}
		}
	}
	splitByValue(s, lo, func(slot Slot) int64 { return int64(s.before[slot]) })
}

// splitAtChanges puts a boundary wherever a value that never falls changes.
func splitAtChanges[T comparable](s *scratch, values []T, lo Slot) {
	s.boundaries[lo] = true
	for slot := int(lo) + 1; slot < len(values); slot++ {
		s.boundaries[slot] = s.boundaries[slot] || values[slot] != values[slot-1]
	}
}

// splitBy gives new colours to the members of a set.
func (s *scratch) splitBy(members *set, lo Slot) {
	s.table = resized(s.table, s.palette)
	for k := 0; k < len(members.edges); k += 2 {
		for slot := max(lo, members.edges[k]); slot < members.edges[k+1]; slot++ {
			colour := &s.table[s.colours[slot]]
			if *colour == 0 {
				*colour = int32(s.palette)
				s.palette++
			}
			s.colours[slot] = *colour
		}
	}
}

// splitByValue gives the slots, from one on, a new colour for each pair of an old colour and a value.
func splitByValue[T comparable](s *scratch, lo Slot, value func(Slot) T) {
	type class struct {
		colour int32
		value  T
	}
	colours := map[class]int32{}
	previous := class{colour: -1}
	colour := int32(0)
	for slot := lo; int(slot) < len(s.colours); slot++ {
		if key := (class{s.colours[slot], value(slot)}); key != previous {
			if colours[key] == 0 {
				colours[key] = int32(s.palette)
				s.palette++
			}
			previous = key
			colour = colours[key]
		}
		s.colours[slot] = colour
	}
}

// eachNewClass visits, of each class from a slot on, the member nearest to one end.
func (s *scratch) eachNewClass(lo Slot, end End, visit func(Slot)) {
	s.table = resized(s.table, s.palette) // the last segment in which each colour was seen
	segment := int32(1)
	n := Slot(len(s.colours))
	slot := lo
	step := Slot(1)
	boundary := Slot(0)
	if end == Latest {
		slot = n - 1
		step = -1
		boundary = 1
	}
	for ; lo <= slot && slot < n; slot += step {
		if s.boundaries[slot+boundary] {
			segment++
		}
		if seen := &s.table[s.colours[slot]]; *seen != segment {
			*seen = segment
			visit(slot)
		}
	}
}

// Compact keeps the items of the slots that [Run.Thin] has returned.
func Compact[T any](items []T, kept []Slot) []T {
	if len(items) == 0 {
		return items
	}
	for i, slot := range kept {
		items[i] = items[slot]
	}
	return items[:len(kept)]
}

// renumber moves all that a run keeps by slot to the slots that are left. Trees and indexes are built again on demand.
func (r *Run) renumber() {
	s := &r.program.scratch
	r.Positions = Compact(r.Positions, s.slots)
	r.begins = Compact(r.begins, s.slots)
	for i := range r.tallies {
		r.tallies[i].before = Compact(r.tallies[i].before, s.slots)
	}
	for i, a := range r.accounts {
		r.accounts[i] = account{total: a.total, after: a.after, before: Compact(a.before, s.slots)}
	}
	for i, g := range r.registers {
		r.registers[i] = register{values: Compact(g.values, s.slots), now: g.now}
	}
	clear(r.extents)
	for i := range r.members {
		r.members[i].renumber(s.before)
	}
	for i, groups := range r.groups {
		for k := len(groups) - 1; k >= 0; k-- {
			groups[k].starts.renumber(s.before)
			if end := len(groups) - 1; len(groups[k].starts.edges) == 0 {
				groups[k], groups[end] = groups[end], groups[k]
				groups = groups[:end]
			}
		}
		r.groups[i] = groups
	}
	for id, cut := range r.cuts {
		if cut != every && cut != stale {
			r.cuts[id] = s.before[cut]
		}
		if n := &r.program.nodes[id]; n.kind == starts {
			pending := &r.deadlines[n.index]
			*pending = (*pending)[:0]
			r.lastEnds[n.index] = Compact(r.lastEnds[n.index], s.slots)
			for slot, end := range r.lastEnds[n.index] {
				if end > r.now {
					*pending = append(*pending, deadline{end, r.Positions[slot]})
				}
			}
			heap.Init(*pending, (*deadline).isBefore)
		}
	}
}
