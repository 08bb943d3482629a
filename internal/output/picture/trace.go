package picture

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

const (
	wholeModel    = 60 // the most states that are all drawn
	shortWitness  = 8  // the most distinct states of a witness that is drawn in its model
	neighbours    = 2  // drawn for each state of a trace, in each direction
	stepsPerLabel = 8
)

// A step is an edge of the model.
type step [2]model.State

// A witness is a result's path. Position i is reached by step i.
type witness struct {
	path           []model.State
	from, to, loop int // the trace is path[from:to], and the cycle path[loop:]
	notes          Notes
}

// Notes are what may be known about a witness besides its states.
type Notes struct {
	// Guilty, unless nil, has the first and the last position of the interval to blame.
	Guilty *[2]int
	// Values, unless nil, gives what a position shows in place of its state.
	Values func(position int) []string
	// IsWanted is set if the witness is what was looked for, and no counterexample.
	IsWanted bool
}

// traceColours returns those of the trace's lines and of its nodes. Only a counterexample is red.
func (n Notes) traceColours() (line, fill string) {
	if n.IsWanted {
		return Cool, Pale
	}
	return Strong, Tint
}

// colour returns that of a step, and its style.
func (w witness) colour(step int) (colour, style string) {
	switch {
	case step > w.from && step < w.to:
		line, _ := w.notes.traceColours()
		return line, "solid"
	case step > w.loop:
		return Loop, "bold"
	}
	return Cool, "dashed"
}

func (w witness) legend() (sentences []string) {
	if w.notes.Guilty != nil && w.notes.IsWanted {
		sentences = append(sentences,
			fmt.Sprintf("The interval that decides it, %d..%d, has double borders.", w.notes.Guilty[0], w.notes.Guilty[1]))
	} else if w.notes.Guilty != nil {
		sentences = append(sentences,
			fmt.Sprintf("The interval to blame, %d..%d, has double borders.", w.notes.Guilty[0], w.notes.Guilty[1]))
	}
	if w.loop < len(w.path) {
		sentences = append(sentences, fmt.Sprintf("The green loop, from position %d, goes round for ever.", w.loop))
	}
	return sentences
}

// Trace draws a witness, as dotout.Trace describes.
func Trace(b *budget.Budget, w io.Writer, r engine.Witness, title string, notes Notes) error {
	flat := r.Model
	x := witness{
		path:  slices.Concat(r.History, r.Trace, r.Stem, r.Cycle),
		from:  len(r.History),
		to:    len(r.History) + len(r.Trace),
		notes: notes,
	}
	x.loop = len(x.path) - len(r.Cycle)
	// The cycle starts as early as it can.
	for r.Cycle != nil && x.loop > 0 && len(x.path) > x.to && x.path[x.loop-1] == x.path[len(x.path)-1] {
		x.path = x.path[:len(x.path)-1]
		x.loop--
	}
	closed := slices.Concat(x.path, x.path[x.loop:min(x.loop+1, len(x.path))])
	if !flat.IsPath(closed) {
		return errors.New("dotout: the witness is not a path of the model")
	}
	if notes.Values != nil || len(slices.Compact(slices.Sorted(slices.Values(x.path)))) > shortWitness {
		return x.drawAlone(b, flat, title).Emit(w)
	}
	return x.drawInModel(b, flat, closed, title).Emit(w)
}

// addNode adds a box in the colours of the positions at which the path visits it.
func (w witness) addNode(p *Picture, lines []string, positions []int) dot.Node {
	node := p.AddNode("box", lines...).Attr("style", "rounded")
	if g := w.notes.Guilty; g != nil && slices.ContainsFunc(positions, func(at int) bool { return at >= g[0] && at <= g[1] }) {
		node.Attr("peripheries", "2")
	}
	switch {
	case slices.ContainsFunc(positions, func(at int) bool { return at >= w.from && at < w.to }):
		line, fill := w.notes.traceColours()
		return node.Attr("style", "rounded,filled").Attr("color", line).Attr("fillcolor", fill)
	case positions == nil:
		return node.Attr("color", Faint)
	}
	colour, _ := w.colour(slices.Max(positions) + 1)
	return node.Attr("color", colour)
}

// addEdge adds an edge with the numbers of the steps that take it. A step of the trace decides its colour,
// and else the last.
func (w witness) addEdge(p *Picture, from, to dot.Node, steps []int) {
	decisive := steps[len(steps)-1]
	if at := slices.IndexFunc(steps, func(step int) bool { return step > w.from && step < w.to }); at >= 0 {
		decisive = steps[at]
	}
	colour, style := w.colour(decisive)
	p.AddEdge(from, to, numbers(steps)).Attr("color", colour).Attr("fontcolor", colour).Attr("style", style).Attr("penwidth", "2.5")
}

