// Package ask answers the requests of the playground, through the public library alone.
package ask

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/logs"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Task is what the page wants to know.
type Task string

const (
	Parse Task = "parse" // the tree of the formula, or its error
	Check Task = "check" // whether the formula holds
	Find  Task = "find"  // an interval that satisfies it
	Draw  Task = "draw"  // the automaton of a subformula
)

// A Request has the fields of the page. Input is a model, a log, or empty.
type Request struct {
	Task                      Task
	Input, Formula, Semantics string
	// Part leads from the root to the subformula to draw, by the numbers of operands.
	Part []int
}

// A Reply has an error, or what the task asked for.
type Reply struct {
	Error string `json:"error,omitempty"`
	// Line and Column place an error in the formula.
	Line    int      `json:"line,omitempty"`
	Column  int      `json:"column,omitempty"`
	Tree    *Part    `json:"tree,omitempty"`
	Verdict string   `json:"verdict,omitempty"`
	Text    string   `json:"text,omitempty"`
	SVG     string   `json:"svg,omitempty"`
	DOT     string   `json:"dot,omitempty"`
	Notes   []string `json:"notes,omitempty"`
}

// A Part is a subformula.
type Part struct {
	Text     string  `json:"text"`
	Operands []*Part `json:"operands,omitempty"`
}

const (
	mostMemory    = 512 << 20
	mostParts     = 200
	longestPart   = 160
	mostDrawn     = 150
	mostMatches   = 10
	inputName     = "input"
	formulaSource = "formula"
)

var limits = nfa.Limits{MaxMemory: mostMemory}

// Answer does a task.
func Answer(ctx context.Context, r Request) (reply Reply) {
	p, err := r.property()
	if err == nil {
		isLog, input := logs.Detect(strings.NewReader(r.Input), inputName)
		switch {
		case r.Task == Parse:
			reply.Tree = treeOf(p.Formula, new(mostParts))
		case r.Task == Draw:
			err = r.draw(ctx, p, isLog, &reply)
		case isLog:
			err = r.onLog(ctx, p, input, &reply)
		default:
			err = r.onModel(ctx, p, &reply)
		}
	}
	if syntax, isSyntax := errors.AsType[*formula.SyntaxError](err); isSyntax {
		return Reply{Error: syntax.Msg, Line: syntax.Line, Column: syntax.Column}
	}
	if errors.Is(err, nfa.ErrLimit) {
		return Reply{Verdict: emptiness.Unknown.String(), Notes: []string{err.Error()}}
	}
	if err != nil {
		return Reply{Error: err.Error()}
	}
	return reply
}

// property reads the formula as a property file, so that it may have lets and fairness.
func (r Request) property() (p formula.Property, err error) {
	properties, err := new(formula.Scope).Read(strings.NewReader(r.Formula), formulaSource)
	if err != nil {
		return p, err
	}
	for _, p = range properties {
		if p.Err != nil {
			return p, p.Err
		}
	}
	if len(properties) != 1 {
		return p, fmt.Errorf("expected one formula, and there are %d", len(properties))
	}
	if p.Semantics == "" && !p.Formula.Classify().LTL {
		p.Semantics = r.Semantics
	}
	return p, nil
}

func treeOf(f *formula.Formula, left *int) *Part {
	part := &Part{Text: f.Label(longestPart)}
	for _, operand := range f.Operands() {
		if *left > 0 {
			*left--
			part.Operands = append(part.Operands, treeOf(operand, left))
		}
	}
	return part
}

func (r Request) hasInput() bool { return strings.TrimSpace(r.Input) != "" }

func (r Request) checker(ctx context.Context, hasModel bool) (*emptiness.Checker, error) {
	if !hasModel {
		return emptiness.NewChecker(nil), nil
	}
	return emptiness.Read(ctx, strings.NewReader(r.Input), inputName, kripke.Options{MaxMemory: mostMemory})
}

func options() (opts emptiness.Options) {
	opts.Limits, opts.Explain, opts.Vacuity = limits, true, emptiness.Brief
	return opts
}

func (reply *Reply) note(lists ...[]fmt.Stringer) {
	for _, list := range lists {
		for _, note := range list {
			reply.Notes = append(reply.Notes, note.String())
		}
	}
}

func (r Request) onModel(ctx context.Context, p formula.Property, reply *Reply) error {
	if r.Task == Check && !r.hasInput() {
		return errors.New("there is no model or log to check; with neither, ask for an interval that satisfies the formula")
	}
	c, err := r.checker(ctx, r.hasInput())
	if err != nil {
		return err
	}
	decide := c.Check
	if r.Task == Find {
		decide = c.Search
	}
	a, err := decide(ctx, p, options())
	if err != nil {
		return err
	}
	reply.Verdict = a.Verdict.String()
	reply.note(c.Warnings(), a.Notes, a.Hints)
	if a.Trace == nil {
		return nil
	}
	var text, svg strings.Builder
	err = errors.Join(a.WriteText(&text, false), a.WriteSVG(&svg))
	reply.Text, reply.SVG = text.String(), svg.String()
	return err
}

func (r Request) onLog(ctx context.Context, p formula.Property, input io.Reader, reply *Reply) error {
	var text, svg strings.Builder
	q, log, shown := logs.Question{Kind: logs.Check, Property: p, Explain: true, Draw: true}, logs.New(input, inputName, logs.Options{Limits: limits}), 0
	if r.Task == Find {
		q.Kind, q.Found = logs.Find, func(m *logs.Match) {
			shown++
			if shown <= mostMatches {
				fmt.Fprintf(&text, "rows %d..%d, from line %d\n", m.From, m.To, m.Line)
				m.WriteText(&text, false) // A strings.Builder does not fail.
			}
		}
	}
	a := log.Ask(ctx, q)[0]
	if a.Err != nil {
		return a.Err
	}
	reply.Verdict = a.Verdict.String()
	reply.note(log.Warnings(), a.Notes)
	if shown > mostMatches {
		fmt.Fprintf(&text, "and %d more\n", shown-mostMatches)
	}
	var err error
	if r.Task == Check {
		err = a.WriteText(&text, false)
	}
	err = errors.Join(err, a.WriteSVG(&svg))
	reply.Text, reply.SVG = text.String(), svg.String()
	return err
}

// draw gives the automaton over guards, or if those cannot decide the subformula, over the states of the model.
func (r Request) draw(ctx context.Context, p formula.Property, isLog bool, reply *Reply) error {
	for _, i := range r.Part {
		operands := p.Formula.Operands()
		if i < 0 || i >= len(operands) {
			return errors.New("the formula has no such part")
		}
		p.Formula = operands[i]
	}
	p.Name, p.Text = "", ""
	hasModel := r.hasInput() && !isLog
	c, err := r.checker(ctx, hasModel)
	if err != nil {
		return err
	}
	var dot strings.Builder
	opts := emptiness.Options{Options: options().Options}
	emitted, err := c.Emit(ctx, &dot, p, emptiness.Output{Format: emptiness.DOT, Letters: emptiness.Guards}, opts)
	if err != nil && hasModel && !errors.Is(err, nfa.ErrLimit) {
		dot.Reset()
		emitted, err = c.Emit(ctx, &dot, p, emptiness.Output{Format: emptiness.DOT, Letters: emptiness.States}, opts)
	}
	if err == nil && emitted.States > mostDrawn {
		return fmt.Errorf("the automaton has %d states, and the page draws at most %d", emitted.States, mostDrawn)
	}
	reply.DOT = dot.String()
	return err
}
