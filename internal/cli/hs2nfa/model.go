package hs2nfa

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/kripke"
)

func (a *app) info(models []string) (cli.Status, error) {
	if len(models)+len(a.formulas)+len(a.files) == 0 {
		return cli.Failed, errors.New("info needs a model, a formula (-f, -F) or both")
	}
	if err := cmp.Or(cli.OneStdin(models, a.files), a.settle(), a.protectInputs(models)); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	var out strings.Builder
	for _, path := range models {
		m, err := a.load(path)
		if err != nil {
			a.console.Fail(err)
			status = cli.Failed
			continue
		}
		a.note(m.Warnings()...)
		describe(&out, report.DescribeModel(path, (*model.Model)(m)), a.json)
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
	switch extension := a.outputExtension(); {
	case a.json:
		a.to = toJSON
	case a.to == "" && slices.Contains(targets, extension):
		a.to = extension
	case a.to == "":
		a.to = toKripke
	}
	m, err := a.load(models[0])
	if err != nil {
		return cli.Failed, err
	}
	a.note(m.Warnings()...)
	return cli.Good, a.deliver(func(w io.Writer) error { return m.Write(w, kripke.Format(a.to)) })
}
