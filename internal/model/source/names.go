package source

import (
	"bytes"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A Ref stands for the name of a state that may not be defined yet. Until
// Resolve runs, the rows of Next and Init hold refs in place of states.
//
// Generated models call their states s0, s1, ..., and hashing ten million such
// names would cost more than the rest of the reading. So a name that is the
// file's usual prefix and then a number is that number, and any other is the
// complement of its place in a table.
type Ref = model.State

// NamedStates reads the formats whose states are defined by name, in any order.
type NamedStates struct {
	*Reader
	Prefix    []byte   // the usual one; nil until a name with a number is met
	others    []string // the table of all other names
	otherIDs  map[string]Ref
	defined   []Ref // by state
	initLines []int // where each initial state is named
}

// MaxRefDigits keeps the number in a name inside an int32.
const MaxRefDigits = 9

// NewNamedStates returns a reader with no states yet.
func NewNamedStates(r *Reader) *NamedStates {
	return &NamedStates{Reader: r, otherIDs: map[string]Ref{}}
}

// Ref returns the ref for a name.
func (n *NamedStates) Ref(name []byte) Ref {
	stem := bytes.TrimRight(name, "0123456789")
	digits := name[len(stem):]
	hasLeadingZero := len(digits) > 1 && digits[0] == '0' // s01 is not s1
	if len(digits) > 0 && len(digits) <= MaxRefDigits && !hasLeadingZero {
		if n.Prefix == nil {
			n.Prefix = append([]byte{}, stem...)
		}
		if bytes.Equal(stem, n.Prefix) {
			value, _ := Natural(digits, 1<<31-1)
			return Ref(value)
		}
	}
	id, ok := n.otherIDs[string(name)]
	if !ok {
		id = ^Ref(len(n.others))
		n.others = budget.Append(n.Builder.Budget, n.others, string(name))
		n.otherIDs[n.others[^id]] = id
	}
	return id
}

func (n *NamedStates) nameOf(r Ref) string {
	if r < 0 {
		return n.others[^r]
	}
	return string(n.Prefix) + strconv.Itoa(int(r))
}

// Define makes the next state, on the current line.
func (n *NamedStates) Define(name []byte) {
	n.Builder.AddName(name)
	n.defined = budget.Append(n.Builder.Budget, n.defined, n.Ref(name))
	n.StateLines = budget.Append(n.Builder.Budget, n.StateLines, int32(n.Line))
}

// AddInitial makes the state of that name initial.
func (n *NamedStates) AddInitial(name []byte) {
	n.Builder.Init = append(n.Builder.Init, n.Ref(name))
	n.initLines = append(n.initLines, n.Line)
}

// Resolve turns every ref into a state. It aborts if a name is defined twice, or never.
func (n *NamedStates) Resolve() {
	// One table serves both kinds of ref, with the negative ones moved up by the offset. It holds the state
	// plus one. Numbers far above the count of states go to a map, so that the table stays in proportion.
	offset := Ref(len(n.others))
	largest := Ref(0)
	for _, r := range n.defined {
		if int(r) < 8*len(n.defined) {
			largest = max(largest, r)
		}
	}
	table := budget.Make[model.State](n.Builder.Budget, int(offset+largest)+1)
	sparse := map[Ref]model.State{}
	find := func(r Ref) model.State {
		if r <= largest {
			return table[r+offset] - 1
		}
		return sparse[r] - 1
	}
	for s, r := range n.defined {
		if first := find(r); first >= 0 {
			n.Line = n.lineOf(model.State(s))
			n.Fail("state %s is defined twice: first on line %d", text.Name(n.nameOf(r)), n.lineOf(first))
		}
		if r <= largest {
			table[r+offset] = model.State(s) + 1
		} else {
			sparse[r] = model.State(s) + 1
		}
	}
	for s := range model.State(len(n.defined)) {
		row := n.Builder.Next.Row(s)
		for i, r := range row {
			row[i] = find(r)
			if row[i] < 0 {
				n.undefined(n.lineOf(s), "successor", r)
			}
		}
	}
	for i, r := range n.Builder.Init {
		n.Builder.Init[i] = find(r)
		if n.Builder.Init[i] < 0 {
			n.undefined(n.initLines[i], "initial state", r)
		}
	}
}

func (n *NamedStates) undefined(line int, role string, r Ref) {
	n.Line = line
	name := n.nameOf(r)
	hint := model.New(n.Builder.Parts).SuggestState(n.Builder.Budget, name)
	n.Fail("the %s %s is not defined as a state%s", role, text.Name(name), hint)
}
