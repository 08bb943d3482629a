package crosscheck

import (
	"bytes"
	"cmp"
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
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/logs/scan"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/logs"
)

// sweepTunings never thin a short run, thin it before every row, and thin it now and then. The last has no scouts.
var sweepTunings = []sweep.Tuning{sweep.DefaultTuning, {LargeCount: 1, SpareSlots: -8, MostScouts: 64}, {LargeCount: 2, Growth: 1, SpareSlots: 3}}

// A logProblem is a random log, which the reference takes for a model with a state for each row.
type logProblem struct {
	*problem
	csv       string
	opts      scan.Options
	runs      []reference.Path
	evaluator *reference.Evaluator
}

func newLogProblem(t *testing.T, seed int, s *sample.Source, rows int, text string) *logProblem {
	l := &logProblem{csv: "time,who,p,q,r,x,y,w\n", opts: scan.Options{Hold: new(s.IntN(3) == 0)}, runs: make([]reference.Path, 2)}
	states, time, bits, times := "props p q r\ninit s0\n", 0, 0, []*big.Rat{}
	if seed%4 == 0 {
		l.opts.By = []string{"who"}
	}
	for row := range rows {
		who := s.IntN(2) * len(l.opts.By)
		bits, time = bits^s.IntN(8)&s.IntN(8), time+s.IntN(3)
		var values [3]string
		if s.Terms {
			values = s.Values(row > 0)
		}
		l.csv += fmt.Sprintf("%d,%d,%d,%d,%d,%s\n", time, who, bits&1, bits>>1&1, bits>>2, strings.Join(values[:], ","))
		states += fmt.Sprintf("s%d {%s %s %s %s}\n", row, "p"[:bits&1], "q"[:bits>>1&1], "r"[:bits>>2], valueLabels(values))
		l.runs[who], times = append(l.runs[who], model.State(row)), append(times, big.NewRat(int64(time), 1))
	}
	l.runs = slices.DeleteFunc(l.runs, func(run reference.Path) bool { return run == nil })
	l.problem = newProblem(t, seed, states, text, compile.StateBased)
	l.label = fmt.Sprintf("seed %d, by %v, hold %v\n%s%s", seed, l.opts.By, *l.opts.Hold, l.csv, text)
	l.evaluator = &reference.Evaluator{Model: l.flat, Setting: reference.Word, Horizon: rows, Begins: times, Ends: slices.Clone(times)}
	for _, run := range l.runs {
		for i := 1; *l.opts.Hold && i < len(run); i++ {
			l.evaluator.Ends[run[i-1]] = times[run[i]]
		}
	}
	return l
}

func logSource(seed int) *sample.Source {
	s := sample.New(seed)
	s.Measures, s.Balances, s.Phases, s.Durations = true, true, seed%3 == 0, true
	s.Terms = seed%5 < 2
	return s
}

// A stretch is an interval of a run.
type stretch struct {
	run      reference.Path
	from, to int
}

func (s stretch) String() string { return fmt.Sprint(s.run[s.from], "..", s.run[s.to]) }

func (s stretch) contains(t stretch) bool {
	return s.run[0] == t.run[0] && s.from <= t.from && t.to <= s.to
}

func (l *logProblem) satisfying(n *ast.Node) (found []stretch) {
	for _, run := range l.runs {
		for from := range run {
			for to := from; to < len(run); to++ {
				if l.evaluator.Holds(n, run, from, to) {
					found = append(found, stretch{run, from, to})
				}
			}
		}
	}
	return found
}

func selected(all []stretch, selection scan.Selection) (names []string) {
	var kept []stretch
	for _, s := range all {
		isBeaten := slices.ContainsFunc(all, func(t stretch) bool {
			return s.contains(t) != t.contains(s) && (selection == scan.Maximal && t.contains(s) || selection == scan.Minimal && s.contains(t))
		})
		if n := len(kept); selection == scan.Merged && n > 0 && kept[n-1].contains(stretch{s.run, s.from, s.from}) {
			kept[n-1].to = max(kept[n-1].to, s.to)
		} else if !isBeaten {
			kept = append(kept, s)
		}
	}
	for _, s := range kept {
		names = append(names, fmt.Sprint(s, s.to == len(s.run)-1))
	}
	slices.Sort(names)
	return names
}

