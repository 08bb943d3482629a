// Package hoa reads and writes state-labelled automata in the Hanoi
// Omega-Automata format.
package hoa

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// hoaTool marks the files that Write made. Only in those is the string
// after a state's number its name; other producers put a description there.
const hoaTool = "hs2nfa"

// A hoaReader parses a file. A state of the file, whose label is a Boolean formula,
// becomes one state of the model for each valuation that satisfies the label.
type hoaReader struct {
	hoaLexer
	aps            []model.Prop // the atomic propositions, by their numbers in the file
	aliases        map[string]*label
	named          map[string]bool // the names so far, or nil unless the file is one of ours
	claimed        source.Number   // how many states the header promises, or -1
	acceptanceSets source.Number
	// Aliases may stand before the propositions that they use, so it is checked later
	// that there are apsNeeded of them, as a label on apsNeededLine demands.
	apsNeeded     source.Number
	apsNeededLine int

	states  source.Numbering         // gives an id to each number of a state
	entries []hoaEntry               // by id
	order   []int32                  // ids as the body defines them
	targets graph.Rows[int32, int32] // by position in order: the ids of the successors
	starts  []int32

	// These serve the search for the valuations of a label.
	values []truth // by proposition
	pass   int     // counts the evaluations, so that a label can tell whether its value is current
	work   int     // counts the labels evaluated
}

// A hoaEntry is a state of the file, which stands for a run of states.
type hoaEntry struct {
	first, count model.State
	line         int // of its definition, or else of its first mention
	defined      bool
}

// Read reads one file. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	r.Line = 1
	r.Split = map[string][]model.State{}
	h := &hoaReader{hoaLexer: hoaLexer{Reader: r}, aliases: map[string]*label{}, claimed: -1}
	h.advance()
	if h.kind == hoaEnd {
		return
	}
	h.header()
	h.values = make([]truth, len(h.aps))
	for h.take("State:") {
		h.state()
	}
	if !h.take("--END--") {
		h.expected("'State:' or --END--")
	}
	if h.is("HOA:") {
		h.Fail("the file is a stream of several automata; keep only one")
	}
	if h.kind != hoaEnd {
		h.expected("the end of the file after --END--")
	}
	if h.claimed >= 0 && h.claimed != source.Number(len(h.order)) {
		r.Warn("the header promises %d states, and the file has %d", h.claimed, len(h.order))
	}
	h.connect()
}

// header reads up to --BODY--.
func (h *hoaReader) header() {
	if !h.take("HOA:") {
		h.expected("'HOA: v1'")
	}
	if !h.is("v1") && !strings.HasPrefix(string(h.text), "v1.") {
		h.expected("the version v1")
	}
	h.advance()
	accepting := false
	for !h.take("--BODY--") {
		if h.kind != hoaHeader {
			h.expected("a header or --BODY--")
		}
		name := string(h.text)
		line := h.Line
		h.advance()
		switch name {
		case "States:":
			h.claimed = h.takeNumber("the number of states")
		case "Start:":
			h.starts = append(h.starts, h.target())
		case "AP:":
			h.propositions()
		case "Alias:":
			alias := string(h.text)
			if h.kind != hoaWord || alias[0] != '@' || h.aliases[alias] != nil {
				h.expected("a new alias such as @a")
			}
			h.advance()
			h.aliases[alias] = h.label(0)
		case "Acceptance:":
			accepting = h.acceptsEveryRun()
			if !accepting {
				h.Line = line
				h.Fail("%s", acceptanceRefused)
			}
		default:
			if 'A' <= name[0] && name[0] <= 'Z' { // the format lets readers skip all others
				h.Line = line
				h.Fail("the header %s is not supported", name)
			}
			if name == "tool:" && string(h.text) == hoaTool {
				h.named = map[string]bool{}
			}
			for h.kind != hoaHeader && h.kind != hoaEnd && !h.is("--BODY--") {
				h.advance()
			}
		}
	}
	if !accepting {
		h.Fail("the header has no acceptance condition: a model needs 'Acceptance: 0 t'")
	}
}

// propositions reads what follows "AP:".
func (h *hoaReader) propositions() {
	line := h.Line
	count := h.takeNumber("the number of propositions")
	for ; h.kind == hoaString; h.advance() {
		h.aps = append(h.aps, h.Builder.Prop(text.Normal(string(h.text))))
		if len(h.aps) != len(h.Builder.Props) {
			h.Fail("the proposition %s is declared twice", source.Excerpt(h.text))
		}
	}
	if count != source.Number(len(h.aps)) {
		h.Line = line
		h.Fail("AP promises %d propositions, and names %d", count, len(h.aps))
	}
}

// target reads the number of a state and returns its id.
func (h *hoaReader) target() int32 {
	line := h.Line
	id := h.states.ID(h.Builder.Budget, h.takeNumber("the number of a state"))
	if int(id) == len(h.entries) {
		h.entries = budget.Append(h.Builder.Budget, h.entries, hoaEntry{line: line})
	}
	if h.is("&") {
		h.Fail("alternation (a conjunction of states) is not supported")
	}
	return id
}

