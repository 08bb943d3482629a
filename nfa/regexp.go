package nfa

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
)

// A Regexp is a regular expression over letters. It never changes, so its
// parts may be shared. A nil one matches nothing.
type Regexp struct {
	op       regexpOp
	letter   Letter
	parts    []*Regexp
	min, max int  // of a repetition; max is -1 if there is no bound
	nullable bool // whether it matches the empty word
}

type regexpOp uint8

const (
	opSymbol regexpOp = iota
	opConcat
	opChoice
	opRepeat
)

// Symbol matches one letter.
func Symbol(l Letter) *Regexp { return &Regexp{op: opSymbol, letter: l} }

// Concat matches its parts one after another; with none, the empty word.
func Concat(parts ...*Regexp) *Regexp {
	parts = withoutNil(parts)
	return &Regexp{op: opConcat, parts: parts, nullable: !slices.ContainsFunc(parts, func(r *Regexp) bool { return !r.nullable })}
}

// Choice matches any one of its parts; with none, nothing.
func Choice(parts ...*Regexp) *Regexp {
	parts = withoutNil(parts)
	return &Regexp{op: opChoice, parts: parts, nullable: slices.ContainsFunc(parts, func(r *Regexp) bool { return r.nullable })}
}

func (r *Regexp) orNothing() *Regexp {
	if r == nil {
		return Choice()
	}
	return r
}

// withoutNil returns a copy of the parts, with an expression in place of each nil.
func withoutNil(parts []*Regexp) []*Regexp {
	parts = slices.Clone(parts)
	for i, part := range parts {
		parts[i] = part.orNothing()
	}
	return parts
}

// Repeat matches r from least to most times. A negative most is no bound.
func Repeat(r *Regexp, least, most int) *Regexp {
	if 0 <= most && most < least {
		return Choice()
	}
	r = r.orNothing()
	if r.nullable || least < 0 {
		least = 0
	}
	return &Regexp{op: opRepeat, parts: []*Regexp{r}, min: least, max: max(most, -1), nullable: least == 0}
}

// NFA returns the whole automaton of r: the reachable part of [Regexp.Lazy].
func (r *Regexp) NFA(ctx context.Context, limits Limits) (_ *NFA, err error) {
	defer abort.Catch(&err)
	lazy := r.Lazy()
	n := &NFA{Initial: []State{0}}
	work := begin(ctx, limits)
	numbers := map[State]State{0: 0}
	for i, queue := 0, []State{0}; i < len(queue); i++ {
		work.States(len(queue))
		edges := lazy.Edges(queue[i])
		for j, e := range edges {
			if _, known := numbers[e.To]; !known {
				numbers[e.To] = State(len(queue))
				queue = append(queue, e.To)
			}
			edges[j].To = numbers[e.To]
		}
		n.add(work, lazy.Accepting(queue[i]), edges)
	}
	if err := n.Validate(); err != nil { // a symbol may be a negative number
		return nil, err
	}
	return n, nil
}

// A Lazy is the NFA of a regular expression, built as far as it is explored,
// so that a count of a million costs only the steps that are taken. State 0 is
// initial. It is for one goroutine.
//
// Its states are the partial derivatives of Antimirov (1996), at most one more
// than the symbols in the expression with its counts written out. Each is a
// list of what is left to match, stored once, so branches that end alike share
// their states.
type Lazy struct {
	rests []rest
	ids   map[rest]State
}

// A rest is an expression, with the counts that are left if it is a
// repetition, and then another rest.
type rest struct {
	head      *Regexp
	min, max  int
	tail      State
	accepting bool
}

// finished is the state with nothing left to match.
const finished State = 1

// Lazy returns the automaton of r.
func (r *Regexp) Lazy() *Lazy {
	r = r.orNothing()
	return &Lazy{rests: []rest{{r, r.min, r.max, finished, r.nullable}, {accepting: true}}, ids: map[rest]State{}}
}

func (l *Lazy) has(q State) bool { return l != nil && q >= 0 && int(q) < len(l.rests) }

// Accepting reports whether a state accepts. One that no edge has led to does not.
func (l *Lazy) Accepting(q State) bool { return l.has(q) && l.rests[q].accepting }

// Edges computes the edges that leave a state. One that no edge has led to has none.
func (l *Lazy) Edges(q State) []Edge {
	if !l.has(q) {
		return nil
	}
	var edges []Edge
	for ; q != finished; q = l.rests[q].tail {
		r := l.rests[q]
		edges = l.enter(edges, r)
		if !r.head.optional(r.min) {
			break
		}
	}
	return tidy(edges)
}

// optional reports whether r may match nothing, with least repetitions left.
func (r *Regexp) optional(least int) bool { return r.nullable || r.op == opRepeat && least == 0 }

// push returns the state that matches r, with so many repetitions left, and then the tail.
func (l *Lazy) push(r *Regexp, least, most int, tail State) State {
	if r.op == opRepeat && most == 0 {
		return tail
	}
	key := rest{r, least, most, tail, r.optional(least) && l.Accepting(tail)}
	q, ok := l.ids[key]
	if !ok {
		q = State(len(l.rests))
		l.ids[key] = q
		l.rests = append(l.rests, key)
	}
	return q
}

// enter adds the edges whose letter is matched inside the head of a rest. It
// keeps a stack of its own, as an expression may be nested to any depth.
func (l *Lazy) enter(edges []Edge, first rest) []Edge {
	for stack := []rest{first}; len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		visit := func(part *Regexp, tail State) {
			stack = append(stack, rest{head: part, min: part.min, max: part.max, tail: tail})
		}
		switch r, tail := top.head, top.tail; r.op {
		case opSymbol:
			edges = append(edges, Edge{r.letter, tail})
		case opChoice:
			for _, part := range slices.Backward(r.parts) {
				visit(part, tail)
			}
		case opConcat:
			// The letter may be in any part up to the first that cannot be empty.
			firstNeeded := slices.IndexFunc(r.parts, func(part *Regexp) bool { return !part.nullable })
			for i, part := range slices.Backward(r.parts) {
				if firstNeeded < 0 || i <= firstNeeded {
					visit(part, tail)
				}
				if i > 0 {
					tail = l.push(part, part.min, part.max, tail)
				}
			}
		case opRepeat:
			if top.max != 0 {
				visit(r.parts[0], l.push(r, max(top.min-1, 0), max(top.max-1, -1), tail))
			}
		}
	}
	return edges
}
