package emptiness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/output/dump"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// A Format is a way to write an automaton. docs/automata.md describes each.
type Format string

// The zero Format writes nothing, and only counts the states.
const (
	DOT   Format = "dot"
	JSON  Format = "json"
	ATT   Format = "att"   // for OpenFst
	Mata  Format = "mata"  // for the Mata library
	HOA   Format = "hoa"   // for Spot and its kin; its letters are guards
	Never Format = "never" // a never claim for SPIN; it takes no model
	// Verilog is a monitor, and takes no model. AIGER is one too, in binary or as text, together with any SMV
	// model or circuit.
	Verilog   Format = "verilog"
	AIGER     Format = "aiger"
	AIGERText Format = "aag"
)

// Letters says what the edges of an automaton read.
type Letters string

// The zero Letters are guards for an SMV model or with no model, and else states.
const (
	States Letters = "states"
	Guards Letters = "guards" // Boolean formulas over the predicates of the property
)

// Output says how to write an automaton.
type Output struct {
	Format  Format
	Letters Letters
	// Symbols, unless nil, gets the symbol table for ATT, whose labels are then names and not numbers.
	Symbols io.Writer
	// Reset, unless empty, names a further input of a monitor in Verilog. While that is 1, the monitor stays at
	// its start and does not fail.
	Reset string
}

// Emitted tells of an automaton that was written. For a monitor, States counts the latches.
type Emitted struct {
	States int
	Notes  []fmt.Stringer
}

func (c *Checker) request(ctx context.Context, p formula.Property, letters Letters, opts Options) (export.Request, error) {
	q, err := c.question(ctx, p, opts)
	r := export.Request{Question: q, Letters: export.Letters(letters)}
	switch {
	case err != nil:
		return r, err
	case letters != "" && letters != States && letters != Guards:
		return r, fmt.Errorf("emptiness: there are no letters called %q", letters)
	case c.hasModel:
		r.Subject = c.subject
	case opts.From == FromInit || letters == States:
		return r, option.Sayf("%v and %v need a model", option.FromInitial, option.StatesAsLetters)
	}
	return r, nil
}

// Emit writes the automaton of the traces that satisfy a property.
func (c *Checker) Emit(ctx context.Context, w io.Writer, p formula.Property, out Output, opts Options) (Emitted, error) {
	if out.Format == HOA && out.Letters == "" {
		out.Letters = Guards
	}
	r, err := c.request(ctx, p, out.Letters, opts)
	if err != nil {
		return Emitted{}, err
	}
	var emitted Emitted
	if isCircuit := out.Format == AIGER || out.Format == AIGERText || out.Format == Verilog; isCircuit && w != nil {
		emitted, err = emitCircuit(r, w, p, out)
	} else {
		emitted, err = emitAutomaton(r, w, p, out)
	}
	if err != nil {
		return Emitted{}, public(err)
	}
	return emitted, nil
}

// emitCircuit writes a monitor.
func emitCircuit(r export.Request, w io.Writer, p formula.Property, out Output) (Emitted, error) {
	if out.Format != Verilog {
		latches, err := r.AIGER(w, out.Format == AIGER)
		return Emitted{States: latches, Notes: notesOnChanges(r)}, err
	}
	if r.Subject != nil {
		return Emitted{}, errors.New("a monitor in Verilog takes no model: it is wired to the design")
	}
	name := "monitor"
	if text.IsName(p.Name, false) && p.Name != p.Text {
		name = p.Name
	}
	flipFlops, notes, err := r.Verilog(w, name, out.Reset)
	return Emitted{States: flipFlops, Notes: notes}, err
}

