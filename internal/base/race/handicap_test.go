package race_test

import (
	"context"
	"testing"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
)

func TestAFirstEntrantWithAHandicapLetsAPatientOneStart(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second) // so that a deadlock is a failure
	defer cancel()
	for work, want := range map[int]string{1: "patient", 1 << 12: "known"} {
		winner, err := abort.Value(func() string {
			winner, _ := race.Run(budget.Job{Context: ctx}.Start,
				race.Entrant[string]{Handicap: 1 << 24, Run: func(*budget.Budget) string { return "known" }},
				race.Entrant[string]{IsPatient: true, Run: func(b *budget.Budget) string {
					for range work {
						b.Spend(1 << 14)
					}
					return "patient"
				}})
			return winner
		})
		if err != nil || winner != want || ctx.Err() != nil {
			t.Errorf("the winner is %q, and not %q: %v", winner, want, err)
		}
	}
}
