package routes

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/logs"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A row is one state of a recorded run.
type row struct {
	p, q, i bool
	n, k    int
}

// theRun has stretches of several lengths, and each of its states follows another a second later.
var theRun = []row{
	{p: true, k: 1},
	{p: true, q: true, i: true},
	{q: true, n: 2, k: 1},
	{i: true, k: 2},
	{p: true, n: 1, k: 2},
	{p: true, q: true, n: 1, k: 1},
	{p: true},
}

func (r row) propositions() []string {
	props := []string{fmt.Sprint("n=", r.n), fmt.Sprint("k=", r.k)}
	for name, holds := range map[string]bool{"p": r.p, "q": r.q, "i": r.i} {
		if holds {
			props = append(props, name)
		}
	}
	return props
}

// A runOracle gives the value of formulas on the intervals of the run.
type runOracle struct {
	reference.Evaluator
	path reference.Path
}

func newRunOracle() *runOracle {
	o, b := &runOracle{}, model.NewBuilder(budget.Unlimited())
	for at, r := range theRun {
		o.path = append(o.path, b.AddState(fmt.Sprint("s", at), r.propositions()...))
		o.Begins = append(o.Begins, big.NewRat(int64(at), 1))
		b.AddNext()
	}
	o.Model, o.Setting, o.Horizon, o.Ends = model.New(b.Finish()), reference.Word, len(theRun), o.Begins
	return o
}

// onPrefixes returns a digit for each prefix of the run: 1 if the formula holds on it, and else 0.
func (o *runOracle) onPrefixes(s sample) string {
	if !s.isLTL() {
		return digits(len(theRun), func(to int) bool { return o.Holds(s.Node, o.path, 0, to) })
	}
	formula := s.inHS()
	return digits(len(theRun), func(to int) bool {
		word := reference.Evaluator{Model: o.Model, Setting: reference.Word, Horizon: to + 1}
		return word.Holds(formula, o.path[:to+1], 0, 0)
	})
}

// monitored is onPrefixes for a monitor of another tool. For LTL, a digit is 0 once the prefix has refuted the formula.
func (o *runOracle) monitored(s sample) string {
	if !s.isLTL() {
		return o.onPrefixes(s)
	}
	return digits(len(theRun), func(to int) bool { return o.mayHold(s.Args()[1], true, 0, to) })
}

// mayHold is the weak view of a truncated path (Eisner and others, 2003): beyond its last position, everything may have any value.
func (o *runOracle) mayHold(n *ast.Node, value bool, at, last int) bool {
	if at > last {
		return true
	}
	if n.Relations()&ast.Future == 0 {
		return o.Holds(n.InHS(), o.path, at, at) == value
	}
	h, args := n.Head(), n.Args()
	operand := func(i, at int) bool { return o.mayHold(args[i], value != (h.Op == ast.Not), at, last) }
	if h.Op == ast.Not {
		return operand(0, at)
	}
	if len(args) == 2 { // Monitors refuse the operators that wait for their goal.
		if h.Tense == ast.WeakUntil || h.Tense == ast.StrongRelease {
			return operand(1, at) || operand(0, at) && o.mayHold(n, value, at+1, last)
		}
		return operand(1, at) && (operand(0, at) || o.mayHold(n, value, at+1, last))
	}
	if h.Max == ast.Unbounded {
		h.Max = len(theRun)
	}
	window := digits(h.Max-h.Min+1, func(i int) bool { return operand(0, at+h.Min+i) })
	if (h.Tense == ast.Globally) == value {
		return !strings.Contains(window, "0")
	}
	return strings.Contains(window, "1")
}

func digits(count int, holds func(int) bool) string {
	text := bytes.Repeat([]byte("0"), count)
	for i := range text {
		if holds(i) {
			text[i] = '1'
		}
	}
	return string(text)
}

func runAsCSV() string {
	csv := "time,state,p,q,i,n,k\n"
	for at, r := range theRun {
		csv += fmt.Sprintf("%d,s%[1]d,%v,%v,%v,%d,%d\n", at, r.p, r.q, r.i, r.n, r.k)
	}
	return csv
}

// All questions of one kind share a pass over the log.
func TestLogs(t *testing.T) {
	t.Parallel()
	o, all := newRunOracle(), samples(1, 0)
	for kind := range logs.Min + 1 {
		var questions []logs.Question
		found := make([][]string, len(all))
		for i, s := range all {
			questions = append(questions, logs.Question{
				Kind: kind, Property: s.property(), Select: logs.All, Measure: (*formula.Measure)(lengthMeasure),
				Found: func(m *logs.Match) { found[i] = append(found[i], fmt.Sprint(m.From, m.To)) },
			})
		}
		for i, a := range logs.New(strings.NewReader(runAsCSV()), "run.csv", logs.Options{}).Ask(t.Context(), questions...) {
			asked := question{route: "log", sample: all[i]}
			if a.Err != nil {
				asked.requireRefusal(t, a.Err)
				continue
			}
			slices.Sort(found[i])
			got := [...]string{logs.Find: fmt.Sprint(found[i]), logs.Check: a.Verdict.String(), logs.Evaluate: a.Verdict.String(), logs.Max: fmt.Sprint(a.Extreme), logs.Min: fmt.Sprint(a.Extreme)}[kind]
			if want := o.onLog(all[i], kind); got != want {
				t.Errorf("%v: the kind %d gives %s, and not %s", asked, kind, got, want)
			}
		}
	}
}

