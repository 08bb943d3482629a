package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/kripke"
)

func (a *app) info(models []string) (cli.Status, error) {
	if len(models)+len(a.formulas)+len(a.files) == 0 {
		return cli.Failed, errors.New("info needs a model, a formula (-f, -F) or both")
	}
	if err := cmp.Or(cli.OneStdin(models, a.files), a.protectInputs(models), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	found := map[string]bool{}
	if properties = a.chosen(properties, found); a.requireChosen(found) != nil {
		return cli.Failed, a.requireChosen(found)
	}
	var out strings.Builder
	for _, path := range models {
		status = max(status, a.withModel(path, func(ctx context.Context, s *query.Subject) error {
			if s.Model.Program() == nil {
				describe(&out, report.DescribeModel(path, s.Model), a.json)
				return nil
			}
			census, err := s.Census(ctx, a.limits.Limits, report.ListedStates)
			if err == nil {
				describe(&out, report.DescribeProgram(path, census), a.json)
			}
			return err
		}))
	}
	for _, p := range properties {
		if p.Err == nil {
			describe(&out, report.DescribeFormula(p.Property), a.json)
		}
	}
	if out.Len() == 0 {
		return status, nil
	}
	return status, a.deliver(func(w io.Writer) error {
		_, err := io.WriteString(w, out.String())
		return err
	})
}

// withModel reads a model and works on it, within the limits and with a line of progress.
func (a *app) withModel(path string, work func(context.Context, *query.Subject) error) cli.Status {
	return batch.Run(a.console, []batch.Job{{Name: path, Run: func(ctx context.Context, _ bool) *batch.Outcome {
		o := new(batch.Outcome)
		s, err := a.load(path)
		if err != nil {
			o.Status = cli.Failed
		} else {
			ctx, cancel := batch.WithTimeout(ctx, a.limits.Timeout)
			defer cancel()
			err = abort.Guard(func() error { return work(ctx, s) })
			if warnings := s.TakeWarnings(); !a.quiet {
				o.Notes = warnings
			}
			if batch.IsUnknown(err) {
				o.Status, o.Stopped = cli.Unknown, err
			} else if err != nil {
				o.Status = cli.Failed
			}
		}
		if err != nil {
			o.Log.WriteString(a.console.Message(err))
		}
		return o
	}}}, 1)
}

func describe[Info interface{ Text(io.Writer) }](w io.Writer, info Info, asJSON bool) {
	if asJSON {
		io.WriteString(w, text.JSON(info)+"\n")
	} else {
		info.Text(w)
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

func (a *app) convert(models []string) (cli.Status, error) {
	targets := []target{toKripke, toJSON, toDOT, toHOA}
	if len(models) != 1 {
		return cli.Failed, errors.New("convert takes one model")
	}
	if err := a.settle(targets...); err != nil {
		return cli.Failed, err
	}
	a.to = cmp.Or(a.to, toKripke)
	var m *kripke.Model
	status := a.withModel(models[0], func(ctx context.Context, s *query.Subject) (err error) {
		if m = (*kripke.Model)(s.Model); s.Model.Program() != nil {
			m, err = s.Listed(ctx, query.Question{Formula: new(ast.Pool).Apply(ast.True), Options: compile.Options{Limits: a.bounds()}})
		}
		return err
	})
	if status != cli.Good {
		return status, nil
	}
	if p := (*model.Model)(m).Program(); p != nil && p.System().Fairness != nil {
		a.note(text.Visible(models[0] + " has conditions of fairness, which the other formats do not hold"))
	}
	return cli.Good, a.deliver(func(w io.Writer) error { return m.Write(w, kripke.Format(a.to)) })
}
