// Package dot reads and writes models in the DOT language of Graphviz.
package dot

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A role is what a node of a picture stands for.
type role uint8

const (
	stateRole  role = iota
	startRole       // its edges point at the initial states
	choiceRole      // edges pass through it
)

// role guesses what a node stands for, by the habits of the tools that write DOT: an arrow to an initial
// state
// comes from an invisible node or a point, and a point with edges both in and out is a probabilistic
// choice.
func (n *dotNode) role() role {
	shape := n.attrs.get(attrShape)
	hasProps := n.attrs[attrProps] != nil
	blank := n.attrs[attrLabel] != nil && drawn(n.attrs[attrLabel]) == ""
	hasNoOutline := shape == "none" || shape == "plaintext" || shape == "plain"
	invisible := strings.Contains(n.attrs.get(attrStyle), "invis") || hasNoOutline && (blank || n.name == "")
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

// A dotReader is a graph together with what its nodes mean as a model.
type dotReader struct {
	*dotGraph
	roles      []role         // by node
	states     []source.Place // the nodes with the role of a state
	index      []model.State  // by node: its position in states, if it is there
	labellings []labelling    // by state
	// passed marks, with the number of the walk, the choices that follow has seen.
	passed []int
	walk   int
}

// Read reads one file. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	d := &dotReader{dotGraph: parseDOT(r)}
	d.index = make([]model.State, len(d.nodes))
	d.passed = make([]int, len(d.nodes))
	for p := range d.nodes {
		d.roles = append(d.roles, d.nodes[p].role())
		if d.roles[p] == stateRole {
			d.index[p] = model.State(len(d.states))
			d.states = append(d.states, source.Place(p))
		}
	}
	d.dropImpossibleEdges()
	if d.isTLC() {
		d.Builder.Style = model.Anonymous
		d.DeadEndAdvice = "; " + tlcAdvice
		d.labellings = d.tlcLabellings()
	} else {
		for _, p := range d.states {
			d.labellings = append(d.labellings, d.labelling(&d.nodes[p]))
		}
	}
	if r.Options.Actions {
		d.buildActions(d.initial())
	} else {
		d.buildStates(d.initial())
	}
	d.warnOfEdges()
}

// probability reads the label of an edge of AALpy's: "action:0.5", or "action/output:0.5".
func probability(label string) (action string, p float64, ok bool) {
	colon := strings.LastIndexByte(label, ':')
	_, isWeight := source.Weight([]byte(label[colon+1:]))
	if colon < 0 || !isWeight {
		return "", 0, false
	}
	p, err := strconv.ParseFloat(label[colon+1:], 64)
	action, _, _ = strings.Cut(label[:colon], "/")
	return action, p, err == nil
}

// hasDistributions reports whether every label ends in a number, and those of each action from each node add up to 1.
func (d *dotReader) hasDistributions() bool {
	const rounding = 0.005 // AALpy writes two decimals
	type distribution struct{ sum, slack float64 }
	for p := range d.nodes {
		byAction := map[string]distribution{}
		for _, e := range d.nodes[p].out {
			label := e.attrs.get(attrLabel)
			if label == "" {
				continue
			}
			action, p, ok := probability(label)
			if !ok {
				return false
			}
			x := byAction[action]
			x.sum += p
			x.slack += rounding
			byAction[action] = x
		}
		for _, x := range byAction {
			if math.Abs(x.sum-1) > x.slack {
				return false
			}
		}
	}
	return true
}

// dropImpossibleEdges removes AALpy's edges of probability zero. The label "a:0.0" is always
// one. The label "a:0" may be an input and an output, and counts only among distributions.
func (d *dotReader) dropImpossibleEdges() {
	dropped := 0
	isProbabilistic := d.hasDistributions()
	for p := range d.nodes {
		n := &d.nodes[p]
		before := len(n.out)
		n.out = slices.DeleteFunc(n.out, func(e dotEdge) bool {
			label := e.attrs.get(attrLabel)
			endsInDecimalZero := strings.HasSuffix(label, "0") && strings.HasSuffix(strings.TrimRight(label, "0"), ":0.")
			return endsInDecimalZero || isProbabilistic && strings.HasSuffix(label, ":0")
		})
		dropped += before - len(n.out)
	}
	if dropped > 0 {
		d.Warn("%s of probability 0.0 left out", text.Count(dropped, "edge"))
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
			if !d.Options.Actions && drawn(e.attrs[attrLabel]) != "" {
				labelled++
			}
		}
	}
	if misleading > 0 {
		d.Warn("%s with dir=back, dir=both or style=invis read as written, not as drawn", text.Count(misleading, "edge"))
	}
	if labelled > 0 {
		d.Warn("%s ignored; %v reads them as actions", text.Count(labelled, "edge label"), option.Actions)
	}
}

