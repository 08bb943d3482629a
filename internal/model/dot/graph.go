package dot

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// maxSubgraphDepth bounds the nesting of subgraphs, which are read by recursion.
const maxSubgraphDepth = 1000

// An attribute is one of those that bear on a model. All others are dropped.
type attribute uint8

const (
	attrLabel attribute = iota
	attrTooltip
	attrProps
	attrInit
	attrShape
	attrStyle
	attrFillColor
	attrPeripheries
	attrDir
	numAttributes
)

var attributeNames = [numAttributes]string{"label", "tooltip", "props", "init", "shape", "style", "fillcolor", "peripheries", "dir"}

// attributes holds nil for each attribute that is not set.
type attributes [numAttributes]*dotID

// get returns the text of an attribute, or "".
func (a *attributes) get(key attribute) string {
	if a[key] == nil {
		return ""
	}
	return a[key].text
}

// set gives an attribute a value, unless it is one of those that are dropped.
func (a *attributes) set(key string, value dotID) {
	if i := slices.Index(attributeNames[:], key); i >= 0 {
		a[i] = &value
	}
}

// with returns a, overridden by what is set in b.
func (a attributes) with(b attributes) attributes {
	for key, value := range b {
		if value != nil {
			a[key] = value
		}
	}
	return a
}

// A dotNode is a node of the picture, which need not be a state.
type dotNode struct {
	name  string
	line  int // of its first mention
	attrs attributes
	out   []dotEdge
	// firstSource is the node that the first edge into this one comes from.
	firstSource source.Place
}

const noSource source.Place = -1

type dotEdge struct {
	to    source.Place
	attrs *attributes
}

// A dotGraph is a DOT file with its subgraphs and defaults worked out.
type dotGraph struct {
	dotLexer // The graph is the parser of its own file.
	name     string
	attrs    attributes
	nodes    []dotNode
	ids      map[string]source.Place // by the name of a node
}

// defaults holds what "node [...]" and "edge [...]" have set.
type defaults struct{ node, edge attributes }

// A subgraph keeps its members and its own defaults when it is opened again by
// name. Names are local to the parent. The whole graph has no parent.
type subgraph struct {
	parent   *subgraph
	depth    int
	named    map[string]*subgraph
	own      defaults // those that are set in the subgraph itself
	inForce  defaults // those with the parent's beneath them
	members  []source.Place
	isMember map[source.Place]bool
}

// parseDOT reads a whole file, by recursive descent over the grammar of Graphviz.
func parseDOT(r *source.Reader) *dotGraph {
	r.Line = 1
	g := &dotGraph{dotLexer: dotLexer{Reader: r}, ids: map[string]source.Place{}}
	g.advance()
	if g.kind == dotEnd {
		g.Fail("the file is empty")
	}
	g.take("strict")
	if g.is("graph") {
		g.Fail("the graph is undirected: a model needs a digraph")
	}
	if !g.take("digraph") {
		g.expected("'digraph'")
	}
	if g.atID() {
		g.name = g.id("the name of the graph").text
	}
	g.body(new(subgraph))
	if g.is("strict") || g.is("digraph") || g.is("graph") {
		g.Fail("the file holds several graphs; keep only one")
	}
	if g.kind != dotEnd {
		g.expected("the end of the file after the graph")
	}
	return g
}

// isTLC reports whether the file is a dump of TLC, the model checker of TLA+.
func (g *dotGraph) isTLC() bool { return g.name == "DiskGraph" }

// body reads statements in braces.
func (g *dotGraph) body(in *subgraph) {
	if !g.take("{") {
		g.expected("'{'")
	}
	for !g.take("}") {
		g.Builder.Budget.Spend(16)
		if !g.take(";") {
			g.statement(in)
		}
	}
}

func (g *dotGraph) statement(in *subgraph) {
	switch {
	case g.take("node"):
		set := g.requiredAttributes()
		in.own.node = in.own.node.with(set)
		in.inForce.node = in.inForce.node.with(set)
	case g.take("edge"):
		set := g.requiredAttributes()
		in.own.edge = in.own.edge.with(set)
		in.inForce.edge = in.inForce.edge.with(set)
	case g.take("graph"):
		set := g.requiredAttributes()
		if in.parent == nil {
			g.attrs = g.attrs.with(set)
		}
	case g.is("subgraph") || g.is("{"):
		g.chain(in, g.endpoint(in))
	default:
		first := g.id("a node, an edge, a subgraph or '}'")
		if !g.take("=") {
			g.chain(in, g.nodeList(in, first))
			return
		}
		value := g.id("a value after '='")
		if in.parent == nil {
			g.attrs.set(first.text, value)
		}
	}
}

