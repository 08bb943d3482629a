package emptiness_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

const k2 = "init s0\ns0 {p} -> s0 s1\ns1 {q} -> s0 s1"

func automaton(t *testing.T, m *kripke.Model, source string, semantics compile.Semantics) *knfa.Automaton {
	t.Helper()
	a, err := compile.Compile(t.Context(), m, testtool.Formula(t, source), compile.Options{Semantics: semantics})
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestLimitsGiveUnknown(t *testing.T) {
	const blowsUp = "<E>(len = 40 & first(p)) <-> !<E>(len = 40 & first(q))"
	a := automaton(t, testtool.Model(t, k2), "len <= 40 | ("+blowsUp+")", compile.StateBased)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, c := range map[string]struct {
		ctx    context.Context
		limits nfa.Limits
	}{
		"state limit of 5000 (nfa.Limits.MaxStates) reached in the subformula <E>(len = 40": {t.Context(), nfa.Limits{MaxStates: 5000}},
		"memory limit of 40M (nfa.Limits.MaxMemory) reached in the subformula <E>(len = 40": {t.Context(), nfa.Limits{MaxMemory: 40 << 20}},
		"context canceled": {cancelled, nfa.Limits{}},
	} {
		r, err := emptiness.Check(c.ctx, a, c.limits)
		if r.Verdict != emptiness.Unknown || !errors.Is(err, nfa.ErrLimit) || !strings.HasPrefix(err.Error(), want) || errors.Is(err, context.Canceled) != (c.ctx == cancelled) {
			t.Errorf("got %v, %v; want %s", r.Verdict, err, want)
		}
	}
}

// Work is counted in states, which no machine changes.
func TestLongInputsTakeLinearWork(t *testing.T) {
	if testing.Short() {
		t.Skip("large inputs")
	}
	states := func(m *kripke.Model, source string, want int) (total int) {
		job := engine.Job{Observe: func(s engine.Stats) {
			for _, f := range s.Subformulas {
				total += f.States
			}
			total += s.Searched
		}}
		if r, err := observedCheck(job, automaton(t, m, source, compile.StateBased)); err != nil || len(r.Trace) != want {
			t.Fatalf("%.40s: %v with %d states, %v", source, r.Verdict, len(r.Trace), err)
		}
		return total
	}
	const length, terms = 1_000_000, 100_000
	var path, conjunction strings.Builder
	for i := range length - 1 {
		fmt.Fprintf(&path, "s%d -> s%d\n", i, i+1)
	}
	fmt.Fprintf(&path, "s%d {end}\ninit s0", length-1)
	if got := states(testtool.Model(t, path.String()), "[G](<Bbar>last(end) & <Abar>first(!end))", length); got > 3*length {
		t.Errorf("a path of %d takes %d states", length, got)
	}
	for i := range terms {
		fmt.Fprintf(&conjunction, "len != %d & ", i+5)
	}
	if got := states(testtool.Model(t, k2), conjunction.String()+"true", 5); got > 40*terms {
		t.Errorf("a conjunction of %d takes %d states", terms, got)
	}
}

// Neither side has a small deterministic automaton, and they are not equal.
func TestAntichainsKeepAWindowSmall(t *testing.T) {
	a := automaton(t, testtool.Model(t, k2), "<E>(len = 64 & first(p)) -> <E>(len = 64 & some(p))", compile.StateBased)
	if r, err := emptiness.Check(t.Context(), a, nfa.Limits{MaxStates: 50_000}); r.Verdict != emptiness.Holds {
		t.Errorf("got %v, %v", r.Verdict, err)
	}
}

func TestTwentyPropositions(t *testing.T) {
	each := func(format, separator string) string {
		var parts []string
		for i := range 20 {
			parts = append(parts, strings.NewReplacer("P", fmt.Sprint("p", i), "N", fmt.Sprint("p", (i+1)%20)).Replace(format))
		}
		return strings.Join(parts, separator)
	}
	for source, want := range map[string]int{
		each("P", " & "):                                                   1,
		each("<A>(len = 2 & P)", " & "):                                    2,
		"{" + each("P & !N", " ; ") + "}":                                  20,
		each("[G](P -> N)", " & ") + " & some(p3) & some(!p7)":             2,
		each("[G](P -> N)", " & ") + " & some(p3) & all(!p7)":              0,
		"<L>(" + each("P", " & ") + ") & all(!(" + each("P", " & ") + "))": 2,
	} {
		word, err := emptiness.Satisfy(t.Context(), testtool.Formula(t, source), nfa.Limits{MaxStates: 20_000})
		if err != nil || (word == nil) != (want == 0) || word != nil && len(word.Letters) != want {
			t.Errorf("%.60s: got %v, %v; want %d letters", source, word, err, want)
		}
	}
}

func TestAutomataOfDifferentModelsDoNotMix(t *testing.T) {
	a, b := automaton(t, testtool.Model(t, k2), "p", compile.StateBased), automaton(t, testtool.Model(t, k2), "p", compile.StateBased)
	if r, err := emptiness.Check(t.Context(), knfa.Complement(knfa.Union(a, b)), nfa.Limits{}); err == nil || r.Verdict != emptiness.Unknown {
		t.Errorf("got %v, %v", r.Verdict, err)
	}
}

func TestGoroutinesShareAModelAndAnAutomaton(t *testing.T) {
	m := testtool.Model(t, k2)
	shared := automaton(t, m, "<A>q", compile.Linear)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			own, err := compile.Compile(t.Context(), m, testtool.Formula(t, "<Abar>(@s1 | /p/)"), compile.Options{Semantics: compile.Linear})
			if err != nil {
				t.Error(err)
			} else if r, err := emptiness.Check(t.Context(), knfa.Intersect(own, shared), nfa.Limits{}); err != nil || len(r.Trace) != 1 {
				t.Errorf("got %+v, %v", r, err)
			}
		})
	}
	group.Wait()
}