// eachSweep asks some questions in one pass, under each tuning.
func (l *logProblem) eachSweep(questions []scan.Question, test func([]*scan.Result)) {
	label := l.label
	for _, tuning := range sweepTunings {
		l.opts.Tuning, l.label = &tuning, fmt.Sprint(tuning, label)
		results, err := abort.Value(func() []*scan.Result {
			return abort.Must(scan.Ask(budget.Job{}, abort.Must(table.Open(strings.NewReader(l.csv), "l.csv", table.Options{})), l.opts, questions))
		})
		l.must(err)
		for _, r := range results {
			l.must(r.Err)
		}
		test(results)
	}
	l.label = label
}

func (l *logProblem) agreeOnMatches() {
	all := l.satisfying(l.node)
	for _, selection := range []scan.Selection{scan.Maximal, scan.Minimal, scan.Merged, scan.All} {
		var got []string
		found := func(m *scan.Match) {
			got = append(got, fmt.Sprint(m.From, "..", m.To, " ", m.AtEnd))
			lasts := new(big.Rat).Sub(l.evaluator.Ends[m.To], l.evaluator.Begins[m.From])
			if m.Duration.Rat().Cmp(lasts) != 0 || m.Start != l.evaluator.Begins[m.From].RatString() || m.Rows != nil && l.opts.By == nil && len(m.Rows) != int(m.To-m.From+1) {
				l.failf("the match %+v is described wrongly", m)
			}
		}
		questions := []scan.Question{{Formula: l.node, Selection: selection, Found: found, Rows: len(l.csv)%2 == 0}, {Formula: l.node, Selection: selection}}
		l.eachSweep(questions, func(results []*scan.Result) {
			slices.Sort(got)
			if want := selected(all, selection); !slices.Equal(got, want) || results[1].Count != int64(len(want)) {
				l.failf("the %s matches are %v, counted as %d, and not %v", selection, got, results[1].Count, want)
			}
			got = nil
		})
	}
}

func TestMatchesInLogs(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(1500) {
		s := logSource(seed)
		newLogProblem(t, seed, s, 1+s.IntN(13), s.Formula(s.IntN(4))).agreeOnMatches()
	}
}

// Thinning has most to do on longer runs.
func TestMatchesInLongerLogs(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(150) {
		s := logSource(seed)
		s.Lengths, s.Measures = seed%2 == 0, seed%2 == 1
		newLogProblem(t, seed, s, 24, s.Formula(1+s.IntN(2))).agreeOnMatches()
	}
}

// A large count becomes a bound on the length, and a free end becomes a modality.
func TestCountsInRegularExpressionsOnLogs(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(300) {
		s := sample.New(seed)
		free := func() string { return s.Pick("true*", "true+", "eps", s.Predicate(), s.Regexp(1)) }
		counted := s.Pick(s.Predicate(), "(p ; true)", s.Regexp(1)) + s.Pick("^2", "^1..3", "^2..", "^0..2")
		newLogProblem(t, seed, s, 12, fmt.Sprintf(s.Pick("{%s ; (%s) ; %s}", "<A>{%s ; (%s) ; %s}", "{%s | (%s) ; %s}"), free(), counted, free())).agreeOnMatches()
	}
}

func TestVerdictsOnLogs(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(600) {
		s := logSource(seed)
		l := newLogProblem(t, seed, s, 1+s.IntN(12), "[G]"[:3*(seed%2)]+s.Formula(s.IntN(3)))
		var pool ast.Pool
		failing := slices.DeleteFunc(l.satisfying(pool.Apply(ast.Not, l.node)), func(s stretch) bool { return s.from > 0 })
		slices.SortStableFunc(failing, func(a, b stretch) int { return cmp.Compare(a.run[a.to], b.run[b.to]) })
		questions := []scan.Question{{Kind: scan.Check, Formula: l.node, Rows: seed%3 == 0}, {Kind: scan.Evaluate, Formula: l.node, Explain: true}}
		l.eachSweep(questions, func(results []*scan.Result) {
			got := results[0].Interval
			if (got == nil) != (len(failing) == 0) || got != nil && got.To != int64(failing[0].run[failing[0].to]) {
				l.failf("check gives %+v, and the failures are %v", got, failing)
			}
			if first := failing; got != nil && seed%2 == 1 {
				from := first[0].to
				for l.evaluator.Holds(l.node.Arg(), first[0].run, from, first[0].to) {
					from--
				}
				if got.From != int64(first[0].run[from]) {
					l.failf("the culprit is %+v, and starts at %d", got, first[0].run[from])
				}
			}
			for _, v := range results[1].Runs {
				run := l.runs[slices.IndexFunc(l.runs, func(run reference.Path) bool { return int64(run[0]) == v.Match.From })]
				if v.Holds != l.evaluator.Holds(l.node, run, 0, len(run)-1) {
					l.failf("eval is wrong on %v", run)
				}
				l.requireTrueClaims(v.Match.View.Root, run)
			}
		})
	}
}

