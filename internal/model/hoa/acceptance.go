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

type condition func(run) bool

type acceptanceParser struct {
	reader *hoaReader
	sets   []source.Number
	terms  int
}

// acceptsEveryRun reads an acceptance condition, and reports whether it equals t.
func (h *hoaReader) acceptsEveryRun() bool {
	h.acceptanceSets = h.takeNumber("the number of acceptance sets")
	p := acceptanceParser{reader: h}
	accepts := p.chain("|")
	if len(p.sets) > maxAcceptanceSets {
		return false
	}
runs:
	for r := range run(1) << (2 * len(p.sets)) {
		for i := range p.sets {
			if r>>(2*i)&3 == 0 {
				continue runs // an infinite run is in a set or outside it infinitely often
			}
		}
		if !accepts(r) {
			return false
		}
	}
	return true
}

// chain reads operands between "|" or between "&".
func (p *acceptanceParser) chain(operator string) condition {
	var parts []condition
	for more := true; more; more = p.reader.take(operator) {
		if operator == "|" {
			parts = append(parts, p.chain("&"))
		} else {
			parts = append(parts, p.term())
		}
	}
	decisive := operator == "|"
	return func(r run) bool {
		return slices.ContainsFunc(parts, func(part condition) bool { return part(r) == decisive }) == decisive
	}
}

func (p *acceptanceParser) term() condition {
	const maxTerms = 1000 // which bounds the nesting too
	p.terms++
	if p.terms > maxTerms {
		p.reader.Fail("%s", acceptanceRefused)
	}
	if value := p.reader.is("t"); p.reader.take("t") || p.reader.take("f") {
		return func(run) bool { return value }
	}
	infinitely := p.reader.is("Inf")
	names := p.reader.take("Inf") || p.reader.take("Fin")
	if !p.reader.take("(") {
		p.reader.expected("an acceptance condition such as t")
	}
	var c condition
	if names {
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
		c = p.chain("|")
	}
	if !p.reader.take(")") {
		p.reader.expected("')'")
	}
	return c
}

const acceptanceRefused = "this acceptance condition is not supported: a model needs 'Acceptance: 0 t'"

// acceptanceMarks skips the marks of a state or an edge, as every run is accepted.
func (h *hoaReader) acceptanceMarks() {
	for open := h.take("{"); open && !h.take("}"); {
		if set := h.takeNumber("an acceptance mark or '}'"); set >= h.acceptanceSets {
			h.Fail("the acceptance mark %d is not among the sets that 'Acceptance:' declares", set)
		}
	}
}
