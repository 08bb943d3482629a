package query

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A file is a model whose states are all there, as its file lists them.
type file struct{ model *model.Model }

func (f file) names() *model.Model { return f.model }

func (f file) pose(q Question) *posed {
	q.Formula = compiler.Lower(q.aside().Start(), f.model, q.Formula, q.Options, nil)
	return &posed{Question: q, model: f, plan: compiler.Compile(q.aside(), f.model, q.Formula, q.Options)}
}

func (file) solve(_ *posed, use func(engine.Solver)) { use(explicit.NewSolver()) }

func (file) explain(x *posed, w engine.Witness) *explain.Explanation {
	return explain.Witness(x.aside(), x.solver, x.plan, w)
}

func (f file) annotate(x *posed, o *Outcome) {
	b := budget.Unlimited()
	isListed := map[string]bool{}
	for _, name := range append(x.Formula.WrittenNames(), f.valuesAlong(o.Witness.Path(), x.Formula.Variables())...) {
		if row := explain.NewRow(name, x.plan.Spec().StatesOf(b, f.model, name)); !isListed[row.Name] {
			isListed[row.Name] = true
			o.Names = append(o.Names, row)
		}
	}
	if !x.InitialOnly && !x.world().LinearPast() && !f.model.Reachable(b).Has(o.Witness.Trace[0]) {
		o.Unreachable = true
		o.note("the witness of %s starts in %s, which is unreachable; %v takes only the traces from an initial state",
			x.shortName(), f.model.Describe(o.Witness.Trace[0]), option.FromInitial)
	}
}

// valuesAlong returns the propositions that give some variables their values on a path.
func (f file) valuesAlong(path []model.State, variables []string) (names []*ast.Node) {
	var pool ast.Pool
	for _, variable := range variables {
		for _, v := range f.model.Values(variable) {
			if slices.ContainsFunc(path, func(s model.State) bool { return slices.Contains(f.model.Labels(s), v.Prop) }) {
				names = append(names, pool.Make(ast.Head{Op: ast.Prop, Text: f.model.Props()[v.Prop]}))
			}
		}
	}
	return names
}

func (file) remarks(*posed) []string { return nil }

func (f file) deadEnd(*posed) string {
	for _, state := range f.model.DeadEnds() {
		if f.model.Reachable(budget.Unlimited()).Has(state) {
			return f.model.Describe(state)
		}
	}
	return ""
}

func (file) fairnessAdvice() *option.Message   { return option.Sayf("%v", option.Fairness) }
func (file) verdicts() (without, with Verdict) { return Empty, Nonempty }
func (f file) summarize(Question) Summary      { return Summary{Model: f.model} }
func (file) specs() ([]system.Spec, bool)      { return nil, false }

func (f file) witnessOf(x *posed, written string) engine.Witness {
	w := engine.Witness{Model: f.model}
	for _, name := range namesIn(written, f.splitNames) {
		state, known := f.model.Lookup(text.Normal(name))
		if !known {
			abort.With(option.Sayf("there is no state %s%s", text.Name(name), f.model.SuggestState(x.Job.Start(), name)))
		}
		w.Trace = append(w.Trace, state)
	}
	if x.world().LinearPast() && !slices.Contains(f.model.Init(), w.Trace[0]) {
		abort.With(errNoHistory)
	}
	abort.On(f.model.RequirePath(w.Trace))
	return w
}

// splitNames reads names between blanks or commas. A name may be quoted, and one with a comma need not be.
func (f file) splitNames(written string) (names []string) {
	for rest := strings.TrimFunc(written, text.IsSpace); rest != ""; rest = strings.TrimLeftFunc(rest, text.IsSpace) {
		if first, _ := utf8.DecodeRuneInString(rest); text.IsQuote(first) {
			name, size := text.Unquote(rest)
			if size == 0 {
				abort.With(errors.New("a quote in the trace is never closed"))
			}
			names = append(names, name)
			rest = rest[size:]
			continue
		}
		word := rest
		if end := strings.IndexFunc(rest, text.IsSpace); end >= 0 {
			word = rest[:end]
		}
		if _, known := f.model.Lookup(text.Normal(word)); known {
			names = append(names, word)
		} else {
			names = append(names, strings.FieldsFunc(word, func(r rune) bool { return r == ',' })...)
		}
		rest = rest[len(word):]
	}
	return names
}

func (file) find(x *posed, goal engine.Goal) finding { return x.findBySolving(goal) }

func (file) extreme(x *posed, least, perState bool) (*posed, engine.Extreme) {
	return x, x.extremeBySolving(least, perState)
}
