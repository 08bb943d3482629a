package search

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// Regions answers as Zones does, and always ends if Classify gives Singular or Finite.
//
// Obligations with a singular window cannot be merged, so any number may be open. Each has
// one clock, which is below the window's end. All the rest of a state is bounded. This search
// splits every zone into regions, and writes a region as a word: the clocks with their whole
// parts, in the order of their fractions. No guard tells two valuations of a region apart.
//
// If the word of a new state has that of an earlier state as a subword, and the bounded
// parts are equal, the new state is the earlier one with more obligations. Whatever instants end
// a plan from it do so from the earlier one, which can copy its choices, so it is dropped.
// The letters are finitely many, so by Higman's lemma only finitely many states are kept
// (as in Ouaknine and Worrell, 2005). No primitive recursive function bounds their number.
func Regions(b *budget.Budget, d *spec.Domain, violate *spec.Formula) plan.Plan {
	s := newProblem(b, d, violate, false).newStepper()
	first, z := s.problem.start()
	queue := []*node{{location: first, zone: z}}
	kept := map[string][]word{}
	count := 0
	b.Progress = func() string { return fmt.Sprintf("%d regions", count) }
	var last *node
	for ; len(queue) > 0 && last == nil; queue = queue[1:] {
		current := queue[0]
		finish := func(choice int) { last = &node{parent: current, choice: choice} }
		s.successors(current.location, current.zone, finish, func(choice int, next *successor, z zone.Zone) {
			at := new(next.location)
			bounded, clocks := s.divide(next)
			s.eachRegion(z, clocks, word{nil}, func(z zone.Zone, w word) {
				key := bounded + w.wholeParts()
				b.Spend(64 + len(kept[key])*len(w))
				if !slices.ContainsFunc(kept[key], w.includes) {
					count++
					b.States(count)
					kept[key] = append(kept[key], w)
					queue = append(queue, &node{location: at, zone: z, parent: current, choice: choice})
				}
			})
		})
	}
	if last == nil {
		return nil
	}
	return s.problem.witness(last)
}

// A role says what a clock times, in terms that do not depend on how many singular
// obligations are open.
type role struct {
	kind roleKind
	id   int // the clock's number among the bounded ones, the part, or the subformula
}

type roleKind uint8

const (
	boundedClock roleKind = iota
	singularPart
	singularSubformula
)

// A timer is a clock with its role, and the largest constant that it is compared with.
type timer struct {
	role    role
	clock   zone.Clock
	largest int64
}

// A reading is a clock with its role, and the whole part of its value.
type reading struct {
	role  role
	clock zone.Clock
	whole int64
}

// A word has a letter for each fraction that a clock has, in rising order. The first is
// for the fraction zero, and may be empty. A clock that is past all its constants is left out.
// So x = 2, y = 0.7, z = 1.3 and w = 3.3 are the word {x:2} {z:1, w:3} {y:0}.
type word [][]reading

// divide returns a key for the bounded part of a location, and the clocks with their constants.
func (s *stepper) divide(n *successor) (bounded string, clocks []timer) {
	key := fmt.Append(nil, n.location.values)
	isSingular := make([]bool, len(n.from))
	addSingular := func(r role, at span) {
		// The two clocks are equal.
		isSingular[at.low] = true
		isSingular[at.high] = true
		clocks = append(clocks, timer{r, at.high, n.upper[at.high]})
	}
	for _, d := range n.location.obligations {
		if d.isQueued() && d.part.links[0].window.isSingular() {
			addSingular(role{singularPart, d.part.id}, d.spans[0])
		} else {
			key = fmt.Append(key, d.part.id, d.progress)
		}
	}
	for _, t := range n.location.temporal {
		if s.problem.closure[t.subformula].window.isSingular() {
			addSingular(role{singularSubformula, int(t.subformula)}, t.span)
		} else {
			key = fmt.Append(key, " ", t.subformula)
		}
	}
	id := 0
	for c := global; int(c) < len(n.from); c++ {
		if !isSingular[c] {
			clocks = append(clocks, timer{role{boundedClock, id}, c, max(n.lower[c], n.upper[c])})
			id++
		}
	}
	return string(key), clocks
}

