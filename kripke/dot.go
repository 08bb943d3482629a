package kripke

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/bitset"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A role is what a node of a picture stands for.
type role uint8

const (
	stateRole  role = iota
	startRole       // its edges point at the initial states
	choiceRole      // edges pass through it
	legendRole
)

func (n *dotNode) role() role {
	shape := n.attrs.get("shape")
	_, hasProps := n.attrs["props"]
	_, hasLabel := n.attrs["label"]
	blank := hasLabel && strings.TrimSpace(labelText(n.attrs["label"])) == ""
	invisible := strings.Contains(n.attrs.get("style"), "invis") ||
		(shape == "none" || shape == "plaintext" || shape == "plain") && (blank || n.name == "")
	switch {
	case n.legend:
		return legendRole
	case hasProps:
		return stateRole
	case strings.HasPrefix(n.name, "__start"), !n.entered && (invisible || shape == "point"):
		return startRole
	case shape == "point" && len(n.out) > 0:
		return choiceRole
	}
	return stateRole
}

type dotReader struct {
	*dotGraph
	roles  []role
	states []place // the nodes with the role of a state
	index  []State // of each of them in states
	// passed marks, with the number of the walk, the choices that follow has seen.
	passed []int
	walk   int
}

func readDOT(r *reader) {
	d := &dotReader{dotGraph: parseDOT(r)}
	d.index, d.passed = make([]State, len(d.nodes)), make([]int, len(d.nodes))
	for p := range d.nodes {
		if d.roles = append(d.roles, d.nodes[p].role()); d.roles[p] == stateRole {
			d.index[p], d.states = State(len(d.states)), append(d.states, place(p))
		}
	}
	initial := d.initial()
	if r.opts.Actions {
		d.buildActions(initial)
	} else {
		d.buildStates(initial)
	}
}

func (d *dotReader) initial() (initial []State) {
	for p, n := range d.nodes {
		filled := d.isTLC() && strings.Contains(n.attrs.get("style"), "filled") && n.attrs.get("fillcolor") != "lightyellow"
		switch {
		case d.roles[p] == startRole:
			for _, e := range n.out {
				initial = append(initial, d.follow(e)...)
			}
		case d.roles[p] == stateRole && (filled || strings.EqualFold(n.attrs.get("init"), "true")):
			initial = append(initial, d.index[p])
		}
	}
	return initial
}

// follow returns the states that an edge leads to, through any choices.
func (d *dotReader) follow(e dotEdge) (states []State) {
	d.walk++
	for queue := []place{e.to}; len(queue) > 0; queue = queue[1:] {
		d.Budget.Spend(1)
		switch p := queue[0]; {
		case d.roles[p] == stateRole:
			states = append(states, d.index[p])
		case d.roles[p] == choiceRole && d.passed[p] != d.walk:
			d.passed[p] = d.walk
			for _, onward := range d.nodes[p].out {
				queue = append(queue, onward.to)
			}
		}
	}
	return states
}

func (d *dotReader) buildStates(initial []State) {
	if d.Init = initial; d.isTLC() {
		d.Style = model.Variables
	}
	for _, name := range d.propList(d.attrs.get("props")) {
		d.Prop(name)
	}
	misleading := 0
	for _, p := range d.states {
		n := &d.nodes[p]
		if d.isTLC() {
			d.AddState(n.name, tlcProps(n.attrs.get("label"))...)
		} else {
			d.AddState(n.name, d.nodeProps(n)...)
		}
		var next []State
		for _, e := range n.out {
			next = append(next, d.follow(e)...)
			if dir := e.attrs.get("dir"); dir == "back" || dir == "both" || strings.Contains(e.attrs.get("style"), "invis") {
				misleading++
			}
		}
		d.AddNext(next...)
	}
	if misleading > 0 {
		d.warn("%s with dir=back, dir=both or style=invis read as written, not as drawn", text.Count(misleading, "edge"))
	}
}

func (d *dotReader) buildActions(initial []State) {
	l := lts{reader: d.reader}
	if len(initial) == 0 && len(d.opts.Init) == 0 && len(d.states) > 0 {
		d.fail("no initial state: mark one in the file, or give --init NAME; a likely candidate: %s", text.Name(d.nodes[d.states[0]].name))
	}
	for _, s := range initial {
		l.initial = append(l.initial, place(s))
	}
	for from, p := range d.states {
		for _, e := range d.nodes[p].out {
			var action []byte
			if label := strings.TrimSpace(labelText(e.attrs["label"])); label != "" {
				action = []byte(label)
			}
			for _, to := range d.follow(e) {
				l.add(place(from), action, place(to))
			}
		}
	}
	l.build(len(d.states), func(p place) string { return d.nodes[d.states[p]].name })
}

func writeDOT(w *bufio.Writer, m *model.Model) error {
	if err := refuseNames(m, DOT, "\r\x00\ufffd"); err != nil {
		return err
	}
	list := func(props []string) string {
		names := make([]string, len(props))
		for i, name := range props {
			names[i] = text.Name(name)
		}
		return strings.Join(names, " ")
	}
	fmt.Fprintf(w, "digraph model {\n\tprops=%s;\n\trankdir=LR;\n\tnode [shape=box, style=rounded];\n", dotQuote(list(m.Props())))
	initial := bitset.Of(m.Len(), m.Init())
	for s := range State(m.Len()) {
		props := list(m.LabelNames(s))
		fmt.Fprintf(w, "\t%s [props=%s, label=%s", dotQuote(m.Name(s)), dotQuote(props), text.DOTLabel(m.Name(s), "{"+props+"}"))
		if initial.Has(s) {
			w.WriteString(", init=true, penwidth=3")
		}
		w.WriteString("];\n")
	}
	for s := range State(m.Len()) {
		for _, t := range m.Next(s) {
			fmt.Fprintf(w, "\t%s -> %s;\n", dotQuote(m.Name(s)), dotQuote(m.Name(t)))
		}
	}
	w.WriteString("}\n")
	return nil
}
