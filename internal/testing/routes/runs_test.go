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
	return digits(len(theRun), func(to int) bool { return o.Holds(s.Node, o.path, 0, to) })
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
		if a.Trace == nil && o.onLog(s, logs.Find) != "[]" || a.Trace != nil && !e.Holds(s.inHS(), word, len(a.History), len(a.History)+len(a.Trace)-1) {
			t.Errorf("%v: %v", asked, a.Verdict)
		}
	}
}
