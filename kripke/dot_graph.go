package kripke

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// dotBytesPerByte is roughly the memory that gonum's parser needs for each byte
// of its input.
const dotBytesPerByte = 16

// attributes keeps values as written, with their quotes. It is shared between
// nodes, so it is copied before it changes.
type attributes map[string]string

func (a attributes) with(list []*ast.Attr) attributes {
	if len(list) == 0 {
		return a
	}
	merged := make(attributes, len(a)+len(list))
	maps.Copy(merged, a)
	for _, attr := range list {
		merged[dotText(attr.Key)] = attr.Val
	}
	return merged
}

func (a attributes) get(key string) string { return dotText(a[key]) }

type dotNode struct {
	name    string
	attrs   attributes
	entered bool
	legend  bool
	out     []dotEdge
}

type dotEdge struct {
	to    place
	attrs attributes
}

// A dotGraph is a DOT file with its subgraphs and defaults worked out.
type dotGraph struct {
	*reader
	name  string
	attrs attributes
	nodes []dotNode
	ids   map[string]place
}

// A dotScope holds the defaults of one graph or subgraph.
type dotScope struct {
	node, edge attributes
	depth      int
	legend     bool
}

func parseDOT(r *reader) *dotGraph {
	var data []byte
	for chunk := r.chunk(); chunk != nil; chunk = r.chunk() {
		data = append(budget.Grow(r.Budget, data, len(chunk)+1), chunk...)
	}
	if len(trim(data)) == 0 {
		r.fail("the file is empty")
	}
	r.Budget.Reserve(dotBytesPerByte * len(data))
	file, err := dot.ParseBytes(append(data, '\n')) // a last comment needs its line end
	if err != nil {
		r.failDOT(data, err)
	}
	if len(file.Graphs) > 1 {
		r.fail("the file holds several graphs; keep only one")
	}
	top := file.Graphs[0]
	if !top.Directed {
		r.fail("the graph is undirected: a model needs a digraph")
	}
	g := &dotGraph{reader: r, name: dotText(top.ID), ids: map[string]place{}}
	g.statements(top.Stmts, dotScope{})
	return g
}

// failDOT rewords an error of gonum, whose position is in its text only.
func (r *reader) failDOT(data []byte, err error) {
	parts := regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`).FindStringSubmatch(err.Error())
	if parts == nil {
		r.fail("not a DOT digraph: %v", err)
	}
	line, _ := strconv.Atoi(parts[1]) // digits, by the pattern
	r.line = min(line, 1+bytes.Count(bytes.TrimRightFunc(data, text.IsSpace), []byte{'\n'}))
	r.fail("DOT syntax error: %s", text.Clip(parts[2], 200))
}

// statements returns the nodes that the statements mention.
func (g *dotGraph) statements(list []ast.Stmt, scope dotScope) (mentioned []place) {
	const maxDepth = 1000
	if scope.depth > maxDepth {
		g.fail("subgraphs are nested deeper than the limit of %d", maxDepth)
	}
	for _, statement := range list {
		g.Budget.Spend(16)
		switch s := statement.(type) {
		case *ast.NodeStmt:
			p := g.vertex(s.Node, scope)[0]
			g.nodes[p].attrs = g.nodes[p].attrs.with(s.Attrs)
			mentioned = append(mentioned, p)
		case *ast.EdgeStmt:
			attrs, sources := scope.edge.with(s.Attrs), g.vertex(s.From, scope)
			mentioned = append(mentioned, sources...)
			for e := s.To; e != nil; e = e.To {
				if !e.Directed {
					g.fail("the digraph has an undirected edge '--'")
				}
				targets := g.vertex(e.Vertex, scope)
				g.connect(sources, targets, attrs)
				mentioned, sources = append(mentioned, targets...), targets
			}
		case *ast.Subgraph:
			mentioned = append(mentioned, g.vertex(s, scope)...)
		case *ast.AttrStmt:
			switch {
			case s.Kind == ast.NodeKind:
				scope.node = scope.node.with(s.Attrs)
			case s.Kind == ast.EdgeKind:
				scope.edge = scope.edge.with(s.Attrs)
			case scope.depth == 0:
				g.attrs = g.attrs.with(s.Attrs)
			}
		case *ast.Attr:
			if scope.depth == 0 {
				g.attrs = g.attrs.with([]*ast.Attr{s})
			}
		}
	}
	return mentioned
}

func (g *dotGraph) connect(sources, targets []place, attrs attributes) {
	for _, from := range sources {
		g.Budget.Spend(len(targets))
		for _, to := range targets {
			g.nodes[from].out = append(g.nodes[from].out, dotEdge{to, attrs})
			g.nodes[to].entered = true
		}
	}
}

func (g *dotGraph) vertex(v ast.Vertex, scope dotScope) []place {
	switch v := v.(type) {
	case *ast.Subgraph:
		scope.depth++
		scope.legend = scope.legend || g.isTLC() && dotText(v.ID) == "cluster_legend"
		return g.statements(v.Stmts, scope)
	case *ast.Node:
		name := dotText(v.ID)
		p, ok := g.ids[name]
		if !ok {
			p = place(len(g.nodes))
			g.ids[name] = p
			g.nodes = budget.Append(g.Budget, g.nodes, dotNode{name: name, attrs: scope.node, legend: scope.legend})
		}
		return []place{p}
	}
	panic(fmt.Sprintf("kripke: DOT vertex of type %T", v))
}

func (g *dotGraph) isTLC() bool { return g.name == "DiskGraph" }

var dotEscapes = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, "\n", `\l`, "\n", `\r`, "\n", "\\\n", "")

// dotText decodes an identifier or a value.
func dotText(written string) string {
	if len(written) < 2 || written[0] != '"' {
		return written
	}
	if written = written[1 : len(written)-1]; !strings.Contains(written, `\`) {
		return written
	}
	return text.Normal(dotEscapes.Replace(written))
}

var dotQuoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// dotQuote is the inverse of dotText.
func dotQuote(s string) string { return `"` + dotQuoter.Replace(s) + `"` }
