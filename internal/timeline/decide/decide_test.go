package decide

import (
	"bytes"
	"context"
	"errors"
	"math/big"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/planning"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/smt"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

func whole(b *budget.Budget, d *spec.Domain, f *spec.Formula) plan.Plan {
	r, err := Plan(b.Job, d, f)
	if err != nil {
		abort.With(err)
	}
	return r.Plan
}

// This is the test of splitting and of simplification, as the enumeration does neither.
func TestAgainstEnumeration(t *testing.T) {
	var tally planning.Tally
	defer func(usual int64) { turn = usual }(turn)
	for _, seed := range testtool.Seeds(1200) {
		turn = []int64{1, 1 << 17}[seed%2]
		q, exists := planning.Acyclic(t, seed*4)
		q.Expect(whole, exists)
		tally.Add(exists, true)
	}
	tally.Require(t)
}

func TestAgainstZ3(t *testing.T) {
	testtool.Need(t, "z3")
	var problems bytes.Buffer
	var questions []planning.Question
	for _, seed := range testtool.Seeds(240) {
		q, tokens := planning.Cyclic(t, seed, planning.Bounded), planning.MaxTokens
		if seed%3 == 0 { // these have tokens of no duration
			q, _ = planning.Acyclic(t, seed)
			tokens = 2
		}
		smt.Write(budget.Unlimited(), &problems, q.Domain, q.Formula, tokens)
		problems.WriteString("(reset)\n")
		questions = append(questions, q)
	}
	z3 := exec.Command("z3", "-in")
	z3.Stdin = &problems
	output, err := z3.CombinedOutput()
	answers := strings.Fields(string(output))
	if err != nil || len(answers) != len(questions) {
		t.Fatalf("%v: %.500s", err, output)
	}
	var tally planning.Tally
	for i, q := range questions {
		q.Expect(whole, answers[i] == "sat")
		tally.Add(answers[i] == "sat", answers[i] != "unknown")
	}
	tally.Require(t)
}

func TestAConflictHasNoPlanAndNeedsEveryRule(t *testing.T) {
	smaller := 0
	for _, seed := range testtool.Seeds(200) {
		q := planning.Cyclic(t, seed, planning.Bounded)
		r, err := Plan(budget.Job{}, q.Domain, nil)
		if err != nil || r.Plan != nil {
			continue
		}
		c, err := Explain(budget.Job{}, r)
		if err != nil || !c.Minimal {
			t.Fatalf("%+v, %v\n%s", c, err, q.Text)
		}
		all := q.Domain.Rules
		if q.Formula = nil; len(c.Rules) < len(all) {
			smaller++
		}
		for _, spared := range append(c.Rules, "") {
			q.Domain.Rules = slices.DeleteFunc(slices.Clone(all), func(r spec.Rule) bool { return r.Name == spared || !slices.Contains(c.Rules, r.Name) })
			q.Expect(whole, spared != "")
		}
	}
	if smaller == 0 {
		t.Error("no rule was ever dropped")
	}
}

// endless has no plan, and no method can tell. Each a starts 2 before another or at 1000001,
// and the first starts at 0. Only parity shows that this never ends, and the rule is not simple.
const endless = `semantics future; var x { a (0, inf) -> a; }
rule hard: forall t(x = a) => exists u(x = a) where u.start - t.start in [2, 2] and u.end - t.end in [2, 2] or t.start in [1000001, 1000001];`

func TestLimitsNameTheRule(t *testing.T) {
	q := planning.Pose(t, endless, "")
	_, err := Plan(budget.Job{Limits: budget.Limits{MaxStates: 40}}, q.Domain, nil)
	if !errors.Is(err, budget.ErrLimit) || !strings.Contains(err.Error(), "rule hard is not simple") || MustEnd(q.Domain, nil) {
		t.Errorf("got %v", err)
	}
}

func TestAGroupWithNoEndHidesNoAnswer(t *testing.T) {
	q := planning.Pose(t, endless+"var y { b [2, 2]; } rule late: exists t(y = b) where t.end in [3, 3];", "")
	r, err := Plan(budget.Job{}, q.Domain, nil)
	if c, _ := Explain(budget.Job{}, r); err != nil || !slices.Equal(c.Rules, []string{"late"}) {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestQuestionsAboutAnAnswerAreLimited(t *testing.T) {
	defer func(usual int64) { leastWork = usual }(leastWork)
	leastWork = 1 << 18
	q := planning.Pose(t, endless, "start(x = a) | true")
	holds, err := Plan(budget.Job{}, q.Domain, q.Formula)
	if err != nil || holds.Plan != nil || holds.Work() != 0 {
		t.Fatalf("got %+v, %v", holds, err)
	}
	if _, err := AnyPlan(budget.Job{}, q.Domain, holds); !errors.Is(err, budget.ErrLimit) {
		t.Errorf("the search for vacuity gave %v", err)
	}
	q = planning.Pose(t, endless+"rule early: forall t(x = a) => t.start in [0, 1];", "")
	none, _ := Plan(budget.Job{}, q.Domain, nil)
	if c, err := Explain(budget.Job{}, none); err != nil || c.Minimal || len(c.Rules) != 2 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestAPlanTooLongToWriteEndsTheSearch(t *testing.T) {
	defer func(usual int64) { turn = usual }(turn)
	turn = 1 << 14
	q := planning.Pose(t, "var x { a [1, 1] -> a; } rule r: exists t(x = a) where t.end in [1000000000, inf);", "")
	if _, err := Plan(budget.Job{}, q.Domain, nil); !budget.Exhausted(err, budget.Capacity) {
		t.Errorf("got %v", err)
	}
}

func TestAMethodThatWasCrowdedOutIsTriedAlone(t *testing.T) {
	c := newContest(budget.Job{}, spec.Group{Domain: planning.Pose(t, endless, "").Domain})
	tries := make([]int, len(c.attempts))
	for i, a := range c.attempts {
		a.method.run = func(*budget.Budget, *spec.Domain, *spec.Formula) plan.Plan {
			if tries[i]++; tries[i] == 1 {
				abort.With(&budget.Error{Resource: budget.Memory})
			}
			return nil
		}
	}
	for !c.isOver() {
		c.round()
	}
	if c.winner != c.attempts[0] || !slices.Equal(tries, []int{2, 1}) {
		t.Errorf("the winner is %+v, after the tries %v", c.winner, tries)
	}
}

func TestShortestAgainstEnumeration(t *testing.T) {
	approached := 0
	for _, seed := range testtool.Seeds(400) {
		q, _ := planning.Acyclic(t, seed)
		q.Formula = nil
		r, m, err := Shortest(budget.Job{}, q.Domain)
		least := planning.LeastEnd(q)
		if err != nil || (least == nil) != (r.Plan == nil) {
			t.Fatalf("%v, %v\n%s", least, err, q.Text)
		}
		if least == nil {
			continue
		}
		whole := new(big.Rat).SetInt(new(big.Int).Quo(least.Num(), least.Denom()))
		if !q.IsAnswer(r.Plan) || !m.IsLeast || m.Value.Cmp(whole) != 0 || m.IsApproached == least.IsInt() || least.IsInt() && r.Plan.Horizon().Cmp(least) != 0 {
			t.Fatalf("%+v, and the earliest end is %v\n%s", m, least, q.Text)
		}
		if m.IsApproached {
			approached++
		}
	}
	if approached == 0 {
		t.Error("every makespan was attained")
	}
}

func TestShortestGivesTheBestSoFarAtALimit(t *testing.T) {
	q := planning.Pose(t, "var x { a [9, 9] -> b; b [1, 1]; } rule r: exists p(x = a) or exists p(x = b) where p.start in [9, 9];", "")
	first, _ := Plan(budget.Job{}, q.Domain, nil)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, m, err := Shortest(budget.Job{Context: ctx, Watch: func(progress string) {
		if strings.Contains(progress, "so far") {
			cancel()
		}
	}}, q.Domain)
	if err != nil || m.IsLeast || !q.IsAnswer(r.Plan) || m.Value.Cmp(first.Plan.Horizon()) != 0 {
		t.Errorf("%+v, %v", m, err)
	}
}

// W fails just if something breaks its left side before its right side is met.
func TestWeakUntil(t *testing.T) {
	const domain = "horizon 4; var x { a [1, 2] -> a, b; b [1, 1] -> a, c; c [1, 1]; }"
	const weak, fails = "(start(x = a) W start(x = b))", "(!start(x = b) U (!start(x = a) & !start(x = b)))"
	for formula, isViolated := range map[string]bool{weak + " | " + fails: false, "!(" + weak + " & " + fails + ")": false, weak: true, "!" + weak: true, "true W false": false} {
		planning.Pose(t, domain, formula).Expect(whole, isViolated)
	}
}
