package partial

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/planning"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/internal/timeline/search"
	"github.com/hs2nfa/hs2nfa/internal/timeline/smt"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
)

// tune moves the thresholds by the seed, so that each path is taken on small questions.
func tune(t *testing.T, seed int) {
	holes, walks, eager := maxHoles, maxWalks, eagerTokens
	t.Cleanup(func() { maxHoles, maxWalks, eagerTokens = holes, walks, eager })
	tasks, many, pause, followers := leastTasks, manyConstrained, solver.LongestPause, solver.LeastFollowers
	t.Cleanup(func() {
		leastTasks, manyConstrained, solver.LongestPause, solver.LeastFollowers = tasks, many, pause, followers
	})
	leastTasks, manyConstrained, solver.LongestPause, solver.LeastFollowers = 1, 1, 0, 1
	if seed%7 < 2 {
		leastTasks, manyConstrained, solver.LongestPause, solver.LeastFollowers = 5, 6, 64, 5
	}
	maxHoles, maxWalks, eagerTokens = []int{32, 0, 1}[seed%3], []int{4096, 4096, 0, 3, 4096}[seed%5], []int{400, 0}[seed/3%2]
}

// agree fails the test if the planner answers wrongly. It may fail to prove that there is no plan,
// and a formula about every position may take it long.
func agree(q planning.Question, exists bool, tally *planning.Tally) {
	q.Helper()
	if exists && q.Formula == nil {
		q.Expect(Plan, true)
		tally.Add(true, true)
		return
	}
	found, finished := q.Try(Plan, 1<<21)
	if tally.Add(found, finished); finished && found != exists {
		q.Fatalf("a plan: %v; want %v\n%s", found, exists, q.Text)
	}
}

func TestAgainstEnumeration(t *testing.T) {
	var tally planning.Tally
	for _, seed := range testtool.Seeds(1200) {
		tune(t, seed)
		q, exists := planning.Acyclic(t, seed)
		agree(q, exists, &tally)
	}
	tally.Require(t)
}

func TestOnOneLongPlan(t *testing.T) {
	var tally planning.Tally
	for _, seed := range testtool.Seeds(100) {
		tune(t, seed)
		q, exists := planning.OneLongPlan(t, seed)
		agree(q, exists, &tally)
	}
	tally.Require(t)
}

func TestAgainstTheOtherSearches(t *testing.T) {
	for shape, other := range map[planning.Shape]planning.Method{planning.Anything: search.Zones, planning.Bounded: search.Zones, planning.Echoing: search.Regions} {
		var tally planning.Tally
		for _, seed := range testtool.Seeds(400) {
			tune(t, seed)
			q := planning.Cyclic(t, seed, shape)
			if exists, finished := q.Try(other, 1<<21); finished {
				agree(q, exists, &tally)
			}
		}
		tally.Require(t)
	}
}

func TestEndsWithNoTrigger(t *testing.T) {
	var tally planning.Tally
	for _, seed := range testtool.Seeds(600) {
		tune(t, seed)
		q := planning.Cyclic(t, seed, planning.Periodic)
		if exists, finished := q.Try(search.Zones, 1<<22); finished {
			q.Expect(Plan, exists)
			tally.Add(exists, true)
		}
	}
	tally.Require(t)
}

// Of the two orders of y's tokens, arithmetic refutes one. It must not rule out the other.
func TestArithmeticBlamesOnlyWhatItUsed(t *testing.T) {
	tune(t, 1)
	for _, length := range []int{1001, 1002} {
		planning.Pose(t, fmt.Sprintf(`horizon %d; var x { a [2, 2] -> a; } var y { long [%d, %[2]d] -> short; short [1, 1] -> long; }
			rule r: exists t(x = a), u(y = long), v(y = short) where t finishes u;`, length+1, length), "").Expect(Plan, true)
	}
}