// emitAutomaton writes the states and edges, or only counts the states.
func emitAutomaton(r export.Request, w io.Writer, p formula.Property, out Output) (Emitted, error) {
	if r.Subject != nil {
		// A misspelt name is reported first.
		if _, err := r.Subject.Plan(r.Question); err != nil {
			return Emitted{}, err
		}
		if err := r.Question.RequireTruthOnTraces(); err != nil {
			return Emitted{}, err
		}
	}
	switch {
	case out.Format == "":
		states, err := r.Count()
		return Emitted{States: states}, err
	case w == nil || !slices.Contains([]Format{DOT, JSON, ATT, Mata, HOA, Never}, out.Format):
		return Emitted{}, fmt.Errorf("emptiness: the writer is nil, or there is no format %q", out.Format)
	case out.Format == Never && r.Subject != nil:
		return Emitted{}, errors.New("a never claim takes no model: SPIN runs the claim beside its own")
	case out.Format == Never:
		states, err := r.Never(w)
		return Emitted{States: states}, err
	}
	a, err := r.Build()
	if err != nil {
		return Emitted{}, err
	}
	if err := write(r, a, w, out, cmp.Or(p.Text, r.Question.Name)); err != nil {
		return Emitted{}, err
	}
	return Emitted{States: len(a.Edges), Notes: append(notesOnChanges(r), notesOnSize(r, a, out.Format)...)}, nil
}

// write writes an automaton that has been built, in one of the formats that emitAutomaton lets through.
func write(r export.Request, a export.Automaton, w io.Writer, out Output, title string) (err error) {
	defer abort.Catch(&err) // Writing counts against the limits too.
	if out.Format == DOT {
		return a.Draw(picture.Budget(r.Question.Job.Job, title), w, title)
	}
	b := r.Question.Job.Start()
	b.Where = func() string { return "while writing the result for " + text.Clip(text.Visible(r.Question.Name), 70) }
	switch w := b.Writer(w); out.Format {
	case JSON:
		return export.JSON(w, a.NFA, a.Alphabet)
	case HOA:
		return export.HOA(w, a, title)
	case Mata:
		return export.Mata(w, a.NFA, a.Alphabet)
	case ATT:
		if err := export.ATT(w, a.NFA, a.Alphabet, out.Symbols != nil); err != nil || out.Symbols == nil {
			return err
		}
		return export.Symbols(out.Symbols, a.Alphabet)
	}
	panic("emptiness: there is no writer for the format " + out.Format)
}

// notesOnChanges warns that with no model, nothing tells a variable whose changes are counted from a proposition.
func notesOnChanges(r export.Request) (notes []fmt.Stringer) {
	if r.Subject != nil {
		return nil
	}
	isStated := map[string]bool{}
	counting := rewrite.WithToggles(r.Question.Formula, func(_, _ *ast.Node) bool { return true })
	for _, name := range counting.Names() {
		isStated[name.Head().Text] = true
	}
	for _, name := range r.Question.Formula.Names() {
		if x := name.Head().Text; name.Op() == ast.Prop && !isStated[x] && !strings.Contains(x, "=") {
			notes = append(notes, option.Sayf("with no model, changes(%s) takes %[1]s for a proposition; "+
				"a monitor in Verilog or a never claim can watch a variable", name.Label(70)))
		}
	}
	return notes
}

func notesOnSize(r export.Request, a export.Automaton, format Format) []fmt.Stringer {
	// Beyond either of these Graphviz is slow, and its picture of little use.
	const drawableStates, drawableEdges = 200, 2000
	if format != DOT || len(a.Edges) <= drawableStates && a.NumEdges() <= drawableEdges {
		return nil
	}
	advice := option.Sayf("another format (%v)", option.OtherFormats)
	if a.Model != nil && !r.Question.InitialOnly {
		advice = option.Sayf("%v, or %v", option.FromInitial, advice)
	}
	return []fmt.Stringer{
		option.Sayf("the automaton has %d states and %d edges, too many to draw well; try %v", len(a.Edges), a.NumEdges(), advice),
	}
}

// Dump writes the automaton of each subformula into a folder, with an index and a web page.
// It returns notes for people.
func (c *Checker) Dump(ctx context.Context, folder string, p formula.Property, letters Letters, opts Options) ([]fmt.Stringer, error) {
	r, err := c.request(ctx, p, letters, opts)
	switch {
	case err != nil:
		return nil, err
	case folder == "":
		return nil, errors.New("emptiness: the folder has no name")
	case r.Question.Formula.Op() == ast.Statement:
		name := text.Clip(r.Question.Name, 70)
		return []fmt.Stringer{option.Sayf("a CTLSPEC is checked by fixpoints, so a dump has no automata for %s", name)}, nil
	}
	return nil, public(dump.Write(folder, r))
}