// eachRegion splits a zone into regions. The word has the clocks that are placed already; the
// first of the others goes through 0, (0, 1), 1, (1, 2) and so on, up to its largest constant.
func (s *stepper) eachRegion(z zone.Zone, clocks []timer, w word, visit func(zone.Zone, word)) {
	if len(clocks) == 0 {
		visit(z, w)
		return
	}
	t := clocks[0]
	ok := true // some of the zone is left
	placed := func(z zone.Zone, w word) { s.eachRegion(z, clocks[1:], w, visit) }
	for n := z.Least(t.clock); ok && n <= t.largest; n++ {
		z, ok = s.cut(z, t.clock, now, n,
			func(below zone.Zone) { s.eachFraction(below, reading{t.role, t.clock, n - 1}, w, placed) },
			func(at zone.Zone) { placed(at, w.joined(0, reading{t.role, t.clock, n})) })
	}
	if ok {
		placed(z, w)
	}
}

// eachFraction splits a zone by where the fraction of a clock, which is not zero, stands among
// those of the word. Two fractions are equal where the clocks differ as their whole parts do.
func (s *stepper) eachFraction(z zone.Zone, r reading, w word, placed func(zone.Zone, word)) {
	ok := true
	for letter := 1; ok && letter < len(w); letter++ {
		other := w[letter][0]
		z, ok = s.cut(z, r.clock, other.clock, r.whole-other.whole,
			func(below zone.Zone) { placed(below, w.inserted(letter, r)) },
			func(at zone.Zone) { placed(at, w.joined(letter, r)) })
	}
	if ok {
		placed(z, w.inserted(len(w), r))
	}
}

// cut passes on the parts of a zone where x - y is below n and where it is n, and returns the
// part where it is above. An empty part is left out.
func (s *stepper) cut(z zone.Zone, x, y zone.Clock, n int64, below, at func(zone.Zone)) (above zone.Zone, ok bool) {
	s.problem.budget.Spend(16 + 2*z.Cells())
	if part, ok := z.With(x, y, zone.AtMost(n, true)); ok {
		below(part)
	}
	if part, ok := z.With(x, y, zone.AtMost(n, false)); ok {
		part, ok = part.With(y, x, zone.AtMost(-n, false))
		if ok {
			at(part)
		}
	}
	return z.With(y, x, zone.AtMost(-n, true))
}

// joined returns the word with a reading added to one of its letters.
func (w word) joined(letter int, r reading) word {
	w = slices.Clone(w)
	w[letter] = append(slices.Clip(w[letter]), r)
	return w
}

// inserted returns the word with a reading as a new letter, before the given one.
func (w word) inserted(letter int, r reading) word {
	return slices.Insert(slices.Clone(w), letter, []reading{r})
}

// wholeParts is equal for words that give the bounded clocks the same whole parts and order.
func (w word) wholeParts() string {
	var key []byte
	for i, letter := range w {
		size := len(key)
		for _, r := range letter {
			if r.role.kind == boundedClock {
				key = fmt.Append(key, " ", r.role.id, r.whole)
			}
		}
		if i == 0 || len(key) > size {
			key = append(key, ';')
		}
	}
	return string(key)
}

// includes reports whether another word is what is left of w when some clocks are dropped.
func (w word) includes(other word) bool {
	has := func(letter, wanted []reading) bool {
		return !slices.ContainsFunc(wanted, func(r reading) bool {
			return !slices.ContainsFunc(letter, func(own reading) bool { return own.role == r.role && own.whole == r.whole })
		})
	}
	if !has(w[0], other[0]) {
		return false
	}
	rest := other[1:]
	for _, letter := range w[1:] {
		if len(rest) > 0 && has(letter, rest[0]) {
			rest = rest[1:]
		}
	}
	return len(rest) == 0
}
