package crosscheck

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
)

// backEnds force each strategy for programs. Every one that collects at each
// operation also shows a set that is used after it was released.
var backEnds = []struct {
	name    string
	backend query.Backend
	change  func(*engine.Tuning)
}{
	{"listed", query.Explicit, func(*engine.Tuning) {}},
	{"listed in one move, with no cache", query.Explicit, func(t *engine.Tuning) { t.Moves, t.Listing = system.MoveTuning{KeptPercent: 101}, listing.Tuning{} }},
	{"listed in many moves, with a small cache", query.Explicit, func(t *engine.Tuning) { t.Moves.KeptPercent, t.Listing.CachedWords = 0, 3 }},
	{"symbolic", query.Symbolic, func(*engine.Tuning) {}},
	{"symbolic, collecting and sifting at every step", query.Symbolic, func(t *engine.Tuning) { t.Symbolic.CollectNodes, t.Symbolic.FirstReview, t.Terms.CollectFrom = 0, 0, 0 }},
	{"symbolic, saturating many moves", query.Symbolic, func(t *engine.Tuning) {
		t.Symbolic.CollectNodes, t.Moves.KeptPercent, t.Symbolic.WideBits, t.Symbolic.FirstLayers = 0, 0, 2, 0
	}},
	{"symbolic, chaining tiny clusters", query.Symbolic, func(t *engine.Tuning) {
		t.Symbolic.CollectNodes, t.Symbolic.ClusterNodes, t.Symbolic.Saturate, t.Moves.KeptPercent = 0, 0, false, 0
	}},
	{"symbolic and lazy, in one move", query.Symbolic, func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.MaxSizeLimit, t.Tables.WorkPerEdge, t.Symbolic.ExploredTerms, t.Moves.KeptPercent, t.Symbolic.CollectNodes = 1, 1, 0, 0, 101, 16
	}},
	{"symbolic, in many rounds, and interrupted", query.Symbolic, func(t *engine.Tuning) {
		t.Tables.SizeLimit, t.Tables.Growth, t.LazyWork, t.Tables.LazyShare, t.Symbolic.FirstReview, t.Symbolic.LeastInterrupted = 2, 2, 1, 0, 64, math.MinInt32
	}},
	{"a race that the listing loses", query.Auto, func(t *engine.Tuning) { t.Race.HeadStart, t.Race.MostListing = 0, 0 }},
	{"a close race", query.Auto, func(t *engine.Tuning) { t.Race.HeadStart, t.Race.ListingPerStep = 0, 1 }},
	{"a race on cones, which SAT leads", query.Auto, func(t *engine.Tuning) {
		anyCone(t)
		t.Race.SATHandicap, t.Race.InductionPerStep = 0, 1<<10
	}},
}

// eachBackEnd reads a program afresh for each back end, or for those that the filter takes.
func (p *problem) eachBackEnd(program string, deadlocks source.Deadlocks, takes func(i int) bool, test func(*query.Subject)) {
	label := p.label
	for i, b := range backEnds {
		if takes != nil && !takes(i) {
			continue
		}
		p.tuning, p.backend = retuned(b.change), b.backend
		p.label = b.name + ", " + label + "\n" + program
		m, err := format.Read(strings.NewReader(program), "m.smv", format.Options{Options: source.Options{Deadlocks: deadlocks}})
		p.must(err)
		p.must(abort.Guard(func() error {
			test(query.New(m, deadlocks))
			return nil
		}))
	}
	p.label, p.tuning, p.backend = label, nil, ""
}

// inSMV writes the reachable part of the problem's model as a program. An input picks
// the edge, and the number of a state is spread over two variables.
func (p *problem) inSMV() string {
	var b strings.Builder
	among := func(states []model.State) string {
		cases := []string{"FALSE"}
		for _, s := range states {
			cases = append(cases, fmt.Sprint("s = ", s))
		}
		return strings.Join(cases, " | ")
	}
	fmt.Fprintf(&b, "MODULE main\nIVAR edge : 0..2;\nVAR high : 0..%d; low : 0..2;\nDEFINE s := 3 * high + low;\nINIT %s\n", p.flat.Len()/3, among(p.flat.Init()))
	for _, prop := range p.flat.Props() {
		fmt.Fprintf(&b, "DEFINE %s := %s;\n", prop, among(slices.DeleteFunc(p.allStates(), func(s model.State) bool { return !slices.Contains(p.flat.LabelNames(s), prop) })))
	}
	b.WriteString("TRANS FALSE")
	for _, s := range p.allStates() {
		for i, next := range p.flat.Next(s) {
			fmt.Fprintf(&b, "\n  | s = %d & edge = %d & next(s) = %d", s, i%3, next)
		}
	}
	return b.String() + "\n"
}

// statesOf maps a path of that program back to the model.
func statesOf(m *model.Model, path []model.State) reference.Path {
	states := make(reference.Path, len(path))
	for i, s := range path {
		values := m.Valuation(s)
		states[i] = model.State(3*values[1] + values[2])
	}
	return states
}

// onPrograms asks the problem of the same model in SMV, on two back ends that depend on
// the problem. They must agree with the result that the tests hold against the oracles,
// and their witnesses must be ones on the model.
func (p *problem) onPrograms(want emptiness.Result) {
	// Where the past branches, the unreachable states that a program lacks would count.
	reachable := p.flat.Reachable(budget.Unlimited())
	isWhole := len(slices.Collect(reachable.All())) == p.flat.Len()
	hasVariables := slices.ContainsFunc(p.flat.Props(), func(name string) bool { return strings.Contains(name, "=") })
	if p.flat.Len() > 12 || hasVariables || p.semantics == compile.StateBased && !isWhole && p.node.Relations()&ast.Past != 0 ||
		slices.ContainsFunc(p.node.Names(), func(n *ast.Node) bool { return n.Op() != ast.Prop }) {
		return
	}
	root, turn := (*ast.Node)(p.formula), len(p.label)
	if len(want.Trace) > 20 || slices.ContainsFunc(ast.Walk(root, (*ast.Node).Args), func(n *ast.Node) bool { return max(n.Head().Min, n.Head().Times, n.Head().Bound) > 20 }) {
		turn = 0 // collecting at every step would take too long
	}
	p.eachBackEnd(p.inSMV(), "", func(i int) bool { return i == turn%3 || i == 3+turn%6 }, func(s *query.Subject) {
		o, err := s.Check(p.explained(root, p.options()))
		if p.must(err); emptiness.Verdict(o.Verdict) != want.Verdict || len(o.Witness.Trace) != len(want.Trace) {
			p.failf("got %v after %d states, and on the model %+v", o.Verdict, len(o.Witness.Trace), want)
		}
		if o.Witness.Trace == nil {
			return
		}
		w := o.Witness.Along(statesOf(o.Witness.Model, o.Witness.Path()))
		p.requirePath(slices.Concat(w.Path(), w.Cycle), true)
		a, err := compile.Compile(p.Context(), p.model, p.formula, p.options())
		p.must(err)
		onModel, err := p.explain(a, w)
		if p.must(err); onModel.Root.Holds || o.Explanation.Root.Holds {
			p.failf("%+v is no counterexample", w)
		}
	})
}
