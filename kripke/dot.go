package kripke

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A role is what a node of a picture stands for.
type role uint8

const (
	stateRole  role = iota
	startRole       // its edges point at the initial states
	choiceRole      // edges pass through it
)

func (n *dotNode) role() role {
	shape, hasProps := n.attrs.get(attrShape), n.attrs[attrProps] != nil
	blank := n.attrs[attrLabel] != nil && drawn(n.attrs[attrLabel]) == ""
	invisible := strings.Contains(n.attrs.get(attrStyle), "invis") ||
		(shape == "none" || shape == "plaintext" || shape == "plain") && (blank || n.name == "")
	switch {
	case hasProps:
		return stateRole
	case strings.HasPrefix(n.name, "__start"), n.firstSource == noSource && (invisible || shape == "point"):
		return startRole
	case shape == "point" && len(n.out) > 0:
		return choiceRole
	}
	return stateRole
}

type dotReader struct {
	*dotGraph
	roles      []role
	states     []place     // the nodes with the role of a state
	index      []State     // of each of them in states
	labellings []labelling // by state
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
	d.dropImpossibleEdges()
	if d.isTLC() {
		d.Style, d.deadEndAdvice, d.labellings = model.Anonymous, "; "+tlcAdvice, d.tlcLabellings()
	} else {
		for _, p := range d.states {
			d.labellings = append(d.labellings, d.labelling(&d.nodes[p]))
		}
	}
	if r.opts.Actions {
		d.buildActions(d.initial())
	} else {
		d.buildStates(d.initial())
	}
	d.warnOfEdges()
}

// dropImpossibleEdges removes AALpy's edges of probability zero, as in "a:0.0".
func (d *dotReader) dropImpossibleEdges() {
	dropped := 0
	for p := range d.nodes {
		n := &d.nodes[p]
		dropped += len(n.out)
		n.out = slices.DeleteFunc(n.out, func(e dotEdge) bool {
			label := e.attrs.get(attrLabel)
			return strings.HasSuffix(label, "0") && strings.HasSuffix(strings.TrimRight(label, "0"), ":0.")
		})
		dropped -= len(n.out)
	}
	if dropped > 0 {
		d.warn("%s of probability 0.0 left out", text.Count(dropped, "edge"))
	}
}

// warnOfEdges notes what a picture of the file shows and the model does not.
func (d *dotReader) warnOfEdges() {
	misleading, labelled := 0, 0
	for _, p := range d.states {
		for _, e := range d.nodes[p].out {
			if dir := e.attrs.get(attrDir); dir == "back" || dir == "both" || strings.Contains(e.attrs.get(attrStyle), "invis") {
				misleading++
			}
			if !d.opts.Actions && drawn(e.attrs[attrLabel]) != "" {
				labelled++
			}
		}
	}
	if misleading > 0 {
		d.warn("%s with dir=back, dir=both or style=invis read as written, not as drawn", text.Count(misleading, "edge"))
	}
	if labelled > 0 {
		d.warn("%s ignored; --actions reads them as actions", text.Count(labelled, "edge label"))
	}
}

// initial returns the marked states. Storm's and mCRL2's ways to mark one count
// only where there is no other, since they have other uses too.
func (d *dotReader) initial() (initial []State) {
	var byStorm, byMCRL2 []State
	for p := range d.nodes {
		n, s := &d.nodes[p], d.index[p]
		if d.roles[p] == startRole {
			for _, e := range n.out {
				initial = append(initial, d.follow(e)...)
			}
		}
		if d.roles[p] != stateRole {
			continue
		}
		if d.isMarkedInitial(n) {
			initial = append(initial, s)
		}
		if d.labellings[s].initInSet {
			byStorm = append(byStorm, s)
		}
		if n.attrs.get(attrPeripheries) == "2" {
			byMCRL2 = append(byMCRL2, s)
		}
	}
	switch {
	case initial != nil:
		return initial
	case byStorm == nil && len(byMCRL2) == 1:
		return byMCRL2
	}
	return byStorm
}

func (d *dotReader) isMarkedInitial(n *dotNode) bool {
	mark := strings.ToLower(n.attrs.get(attrInit))
	if mark != "" && mark != "true" && mark != "false" {
		d.line = n.attrs[attrInit].line
		d.warnHere("init=%s is ignored: only init=true marks an initial state", excerpt([]byte(mark)))
	}
	return mark == "true" || d.isTLC() && strings.Contains(n.attrs.get(attrStyle), "filled") && n.attrs.get(attrFillColor) != "lightyellow"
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

// declareProps declares the propositions that the graph lists.
func (d *dotReader) declareProps() {
	if props := d.attrs[attrProps]; props != nil {
		d.line = props.line
		for _, name := range d.propList(props.text) {
			d.Prop(name)
		}
	}
}

// declareNegated declares the propositions that labels only deny.
func (d *dotReader) declareNegated() {
	for _, l := range d.labellings {
		for _, name := range l.negated {
			d.Prop(name)
		}
	}
}

func (d *dotReader) buildStates(initial []State) {
	d.Init = initial
	d.declareProps()
	for s, p := range d.states {
		n := &d.nodes[p]
		d.AddState(n.name, d.labellings[s].holding...)
		var next []State
		for _, e := range n.out {
			next = append(next, d.follow(e)...)
		}
		d.AddNext(next...)
		d.stateLines = append(d.stateLines, int32(n.line))
	}
	d.declareNegated()
}

func (d *dotReader) buildActions(initial []State) {
	l := lts{reader: d.reader}
	if len(initial) == 0 && len(d.opts.Init) == 0 && len(d.states) > 0 {
		d.line = d.nodes[d.states[0]].line
		d.fail("no initial state: mark one in the file, or give --init NAME; a likely candidate: %s", text.Name(d.nodes[d.states[0]].name))
	}
	for _, s := range initial {
		l.initial = append(l.initial, place(s))
	}
	for from, p := range d.states {
		for _, e := range d.nodes[p].out {
			var action []byte
			if label := drawn(e.attrs[attrLabel]); label != "" {
				action = []byte(label)
			}
			for _, to := range d.follow(e) {
				l.add(place(from), action, place(to))
			}
		}
	}
	// A proposition that is named like an action stands for the action alone.
	isAction, clash := map[string]bool{}, ""
	for _, action := range d.Props {
		isAction[action] = true
	}
	for s, p := range d.states {
		l.lines = append(l.lines, int32(d.nodes[p].line))
		l.labels = append(l.labels, slices.DeleteFunc(d.labellings[s].holding, func(name string) bool {
			if isAction[name] {
				clash = name
			}
			return isAction[name]
		}))
	}
	if clash != "" {
		d.warn("%s names both an action and a proposition of a node; it stands for the action", text.Name(clash))
	}
	l.build(len(d.states), func(p place) string { return d.nodes[d.states[p]].name })
	d.declareProps()
	d.declareNegated()
}
