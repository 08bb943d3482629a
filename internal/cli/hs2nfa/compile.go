package hs2nfa

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/output/dump"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// Beyond either of these Graphviz is slow, and its picture of little use.
const (
	drawableStates = 200
	drawableEdges  = 2000
)

func (a *app) compile(models []string) (cli.Status, error) {
	if len(models) > 1 {
		return cli.Failed, fmt.Errorf("compile takes one model, and there are %d operands", len(models))
	}
	if err := cmp.Or(a.protectInputs(models), a.settle(append([]target{toDOT, toJSON, toATT, toMata, toNever}, drawn...)...)); err != nil {
		return cli.Failed, err
	}
	if len(models) == 0 && (a.from == "init" || a.letters == "states") {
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

// requireTruthOnTraces refuses a formula whose truth a trace alone does not decide.
func (q *question) requireTruthOnTraces() error {
	used := (*ast.Node)(q.Formula).Relations()
	if future := (used & ast.Future).List(); future != nil && q.Semantics == "lin" {
		return fmt.Errorf("under --semantics lin, <%v> depends on the path that follows, so a trace alone has no truth value; use check or empty", future[0])
	}
	if past := (used & ast.Past).List(); past != nil && q.isLinearPast() && q.start() == knfa.FromAny {
		return fmt.Errorf("under --semantics %s, <%v> depends on the history, so only an initial trace has a truth value; use --from init", q.Semantics, past[0])
	}
	return nil
}

var errFairnessNeedsModel = errors.New("fairness is about the infinite paths of a model, and there is none")

// request lists the states of a program only if the automaton depends on them.
func (q *question) request(from knfa.From) (r export.Request, err error) {
	asked := q.asked()
	r = export.Request{Formula: q.Formula, Options: asked.Options, From: from, Guards: q.letters == "guards", Macros: q.to == toNever}
	switch {
	case q.model == nil && q.Fairness != nil:
		return r, errFairnessNeedsModel
	case q.model == nil:
		return r, nil
	case q.model.Model.Program() == nil:
		r.Model = (*kripke.Model)(q.model.Model)
		return r, nil
	}
	r.Guards = q.letters != "states"
	if r.Model, err = q.model.Unlisted(q.ctx, asked); err == nil && !r.IsOverWords() {
		r.Model, err = q.model.Listed(q.ctx, asked)
	}
	return r, err
}

func (q *question) emitAutomaton() error {
	request, err := q.request(q.start())
	if err != nil {
		return err
	}
	plan, err := request.Compile(q.ctx)
	if err = cmp.Or(err, q.requireTruthOnTraces()); err == nil {
		err = q.dumpParts()
	}
	if err != nil {
		return err
	}
	if q.count {
		states, err := request.Count(q.observed(), plan, q.bounds())
		if q.json {
			fmt.Fprintf(&q.outcome.Output, "{\"states\":%d}\n", states)
		} else {
			fmt.Fprintln(&q.outcome.Output, states)
		}
		return err
	}
	automaton, err := request.Build(q.observed(), plan, q.bounds())
	if err != nil {
		return err
	}
	return q.emit(automaton)
}

func (q *question) emit(a export.Automaton) error {
	n, alphabet := a.NFA, a.Alphabet
	switch {
	case q.json:
		return export.JSON(q.out(), n, alphabet)
	case q.to == toNever:
		return export.Never(q.out(), n, alphabet, q.root())
	case q.to == toMata:
		return export.Mata(q.out(), n, alphabet)
	case q.to == toATT:
		if err := export.ATT(q.out(), n, alphabet, q.symbols != ""); err != nil || q.symbols == "" {
			return err
		}
		return atomicfile.Write(q.symbols, func(w io.Writer) error { return export.Symbols(w, alphabet) })
	}
	q.warnIfLarge(a)
	err := a.Draw(q.ctx, &q.outcome.Output, dotout.Options{Title: q.Text, Limits: q.bounds()})
	if err != nil {
		return err
	}
	return q.render()
}

func (q *question) warnIfLarge(a export.Automaton) {
	states, edges := len(a.Edges), a.NumEdges()
	if states <= drawableStates && edges <= drawableEdges {
		return
	}
	advice := "another format (--to json, att or mata)"
	if a.Model != nil && q.start() == knfa.FromAny {
		advice = "--from init, or " + advice
	}
	q.remark(fmt.Sprintf("the automaton has %d states and %d edges, too many to draw well; try %s", states, edges, advice))
}

// dumpParts serves --dump. It runs before the question itself, so that there is
// something to look at when that blows up.
func (q *question) dumpParts() error {
	if q.dump == "" {
		return nil
	} else if q.isCTL {
		q.remark("a CTLSPEC is checked by fixpoints, so --dump has no automata for " + q.shortName())
		return nil
	}
	request, err := q.request(knfa.FromAny)
	if err != nil {
		return err
	}
	folder := q.dump
	if q.total > 1 {
		folder = filepath.Join(folder, strconv.Itoa(q.number))
	}
	return dump.Write(q.ctx, folder, request, cli.Reason)
}
