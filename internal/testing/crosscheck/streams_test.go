package crosscheck

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/scan"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// boundedAhead returns a formula in which each look ahead has a bound.
func boundedAhead(s *sample.Source, depth int) string {
	if depth == 0 {
		return s.Formula(s.IntN(2))
	}
	bound := s.Pick(fmt.Sprint("len <= ", 1+s.IntN(4)), fmt.Sprintf("duration %s %ds", s.Pick("<", "<=", "="), s.IntN(5)), "{true ; p?}", "len = 1")
	operand := boundedAhead(s, depth-1)
	switch relation := s.Pick("A", "A", "Bbar", "O"); s.IntN(7) {
	case 0, 1:
		return fmt.Sprintf("<%s>(%s & %s)", relation, bound, operand)
	case 2, 3:
		return fmt.Sprintf("[%s](%s -> %s)", relation, bound, operand)
	case 4:
		return s.Modality() + operand
	case 5:
		return "(" + bound + " & " + operand + ")"
	}
	return "(" + boundedAhead(s, depth-1) + s.Pick(" & ", " | ", " <-> ") + operand + ")"
}

// newStreamProblem has keys for two seeds in three.
func newStreamProblem(t *testing.T, seed int, form string) (*logProblem, *sample.Source) {
	s := logSource(seed)
	s.Relations &^= ast.Future
	s.Phases = seed%7 == 0
	text := fmt.Sprintf(form, boundedAhead(s, s.IntN(4)))
	if seed%3 > 0 {
		seed *= 4
	}
	return newLogProblem(t, seed, s, 1+s.IntN(18), text), s
}

// A trickle gives its text in pieces of one size.
type trickle struct {
	io.Reader
	size int
}

func (r trickle) Read(p []byte) (int, error) { return r.Reader.Read(p[:min(len(p), r.size)]) }

// askLive asks a question of a log that arrives in pieces.
func (l *logProblem) askLive(csv string, size int, opts scan.Options, q scan.Question) *scan.Result {
	result, err := abort.Value(func() *scan.Result {
		live := abort.Must(table.Open(trickle{strings.NewReader(csv), size}, "l.csv", table.Options{Live: true}))
		return abort.Must(scan.Ask(budget.Job{}, live, opts, []scan.Question{q}))[0]
	})
	l.must(err)
	l.must(result.Err)
	return result
}

// shuffled returns the log with each row up to some seconds late, and the state of each of its rows.
func (l *logProblem) shuffled(s *sample.Source, lateness int) (csv string, states []model.State) {
	states, lines := l.allStates(), strings.SplitAfter(l.csv, "\n")
	arrivals := make([]int, len(states))
	for i, time := range l.evaluator.Begins {
		arrivals[i] = int(time.Num().Int64()) + s.IntN(lateness+1)
		if i > 0 && time.Cmp(l.evaluator.Begins[i-1]) == 0 { // Rows of one time keep their order.
			arrivals[i] = max(arrivals[i], arrivals[i-1])
		}
	}
	slices.SortStableFunc(states, func(a, b model.State) int { return cmp.Compare(arrivals[a], arrivals[b]) })
	csv = lines[0]
	for _, state := range states {
		csv += lines[1+state]
	}
	return csv, states
}

func TestBoundedLookAhead(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(700) {
		l, _ := newStreamProblem(t, seed, "%s")
		l.agreeOnMatches()
	}
}

