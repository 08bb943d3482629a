package emptiness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// A Checker answers questions about one model. Of an SMV model it finds the reachable states
// when a question first needs them, in whichever back end suits, and keeps them for the
// questions that follow. Goroutines may share it.
//
// A fault of the model, such as a value out of range, is a [*kripke.ParseError].
type Checker struct {
	subject  *query.Subject
	name     string
	hasModel bool
}

// Load reads the model in a file, as [kripke.Load] does, but lists no states of an SMV model.
// Formulas may name its inputs whatever opts.Inputs says.
func Load(ctx context.Context, path string, opts kripke.Options) (*Checker, error) {
	m, err := format.Load(path, readingOptions(ctx, opts))
	return newChecker(m, path, opts, err)
}

// Read is Load for a stream. The name is for messages, and its extension, if known, gives the format.
func Read(ctx context.Context, r io.Reader, name string, opts kripke.Options) (*Checker, error) {
	if r == nil {
		return nil, errors.New("emptiness: the reader is nil")
	}
	m, err := format.Read(r, name, readingOptions(ctx, opts))
	return newChecker(m, name, opts, err)
}

func readingOptions(ctx context.Context, o kripke.Options) format.Options {
	return format.Options{
		Options: source.Options{Init: o.Init, Actions: o.Actions, Deadlocks: source.Deadlocks(o.Deadlocks)},
		Format:  format.Format(o.Format),
		Job:     budget.Job{Context: ctx, Limits: budget.Limits{MaxMemory: o.MaxMemory}},
	}
}

func newChecker(m *model.Model, name string, opts kripke.Options, err error) (*Checker, error) {
	if err != nil {
		return nil, public(err)
	}
	return &Checker{query.New(m, source.Deadlocks(opts.Deadlocks)), name, true}, nil
}

// NewChecker returns the checker for a model that a program has built or read. With a nil
// model, the traces are all finite words of sets of propositions: Search then decides
// satisfiability, and Emit gives the automaton that is right for every model.
func NewChecker(m *kripke.Model) *Checker {
	if m == nil {
		return &Checker{subject: query.AllWords()}
	}
	return &Checker{subject: query.New((*model.Model)(m), source.KeepDeadlocks), hasModel: true}
}

// public gives a fault of the model its exported type.
func public(err error) error {
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return (*kripke.ParseError)(fault)
	}
	return err
}

// validate makes sure that the checker comes from this package.
func (c *Checker) validate() error {
	if c == nil || c.subject == nil {
		return errors.New("emptiness: the checker is nil or a zero value")
	}
	return nil
}

// ask makes a question of a property, and an answer of the outcome that a method of the subject gives.
func (c *Checker) ask(
	ctx context.Context,
	p formula.Property,
	opts Options,
	decide func(*query.Subject, query.Question) (*query.Outcome, error),
) (*Answer, error) {
	q, err := c.question(ctx, p, opts)
	if err != nil {
		return nil, err
	}
	outcome, err := decide(c.subject, q)
	if err != nil {
		return nil, public(err)
	}
	return opts.answer(p, outcome), nil
}

// Assume returns the checker for an SMV model or a circuit with only the states that satisfy a state predicate,
// as INVAR has it.
func (c *Checker) Assume(predicate *formula.Formula) (*Checker, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	if predicate == nil {
		return nil, errNilFormula
	}
	subject, err := c.subject.Assuming((*ast.Node)(predicate))
	if err != nil {
		return nil, public(err)
	}
	return &Checker{subject: subject, name: c.name, hasModel: c.hasModel}, nil
}

// Specs returns the specifications of an SMV model, in the order of the file. One without a NAME
// is called FILE:LINE. It is not ok for a model in a format that has no specifications.
func (c *Checker) Specs() (specs []formula.Property, ok bool) { return c.own(false) }

// own returns the model's COMPUTE statements, or else its other specifications.
func (c *Checker) own(computations bool) (specs []formula.Property, ok bool) {
	if c.validate() != nil {
		return nil, false
	}
	own, ok := c.subject.Specs()
	for _, s := range own {
		if s.Formula.Head().Spec.IsCompute() != computations {
			continue
		}
		specs = append(specs,
			formula.Property{Name: s.Name, Text: s.Text, Line: s.Line, Formula: (*formula.Formula)(s.Formula), Semantics: "st"})
	}
	return specs, ok
}

// Warnings returns what has been found odd about the model so far. Questions may add to the end of the list.
func (c *Checker) Warnings() []fmt.Stringer {
	if c.validate() != nil {
		return nil
	}
	return stringers(c.subject.Warnings())
}

func stringers(messages []*option.Message) (list []fmt.Stringer) {
	for _, m := range messages {
		list = append(list, m)
	}
	return list
}

// Check decides whether every trace from an initial state satisfies a property. That is one
// of [Checker.Specs], or of a property file, or just formula.Property{Formula: f}.
func (c *Checker) Check(ctx context.Context, p formula.Property, opts Options) (*Answer, error) {
	return c.ask(ctx, p, opts, (*query.Subject).Check)
}

// Search decides whether any trace satisfies a property.
func (c *Checker) Search(ctx context.Context, p formula.Property, opts Options) (*Answer, error) {
	return c.ask(ctx, p, opts, (*query.Subject).Search)
}

// Evaluate gives the truth of a property on one trace. That is a JSON list of the names of its
// states, or those names between blanks; for an SMV model, between semicolons. With no model
// it is a word, such as "{p} {p, q} {}", or a JSON list of lists of propositions.
func (c *Checker) Evaluate(ctx context.Context, p formula.Property, trace string, opts Options) (*Answer, error) {
	return c.ask(ctx, p, opts, func(s *query.Subject, q query.Question) (*query.Outcome, error) {
		return s.Evaluate(q, trace)
	})
}

// Model returns the model with all its states listed.
func (c *Checker) Model(ctx context.Context, opts Options) (*kripke.Model, error) {
	q, err := c.settings(ctx, opts)
	if err != nil {
		return nil, err
	}
	m, err := c.subject.Listed(q)
	return (*kripke.Model)(m), public(err)
}

// A Summary gives the sizes and the names of a model. It prints as text, and marshals as JSON.
type Summary struct{ info report.Info }

// Summary counts the states of the model, without listing them if the back end need not.
func (c *Checker) Summary(ctx context.Context, opts Options) (Summary, error) {
	q, err := c.settings(ctx, opts)
	if err != nil {
		return Summary{}, err
	}
	summary, err := c.subject.Summarize(q)
	if err != nil {
		return Summary{}, public(err)
	}
	return Summary{report.Describe(c.name, summary)}, nil
}

// String returns the summary for people, in several lines.
func (s Summary) String() string {
	var b strings.Builder
	if s.info != nil {
		s.info.Text(&b)
	}
	return b.String()
}

// MarshalJSON returns the object that docs/cli.md describes.
func (s Summary) MarshalJSON() ([]byte, error) { return []byte(text.JSON(s.info)), nil }