func (l *logProblem) requireTrueClaims(root *explain.Claim, run reference.Path) {
	root.Walk(func(c *explain.Claim, _ int) {
		h := c.Formula.Head()
		if l.evaluator.Holds(c.Formula, run, c.Interval.From, c.Interval.To) != c.Holds {
			l.failf("a false claim: %+v", c)
		}
		for _, reason := range c.Because {
			if (h.Op == ast.Diamond || h.Op == ast.Box) && (reason.Holds != c.Holds || !l.evaluator.Leads(h.Rel, h.Times, run, c.Interval.From, c.Interval.To, run, reason.Interval.From, reason.Interval.To)) {
				l.failf("%+v is no reason for %+v", reason, c)
			}
		}
	})
}

func TestExtremesInLogs(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(500) {
		s := logSource(seed)
		l := newLogProblem(t, seed, s, 1+s.IntN(14), s.Formula(s.IntN(3)))
		text := s.Pick(s.Sum(false), s.Sum(true), "duration", "share("+s.Predicate()+")")
		if s.Terms {
			text = s.ValueMeasure()
		}
		measure, err := new(formula.Scope).ParseMeasure(text)
		l.must(err)
		var values []*big.Rat
		for _, s := range l.satisfying(l.node) {
			values = append(values, l.evaluator.Measure((*ast.Node)(measure), s.run[s.from:s.to+1]))
		}
		values = slices.DeleteFunc(values, func(v *big.Rat) bool { return v == nil })
		slices.SortFunc(values, (*big.Rat).Cmp)
		questions := []scan.Question{{Kind: scan.Min, Formula: l.node, Measure: (*ast.Node)(measure)}, {Kind: scan.Max, Formula: l.node, Measure: (*ast.Node)(measure)}}
		l.eachSweep(questions, func(results []*scan.Result) {
			for i, r := range results {
				if (r.Value == nil) != (len(values) == 0) || r.Value != nil && r.Value.Cmp(values[i*(len(values)-1)]) != 0 {
					l.failf("an extreme of %v is %v, and the values are %v", measure, r.Value, values)
				}
			}
		})
	}
}

// What holds of a model and stays inside its interval holds of each run, and a counterexample fails as a log too.
func TestRunsOfAModelAsLogs(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(300) {
		s := inwardSource(seed)
		p := newProblem(t, seed, s.Model(2+s.IntN(4), sample.Cyclic), s.Pick("", "[G]")+s.Formula(s.IntN(3)), compile.StateBased)
		checker, property := emptiness.NewChecker(p.model), formula.Property{Formula: p.formula}
		if seed%2 == 0 {
			var err error
			checker, err = emptiness.Read(t.Context(), strings.NewReader(p.inSMV()), "m.smv", kripke.Options{})
			p.must(err)
		}
		answer, err := checker.Check(t.Context(), property, emptiness.Options{})
		p.must(err)
		var log bytes.Buffer
		format := []emptiness.Format{emptiness.CSV, emptiness.JSONLines, emptiness.VCD}[seed%3]
		if answer.Verdict == emptiness.Holds {
			_, err = checker.Simulate(t.Context(), &log, emptiness.Simulation{Steps: 40, Seed: uint64(seed), Format: format}, emptiness.Options{})
		} else {
			err = answer.WriteRun(&log, format)
		}
		p.label += "\n" + log.String()
		p.must(err)
		got := logs.New(&log, "run", logs.Options{}).Ask(t.Context(), logs.Question{Kind: logs.Check, Property: property})[0]
		if p.must(got.Err); got.Verdict != answer.Verdict || got.Interval != nil && int(got.Interval.To) != len(answer.Trace)-1 {
			p.failf("the model is %v, and its run %v at %+v", answer.Verdict, got.Verdict, got.Interval)
		}
	}
}
