package timelines

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/timeline/decide"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// patience is the timeout of a search that may never end, if no limit is given.
const patience = 10 * time.Second

// readFile decodes a text file, and hands it to a parser.
func readFile[T any](a *app, path string, read func(io.Reader, string) (T, error)) (value T, err error) {
	in, name, err := cli.ReadText(path, a.note)
	if err != nil {
		return value, err
	}
	return read(in, name)
}

func (a *app) note(note string) {
	if !a.quiet {
		a.console.Log(a.console.Note(note))
	}
}

// An input is a domain with its properties.
type input struct {
	path       string
	domain     *spec.Domain
	properties []spec.Property
	status     cli.Status // Failed if a property was faulty
}

// chooseOutput settles --to. Unless a flag gives it, it follows the name of the output, if
// that is one of the command's targets.
func (a *app) chooseOutput(targets []target) error {
	a.json = a.json || a.jsonErrors
	named := target(cli.Extension(a.output))
	switch {
	case a.json && a.to != "" && a.to != toJSON:
		return fmt.Errorf("--json and --to %s both choose the output: give one", a.to)
	case a.json:
		a.to = toJSON
	case a.to == "" && slices.Contains(targets, named):
		a.to = named
	case a.to == "" && named != "":
		return cli.WrongExtension(a.output, targets)
	}
	switch {
	case a.to == toSMT && a.tokens < 1:
		return errors.New("smt2 needs --tokens N, the most tokens that a timeline may have, from 1")
	case a.to == toSMT && a.shortest:
		return errors.New("smt2 asks for any plan, so it does not go with --shortest")
	case a.to != toSMT && a.tokens != 0:
		return errors.New("--tokens bounds only what --to smt2 writes; the search itself has no bound")
	}
	return nil
}

// prepare checks the flags and reads the domain and the formulas.
func (a *app) prepare(operands []string, count int, usage string, targets ...target) (in input, err error) {
	if len(operands) != count {
		return in, errors.New(usage)
	}
	err = cmp.Or(
		a.chooseOutput(targets),
		cli.OneStdin(operands, a.files),
		cli.ProtectInputs("-o", a.output, operands, a.files),
	)
	if err != nil {
		return in, err
	}
	a.limits.Apply()
	in.path = operands[0]
	in.domain, err = readFile(a, in.path, spec.ReadDomain)
	if err != nil {
		return in, err
	}
	for _, path := range a.files {
		read, err := readFile(a, path, in.domain.ReadFormulas)
		in.properties = append(in.properties, read...)
		if err != nil {
			a.console.Fail(err)
			in.status = cli.Failed
		}
	}
	for _, source := range a.formulas {
		in.properties = append(in.properties, in.domain.ParseFormula(source))
	}
	var names []string
	for _, p := range in.properties {
		names = append(names, p.Name)
		if p.Err != nil {
			a.console.Fail(p.Err)
			in.status = cli.Failed
		}
	}
	for _, note := range cli.RepeatedNames(names) {
		a.note(note)
	}
	return in, nil
}

// timeout returns that of a search for a plan, or for one that violates a formula.
func (a *app) timeout(in input, f *spec.Formula) time.Duration {
	if a.limits.Timeout == 0 && a.limits.Budget.MaxStates == 0 && !decide.MustEnd(in.domain, f) {
		return patience
	}
	return a.limits.Timeout
}

func (a *app) plan(operands []string) (cli.Status, error) {
	in, err := a.prepare(operands, 1, "plan takes one domain", toJSON, toSVG, toSMT)
	if err != nil {
		return cli.Failed, err
	}
	if a.to == toSMT {
		return a.export(in.domain, nil)
	}
	work := func(job budget.Job, r *answer) error { return a.findPlan(job, in.domain, r) }
	return a.ask(in, []question{{timeout: a.timeout(in, nil), work: work}})
}

func (a *app) check(operands []string) (cli.Status, error) {
	in, err := a.prepare(operands, 1, "check takes one domain", toJSON, toSVG, toSMT)
	switch {
	case err != nil:
		return cli.Failed, err
	case len(in.properties) == 0 && in.status == cli.Good:
		return cli.Failed, errors.New("no formula: give -f FORMULA or -F FILE")
	case len(in.properties) > 1 && (a.to == toSVG || a.to == toSMT):
		return cli.Failed, fmt.Errorf("%s is for one property, and there are %d", a.to, len(in.properties))
	case a.to == toSMT && in.status == cli.Failed:
		return cli.Failed, nil
	case a.to == toSMT:
		return a.export(in.domain, in.properties[0].Formula)
	}
	var questions []question
	for i, p := range in.properties {
		if p.Err != nil && !a.jsonErrors || !a.schedule.Takes(i) {
			continue
		}
		if p.Err != nil {
			questions = append(questions, question{property: p, work: func(_ budget.Job, r *answer) error {
				r.Verdict = "error"
				r.Reason = cli.Reason(p.Err)
				r.status = cli.Failed
				return nil
			}})
			continue
		}
		questions = append(questions, question{p, a.timeout(in, p.Formula), func(job budget.Job, r *answer) error {
			return a.findViolation(job, in.domain, p.Formula, r)
		}})
	}
	return a.ask(in, questions)
}

func (a *app) validate(operands []string) (cli.Status, error) {
	in, err := a.prepare(operands, 2, "validate takes a domain and a plan", toJSON)
	if err != nil || in.status == cli.Failed {
		return cli.Failed, err
	}
	p, err := readFile(a, operands[1], plan.Read)
	if err != nil {
		return cli.Failed, err
	}
	if len(in.properties) == 0 {
		// The plan is then held to the domain alone.
		in.properties = []spec.Property{{}}
	}
	var questions []question
	for _, property := range in.properties {
		questions = append(questions, question{property, a.limits.Timeout, func(job budget.Job, r *answer) error {
			checked, fault := validate.Plan(job.Start(), in.domain, p)
			if fault == nil && property.Formula != nil {
				r.Time = checked.Failure(property.Formula)
				if r.Time != nil {
					fault = &validate.Fault{
						Reason: "the plan fits the domain, but the formula is false of it: it fails at time " + r.Time.RatString(),
					}
				}
			}
			r.decide(fault == nil, "valid", "invalid")
			if fault != nil {
				r.Fault = *fault
			}
			return nil
		}})
	}
	return a.ask(in, questions)
}