// The stored log is the measure for which matches are open.
func TestStreamsGiveTheMatchesOfTheWholeLog(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(900) {
		l, s := newStreamProblem(t, seed, []string{"%s", "len <= 3 & %s", "duration <= 2s & %s"}[seed/3%3])
		lateness, selection := s.IntN(4), []scan.Selection{scan.Maximal, scan.Minimal, scan.Merged, scan.All}[s.IntN(4)]
		csv, states := l.shuffled(s, lateness)
		l.label += fmt.Sprintf("\n%s matches, with lateness %d, of\n%s", selection, lateness, csv)
		matches := func(size int, opts scan.Options) (intervals, open []string) {
			l.askLive(csv, size, opts, scan.Question{Formula: l.node, Selection: selection, Found: func(m *scan.Match) {
				name := fmt.Sprint(states[m.From], "..", states[m.To])
				if intervals = append(intervals, name); m.IsOpen {
					open = append(open, name)
				}
				if l.opts.By != nil && m.Key[0] != strings.Split(strings.Split(csv, "\n")[1+m.From], ",")[1] {
					l.failf("%s has the key %v", name, m.Key)
				}
			}})
			return slices.Sorted(slices.Values(intervals)), slices.Sorted(slices.Values(open))
		}
		var want []string
		for _, name := range selected(l.satisfying(l.node), selection) {
			want = append(want, strings.Fields(name)[0])
		}
		slices.Sort(want)
		stored, streamed := l.opts, l.opts
		stored.Sort, stored.Tuning = true, new(sweepTunings[seed%2])
		stored.Tuning.MostScouts = 0
		streamed.Lateness, streamed.Tuning = fmt.Sprint(lateness, "s"), &sweepTunings[seed%2]
		_, wantOpen := matches(len(csv), stored)
		sizes := []int{1, 1 + s.IntN(len(csv)), len(csv)}
		for size := 2; seed%30 == 1 && size < len(csv); size++ {
			sizes = append(sizes, size)
		}
		for _, size := range sizes {
			if got, open := matches(size, streamed); !slices.Equal(got, want) || !slices.Equal(open, wantOpen) {
				l.failf("in pieces of %d bytes the matches are %v, of which %v are open, and not %v and %v", size, got, open, want, wantOpen)
			}
		}
	}
}

func TestVerdictsOnStreams(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(900) {
		l, s := newStreamProblem(t, seed, []string{"%s", "[G](len = 2 & first(p & q) -> %s)", "[G](duration = 2s & r -> %s)"}[seed/3%3])
		lateness := s.IntN(3)
		csv, states := l.shuffled(s, lateness)
		l.opts.Lateness, l.opts.Tuning = fmt.Sprint(lateness), &sweepTunings[seed%2]
		want := model.State(len(states))
		for _, failing := range l.satisfying(new(ast.Pool).Apply(ast.Not, l.node)) {
			if failing.from == 0 {
				want = min(want, failing.run[failing.to])
			}
		}
		got := model.State(len(states))
		if m := l.askLive(csv, 1+s.IntN(30), l.opts, scan.Question{Kind: scan.Check, Formula: l.node}).Interval; m != nil {
			got = states[m.To]
		}
		if got != want {
			l.failf("the first failure is at %d, and not at %d, in\n%s", got, want, csv)
		}
	}
}

// A phase and a held row may be cut short by the end of the log, which at_end tells.
func TestOnlyOpenMatchesAreUndone(t *testing.T) {
	t.Parallel()
	undone := 0
	for _, seed := range testtool.Seeds(900) {
		l, s := newStreamProblem(t, seed, "%s")
		if seed%2 == 0 {
			s.Relations = sample.Every
			l = newLogProblem(t, seed, s, 12, s.Formula(1+s.IntN(3)))
		}
		if s.Phases || *l.opts.Hold {
			continue
		}
		lines, final := strings.SplitAfter(l.csv, "\n"), fmt.Sprint(l.satisfying(l.node))
		start := strings.Join(lines[:2+s.IntN(len(lines)-2)], "")
		l.askLive(start, len(start), l.opts, scan.Question{Formula: l.node, Selection: scan.All, Found: func(m *scan.Match) {
			if slices.Contains(strings.Fields(strings.Trim(final, "[]")), fmt.Sprint(m.From, "..", m.To)) {
				return
			}
			if undone++; !m.IsOpen {
				l.failf("%d..%d is undone after\n%s", m.From, m.To, start)
			}
		}})
	}
	if undone == 0 {
		t.Error("no match has been undone")
	}
}