// state reads what follows "State:", with its edges.
func (h *hoaReader) state() {
	line := h.Line
	l := h.allOf()
	labelled := h.take("[")
	if labelled {
		l = h.label(0)
		if !h.take("]") {
			h.expected("'&', '|' or ']'")
		}
	}
	id := h.target()
	name := strconv.FormatInt(int64(h.states.Numbers[id]), 10)
	if h.kind == hoaString {
		if h.named != nil {
			name = text.Normal(string(h.text))
		}
		h.advance()
	}
	h.acceptanceMarks()
	if h.atNumber() && !labelled && len(h.aps) > 0 {
		h.Fail("implicit edge labels are not supported: the labels must be on the states")
	}
	for h.atNumber() {
		h.targets.Add(h.Builder.Budget, h.target())
		h.acceptanceMarks()
	}
	if h.is("[") {
		h.Fail("edge labels are not supported: the labels must be on the states")
	}
	h.targets.EndRow(h.Builder.Budget)
	current := h.Line
	h.Line = line
	h.define(id, name, l)
	h.Line = current
}

// define adds the states of the model that a state of the file stands for. The last row of targets has its
// edges.
func (h *hoaReader) define(id int32, name string, l *label) {
	if h.entries[id].defined || h.named[name] {
		h.Fail("state %s is defined twice", text.Name(name))
	}
	if h.named != nil {
		h.named[name] = true
	}
	if h.apsNeeded > source.Number(len(h.aps)) {
		h.Line = h.apsNeededLine
		h.Fail("a label uses proposition %d, and AP declares only %d", h.apsNeeded-1, len(h.aps))
	}
	valuations := h.valuations(l)
	h.entries[id] = hoaEntry{
		first:   model.State(h.Builder.Names.Len()),
		count:   model.State(len(valuations)),
		line:    h.Line,
		defined: true,
	}
	h.order = budget.Append(h.Builder.Budget, h.order, id)
	if len(valuations) == 0 {
		edges := h.targets.Row(int32(h.targets.Len() - 1))
		if len(edges) == 0 {
			h.Fail("state %s has the label [f] and no edges: that is how Spot writes a dead end, whose label is then lost; "+
				"give dead ends self-loops in Spot before the export", name)
		}
		h.Warn("state %s is dropped: no valuation satisfies its label", name)
	}
	for i, props := range valuations {
		if len(valuations) == 1 {
			h.Builder.AddName([]byte(name))
		} else {
			part := h.Builder.AddName(fmt.Appendf(nil, "%s.%d", name, i))
			h.Split[name] = append(h.Split[name], part)
		}
		for _, p := range props {
			h.Builder.Labels.Add(h.Builder.Budget, p)
		}
		h.Builder.Labels.EndRow(h.Builder.Budget)
		h.StateLines = budget.Append(h.Builder.Budget, h.StateLines, int32(h.Line))
	}
}

// connect adds the edges and the initial states, once it is known which states each id stands for.
func (h *hoaReader) connect() {
	expand := func(states []model.State, ids []int32) []model.State {
		slices.Sort(ids)
		for _, id := range slices.Compact(ids) {
			e := h.entries[id]
			if !e.defined {
				h.Line = e.line
				h.Fail("state %d has no 'State:' entry, and so no label", h.states.Numbers[id])
			}
			for s := range e.count {
				states = budget.Append(h.Builder.Budget, states, e.first+s)
			}
		}
		return states
	}
	h.Builder.Init = expand(nil, h.starts)
	var next []model.State
	for i, id := range h.order {
		next = expand(next[:0], h.targets.Row(int32(i)))
		for range h.entries[id].count {
			h.Builder.AddNext(next...)
		}
	}
}

// Write writes a model so that Read gives it back.
func Write(w *bufio.Writer, m *model.Model) error {
	if err := source.RefuseNames(m, "hoa", "\r\x00\ufeff"); err != nil {
		return err
	}
	fmt.Fprintf(w, "HOA: v1\ntool: %q\nStates: %d\n", hoaTool, m.Len())
	for _, s := range m.Init() {
		fmt.Fprintf(w, "Start: %d\n", s)
	}
	fmt.Fprintf(w, "AP: %d", len(m.Props()))
	for _, name := range m.Props() {
		w.WriteString(" " + text.Quote(name))
	}
	w.WriteString("\nacc-name: all\nAcceptance: 0 t\nproperties: state-labels explicit-labels state-acc\n--BODY--\n")
	literals := make([]string, len(m.Props()))
	negative := make([]string, len(m.Props()))
	for p := range negative {
		negative[p] = "!" + strconv.Itoa(p)
	}
	for s := range model.State(m.Len()) {
		copy(literals, negative)
		for _, p := range m.Labels(s) {
			literals[p] = literals[p][1:]
		}
		label := cmp.Or(strings.Join(literals, "&"), "t")
		fmt.Fprintf(w, "State: [%s] %d %s\n", label, s, text.Quote(m.Name(s)))
		for _, t := range m.Next(s) {
			fmt.Fprintf(w, " %d", t)
		}
		w.WriteByte('\n')
	}
	w.WriteString("--END--\n")
	return nil
}
