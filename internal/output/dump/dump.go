// Package dump writes the automaton of each subformula into a folder.
package dump

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

const (
	indexFile = "index.tsv"
	graphFile = "formula.dot"
	pageFile  = "index.html"
	// maxStates bounds each automaton before it is reduced. One that blows up is
	// then marked as such, and the others are still written.
	maxStates      = 100_000
	titleColumns   = 1000
	captionColumns = 80
)

// An entry is one subformula, with what has become of its automaton.
type entry struct {
	node               *ast.Node
	number             int
	file, construction string
	isFinite           bool // the part is one of LTL on finite words
	states, edges      int
	svg                string // empty if it was not drawn
	stopped            error  // the limit that kept it from being built
}

// Write fills a folder with numbered pictures, operands first, an index, the graph
// of the formula, and a web page with all of them. If time runs out it still lists what it has built.
func Write(folder string, whole export.Request) (err error) {
	defer abort.Catch(&err)
	shown, err := shownModel(whole)
	if err != nil {
		return err
	}
	whole.Question.InitialOnly = false
	whole.Question.Job = whole.Question.Job.Preparation()
	if err := prepare(folder); err != nil {
		return err
	}
	if limits := &whole.Question.Job.Limits; limits.MaxStates == 0 || limits.MaxStates > maxStates {
		limits.MaxStates = maxStates
	}
	order := ast.Walk(whole.Question.Formula, operands)
	digits := max(3, len(strconv.Itoa(len(order))))
	isFinite := whole.Subject == nil && whole.Question.Formula.Head().LTL
	var entries []entry
	var stopped error
	for i := 0; i < len(order) && stopped == nil; i++ {
		e := entry{node: order[i], number: i + 1, file: fmt.Sprintf("%0*d.dot", digits, i+1), isFinite: isFinite}
		if err := e.write(folder, whole, shown); err != nil {
			return err
		}
		entries = append(entries, e)
		if whole.Question.Job.Context.Err() != nil {
			stopped = e.stopped
		}
	}
	save := func(name string, write func(io.Writer, []entry) error) error {
		return atomicfile.Write(filepath.Join(folder, name), func(w io.Writer) error { return write(w, entries) })
	}
	if err := save(indexFile, writeIndex); err != nil {
		return err
	}
	if err := save(graphFile, writeGraph); err != nil {
		return err
	}
	return cmp.Or(save(pageFile, writePage), stopped)
}

// shownModel compiles the whole formula, so that an error in it comes before any file is written. It
// returns the model with just the propositions that the formula names, or nil if there is none.
func shownModel(whole export.Request) (*model.Model, error) {
	q := whole.Question
	if whole.Subject == nil {
		return nil, words.RequireAutomaton(q.Formula)
	}
	q.Options.Balances = true // Such parts are marked, and the others are written.
	plan, err := whole.Subject.Plan(q)
	if err == nil && (q.Formula.Relations()&ast.Outward != 0 || whole.Letters == export.States) {
		plan, err = whole.Subject.ListedPlan(q) // The states of the model are not subject to maxStates.
	}
	if err != nil {
		return nil, err
	}
	return plan.Labelled(budget.Unlimited()), nil
}

// excuse says in two words why the automaton was not built.
func (e *entry) excuse() string {
	if e.stopped == compiler.ErrBalance {
		return "not regular"
	}
	return "over limit"
}