// An endpoint of an edge is a list of nodes, or else a subgraph.
type endpoint struct {
	nodes    []source.Place
	subgraph *subgraph
}

func (e endpoint) all() []source.Place {
	if e.subgraph != nil {
		return e.subgraph.members
	}
	return e.nodes
}

// chain reads the rest of a statement about nodes, or about the edges from them.
func (g *dotGraph) chain(in *subgraph, first endpoint) {
	ends := []endpoint{first}
	for g.take("->") {
		ends = append(ends, g.endpoint(in))
	}
	if g.is("--") {
		g.Fail("the digraph has an undirected edge '--'")
	}
	set := g.attributeLists()
	if len(ends) == 1 {
		for _, p := range first.nodes {
			g.nodes[p].attrs = g.nodes[p].attrs.with(set)
		}
		return
	}
	attrs := in.inForce.edge.with(set)
	for i, targets := range ends[1:] {
		for _, from := range ends[i].all() {
			g.Builder.Budget.Spend(len(targets.all()))
			for _, to := range targets.all() {
				g.nodes[from].out = budget.Append(g.Builder.Budget, g.nodes[from].out, dotEdge{to, &attrs})
				if g.nodes[to].firstSource == noSource {
					g.nodes[to].firstSource = from
				}
			}
		}
	}
}

// endpoint reads a list of nodes or a subgraph.
func (g *dotGraph) endpoint(in *subgraph) endpoint {
	if !g.take("subgraph") && !g.is("{") {
		return g.nodeList(in, g.id("a node or a subgraph after '->'"))
	}
	sub := &subgraph{parent: in, depth: in.depth + 1, isMember: map[source.Place]bool{}}
	if sub.depth > maxSubgraphDepth {
		g.Fail("subgraphs are nested deeper than the limit of %d", maxSubgraphDepth)
	}
	if g.atID() {
		name := g.id("the name of the subgraph").text
		if g.isTLC() && name == "cluster_legend" && g.is("{") {
			g.skipBlock() // TLC does not quote the names of actions there
			return endpoint{}
		}
		if in.named == nil {
			in.named = map[string]*subgraph{}
		}
		if in.named[name] == nil {
			in.named[name] = sub
		}
		sub = in.named[name]
	}
	sub.inForce = defaults{in.inForce.node.with(sub.own.node), in.inForce.edge.with(sub.own.edge)}
	g.body(sub)
	return endpoint{subgraph: sub}
}

// nodeList reads "a:port, b", of which the first name is already read.
func (g *dotGraph) nodeList(in *subgraph, id dotID) (list endpoint) {
	for {
		list.nodes = append(list.nodes, g.node(in, id))
		for g.take(":") {
			g.id("a port after ':'")
		}
		if !g.take(",") {
			return list
		}
		id = g.id("a node after ','")
	}
}

// node finds or makes a node, which joins the subgraph and all around it.
func (g *dotGraph) node(in *subgraph, id dotID) source.Place {
	p, ok := g.ids[id.text]
	if !ok {
		p = source.Place(len(g.nodes))
		g.ids[id.text] = p
		n := dotNode{name: id.text, line: id.line, attrs: in.inForce.node, firstSource: noSource}
		g.nodes = budget.Append(g.Builder.Budget, g.nodes, n)
	}
	for ; in.parent != nil && !in.isMember[p]; in = in.parent {
		g.Builder.Budget.Spend(4)
		in.isMember[p] = true
		in.members = append(in.members, p)
	}
	return p
}

func (g *dotGraph) requiredAttributes() attributes {
	if !g.is("[") {
		g.expected("'[' after 'node', 'edge' or 'graph' (a node of that name needs quotes)")
	}
	return g.attributeLists()
}

// attributeLists reads any number of lists such as [a=1, b=2].
func (g *dotGraph) attributeLists() (set attributes) {
	for g.take("[") {
		for !g.take("]") {
			key := g.id("an attribute or ']'")
			if !g.take("=") {
				g.expected("'=' after the attribute " + source.Excerpt([]byte(key.text)))
			}
			set.set(key.text, g.id("a value after '='"))
			if !g.take(",") {
				g.take(";")
			}
		}
	}
	return set
}
