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

func (c *Checker) request(ctx context.Context, p formula.Property, letters Letters, opts Options) export.Request {
	r := export.Request{Question: opts.question(ctx, p), Letters: export.Letters(letters)}
	switch {
	case letters != "" && letters != States && letters != Guards:
		abort.With(fmt.Errorf("emptiness: there are no letters called %q", letters))
	case c.hasModel:
		r.Subject = c.subject
	case opts.From == FromInit || letters == States:
		abort.With(option.Sayf("%v and %v need a model", option.FromInitial, option.StatesAsLetters))
	}
	return r
}

// Emit writes the automaton of the traces that satisfy a property.
func (c *Checker) Emit(ctx context.Context, w io.Writer, p formula.Property, out Output, opts Options) (Emitted, error) {
	return do(c, func() Emitted {
		if out.Format == HOA && out.Letters == "" {
			out.Letters = Guards
		}
		r := c.request(ctx, p, out.Letters, opts)
		switch {
		case w == nil:
		case out.Format == AIGER || out.Format == AIGERText:
			return Emitted{r.AIGER(w, out.Format == AIGER), notesOnChanges(r)}
		case out.Format == Verilog && c.hasModel:
			abort.With(errors.New("a monitor in Verilog takes no model: it is wired to the design"))
		case out.Format == Verilog:
			name := "monitor"
			if text.IsName(p.Name, false) && p.Name != p.Text {
				name = p.Name
			}
			flipFlops, notes := r.Verilog(w, name, out.Reset)
			return Emitted{flipFlops, notes}
		}
		if c.hasModel {
			r.Subject.Plan(r.Question) // A misspelt name is reported first.
			abort.On(r.Question.RequireTruthOnTraces())
		}
		switch {
		case out.Format == "":
			return Emitted{States: r.Count()}
		case w == nil || !slices.Contains([]Format{DOT, JSON, ATT, Mata, HOA, Never}, out.Format):
			abort.With(fmt.Errorf("emptiness: the writer is nil, or there is no format %q", out.Format))
		case out.Format == Never && c.hasModel:
			abort.With(errors.New("a never claim takes no model: SPIN runs the claim beside its own"))
		case out.Format == Never:
			return Emitted{States: r.Never(w)}
		}
		a := r.Build()
		abort.On(write(r, a, w, out, cmp.Or(p.Text, r.Question.Name)))
		return Emitted{len(a.Edges), append(notesOnChanges(r), notesOnSize(r, a, out.Format)...)}
	})
}

func write(r export.Request, a export.Automaton, w io.Writer, out Output, title string) error {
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
	default:
		if err := export.ATT(w, a.NFA, a.Alphabet, out.Symbols != nil); err != nil || out.Symbols == nil {
			return err
		}
		return export.Symbols(out.Symbols, a.Alphabet)
	}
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
			notes = append(
				notes,
				option.Sayf(
					"with no model, changes(%s) takes %[1]s for a proposition; a monitor in Verilog or a never claim can watch a variable",
					name.Label(70)),
			)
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
	return do(c, func() []fmt.Stringer {
		r := c.request(ctx, p, letters, opts)
		switch {
		case folder == "":
			abort.With(errors.New("emptiness: the folder has no name"))
		case r.Question.Formula.Op() == ast.Statement:
			return []fmt.Stringer{option.Sayf("a CTLSPEC is checked by fixpoints, so a dump has no automata for %s", text.Clip(r.Question.Name, 70))}
		}
		abort.On(dump.Write(folder, r))
		return nil
	})
}
