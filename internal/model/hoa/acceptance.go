package hoa

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// maxAcceptanceSets bounds the sets that a condition may name: it is tried on
// every way in which a run can meet them.
const maxAcceptanceSets = 6

// A run tells, for each set that a condition names, what a run does for ever:
// bit 2i is set if it visits the i-th set infinitely often, and bit 2i+1 if it
// so visits the complement.
type run uint

// A condition reports whether a run is accepted.
type condition func(run) bool

type acceptanceParser struct {
	reader *hoaReader
	sets   []source.Number // those that the condition names
	terms  int             // how many have been read
}

// acceptsEveryRun reads an acceptance condition, and reports whether it equals t.
func (h *hoaReader) acceptsEveryRun() bool {
	h.acceptanceSets = h.takeNumber("the number of acceptance sets")
	p := acceptanceParser{reader: h}
	accepts := p.disjunction()
	if len(p.sets) > maxAcceptanceSets {
		return false
	}
	for r := range run(1) << (2 * len(p.sets)) {
		if r.isPossible(len(p.sets)) && !accepts(r) {
			return false
		}
	}
	return true
}

// isPossible reports whether the run is infinitely often inside or outside each set, as any infinite run is.
func (r run) isPossible(sets int) bool {
	for i := range sets {
		if r>>(2*i)&3 == 0 {
			return false
		}
	}
	return true
}

// disjunction reads conjunctions between "|".
func (p *acceptanceParser) disjunction() condition {
	parts := []condition{p.conjunction()}
	for p.reader.take("|") {
		parts = append(parts, p.conjunction())
	}
	return func(r run) bool {
		return slices.ContainsFunc(parts, func(part condition) bool { return part(r) })
	}
}

// conjunction reads terms between "&".
func (p *acceptanceParser) conjunction() condition {
	parts := []condition{p.term()}
	for p.reader.take("&") {
		parts = append(parts, p.term())
	}
	return func(r run) bool {
		return !slices.ContainsFunc(parts, func(part condition) bool { return !part(r) })
	}
}

// term reads t, f, Inf(n), Fin(n), or a condition in parentheses. Inf(!n) speaks of the complement of the
// set.
func (p *acceptanceParser) term() condition {
	const maxTerms = 1000 // which bounds the nesting too
	p.terms++
	if p.terms > maxTerms {
		p.reader.Fail("%s", acceptanceRefused)
	}
	if p.reader.take("t") {
		return func(run) bool { return true }
	}
	if p.reader.take("f") {
		return func(run) bool { return false }
	}
	infinitely := p.reader.is("Inf")
	namesSet := p.reader.take("Inf") || p.reader.take("Fin")
	if !p.reader.take("(") {
		p.reader.expected("an acceptance condition such as t")
	}
	var c condition
	if namesSet {
		bit := 0
		if p.reader.take("!") {
			bit = 1
		}
		set := p.reader.takeNumber("the number of an acceptance set")
		if !slices.Contains(p.sets, set) {
			p.sets = append(p.sets, set)
		}
		bit += 2 * slices.Index(p.sets, set)
		c = func(r run) bool { return (r>>bit&1 == 1) == infinitely }
	} else {
		c = p.disjunction()
	}
	if !p.reader.take(")") {
		p.reader.expected("')'")
	}
	return c
}

const acceptanceRefused = "this acceptance condition is not supported: a model needs 'Acceptance: 0 t'"

// acceptanceMarks skips the marks of a state or an edge, as every run is accepted.
func (h *hoaReader) acceptanceMarks() {
	if !h.take("{") {
		return
	}
	for !h.take("}") {
		set := h.takeNumber("an acceptance mark or '}'")
		if set >= h.acceptanceSets {
			h.Fail("the acceptance mark %d is not among the sets that 'Acceptance:' declares", set)
		}
	}
}