func (o *runOracle) onLog(s sample, kind logs.Kind) string {
	formula, last := s.inHS(), len(theRun)-1
	holds := func(from, to int) bool {
		switch {
		case !s.isLTL():
			return o.Holds(formula, o.path, from, to)
		case kind != logs.Find:
			return o.Holds(formula, o.path, from, from)
		}
		return !strings.Contains(digits(last+1, func(at int) bool { return o.Holds(formula, o.path, at, at) })[from:to+1], "0")
	}
	var matches []string
	var lengths []int64
	for from := range theRun {
		for to := from; to <= last; to++ {
			if holds(from, to) {
				matches, lengths = append(matches, fmt.Sprint(from, to)), append(lengths, int64(to-from+1))
			}
		}
	}
	switch {
	case kind == logs.Find:
		return fmt.Sprint(matches)
	case kind == logs.Evaluate:
		return fmt.Sprint(holds(0, last))
	case kind == logs.Check && strings.Contains(digits(last+1, func(to int) bool { return holds(0, to) }), "0"):
		return "violated"
	case kind == logs.Check:
		return "holds"
	case lengths == nil:
		return "<nil>"
	case kind == logs.Max:
		return big.NewRat(slices.Max(lengths), 1).String()
	}
	return big.NewRat(slices.Min(lengths), 1).String()
}

func TestTheMonitorOfTheLibrary(t *testing.T) {
	t.Parallel()
	o := newRunOracle()
	for _, s := range samples(1, 0) {
		asked := question{route: "monitor", sample: s}
		m, err := compile.NewMonitor(t.Context(), (*formula.Formula)(s.Node), nfa.Limits{})
		if err != nil {
			asked.requireRefusal(t, err)
			continue
		}
		got := digits(len(theRun), func(at int) bool { return abort.Must(m.Step(theRun[at].propositions()...)) })
		if want := o.onPrefixes(s); got != want {
			t.Errorf("%v: %s, and not %s", asked, got, want)
		}
	}
}

// A word that is found must satisfy the formula, and one must be found if the run has an interval that does.
func TestSatisfiability(t *testing.T) {
	t.Parallel()
	o := newRunOracle()
	for _, s := range samples(1, 0) {
		asked := question{route: "sat", sample: s}
		a, err := emptiness.NewChecker(nil).Search(t.Context(), s.property(), emptiness.Options{})
		if err != nil {
			asked.requireRefusal(t, err)
			continue
		}
		word := slices.Concat(a.History, a.Trace, a.Stem)
		e := reference.Evaluator{Model: (*model.Model)(a.Model), Setting: reference.Word, Horizon: len(word)}
		isOnRun := o.onLog(s, logs.Find) != "[]"
		if s.isLTL() {
			isOnRun = strings.Contains(o.onPrefixes(s), "1")
		}
		if a.Trace == nil && isOnRun || a.Trace != nil && !e.Holds(s.inHS(), word, len(a.History), len(a.History)+len(a.Trace)-1) {
			t.Errorf("%v: %v", asked, a.Verdict)
		}
	}
}

func TestWords(t *testing.T) {
	t.Parallel()
	o, word := newRunOracle(), ""
	for _, r := range theRun {
		word += "{" + strings.Join(r.propositions(), ", ") + "} "
	}
	for _, s := range samples(1, 0) {
		asked := question{route: "word", sample: s}
		a, err := emptiness.NewChecker(nil).Evaluate(t.Context(), s.property(), word, emptiness.Options{})
		if err != nil {
			asked.requireRefusal(t, err)
		} else if want := o.onLog(s, logs.Evaluate); a.Verdict.String() != want {
			t.Errorf("%v: %v, and not %s", asked, a.Verdict, want)
		}
	}
}

// Each witness must tell the two formulas apart, and there must be one if an interval of the run does.
func TestComparisons(t *testing.T) {
	t.Parallel()
	o, all := newRunOracle(), samples(2, 0)
	for i, second := range all[1:] {
		first := all[i]
		c, err := emptiness.NewChecker(nil).Compare(t.Context(), first.property(), second.property(), emptiness.Options{})
		if err != nil {
			continue // TestSatisfiability has the refusals.
		}
		requireDifference := func(a *emptiness.Answer, holding, failing sample) {
			f, g := holding.inHS(), failing.inHS()
			if a != nil {
				word := slices.Concat(a.History, a.Trace, a.Stem)
				e := reference.Evaluator{Model: (*model.Model)(a.Model), Setting: reference.Word, Horizon: len(word)}
				if from, to := len(a.History), len(a.History)+len(a.Trace)-1; !e.Holds(f, word, from, to) || e.Holds(g, word, from, to) {
					t.Errorf("the witness does not satisfy %s and fail %s", holding.text, failing.text)
				}
			} else if strings.Contains(digits(len(theRun), func(to int) bool { return o.Holds(f, o.path, 0, to) && !o.Holds(g, o.path, 0, to) }), "1") {
				t.Errorf("%s does not imply %s", holding.text, failing.text)
			}
		}
		requireDifference(c.OnlyFirst, first, second)
		requireDifference(c.OnlySecond, second, first)
		if (c.Verdict == emptiness.Equivalent || c.Verdict == emptiness.Stronger) != (c.OnlyFirst == nil) ||
			(c.Verdict == emptiness.Equivalent || c.Verdict == emptiness.Weaker) != (c.OnlySecond == nil) {
			t.Errorf("%s is not %v than %s", first.text, c.Verdict, second.text)
		}
	}
}