// operands leaves out the part of a formula of LTL that its author did not write.
func operands(n *ast.Node) []*ast.Node {
	if n.Head().LTL {
		return n.Args()[1:]
	}
	return n.Operands()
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
func (e *entry) build(r export.Request) (export.Automaton, error) {
	part := e.node
	if e.isFinite {
		e.construction = finiteConstruction(part)
		if !part.Head().LTL {
			r.Question.Formula = new(ast.Pool).LTL(part)
		}
		return r.Build()
	}
	if r.Question.Formula.Head().LTL && !part.Head().LTL {
		pool := new(ast.Pool)
		part = pool.Apply(ast.And, pool.Length(ast.Eq, 1), part)
	}
	r.Question.Options.Semantics = r.Question.Options.SemanticsOf(r.Question.Formula)
	r.Question.Formula = part
	e.construction = "on one state of a path"
	if part == e.node && r.Subject != nil {
		plan, err := r.Subject.Plan(r.Question)
		if err != nil {
			return export.Automaton{}, err
		}
		e.construction = plan.Spec().Construction
	} else if part == e.node {
		e.construction = compiler.Compile(r.Question.Job.Job, nil, part, r.Question.Options).Spec().Construction
	}
	a, err := r.Build()
	if errors.Is(err, export.ErrNoGuards) {
		r.Letters = export.States
		return r.Build()
	}
	return a, err
}

// draw writes the picture of the subformula's automaton. The model has the propositions to show.
// The page has a heading for it, so the second picture has no title.
func (e *entry) draw(w, untitled io.Writer, whole export.Request, shown *model.Model) (err error) {
	defer abort.Catch(&err)
	a, err := e.build(whole)
	if err != nil {
		return err
	}
	e.states = len(a.Edges)
	e.edges = a.NumEdges()
	described, err := nodes(whole.Question.Job, a)
	if err != nil {
		return err
	}
	letter := a.Alphabet.Name
	if a.Model != nil && a.Model.Program() != nil {
		letter = picture.StatesAsLetters(a.Model)
	} else if a.Model != nil {
		letter = picture.StatesAsLetters(shown)
	}
	// A legend of more lines than a label takes would be cut.
	const mostInLegend = 30
	var legend picture.Legend
	letters := map[nfa.Letter]bool{}
	for _, edges := range a.Edges {
		for _, edge := range edges {
			letters[edge.Letter] = true
		}
	}
	short := letter
	if a.Model == nil && len(letters) <= mostInLegend {
		short = func(l nfa.Letter) string { return legend.Shorten(letter(l)) }
	}
	p := picture.New(whole.Question.Job.Start(), "", "LR")
	p.AddAutomaton(a.NFA, func(q nfa.State) picture.Node { return described[q] }, short)
	p.Caption(&legend)
	if e.states <= inlineStates {
		if err := p.Emit(untitled); err != nil {
			return err
		}
	}
	p.Caption(&legend, e.node.Defined(captionColumns))
	return p.Emit(w)
}

// write writes the picture of the subformula, or one that says why there is none.
func (e *entry) write(folder string, whole export.Request, shown *model.Model) error {
	path := filepath.Join(folder, e.file)
	title := e.node.Label(titleColumns)
	var source, untitled bytes.Buffer
	err := e.draw(&source, &untitled, whole, shown)
	if err == nil {
		e.svg = inlineSVG(whole.Question.Job.Context, e, untitled.Bytes())
		err = atomicfile.Write(path, func(w io.Writer) error {
			_, err := source.WriteTo(w)
			return err
		})
	}
	if !errors.Is(err, nfa.ErrLimit) && err != compiler.ErrBalance {
		return err
	}
	e.stopped = err
	p := picture.New(budget.Unlimited(), title, "LR")
	// The file does not know who will read it, so it names neither a field nor a flag.
	reason := option.Word(err, func(option.Option) string { return "for one automaton" })
	p.AddNode("note", text.Wrap("not built: "+reason, 60)...)
	return atomicfile.Write(path, p.Emit)
}

func writeIndex(w io.Writer, entries []entry) error {
	var b strings.Builder
	b.WriteString("file\tstates\tedges\tconstruction\tformula\n")
	for _, e := range entries {
		size := fmt.Sprintf("%d\t%d", e.states, e.edges)
		if e.stopped != nil {
			size = e.excuse() + "\t" + e.excuse()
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
			size = e.excuse()
		}
		node := p.AddNode("box", e.node.Label(40), e.file+": "+size).Attr("style", "rounded")
		if e.stopped != nil || e.states == largest {
			node.Attr("style", "rounded,filled").Attr("color", picture.Strong).Attr("fillcolor", picture.Tint)
		}
		nodes[e.node] = node
		for _, operand := range operands(e.node) {
			p.AddEdge(node, nodes[operand])
		}
	}
	return p.Emit(w)
}