func TestWorkDoesNotFollowTheConstants(t *testing.T) {
	for _, domain := range []func(n int) string{
		func(n int) string { // an odd time from even durations
			return fmt.Sprintf("var x { a [6, 6] -> a, b; b [10, 10] -> a, b; } rule r: exists t(x = a) where t.end in [%d, %[1]d];", 2*n+1)
		},
		func(n int) string { // two periods that first meet too late
			return fmt.Sprintf("var x { a [%d, %[1]d] -> a; } var y { a [%d, %[2]d] -> a; } rule r: exists t(x = a), u(y = a) where t.end - u.end in (-1, 1) and t.end in [0, %d];", n/10_000+999, n/10_000+1000, n/10+900_000)
		},
		func(n int) string { // a time just between two ranges of lengths
			return fmt.Sprintf("var x { a [%d, %d] -> a; } rule r: exists t(x = a) where t.end in (%d, %d);", n/10_000+5000, n/10_000+5001, 4500*(n/10_000+5001), 4501*(n/10_000+5000))
		},
		func(n int) string { // a parity that no deadline bounds
			return fmt.Sprintf("var x { a [%d, %[1]d] -> a; } var y { a [%d, %[2]d] -> a; } rule r: exists t(x = a), u(y = a) where t.end - u.end in [1, 1];", 2*n, 2*n+2)
		},
	} {
		for _, n := range []int{1_000_000, 400_000_000} {
			if exists, finished := planning.Pose(t, domain(n), "").Try(Plan, 1<<23); exists || !finished {
				t.Errorf("%s: finished: %v, with a plan: %v", domain(n), finished, exists)
			}
		}
	}
}

func TestOverloadsAgainstTheZonesAndZ3(t *testing.T) {
	var tally planning.Tally
	var problems bytes.Buffer
	var want []string
	overloads := map[bool]int{}
	for i, seed := range testtool.Seeds(1000) {
		tune(t, seed)
		q := planning.Crowded(t, seed)
		exists, finished := q.Try(search.Zones, 1<<24)
		if !finished {
			continue
		}
		agree(q, exists, &tally)
		if o := FindOverload(budget.Unlimited(), q.Domain); o != nil {
			overloads[o.IsFloating]++
			if exists || !o.To.Less(o.From.Plus(o.Needed)) {
				t.Fatalf("%+v is no overload\n%s", o, q.Text)
			}
		}
		if i%20 == 0 {
			smt.Write(budget.Unlimited(), &problems, q.Domain, nil, planning.CrowdedTokens)
			problems.WriteString("(reset)\n")
			want = append(want, map[bool]string{true: "sat", false: "unsat"}[exists])
		}
	}
	tally.Require(t)
	if len(overloads) < 2 {
		t.Errorf("of the overloads, by whether they float, there were only %v", overloads)
	}
	t.Run("z3", func(t *testing.T) {
		testtool.Need(t, "z3")
		z3 := exec.Command("z3", "-in")
		z3.Stdin = &problems
		if output, err := z3.CombinedOutput(); err != nil || !slices.Equal(strings.Fields(string(output)), want) {
			t.Errorf("%v: z3 says\n%sand not %v", err, output, want)
		}
	})
}

func TestManyOperationsOrTargetsTakeLittleWork(t *testing.T) {
	var names, values, rules, calibrations string
	for i := range 30 {
		names += fmt.Sprintf(", op%d", i)
		values += fmt.Sprintf(" op%d [%d, %[2]d] -> clean;", i, 10+i)
		rules += fmt.Sprintf("rule do%d: exists o(room = op%[1]d);\n", i)
		calibrations += fmt.Sprintf("rule after%d: forall o(room = op%[1]d) => exists c(room = cal) where c before [0, 60] o;\n", i)
	}
	room := "var room { clean [2, 30] -> cal" + names + "; cal [5, 5] -> clean;" + values + " }\n" + rules
	for _, q := range []planning.Question{
		planning.Pose(t, "horizon 792;\n"+room, ""),
		planning.Pose(t, "horizon 792;\n"+room+"rule tidy: exists c(room = clean);", ""),
		planning.Pose(t, room+calibrations, "F[0, 30] start(room = cal)"),
	} {
		if exists, finished := q.Try(Plan, 1<<26); exists || !finished {
			t.Errorf("a plan: %v; finished: %v\n%s", exists, finished, q.Text)
		}
	}
}

func TestLongGapsGetFewTokens(t *testing.T) {
	for domain, most := range map[string]int{
		"var x { tick (0, 1] -> tick, nap; nap [100, 100] -> tick, nap; } rule r: exists p(x = tick) where p.start in [20000, 20000];":   201,
		"var x { blip (0, 1) -> blip, run; run [700, 700] -> blip, run; } rule r: exists p(x = blip) where p.end in (7000000, 7000001);": 10001,
	} {
		q := planning.Pose(t, domain, "")
		if p := Plan(budget.Unlimited(), q.Domain, nil); !q.IsAnswer(p) || len(p[0].Tokens) > most {
			t.Errorf("%d tokens for %s", len(p[0].Tokens), domain)
		}
	}
}
