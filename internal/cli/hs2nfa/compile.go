package hs2nfa

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

func (a *app) compile(models []string) (cli.Status, error) {
	if len(models) > 1 {
		return cli.Failed, fmt.Errorf("compile takes one model, and there are %d operands", len(models))
	}
	targets := append([]target{toDOT, toJSON, toATT, toMata, toHOA, toNever, toAIGER, toVerilog}, drawn...)
	if err := cmp.Or(a.protectInputs(models), a.settle(targets...)); err != nil {
		return cli.Failed, err
	}
	if len(models) == 0 && (a.from == emptiness.FromInit || a.letters == emptiness.States) {
		return cli.Failed, errors.New("--from init and --letters states need a model")
	}
	if len(models) > 0 && a.to == toNever {
		return cli.Failed, errors.New("--to never takes no model: SPIN runs the claim beside its own")
	}
	if a.count && a.to != "" && a.to != toJSON {
		return cli.Failed, fmt.Errorf("--count and --to %s both choose the output: give one", a.to)
	}
	return a.runRound(round{models: models, emits: true, ask: (*question).emitAutomaton})
}

// emitAutomaton is the question of compile.
func (q *question) emitAutomaton() error {
	out := emptiness.Output{Reset: q.app.reset, Format: emptiness.Format(cmp.Or(q.app.to, toDOT)), Letters: q.app.letters}
	var symbols bytes.Buffer
	if q.app.to == toAIGER && !strings.EqualFold(filepath.Ext(q.app.output), ".aig") {
		out.Format = emptiness.AIGERText
	}
	if q.app.count {
		out.Format = ""
	} else if q.app.symbols != "" {
		out.Symbols = &symbols
	}
	if err := q.dumpParts(); err != nil {
		return err
	}
	emitted, err := q.checker.Emit(q.ctx, &q.outcome.Output, q.asked(), out, q.opts)
	q.remark(emitted.Notes)
	switch {
	case err != nil:
		return err
	case q.app.count && q.app.json:
		fmt.Fprintf(&q.outcome.Output, "{\"states\":%d}\n", emitted.States)
	case q.app.count:
		fmt.Fprintln(&q.outcome.Output, emitted.States)
	case q.app.symbols != "":
		return extendSymbols(q.app.symbols, symbols.String())
	}
	return q.render()
}

// dumpParts serves --dump. It runs before the question itself, so that there is
// something to look at when that blows up.
func (q *question) dumpParts() error {
	if q.app.dump == "" {
		return nil
	}
	folder := q.app.dump
	if q.total > 1 {
		folder = filepath.Join(folder, strconv.Itoa(q.number))
	}
	notes, err := q.checker.Dump(q.ctx, folder, q.asked(), q.app.letters, q.opts)
	q.remark(notes)
	return err
}

// dumpFiles lists what --dump might replace in a folder, or in its numbered folders.
func dumpFiles(folder string) (paths []string) {
	own := regexp.MustCompile(`^(\d+/)?(\d{3,}\.dot|index\.tsv|formula\.dot|index\.html)$`)
	for _, pattern := range []string{"*", "*/*"} {
		names, _ := fs.Glob(os.DirFS(folder), pattern) // The patterns are well formed.
		for _, name := range names {
			if own.MatchString(name) {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	return paths
}
