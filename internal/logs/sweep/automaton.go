package sweep

import (
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// An automaton keeps, as a table, the transitions of the compiler's automaton that the rows have taken.
type automaton struct {
	budget  *budget.Budget
	monitor *words.Monitor
	bits    []Bit // a letter is their values
	// letters numbers the letters that have occurred, if there are too many bits to read them as a number.
	letters map[string]int
	key     []byte
	states  []state
	numbers map[term.Term]stateID // of the states
	// isFinite is set if it accepts no word beyond some length.
	isFinite bool
}

type stateID int32

// The zero state stands in a table for a transition that has not been taken yet.
const (
	unknown stateID = iota
	dead
	initial
)

type state struct {
	term term.Term
	next []stateID // by letter
	// accepts is about the rows so far, mayAccept and mayReject about any longer interval.
	accepts, mayAccept, mayReject bool
	group                         int // during a step, one more than the index of the group that has come here
}

// mostDenseBits keeps the row of a state to 64 letters. With more bits, only the letters that occur get numbers.
const mostDenseBits = 6

// automaton translates a regular expression by the compiler. That sees each state predicate as a proposition,
// named by its place in bits.
func (p *Program) automaton(n *ast.Node) ref {
	c := p.compiler
	a := &automaton{
		budget:   c.Budget,
		letters:  map[string]int{},
		numbers:  map[term.Term]stateID{term.False: dead},
		states:   make([]state, initial),
		isFinite: widthOf(n).most < wide,
	}
	done := map[*ast.Node]*ast.Node{}
	var rename func(*ast.Node) *ast.Node
	rename = func(n *ast.Node) *ast.Node {
		switch {
		case done[n] != nil:
		case n.Op() == ast.True:
			done[n] = n
		case n.Op() == ast.Not:
			done[n] = c.pool.Apply(ast.Not, rename(n.Arg()))
		case n.IsPredicate():
			done[n] = c.pool.Make(ast.Head{Op: ast.Prop, Text: strconv.Itoa(len(a.bits))})
			a.bits = append(a.bits, c.Vocabulary.Bit(n))
		default:
			args := slices.Clone(c.pool.Map(n, rename).Args())
			if p.isBackward {
				slices.Reverse(args)
			}
			done[n] = c.pool.Make(n.Head(), args...)
		}
		return done[n]
	}
	plan := compiler.Compile(c.Job, nil, c.pool.Apply(ast.Match, rename(n)), compiler.Options{})
	a.monitor = words.NewMonitor(engine.Job{Job: c.Job}, plan)
	a.states = append(a.states, state{term: a.monitor.Start()})
	p.automata = append(p.automata, a)
	return p.add(node{kind: match, index: len(p.automata) - 1})
}

// letter returns the number of the letter that a row spells.
func (a *automaton) letter(bits []bool) (letter int) {
	if len(a.bits) <= mostDenseBits {
		for i, bit := range a.bits {
			if bits[bit] {
				letter |= 1 << i
			}
		}
		return letter
	}
	a.key = a.key[:0]
	for _, bit := range a.bits {
		a.key = strconv.AppendBool(a.key, bits[bit])
	}
	letter, isKnown := a.letters[string(a.key)]
	if !isKnown {
		letter = len(a.letters)
		a.letters[string(a.key)] = letter
	}
	return letter
}

// next returns the state after a row, whose letter is given too.
func (a *automaton) next(q stateID, letter int, bits []bool) stateID {
	if next := a.states[q].next; letter < len(next) && next[letter] != unknown {
		return next[letter]
	}
	return a.build(q, letter, bits)
}

// build adds a transition to the table, and its target if that is new.
func (a *automaton) build(q stateID, letter int, bits []bool) stateID {
	t := a.monitor.After(a.states[q].term, func(atom *ast.Node) bool {
		index, _ := strconv.Atoi(atom.Head().Text)
		return bits[a.bits[index]]
	})
	if a.numbers[t] == unknown {
		store := a.monitor.Store()
		longer := store.Step(t, term.AnyLetter)
		a.numbers[t] = stateID(len(a.states))
		a.states = budget.Append(a.budget, a.states, state{
			term:      t,
			accepts:   store.Accepts(t),
			mayAccept: longer != term.False,
			mayReject: longer != term.True,
		})
		a.budget.States(len(a.states))
	}
	from := &a.states[q]
	for len(from.next) <= letter {
		from.next = append(from.next, unknown)
	}
	from.next[letter] = a.numbers[t]
	return a.numbers[t]
}

// A group has the starts from which the automaton has come to one state. Those from which it has died are in none.
type group struct {
	state  stateID
	starts set
}

// advance reads a row, which is a new start too. Groups that meet are merged. Those that end are
// left beyond the length of the list, so that their memory is used again.
func (a *automaton) advance(groups []group, bits []bool, start Slot) (_ []group, work int) {
	letter := a.letter(bits)
	live := 0
	for i := range groups {
		q := a.next(groups[i].state, letter, bits)
		switch to := &a.states[q]; {
		case q == dead:
		case to.group > 0:
			work += groups[to.group-1].starts.absorb(&groups[i].starts) - 1
		default:
			groups[i].state = q
			if i != live {
				groups[i], groups[live] = groups[live], groups[i]
			}
			live++
			to.group = live
		}
	}
	groups = groups[:live]
	q := a.next(initial, letter, bits)
	switch at := a.states[q].group; {
	case q == dead:
	case at > 0:
		groups[at-1].starts.push(start, start+1)
	default:
		groups = slices.Grow(groups, 1)[:live+1]
		groups[live].state = q
		groups[live].starts.edges = append(groups[live].starts.edges[:0], start, start+1)
	}
	for i := range live {
		a.states[groups[i].state].group = 0
	}
	return groups, work + live/16
}

// find searches the union of the groups whose state passes a test, or its complement if want is false.
// For the complement, the groups take turns to move the candidate past their members, until none does.
func (a *automaton) find(groups []group, test func(*state) bool, want bool, lo, hi Slot, end End) (found Slot, work int) {
	found = None
	for moved := true; moved && lo <= hi; work++ {
		moved = false
		for i := 0; i < len(groups) && lo <= hi; i++ {
			if !test(&a.states[groups[i].state]) {
				continue
			}
			switch x := groups[i].starts.find(want, lo, hi, end); {
			case want && x != None:
				found = x
				lo, hi = end.before(x, lo, hi)
			case !want && x == None:
				return None, work
			case !want && x != end.of(lo, hi):
				moved = true
				lo, hi = end.from(x, lo, hi)
			}
		}
	}
	if !want {
		found = end.of(lo, hi)
	}
	return found, work - 1
}
