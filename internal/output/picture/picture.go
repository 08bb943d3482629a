// Package picture wraps emicklei/dot so that labels show as typed, nodes keep
// their order, and limits and failures to write are noticed.
package picture

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Colours that stay apart in grey and for colour-blind readers.
const (
	Strong = "#c0392b"
	Tint   = "#fdecea"
	Pale   = "#e6f0fb"
	Cool   = "#1f5fa8"
	Loop   = "#1e7b4f"
	Faint  = "#8a8a8a"
)

const (
	font = "Helvetica"
	// Graphviz refuses a string of more than 16 KB.
	maxLabelBytes  = 3000
	maxLineColumns = 400
)

// A Picture is a directed graph.
type Picture struct {
	*dot.Graph
	budget *budget.Budget
	nodes  int
}

// New returns an empty picture with a title, laid out in the given direction.
func New(b *budget.Budget, title, direction string) *Picture {
	g := dot.NewGraph(dot.Directed)
	g.Attrs("rankdir", direction, "fontname", font)
	if title != "" {
		g.Attrs("label", Label(text.Wrap(title, 80)...), "labelloc", "t")
	}
	return &Picture{Graph: g, budget: b}
}

// Label returns the value of a label with the given lines, or with as many of
// them as Graphviz takes.
func Label(lines ...string) dot.Literal {
	var shown []string
	size := 0
	for i, line := range lines {
		if size > maxLabelBytes {
			shown = append(shown, fmt.Sprintf("… and %d more", len(lines)-i))
			break
		}
		line = text.Clip(text.Visible(line), maxLineColumns)
		shown = append(shown, line)
		size += len(line) + len(`\n`)
	}
	return dot.Literal(text.DOTLabel(shown...))
}

// AddNode adds a node after all the others.
func (p *Picture) AddNode(shape string, lines ...string) dot.Node {
	p.budget.Spend(256)
	p.nodes++
	// The library writes nodes in the alphabetical order of these keys.
	return p.Node(fmt.Sprintf("%010d", p.nodes)).Attr("label", Label(lines...)).Attr("shape", shape).Attr("fontname", font)
}

// AddEdge adds an edge, with a label if there are lines.
func (p *Picture) AddEdge(from, to dot.Node, lines ...string) dot.Edge {
	p.budget.Spend(256)
	e := p.Edge(from, to)
	if len(lines) > 0 {
		e.Attr("label", Label(lines...)).Attr("fontname", font).Attr("fontsize", "11")
	}
	return e
}

// MarkInitial points an arrow at a node.
func (p *Picture) MarkInitial(n dot.Node) { p.AddEdge(p.AddNode("point"), n) }

// Emit writes the picture.
func (p *Picture) Emit(w io.Writer) error {
	out := bufio.NewWriter(p.budget.Writer(w))
	p.Write(out)
	return out.Flush() // which reports the failures that the library drops
}

// A Node is what a state of an automaton shows.
type Node struct {
	Lines, Tooltip []string
}

// AddAutomaton draws an automaton. Parallel edges are merged into one, with a line for each letter.
func (p *Picture) AddAutomaton(n *nfa.NFA, state func(nfa.State) Node, letter func(nfa.Letter) string) {
	nodes := budget.Make[dot.Node](p.budget, len(n.Edges))
	for q, accepting := range n.Accepting {
		switch shown := state(nfa.State(q)); {
		case len(shown.Lines) > 1 && accepting:
			nodes[q] = p.AddNode("ellipse", shown.Lines...).Attr("peripheries", "2")
		case len(shown.Lines) > 1:
			nodes[q] = p.AddNode("ellipse", shown.Lines...)
		case accepting:
			nodes[q] = p.AddNode("doublecircle", shown.Lines...)
		default:
			nodes[q] = p.AddNode("circle", shown.Lines...)
		}
		if tooltip := state(nfa.State(q)).Tooltip; tooltip != nil {
			nodes[q].Attr("tooltip", Label(wrapped(tooltip, 80)...))
		}
	}
	for _, q := range n.Initial {
		p.MarkInitial(nodes[q])
	}
	if isTangled(n) {
		// The program dot obeys this attribute too.
		p.Attrs("layout", "sfdp", "overlap", "scale", "outputorder", "edgesfirst")
	}
	for q, edges := range n.Edges {
		var targets []nfa.State
		lines := map[nfa.State][]string{}
		for _, e := range edges {
			p.budget.Spend(32)
			if lines[e.To] == nil {
				targets = append(targets, e.To)
			}
			lines[e.To] = append(lines[e.To], text.Wrap(letter(e.Letter), 60)...)
		}
		for _, to := range targets {
			p.AddEdge(nodes[q], nodes[to], lines[to]...)
		}
	}
}

// A Legend gives short names to the letters whose text would crowd a picture.
type Legend struct {
	names map[string]string
	lines []string
}

// longestLetter is the width up to which the text of a letter stands on its edge.
const longestLetter = 18

// Shorten returns the text, or its name, as in "#2".
func (l *Legend) Shorten(letter string) string {
	if text.Width(letter) <= longestLetter {
		return letter
	}
	if l.names == nil {
		l.names = map[string]string{}
	}
	if l.names[letter] == "" {
		l.names[letter] = "#" + strconv.Itoa(len(l.names)+1)
		l.lines = append(l.lines, text.Wrap(l.names[letter]+": "+letter, 90)...)
	}
	return l.names[letter]
}

// Caption writes some lines, and then the legend, under the picture. It takes the place of a title.
func (p *Picture) Caption(l *Legend, lines ...string) {
	// The other lines of a label are centred, unless each ends with \l.
	label := strings.NewReplacer(`\\`, `\\`, `\n`, `\l`).Replace(string(Label(append(lines, l.lines...)...)))
	p.Attrs("label", dot.Literal(strings.TrimSuffix(label, `"`)+`\l"`), "labelloc", "b", "labeljust", "l", "fontsize", "12")
}

// Automaton draws an automaton whose states show their numbers, given the text of each letter.
func Automaton(b *budget.Budget, w io.Writer, n *nfa.NFA, letter func(nfa.Letter) string, title string) error {
	p := New(b, title, "LR")
	p.AddAutomaton(n, func(q nfa.State) Node { return Node{Lines: []string{strconv.Itoa(int(q))}} }, letter)
	return p.Emit(w)
}

// StatesAsLetters returns the text of each letter that is a state of a model.
func StatesAsLetters(m *model.Model) func(nfa.Letter) string {
	return func(l nfa.Letter) string { return strings.Join(State(m, model.State(l)), " ") }
}

// Budget returns a budget for drawing the picture with a title.
func Budget(job budget.Job, title string) *budget.Budget {
	b := job.Start()
	b.Where = func() string { return strings.TrimSpace("while drawing " + text.Clip(text.Visible(title), 70)) }
	return b
}

// State returns the name of a model's state, unless it means nothing, and the
// propositions that the name does not tell.
func State(m *model.Model, s model.State) []string {
	labels := m.Shown(s)
	if action, ok := m.Action(s); ok && m.Style() == model.Actions {
		labels = slices.DeleteFunc(labels, func(label string) bool { return label == action })
	}
	set := "{" + strings.Join(labels, ", ") + "}"
	switch {
	case m.Style() == model.Anonymous:
		return []string{set}
	case m.Style() == model.Actions && len(labels) == 0:
		return []string{m.Name(s)}
	}
	return []string{m.Name(s), set}
}
