package batch

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

func faultyStep(list []int) error { return fmt.Errorf("%d", list[1]) }

func TestAPanicIsReportedAsABugWithItsStack(t *testing.T) {
	o := new(runner).answer(budget.Job{}, Job{Name: "p", Run: func(budget.Job, bool) *Outcome {
		return &Outcome{Stopped: abort.Guard(func() error { return faultyStep(nil) })}
	}})
	if !IsUnknown(o.Stopped) || errors.Is(o.Stopped, budget.ErrLimit) || !strings.HasPrefix(o.Stopped.Error(), "a bug in hs2nfa") {
		t.Errorf("got %v", o.Stopped)
	}
	if log := o.Log.String(); !strings.Contains(log, "index out of range") || !strings.Contains(log, "batch.faultyStep") {
		t.Errorf("the log lacks the cause or the stack:\n%s", log)
	}
}
