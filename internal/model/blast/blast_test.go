package blast_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func read(program string) *system.System {
	return testtool.Read("MODULE main " + program).Program().System()
}

func meaning(s *system.System, predicate string) system.Condition {
	return abort.Must(s.Predicate(testtool.Node(predicate), false))
}

func TestWhatBelongsToTheConeOfP(t *testing.T) {
	const variables = "VAR p : boolean; a : boolean; b : boolean; x : 0..3; "
	for rest, want := range map[string]string{
		"":                                      "p",
		"ASSIGN next(p) := a; next(a) := b;":    "p a b",
		"ASSIGN init(p) := a; next(b) := p;":    "p a",
		"ASSIGN next(x) := (x + 1) mod 4;":      "p",
		"ASSIGN next(x) := x + 1;":              "p x",
		"ASSIGN init(x) := a ? 4 : 0;":          "p a x",
		"ASSIGN next(b) := 3 / x > 1;":          "p b x",
		"ASSIGN next(p) := 3 / x >= 0;":         "p x",
		"TRANS a -> next(b) != a":               "p a b",
		"TRANS a & next(b)":                     "p a",
		"TRANS a ? next(b) : FALSE":             "p a b",
		"INVAR a xor b xor x = 1":               "p a b x",
		"JUSTICE a":                             "p a",
		"JUSTICE 3 / x >= 0":                    "p x",
		"COMPASSION (a, b)":                     "p a b",
		"COMPASSION (3 / x >= 0, p)":            "p x",
		"ASSIGN next(a) := b; JUSTICE a":        "p a b",
		"ASSIGN next(a) := {TRUE, b}; b := !p;": "p",
	} {
		s := read(variables + rest)
		cone := blast.NewInfluence(s).Cone(budget.Unlimited(), []*system.Expr{meaning(s, "p").Holds}, math.MaxInt)
		var got []string
		for _, v := range s.Variables {
			if cone[v.ID] {
				got = append(got, v.Name)
			}
		}
		// A cone may keep more than it must where a constraint is not taken apart, but never less.
		isConstraint := strings.HasPrefix(rest, "TRANS")
		isMissing := func(name string) bool { return !slices.Contains(got, name) }
		if isConstraint && slices.ContainsFunc(strings.Fields(want), isMissing) || !isConstraint && strings.Join(got, " ") != want {
			t.Errorf("%s: the cone has %v, and not %s", rest, got, want)
		}
	}
}

// edgesOn lists the initial states and the steps of a system, as the variables of a cone show them.
func edgesOn(s *system.System, cone blast.Cone) (edges []string, isFaulty bool) {
	explored := reference.Explore(s, nil)
	m := explored.States
	shown := func(state model.State) (kept []string) {
		for assignment := range strings.SplitSeq(m.Name(state), ", ") {
			name, _, _ := strings.Cut(assignment, "=")
			if slices.ContainsFunc(s.Variables, func(v *system.Variable) bool { return v.Name == name && cone[v.ID] }) {
				kept = append(kept, assignment)
			}
		}
		return kept
	}
	for state := range model.State(m.Len()) {
		if slices.Contains(m.Init(), state) {
			edges = append(edges, fmt.Sprint("start ", shown(state)))
		}
		if len(m.Next(state)) == 0 {
			edges = append(edges, fmt.Sprint("end ", shown(state)))
		}
		for _, next := range m.Next(state) {
			edges = append(edges, fmt.Sprint(shown(state), shown(next)))
		}
	}
	slices.Sort(edges)
	return slices.Compact(edges), explored.Faulty
}

func TestAConeHasTheStepsAndFaultsOfTheWhole(t *testing.T) {
	for _, seed := range testtool.Seeds(300) {
		program := sample.New(seed).Program(seed%3 == 0)
		s := testtool.Read(program).Program().System()
		influence := blast.NewInfluence(s)
		cone := influence.Cone(budget.Unlimited(), []*system.Expr{meaning(s, "p").Holds}, math.MaxInt)
		want, isFaulty := edgesOn(s, cone)
		if got, isPartFaulty := edgesOn(influence.Restrict(cone), cone); isPartFaulty != isFaulty || !isFaulty && !slices.Equal(got, want) {
			t.Fatalf("seed %d: the cone has\n%q\nand the whole\n%q\n%s", seed, got, want, program)
		}
	}
}

func TestWhatAMachineCanReach(t *testing.T) {
	const forbidden = "IVAR i : boolean; VAR x : boolean; ASSIGN init(x) := FALSE; next(x) := i; INVAR !x"
	const stops = "IVAR i : boolean; VAR n : 0..2; INIT n = 0 TRANS n < 2 & next(n) = n + 1"
	for _, c := range []struct {
		program, bad string
		needsStep    bool
		frames       int
	}{
		{forbidden, "x", false, 0},
		{forbidden, "i", true, 0},
		{forbidden, "!i", true, 1},
		{stops, "n = 2", false, 3},
		{stops, "n = 2", true, 0},
		{stops, "n = 1 & i", true, 2},
		{"VAR n : 0..2; ASSIGN next(n) := n;", "n != 0 & n != 1 & n != 2", false, 0},
		{"VAR n : 0..2; m : 0..2; INIT n > m ASSIGN next(n) := m; next(m) := n;", "m > n | m = 2", false, 2},
	} {
		s := read(c.program)
		m := blast.NewMachine(budget.Unlimited(), s, false)
		bad := meaning(s, strconv.Quote(c.bad)).Holds
		if got := len(safety.Search{Tuning: safety.DefaultTuning}.Run(m.Reaching(m.Truth(bad), c.needsStep)).Witness); got != c.frames {
			t.Errorf("%+v: it takes %d frames", c, got)
		}
	}
}
