package hs2nfa

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/graphviz"
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// A target is a value of --to, or the format that the name of the output gives.
type target string

const (
	toDOT    target = "dot"
	toJSON   target = "json"
	toATT    target = "att"
	toMata   target = "mata"
	toKripke target = "kripke"
	toHOA    target = "hoa"
	toHSL    target = "hsl"
	toNever  target = "never"
	toSMV    target = "smv"
	toCSV    target = "csv"
	toVCD    target = "vcd"
	toAIW    target = "aiw"
	// toAIGER is text, unless the output is called .aig.
	toAIGER   target = "aiger"
	toVerilog target = "verilog"
	// toWave is an SVG of our own. Where a command writes it, Graphviz draws one only under --to dot.
	toWave target = "waveform"
)

// drawn are the formats that Graphviz makes of DOT.
var drawn = []target{"svg", "png", "pdf"}

func (a *app) outputExtension() target { return target(cli.Extension(a.output)) }

// chooseFormat settles --to, given the formats that the command writes. With no flag, a known
// extension of the output chooses. Whatever the flags say, a picture never gets text.
func (a *app) chooseFormat(targets []target) error {
	isNamedSVG := a.to == "" && a.outputExtension() == "svg" && !a.json && !a.jsonErrors && !a.count
	if slices.Contains(targets, toWave) && (a.to == "svg" || isNamedSVG) {
		a.to = toWave
	}
	// A picture by Graphviz is asked for by the name of the output, and not by --to.
	if a.to != "" && (!slices.Contains(targets, a.to) || slices.Contains(drawn, a.to)) {
		return fmt.Errorf("--to %s does not apply here: choose %s", a.to, strings.Join(valuesOfTo(targets), ", "))
	}
	if a.json || a.jsonErrors {
		if a.to != "" && a.to != toJSON {
			return fmt.Errorf("--json and --to %s both choose the output: give one", a.to)
		}
		a.to = toJSON
	}
	switch named := a.outputExtension(); {
	case named == "", a.to != "" && !cli.IsImage(string(named)), a.to == toWave && named == "svg":
		// The name says nothing, or the flags overrule it, or the two agree.
	case !slices.Contains(targets, named) || a.to != "" && a.to != toDOT:
		return cli.WrongExtension(a.output, targets)
	case a.count && named != toJSON, a.explain && named != toJSON:
		return cli.WrongExtension(a.output, []target{toJSON})
	case slices.Contains(drawn, named):
		a.to = toDOT
		a.image = string(named)
		return graphviz.Require(a.image)
	default:
		a.to = named
	}
	a.json = a.to == toJSON
	return nil
}

// valuesOfTo lists what --to takes, given the formats that the command writes.
func valuesOfTo(targets []target) (names []string) {
	for _, t := range targets {
		if t == toWave {
			names = append(names, "svg")
		} else if !slices.Contains(drawn, t) {
			names = append(names, string(t))
		}
	}
	return names
}

// render replaces the DOT that a question has written by its picture, if one is asked for.
func (q *question) render() error {
	if q.app.image == "" {
		return nil
	}
	source := q.outcome.Output
	q.outcome.Output = bytes.Buffer{}
	return graphviz.Render(q.ctx, &q.outcome.Output, &source, q.app.image)
}

// noteLines returns the lines of standard error for some notes of the library.
func (a *app) noteLines(notes []fmt.Stringer) (lines []string) {
	if a.quiet {
		return nil
	}
	for _, note := range notes {
		lines = append(lines, a.console.Note(cli.NoteText(note)))
	}
	return lines
}

// logNotes prints some notes of the library.
func (a *app) logNotes(notes []fmt.Stringer) { a.console.Log(strings.Join(a.noteLines(notes), "")) }

// note prints some notes of our own.
func (a *app) note(notes ...string) {
	for _, note := range notes {
		if !a.quiet {
			a.console.Log(a.console.Note(note))
		}
	}
}

// deliver writes the one result of a command where -o and -q say.
func (a *app) deliver(write func(io.Writer) error) error {
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return err
	}
	err := write(a.console)
	a.console.Close(err == nil)
	return err
}
