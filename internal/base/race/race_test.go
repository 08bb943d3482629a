package race

import (
	"errors"
	"math"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// working returns a method that gives its name after so much work.
func working(name string, work int) func(*budget.Budget) string {
	return func(b *budget.Budget) string {
		for range work / 1000 {
			b.Spend(1000)
		}
		return name
	}
}

func TestTheLeastWorkWins(t *testing.T) {
	for want, entrants := range map[string][]Entrant[string]{
		"less":    {{Run: working("more", 900_000)}, {Run: working("less", 800_000)}, {Run: working("endless", math.MaxInt)}},
		"earlier": {{Run: working("earlier", 500_000)}, {Run: working("later", 500_000)}},
		"ahead":   {{Run: working("ahead", 900_000), HeadStart: 200_000}, {Run: working("behind", 800_000)}},
		"faster":  {{Run: working("faster", 900_000), Rate: 3}, {Run: working("slower", 400_000)}},
		"patient": {{Run: working("gave up", 200_000), MostWork: 100_000}, {Run: working("patient", 900_000)}},
	} {
		for range 50 {
			if got, _ := Run(budget.Unlimited, entrants...); got != want {
				t.Fatalf("got %s, not %s", got, want)
			}
		}
	}
}

func TestASmallProblemStartsOnlyTheFirst(t *testing.T) {
	Run(budget.Unlimited, Entrant[string]{Run: working("first", 5000), HeadStart: 10_000}, Entrant[string]{Run: func(*budget.Budget) string {
		t.Error("the second was started")
		return ""
	}})
}

func TestWhoRanOutOfMemoryTriesAgainAlone(t *testing.T) {
	full := &budget.Error{Resource: budget.Memory, Limit: errors.New("full")}
	hog := Entrant[string]{Run: func(*budget.Budget) string {
		abort.With(full)
		return ""
	}}
	tries := 0
	crowded := Entrant[string]{MostWork: 1 << 30, Run: func(*budget.Budget) string {
		if tries++; tries == 1 {
			abort.With(full)
		}
		return "crowded"
	}}
	if got, _ := Run(budget.Unlimited, crowded, hog); got != "crowded" {
		t.Errorf("got %s", got)
	}
	if got, _ := Run(budget.Unlimited, Entrant[string]{Run: working("slow", 200_000), MostWork: 1000}, hog); got != "slow" {
		t.Errorf("got %s", got)
	}
	if err := abort.Guard(func() error { Run(budget.Unlimited, hog, hog); return nil }); err != full {
		t.Errorf("got %v", err)
	}
}
