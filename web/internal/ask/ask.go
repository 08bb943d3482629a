// Package ask answers the requests of the playground, through the public library alone.
package ask

import (
	"context"
	"errors"
	"fmt"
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
	Max   Task = "max"   // the greatest value of the measure
	Min   Task = "min"   // its least
	Equiv Task = "equiv" // how the formula is related to the other one
	Specs Task = "specs" // the model's own specifications
)

// A Request has the fields of the page. Input is a model, a log, or empty.
type Request struct {
	Task                      Task
	Input, Formula, Semantics string
	// Logic is "ltl", or anything else for HS.
	Logic string
	// Measure goes with Max and Min, and Other with Equiv.
	Measure, Other string
	// Order is "time" if the rows of a log are to be sorted.
	Order string
	// Part leads from the root to the subformula to draw, by the numbers of operands.
	Part []int
}

// A Reply has an error, or what the task asked for.
type Reply struct {
	Error string `json:"error,omitempty"`
	// Line and Column place an error in the formula.
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Tree    *Part  `json:"tree,omitempty"`
	Verdict string `json:"verdict,omitempty"`
	Text    string `json:"text,omitempty"`
	SVG     string `json:"svg,omitempty"`
	// OtherSVG is the second picture, if two formulas differ both ways.
	OtherSVG string   `json:"otherSvg,omitempty"`
	DOT      string   `json:"dot,omitempty"`
	Notes    []string `json:"notes,omitempty"`
}

// A Part is a subformula.
type Part struct {
	Text     string  `json:"text"`
	Operands []*Part `json:"operands,omitempty"`
}

const (
	mostMemory  = 512 << 20 // which a tab on a phone can still have
	mostParts   = 200       // of the tree that the page shows
	longestPart = 160       // in columns
	mostDrawn   = 150       // states, beyond which a picture is slow and of no use
	mostMatches = 10        // that are listed

	// These stand for the names of files in errors.
	inputName     = "input"
	formulaSource = "formula"
)

var limits = nfa.Limits{MaxMemory: mostMemory}

// Answer does a task.
func Answer(ctx context.Context, r Request) (reply Reply) {
	err := r.answer(ctx, &reply)
	if syntax, isSyntax := errors.AsType[*formula.SyntaxError](err); isSyntax && syntax.File == formulaSource {
		return Reply{Error: causeOf(syntax.Msg, syntax.Unwrap()), Line: syntax.Line, Column: syntax.Column}
	}
	if errors.Is(err, nfa.ErrLimit) {
		return Reply{Verdict: emptiness.Unknown.String(), Notes: []string{errorText(err)}}
	}
	if err != nil {
		return Reply{Error: errorText(err)}
	}
	return reply
}

func (r Request) answer(ctx context.Context, reply *Reply) error {
	isLog, input := logs.Detect(strings.NewReader(r.Input), inputName)
	if r.Task == Specs {
		return r.checkSpecs(ctx, isLog, reply)
	}
	q := question{Request: r, scope: &formula.Scope{LTL: r.Logic == "ltl"}}
	var err error
	q.property, err = q.read(r.Formula, formulaSource)
	if err != nil {
		return err
	}
	switch {
	case r.Task == Parse:
		reply.Tree = treeOf(q.property.Formula, new(mostParts))
		return nil
	case r.Task == Draw:
		return q.draw(ctx, isLog, reply)
	case isLog:
		return q.onLog(ctx, input, reply)
	case r.Task == Equiv:
		return q.compare(ctx, reply)
	}
	return q.onModel(ctx, reply)
}

// A question is a request whose formula has been read. The scope has its lets, for the other fields.
type question struct {
	Request
	scope    *formula.Scope
	property formula.Property
}

// read takes a field for a property file, so that it may have lets and fairness.
func (q question) read(source, field string) (p formula.Property, err error) {
	properties, err := q.scope.Read(strings.NewReader(source), field)
	if err != nil {
		return p, err
	}
	for _, p := range properties {
		if p.Err != nil {
			return p, p.Err
		}
	}
	if len(properties) != 1 {
		return p, fmt.Errorf("expected one %s, and there are %d", field, len(properties))
	}
	p = properties[0]
	// A phase chooses the linear semantics by itself, unless the state-based one is asked for by name.
	if p.Semantics == "" && q.Semantics != "st" && !p.Formula.Classify().LTL {
		p.Semantics = q.Semantics
	}
	p.Name = p.Text
	return p, nil
}

func (q question) measure() (*formula.Measure, error) {
	m, err := q.scope.ParseMeasure(q.Measure)
	if syntax, isSyntax := errors.AsType[*formula.SyntaxError](err); isSyntax {
		syntax.File = "measure"
	}
	return m, err
}

// treeOf returns the parts of a formula. Left counts down how many more may be shown.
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
	opts.Limits = limits
	opts.Explain = true
	opts.Vacuity = emptiness.Brief
	return opts
}
