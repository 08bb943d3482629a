package hs2nfa

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/output/dump"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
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
	if err := cmp.Or(a.followExtension(), a.settle(toDOT, toJSON, toATT, toMata)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{models: models, emits: true, ask: func(q *question) error {
		if q.model == nil {
			return q.emitOverWords()
		}
		return q.emitOverModel()
	}})
}

func (a *app) outputExtension() target {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(a.output), "."))
	if extension == "gv" {
		return toDOT
	}
	return target(extension)
}

// followExtension takes the format from the name of the output, unless a flag gives it.
func (a *app) followExtension() error {
	if a.to != "" || a.json || a.jsonErrors {
		return nil
	}
	switch extension := a.outputExtension(); extension {
	case toJSON, toATT, toMata:
		a.to = extension
	case "svg", "png", "pdf":
		a.image = string(extension)
		return picture.RequireGraphviz(a.image)
	}
	return nil
}

// compileForTraces compiles a formula whose truth a trace alone must decide.
func (q *question) compileForTraces() (*knfa.Automaton, error) {
	used := (*ast.Node)(q.Formula).Relations()
	if future := (used & ast.Future).List(); future != nil && q.semantics == "lin" {
		return nil, fmt.Errorf("under --semantics lin, <%v> depends on the path that follows, so a trace alone has no truth value; use check or empty", future[0])
	}
	if past := (used & ast.Past).List(); past != nil && q.isLinearPast() && q.start() == knfa.FromAny {
		return nil, fmt.Errorf("under --semantics %s, <%v> depends on the history, so only an initial trace has a truth value; use --from init", q.semantics, past[0])
	}
	return compile.Compile(q.ctx, q.model, q.Formula, q.compileOptions())
}

func (q *question) emitOverModel() error {
	automaton, err := q.compileForTraces()
	if err == nil {
		err = q.dumpParts()
	}
	if err != nil {
		return err
	}
	n, err := automaton.Expand(q.observed(), q.start(), q.bounds())
	if err != nil {
		return err
	}
	return q.emit(n, export.Alphabet{Size: q.model.NumStates(), Name: func(l nfa.Letter) string { return q.model.Name(kripke.State(l)) }})
}

func (q *question) emitOverWords() error {
	if q.from == "init" {
		return errors.New("--from init needs a model")
	}
	err := words.RequireInward((*ast.Node)(q.Formula))
	if err == nil {
		err = q.dumpParts()
	}
	if err != nil {
		return err
	}
	n, guards, err := words.Automaton(q.observed(), (*ast.Node)(q.Formula), q.bounds())
	if err != nil {
		return err
	}
	return q.emit(n, export.Alphabet{Size: len(guards), Name: func(l nfa.Letter) string { return guards[l] }})
}

func (q *question) emit(n *nfa.NFA, alphabet export.Alphabet) error {
	switch {
	case q.json:
		return export.JSON(q.out(), n, alphabet)
	case q.to == toMata:
		return export.Mata(q.out(), n, alphabet)
	case q.to == toATT:
		if err := export.ATT(q.out(), n, alphabet, q.symbols != ""); err != nil || q.symbols == "" {
			return err
		}
		return atomicfile.Write(q.symbols, func(w io.Writer) error { return export.Symbols(w, alphabet) })
	}
	q.warnIfLarge(n)
	opts := dotout.Options{Title: q.Text, Limits: q.bounds()}
	var err error
	if q.model == nil {
		err = dotout.NFA(q.ctx, &q.outcome.Output, n, alphabet.Name, opts)
	} else {
		err = dotout.Automaton(q.ctx, &q.outcome.Output, n, q.model, opts)
	}
	if err != nil || q.image == "" {
		return err
	}
	source := q.outcome.Output
	q.outcome.Output = bytes.Buffer{}
	return picture.Render(q.ctx, &q.outcome.Output, &source, q.image)
}

func (q *question) warnIfLarge(n *nfa.NFA) {
	edges := 0
	for _, row := range n.Edges {
		edges += len(row)
	}
	if len(n.Edges) <= drawableStates && edges <= drawableEdges {
		return
	}
	advice := "another format (--to json, att or mata)"
	if q.model != nil && q.start() == knfa.FromAny {
		advice = "--from init, or " + advice
	}
	q.remark(fmt.Sprintf("the automaton has %d states and %d edges, too many to draw well; try %s", len(n.Edges), edges, advice))
}

// dumpParts serves --dump. It runs before the question itself, so that there is
// something to look at when that blows up.
func (q *question) dumpParts() error {
	if q.dump == "" {
		return nil
	}
	folder, build := q.dump, dump.OnWords(q.ctx)
	if q.total > 1 {
		folder = filepath.Join(folder, strconv.Itoa(q.number))
	}
	if q.model != nil {
		build = dump.OnModel(q.ctx, q.model, q.compileOptions())
	}
	return dump.Write(q.ctx, folder, (*ast.Node)(q.Formula), q.bounds(), build, cli.Reason)
}
