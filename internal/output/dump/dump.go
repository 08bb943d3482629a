// Package dump writes the automaton of each subformula into a folder.
package dump

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

const (
	indexFile = "index.tsv"
	graphFile = "formula.dot"
	// maxStates bounds each automaton before it is reduced. One that blows up is
	// then marked as such, and the others are still written.
	maxStates    = 100_000
	titleColumns = 1000
)

type entry struct {
	node               *ast.Node
	file, construction string
	states, edges      int
	stopped            error // the limit that kept it from being built
}

// Write fills a folder with numbered pictures, operands first, an index and
// the graph of the formula. If time runs out it still lists what it has built.
// Reason words the error of a part that a limit stopped.
func Write(ctx context.Context, folder string, whole export.Request, reason func(error) string) error {
	if err := prepare(folder); err != nil {
		return err
	}
	limits := whole.Options.Limits
	if limits.MaxStates == 0 || limits.MaxStates > maxStates {
		limits.MaxStates = maxStates
	}
	order := ast.Walk((*ast.Node)(whole.Formula), (*ast.Node).Operands)
	var entries []entry
	var stopped error
	for i := 0; i < len(order) && stopped == nil; i++ {
		e := entry{node: order[i], file: fmt.Sprintf("%0*d.dot", max(3, len(strconv.Itoa(len(order)))), i+1)}
		if err := e.write(ctx, folder, whole, limits, reason); err != nil {
			return err
		}
		if entries = append(entries, e); ctx.Err() != nil {
			stopped = e.stopped
		}
	}
	if err := atomicfile.Write(filepath.Join(folder, indexFile), func(w io.Writer) error { return writeIndex(w, entries) }); err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(folder, graphFile), func(w io.Writer) error { return writeGraph(w, entries) }); err != nil {
		return err
	}
	return stopped
}

// Files lists what Write might replace in a folder, or in its numbered folders.
func Files(folder string) (paths []string) {
	own := regexp.MustCompile(`^(\d+/)?(\d{3,}\.dot|` + indexFile + `|` + graphFile + `)$`)
	for _, pattern := range []string{"*", "*/*"} {
		names, _ := fs.Glob(os.DirFS(folder), pattern) // the patterns are well formed
		for _, name := range names {
			if own.MatchString(name) {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	return paths
}

// prepare makes the folder, and removes the pictures that an old index lists.
func prepare(folder string) error {
	old, _ := os.ReadFile(filepath.Join(folder, indexFile)) // there may be none
	for _, row := range regexp.MustCompile(`(?m)^(\d+\.dot)\t`).FindAllSubmatch(old, -1) {
		os.Remove(filepath.Join(folder, string(row[1])))
	}
	return os.MkdirAll(folder, 0o777)
}

// build makes the automaton of the subformula over all traces. Where guards
// cannot tell those traces apart, the letters are states.
func (e *entry) build(ctx context.Context, r export.Request, limits nfa.Limits) (export.Automaton, error) {
	r.Formula, r.From = (*formula.Formula)(e.node), knfa.FromAny
	plan, err := r.Compile(ctx)
	if err != nil {
		return export.Automaton{}, err
	}
	e.construction = plan.Spec().Construction
	a, err := r.Build(ctx, plan, limits)
	if errors.Is(err, export.ErrNoGuards) {
		r.Guards = false
		return r.Build(ctx, plan, limits)
	}
	return a, err
}

func (e *entry) write(ctx context.Context, folder string, whole export.Request, limits nfa.Limits, reason func(error) string) error {
	path, title := filepath.Join(folder, e.file), e.node.Label(titleColumns)
	a, err := e.build(ctx, whole, limits)
	if err == nil {
		e.states, e.edges = len(a.Edges), a.NumEdges()
		err = atomicfile.Write(path, func(w io.Writer) error { return a.Draw(ctx, w, dotout.Options{Title: title, Limits: limits}) })
	}
	if !errors.Is(err, nfa.ErrLimit) {
		return err
	}
	e.stopped = err
	p := picture.New(budget.Unlimited(), title, "LR")
	p.AddNode("note", text.Wrap("not built: "+reason(err), 60)...)
	return atomicfile.Write(path, p.Emit)
}

func writeIndex(w io.Writer, entries []entry) error {
	var b strings.Builder
	b.WriteString("file\tstates\tedges\tconstruction\tformula\n")
	for _, e := range entries {
		size := fmt.Sprintf("%d\t%d", e.states, e.edges)
		if e.stopped != nil {
			size = "over limit\tover limit"
		}
		fmt.Fprintf(&b, "%s\t%s\t%s\t%s\n", e.file, size, e.construction, e.node.Label(titleColumns))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// writeGraph draws the formula, with the largest automata in red.
func writeGraph(w io.Writer, entries []entry) error {
	largest := 0
	for _, e := range entries {
		largest = max(largest, e.states)
		if e.stopped != nil {
			largest = maxStates + 1
		}
	}
	p := picture.New(budget.Unlimited(), "The automaton of each subformula; the largest are red", "TB")
	p.Attr("ordering", "out")
	nodes := map[*ast.Node]dot.Node{}
	for _, e := range entries {
		size := text.Count(e.states, "state")
		if e.stopped != nil {
			size = "over limit"
		}
		node := p.AddNode("box", e.node.Label(40), e.file+": "+size).Attr("style", "rounded")
		if e.stopped != nil || e.states == largest {
			node.Attr("style", "rounded,filled").Attr("color", picture.Strong).Attr("fillcolor", picture.Tint)
		}
		nodes[e.node] = node
		for _, operand := range e.node.Operands() {
			p.AddEdge(node, nodes[operand])
		}
	}
	return p.Emit(w)
}