// initial returns the marked states. Storm's and mCRL2's ways to mark one count
// only where there is no other, since they have other uses too.
func (d *dotReader) initial() (initial []model.State) {
	var byStorm, byMCRL2 []model.State
	for p := range d.nodes {
		n := &d.nodes[p]
		s := d.index[p]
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
		d.Line = n.attrs[attrInit].line
		d.WarnHere("init=%s is ignored: only init=true marks an initial state", source.Excerpt([]byte(mark)))
	}
	if mark == "true" {
		return true
	}
	// TLC fills its initial states. Those that it fills in light yellow are not initial.
	return d.isTLC() && strings.Contains(n.attrs.get(attrStyle), "filled") && n.attrs.get(attrFillColor) != "lightyellow"
}

// follow returns the states that an edge leads to, through any choices.
func (d *dotReader) follow(e dotEdge) (states []model.State) {
	d.walk++
	for queue := []source.Place{e.to}; len(queue) > 0; queue = queue[1:] {
		d.Builder.Budget.Spend(1)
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
		d.Line = props.line
		for _, name := range d.propList(props.text) {
			d.Builder.Prop(name)
		}
	}
}

// declareNegated declares the propositions that labels only deny.
func (d *dotReader) declareNegated() {
	for _, l := range d.labellings {
		for _, name := range l.negated {
			d.Builder.Prop(name)
		}
	}
}

// buildStates makes a state of each node that stands for one. The labels of edges are ignored.
func (d *dotReader) buildStates(initial []model.State) {
	d.Builder.Init = initial
	d.declareProps()
	for s, p := range d.states {
		n := &d.nodes[p]
		d.Builder.AddState(n.name, d.labellings[s].holding...)
		var next []model.State
		for _, e := range n.out {
			next = append(next, d.follow(e)...)
		}
		d.Builder.AddNext(next...)
		d.StateLines = append(d.StateLines, int32(n.line))
	}
	d.declareNegated()
}

// buildActions takes the graph for a labelled transition system, whose actions are the labels of the
// edges.
func (d *dotReader) buildActions(initial []model.State) {
	l := source.LTS{Reader: d.Reader}
	if len(initial) == 0 && len(d.Options.Init) == 0 && len(d.states) > 0 {
		d.Line = d.nodes[d.states[0]].line
		d.Fail("no initial state: mark one in the file, or give %v; a likely candidate: %s", option.InitWithName,
			text.Name(d.nodes[d.states[0]].name))
	}
	for _, s := range initial {
		l.Initial = append(l.Initial, source.Place(s))
	}
	for from, p := range d.states {
		for _, e := range d.nodes[p].out {
			var action []byte
			if label := drawn(e.attrs[attrLabel]); label != "" {
				action = []byte(label)
			}
			for _, to := range d.follow(e) {
				l.Add(source.Place(from), action, source.Place(to))
			}
		}
	}
	// A proposition that is named like an action stands for the action alone.
	isAction := map[string]bool{}
	clash := ""
	for _, action := range d.Builder.Props {
		isAction[action] = true
	}
	for s, p := range d.states {
		l.PlaceLines = append(l.PlaceLines, int32(d.nodes[p].line))
		var labels []string
		for _, name := range d.labellings[s].holding {
			if isAction[name] {
				clash = name
			} else {
				labels = append(labels, name)
			}
		}
		l.PlaceLabels = append(l.PlaceLabels, labels)
	}
	if clash != "" {
		d.Warn("%s names both an action and a proposition of a node; it stands for the action", text.Name(clash))
	}
	l.Build(len(d.states), func(p source.Place) string { return d.nodes[d.states[p]].name })
	d.declareProps()
	d.declareNegated()
}
