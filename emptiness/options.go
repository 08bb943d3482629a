package emptiness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Backend is a way to decide questions about an SMV model or a circuit. Verdicts do not depend
// on it, and nor do the lengths of witnesses, unless [Answer.MayNotBeShortest] is set.
type Backend string

// The zero Backend is Auto.
const (
	Auto     Backend = "auto"     // whichever needs less work
	Explicit Backend = "explicit" // a list of the reachable states
	Symbolic Backend = "symbolic" // decision diagrams
	SAT      Backend = "sat"      // IC3 and bounded model checking, for questions that need no branches
)

// A Start says where the traces of Search and Emit start.
type Start string

// The zero Start is FromAny under the state-based semantics, and else FromInit.
const (
	FromAny  Start = "any"
	FromInit Start = "init"
)

// An Effort says how far Check looks for parts of a property that do not matter. The zero Effort does not look.
type Effort uint8

const (
	// Brief gives up after about as much work as the check took.
	Brief Effort = 1 + iota
	// Thorough gives up only at the limits.
	Thorough
)

// Options adjust a question to a [Checker]. A property's own semantics wins over the one
// here, and its fairness is added to this.
type Options struct {
	compile.Options
	Backend Backend
	From    Start
	Vacuity Effort
	// Explain asks why the property holds or fails on the witness. Blame asks only, for LTL, at which position.
	Explain, Blame bool
	// Labels adds the propositions of the witness's states to the JSON of the answer.
	Labels bool
	// Stats, unless nil, gets the size and the time of each subformula, as text.
	Stats io.Writer
	// Progress, unless nil, is told now and then how far long work has come. Several goroutines may call it.
	Progress func(string)
}

// settings returns a question that has no formula yet.
func (c *Checker) settings(ctx context.Context, o Options) (query.Question, error) {
	if err := c.validate(); err != nil {
		return query.Question{}, err
	}
	isBackend := slices.Contains([]Backend{"", Auto, Explicit, Symbolic, SAT}, o.Backend)
	isStart := slices.Contains([]Start{"", FromAny, FromInit}, o.From)
	if !isBackend || !isStart || o.Vacuity > Thorough {
		return query.Question{}, errors.New("emptiness: Options.Backend, From or Vacuity is none of its constants")
	}
	q := query.Question{
		Job:     engine.NewJob(budget.OrBackground(ctx), o.Limits),
		Backend: query.Backend(o.Backend),
		Explain: o.Explain,
		Blame:   o.Blame,
		Vacuity: query.Effort(o.Vacuity),
		Options: compiler.Options{Semantics: engine.Semantics(o.Semantics), AllowUnknown: o.AllowUnknown},
	}
	q.Job.Watch = o.Progress
	return q, nil
}

var errNilFormula = errors.New("emptiness: the formula is nil")

var semanticsNamed = map[string]engine.Semantics{"st": engine.StateBased, "ct": engine.ComputationTree, "lin": engine.Linear}

// question joins a property and the options.
func (c *Checker) question(ctx context.Context, p formula.Property, o Options) (query.Question, error) {
	q, err := c.settings(ctx, o)
	switch {
	case err != nil:
		return q, err
	case p.Err != nil:
		return q, p.Err
	case p.Formula == nil:
		return q, errNilFormula
	}
	q.Formula = (*ast.Node)(p.Formula)
	q.Name = cmp.Or(p.Name, p.Text)
	if q.Name == "" {
		q.Name = q.Formula.Label(70)
	}

	if semantics, isNamed := semanticsNamed[p.Semantics]; isNamed {
		q.Options.Semantics = semantics
	} else if p.Semantics != "" {
		return q, fmt.Errorf("emptiness: the semantics of the property is %q, and not st, ct or lin", p.Semantics)
	}
	q.IsSemanticsChosen = p.Semantics != "" || o.Semantics != compile.StateBased
	if p.Semantics == "st" && q.Formula.Has(ast.HasPhase) {
		return q, option.Sayf("a phase needs the one past that led to it, and under st there are many: choose %v or %v",
			option.LinearSemantics, option.TreeSemantics)
	}

	q.Options.Fairness = (*ast.Fairness)(p.Fairness)
	for _, condition := range (*ast.Fairness)(o.Fairness).List() {
		q.Options.Fairness = q.Options.Fairness.With(condition)
	}
	hasOnePast := q.Options.SemanticsOf(q.Formula) != engine.StateBased
	q.InitialOnly = o.From == FromInit || o.From == "" && hasOnePast || q.Formula.Head().LTL
	if o.Stats != nil {
		q.Job.Observe = func(s engine.Stats) { report.Stats(o.Stats, q.Name, s) }
	}
	return q, nil
}
