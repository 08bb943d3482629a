package hoa

import (
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

const (
	// maxOpen bounds the propositions that a label leaves open: each doubles
	// the states that it stands for.
	maxOpen = 16
	// maxLabelDepth bounds the nesting of a label, which is walked by recursion.
	maxLabelDepth = 10_000
)

// A truth is the value of a label while some propositions are still open.
type truth int8

const (
	no    truth = -1
	maybe truth = 0
	yes   truth = 1
)

// A label is a conjunction of labels, or a proposition; either may be negated.
type label struct {
	all     []*label
	ap      int // -1 for a conjunction
	negated bool
	depth   int
	// Aliases share labels, so the value is kept for the length of one pass.
	pass  int
	value truth
}

// allOf returns the conjunction of some labels. That of none is t.
func (h *hoaReader) allOf(all ...*label) *label {
	l := &label{all: all, ap: -1}
	for _, part := range all {
		l.depth = max(l.depth, part.depth+1)
	}
	h.checkDepth(l.depth / 3) // a level of parentheses makes up to three labels
	return l
}

// notAllOf returns the negation of allOf.
func (h *hoaReader) notAllOf(all ...*label) *label {
	l := h.allOf(all...)
	l.negated = true
	return l
}

func (h *hoaReader) checkDepth(depth int) {
	if depth > maxLabelDepth {
		h.Fail("the label is nested deeper than the limit of 10,000")
	}
}

// label reads a disjunction of conjunctions. It keeps a | b as !(!a & !b).
func (h *hoaReader) label(depth int) *label {
	var failing []*label
	for {
		all := []*label{h.literal(depth)}
		for h.take("&") {
			all = append(all, h.literal(depth))
		}
		if failing == nil && !h.is("|") {
			return h.allOf(all...)
		}
		failing = append(failing, h.notAllOf(all...))
		if !h.take("|") {
			return h.notAllOf(failing...)
		}
	}
}

// literal reads an operand of a conjunction.
func (h *hoaReader) literal(depth int) *label {
	h.checkDepth(depth)
	switch {
	case h.take("!"):
		l := *h.literal(depth + 1)
		l.negated = !l.negated
		l.pass = 0
		return &l
	case h.take("("):
		l := h.label(depth + 1)
		if !h.take(")") {
			h.expected("')'")
		}
		return l
	case h.take("t"):
		return h.allOf()
	case h.take("f"):
		return h.notAllOf()
	case h.kind == hoaWord && h.text[0] == '@':
		l := h.aliases[string(h.text)]
		if l == nil {
			h.Fail("the alias %s is not defined", source.Excerpt(h.text))
		}
		h.advance()
		return l
	}
	ap := h.takeNumber("a label: the number of a proposition, t, f, '!' or '('")
	if ap >= h.apsNeeded {
		// The bound keeps the sum from overflowing.
		h.apsNeeded = min(ap, 1<<40) + 1
		h.apsNeededLine = h.Line
	}
	return &label{ap: int(ap)}
}

// evaluate returns the value of a label under h.values, in Kleene's logic of three values.
func (h *hoaReader) evaluate(l *label) truth {
	if l.pass != h.pass {
		h.Builder.Budget.Spend(1)
		h.work++
		l.pass = h.pass
		l.value = yes
		if l.ap >= 0 {
			l.value = h.values[l.ap]
		}
		for i := 0; i < len(l.all) && l.value != no; i++ {
			l.value = min(l.value, h.evaluate(l.all[i]))
		}
		if l.negated {
			l.value = -l.value
		}
	}
	return l.value
}

// force sets the propositions that stand as literals in a conjunction. For the usual
// label, such as 0&!1&2, that leaves nothing to search.
func (h *hoaReader) force(l *label) {
	switch {
	case l.pass == h.pass:
	case l.ap >= 0 && l.negated:
		h.values[l.ap] = no
	case l.ap >= 0:
		h.values[l.ap] = yes
	case !l.negated:
		l.pass = h.pass
		for _, part := range l.all {
			h.force(part)
		}
	}
}

// valuations lists the sets of propositions that satisfy a label, counting
// upwards with the first proposition as the lowest bit.
func (h *hoaReader) valuations(l *label) [][]model.Prop {
	const maxWork = 1 << 27 // a label can hide a hard satisfiability problem
	clear(h.values)
	h.pass++
	h.force(l)
	h.work = 0
	var found [][]model.Prop
	// choose tries both values of each open proposition from ap down. The label has the given value
	// so far, and has been true already for the last free choices.
	var choose func(ap, free int, value truth)
	choose = func(ap, free int, value truth) {
		if value == maybe {
			h.pass++
			value = h.evaluate(l)
		} else {
			free++
		}
		if free > maxOpen || len(found) > 1<<maxOpen || h.work > maxWork {
			h.Fail("the label leaves more than %d propositions open", maxOpen)
		}
		for ap >= 0 && h.values[ap] != maybe {
			ap--
		}
		switch {
		case value == no:
		case ap < 0:
			var props []model.Prop
			for i, v := range h.values {
				if v == yes {
					props = append(props, h.aps[i])
				}
			}
			h.Builder.Budget.Spend(len(h.values))
			found = append(found, props)
		default:
			for _, choice := range []truth{no, yes} {
				h.values[ap] = choice
				choose(ap-1, free, value)
			}
			h.values[ap] = maybe
		}
	}
	choose(len(h.aps)-1, 0, maybe)
	return found
}