// drawInModel draws the model, or the part around the path. The closed path has the first state of the
// cycle once more.
func (w witness) drawInModel(b *budget.Budget, m *model.Model, closed []model.State, title string) *Picture {
	shown, links := surroundings(b, m, closed)
	if count := len(slices.Collect(shown.All())); count < m.Len() {
		title = fmt.Sprintf("%s (%d of %d states shown)", title, count, m.Len())
	}
	visits := map[model.State][]int{}
	steps := map[step][]int{}
	for i, s := range closed {
		if i < len(w.path) {
			visits[s] = append(visits[s], i)
		}
		if i > 0 {
			steps[step{closed[i-1], s}] = append(steps[step{closed[i-1], s}], i)
		}
	}
	p := w.newPicture(b, title)
	nodes := map[model.State]dot.Node{}
	for s := range shown.All() {
		lines := wrapped(State(m, s), 40)
		if visits[s] != nil {
			lines = append(lines, "at "+numbers(visits[s]))
		}
		nodes[s] = w.addNode(p, lines, visits[s])
	}
	for _, s := range m.Init() {
		if shown.Has(s) {
			p.MarkInitial(nodes[s])
		}
	}
	for s := range shown.All() {
		for _, t := range m.Next(s) {
			if e := (step{s, t}); steps[e] != nil {
				w.addEdge(p, nodes[s], nodes[t], steps[e])
			} else if links == nil || links[e] {
				p.AddEdge(nodes[s], nodes[t]).Attr("color", Faint)
			}
		}
	}
	return p
}

func (w witness) newPicture(b *budget.Budget, title string) *Picture {
	p := New(b, "", "LR")
	if lines := wrapped(append([]string{strings.TrimSpace(title)}, w.legend()...), 80); lines != nil {
		p.Attrs("label", Label(lines...), "labelloc", "t")
	}
	return p
}

func wrapped(paragraphs []string, columns int) (lines []string) {
	for _, paragraph := range paragraphs {
		if paragraph != "" {
			lines = append(lines, text.Wrap(paragraph, columns)...)
		}
	}
	return lines
}

// drawAlone gives each position a node, at a fixed place in rows that run to and
// fro. Of a model with variables, a node shows those that have changed.
func (w witness) drawAlone(b *budget.Budget, m *model.Model, title string) *Picture {
	const pageInches, inchesPerColumn, inchesPerLine = 10.0, 0.115, 0.22
	labels := make([][]string, len(w.path))
	widest := 0
	for i := range w.path {
		labels[i] = w.label(m, i)
		for _, line := range labels[i] {
			widest = max(widest, text.Width(line))
		}
	}
	pitch := float64(widest)*inchesPerColumn + 0.95
	perRow := max(2, int(pageInches/pitch))
	p := w.newPicture(b, title)
	// Curved edges take too long to route on a long path.
	p.Attrs("layout", "neato", "splines", strconv.FormatBool(len(w.path) <= 200))
	var nodes []dot.Node
	y := 0.0
	for row := range slices.Chunk(labels, perRow) {
		height := float64(len(slices.MaxFunc(row, func(a, b []string) int { return len(a) - len(b) })))*inchesPerLine + 0.7
		for column, lines := range row {
			if len(nodes)/perRow%2 == 1 {
				column = perRow - 1 - column
			}
			place := fmt.Sprintf("%.2f,%.2f!", float64(column)*pitch, y-height/2)
			nodes = append(nodes, w.addNode(p, lines, []int{len(nodes)}).Attr("pos", place))
		}
		y -= height
	}
	for i := 1; i < len(nodes); i++ {
		w.addEdge(p, nodes[i-1], nodes[i], []int{i})
	}
	if w.loop < len(nodes) {
		w.addEdge(p, nodes[len(nodes)-1], nodes[w.loop], []int{len(nodes)})
	}
	return p
}

// label returns the lines of a position that is drawn alone.
func (w witness) label(m *model.Model, position int) (lines []string) {
	const mostLines = 8
	state := w.path[position]
	switch {
	case w.notes.Values != nil:
		lines = wrapped(w.notes.Values(position), 44)
	case m.Style().IsVariables() && position > 0:
		before := m.Shown(w.path[position-1])
		changed := slices.DeleteFunc(m.Shown(state), func(label string) bool { return slices.Contains(before, label) })
		lines = wrapped([]string{strings.Join(changed, ", ")}, 22)
	default:
		lines = wrapped(State(m, state), 22)
	}
	if len(lines) > mostLines {
		lines = append(lines[:mostLines-1], "…")
	}
	return append(lines, "at "+strconv.Itoa(position))
}

// numbers writes the first few of a list, and the last.
func numbers(list []int) string {
	var parts []string
	for _, n := range list[:min(len(list), stepsPerLabel)] {
		parts = append(parts, strconv.Itoa(n))
	}
	if len(list) > stepsPerLabel {
		parts = append(parts, "…", strconv.Itoa(list[len(list)-1]))
	}
	return strings.Join(parts, ", ")
}

// surroundings chooses the states to draw. If they are not all, it also gives
// the one edge that ties each neighbour to the path: more would bury it.
func surroundings(b *budget.Budget, m *model.Model, path []model.State) (_ model.Set, links map[step]bool) {
	if m.Len() <= wholeModel {
		return bitset.Of(m.Len(), model.States(b, m.Len())), nil
	}
	if len(path) == 0 {
		path = m.Init()[:min(len(m.Init()), wholeModel)]
	}
	onPath := bitset.Of(m.Len(), path)
	shown := bitset.Of(m.Len(), path)
	links = map[step]bool{}
	leaving := map[model.State]int{}
	entering := map[model.State]int{}
	for s := range model.State(m.Len()) {
		b.Spend(4)
		for _, t := range m.Next(s) {
			if onPath.Has(s) && leaving[s] < neighbours && shown.Insert(t) {
				leaving[s]++
				links[step{s, t}] = true
			}
			if onPath.Has(t) && entering[t] < neighbours && shown.Insert(s) {
				entering[t]++
				links[step{s, t}] = true
			}
		}
	}
	return shown, links
}
