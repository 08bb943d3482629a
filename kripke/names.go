package kripke

import (
	"bytes"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A ref stands for the name of a state that may not be defined yet. Until
// resolve runs, the rows of Next and Init hold refs in place of states.
//
// Generated models call their states s0, s1, ..., and hashing ten million such
// names would cost more than the rest of the reading. So a name that is the
// file's usual prefix and then a number is that number, and any other is the
// complement of its place in a table.
type ref = State

// names reads the formats whose states are defined by name, in any order.
type names struct {
	*reader
	prefix    []byte // nil until a name with a number is met
	otherIDs  map[string]ref
	others    []string
	defined   []ref // by state
	initLines []int
}

const maxRefDigits = 9

func newNames(r *reader) *names { return &names{reader: r, otherIDs: map[string]ref{}} }

func (n *names) ref(name []byte) ref {
	stem := bytes.TrimRight(name, "0123456789")
	if digits := name[len(stem):]; len(digits) > 0 && len(digits) <= maxRefDigits && (digits[0] != '0' || len(digits) == 1) {
		if n.prefix == nil {
			n.prefix = append([]byte{}, stem...)
		}
		if bytes.Equal(stem, n.prefix) {
			value, _ := natural(digits, 1<<31-1)
			return ref(value)
		}
	}
	id, ok := n.otherIDs[string(name)]
	if !ok {
		id = ^ref(len(n.others))
		n.others = budget.Append(n.Budget, n.others, string(name))
		n.otherIDs[n.others[^id]] = id
	}
	return id
}

func (n *names) nameOf(r ref) string {
	if r < 0 {
		return n.others[^r]
	}
	return string(n.prefix) + strconv.Itoa(int(r))
}

// define makes the next state, on the current line.
func (n *names) define(name []byte) {
	n.AddName(name)
	n.defined = budget.Append(n.Budget, n.defined, n.ref(name))
	n.stateLines = budget.Append(n.Budget, n.stateLines, int32(n.line))
}

func (n *names) addInitial(name []byte) {
	n.Init, n.initLines = append(n.Init, n.ref(name)), append(n.initLines, n.line)
}

// resolve turns every ref into a state.
func (n *names) resolve() {
	// One table serves both kinds of ref. It holds the state plus one.
	offset, largest := ref(len(n.others)), ref(0)
	for _, r := range n.defined {
		if int(r) < 8*len(n.defined) {
			largest = max(largest, r)
		}
	}
	table := budget.Make[State](n.Budget, int(offset+largest)+1)
	sparse := map[ref]State{}
	find := func(r ref) State {
		if r <= largest {
			return table[r+offset] - 1
		}
		return sparse[r] - 1
	}
	for s, r := range n.defined {
		if first := find(r); first >= 0 {
			n.line = n.lineOf(State(s))
			n.fail("state %s is defined twice: first on line %d", text.Name(n.nameOf(r)), n.lineOf(first))
		} else if r <= largest {
			table[r+offset] = State(s) + 1
		} else {
			sparse[r] = State(s) + 1
		}
	}
	for s := range State(len(n.defined)) {
		row := n.Next.Row(s)
		for i, r := range row {
			if row[i] = find(r); row[i] < 0 {
				n.undefined(n.lineOf(s), "successor", r)
			}
		}
	}
	for i, r := range n.Init {
		if n.Init[i] = find(r); n.Init[i] < 0 {
			n.undefined(n.initLines[i], "initial state", r)
		}
	}
}

func (n *names) undefined(line int, role string, r ref) {
	n.line = line
	name := n.nameOf(r)
	n.fail("the %s %s is not defined as a state%s", role, text.Name(name), model.New(n.Parts).SuggestState(n.Budget, name))
}
