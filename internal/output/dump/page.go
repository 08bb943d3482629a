package dump

import (
	"bytes"
	"context"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/graphviz"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Beyond these Graphviz is slow, and the page only links to the picture.
const (
	inlineStates = 60
	inlineEdges  = 300
	inlineParts  = 100
)

// inlineSVG returns the picture as an element, or "" if it is too large or Graphviz is missing.
func inlineSVG(ctx context.Context, e *entry, source []byte) string {
	var out bytes.Buffer
	if e.states > inlineStates || e.edges > inlineEdges || e.number > inlineParts ||
		graphviz.Render(ctx, &out, bytes.NewReader(source), "svg") != nil {
		return ""
	}
	_, svg, found := strings.Cut(out.String(), "<svg")
	if !found {
		return ""
	}
	return "<svg" + svg
}

const pageHead = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em; color: #222; background: #fff }
code { font-size: 1.05em; overflow-wrap: anywhere }
details { border-left: 3px solid #c9d6e6; margin: .8em 0; padding-left: 1em }
summary { cursor: pointer }
p { margin: .3em 0; max-width: 48em }
small { color: #555 }
svg { max-width: 100%%; height: auto }
</style>
<h1>The automaton of each subformula</h1>
<p>Each subformula has an automaton that accepts the traces which satisfy it, made from those of its
operands, which stand under it. A double ring accepts. Where edges read the model's states, a node shows
the state just read. Hold the pointer over a node to see what is left to check there.</p>
<p>These sizes differ from those in the statistics of a run. An automaton here rejects all that is no trace of
the model, so it must remember the state just read. The checker's own are never given anything else, and read
only classes of states.</p>
`

// writePage lays out the tree of the formula. A part that occurs twice is drawn once.
func writePage(w io.Writer, entries []entry) error {
	var b strings.Builder
	byNode := map[*ast.Node]*entry{}
	written := map[*ast.Node]bool{}
	for i := range entries {
		byNode[entries[i].node] = &entries[i]
	}
	fmt.Fprintf(&b, pageHead, html.EscapeString(entries[len(entries)-1].node.Label(200)))
	var write func(n *ast.Node)
	write = func(n *ast.Node) {
		e := byNode[n]
		label := html.EscapeString(n.Defined(200))
		if written[n] {
			fmt.Fprintf(&b, "<p><a href=\"#part%d\"><code>%s</code></a> is shown above.</p>\n", e.number, label)
			return
		}
		written[n] = true
		size := text.Count(e.states, "state") + ", " + text.Count(e.edges, "edge")
		if e.stopped != nil {
			size = e.excuse()
		}
		fmt.Fprintf(&b,
			"<details open id=\"part%d\"><summary><code><b>%s</b></code> <small>%s; %s; <a href=\"%s\">%[5]s</a></small></summary>\n<p>%s</p>\n%s\n",
			e.number, label, html.EscapeString(e.construction), size, e.file, html.EscapeString(e.rule()), e.svg)
		if e.svg == "" {
			fmt.Fprintf(&b, "<p><small>To draw it: <code>dot -Tsvg %s</code></small></p>\n", e.file)
		}
		for _, operand := range operands(n) {
			write(operand)
		}
		b.WriteString("</details>\n")
	}
	for i := len(entries) - 1; i >= 0; i-- { // more than the root only if time ran out
		if !written[entries[i].node] {
			write(entries[i].node)
		}
	}
	_, err := io.WriteString(w, b.String()+"</html>\n")
	return err
}
