package hs2nfa

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
)

// A sharedModel is loaded by the first job that needs it, and dropped after
// the last.
type sharedModel struct {
	path string

	mu       sync.Mutex
	users    int // the jobs that are not finished
	loads    int // how often it has been read
	checker  *emptiness.Checker
	err      error // of the last reading
	firstErr error // of any reading
	reported bool  // err has been printed
	warnings []fmt.Stringer
	shown    int // of the warnings
}

// get returns the model, and reads it if need be. Alone is as in a batch.Job.
func (s *sharedModel) get(ctx context.Context, a *app, alone bool) (*emptiness.Checker, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A model that did not fit beside other work gets one more try in all, and not one for each job.
	mayRetry := s.loads == 1 && alone && s.path != "-" && budget.Exhausted(s.err, budget.Memory)
	if s.loads == 0 || mayRetry {
		s.loads++
		s.err = abort.Guard(func() (err error) {
			s.checker, err = a.load(ctx, s.path)
			return err
		})
		s.firstErr = cmp.Or(s.firstErr, s.err)
	}
	return s.checker, s.err
}

// release is called by each job when it is done with the model.
func (s *sharedModel) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.warnings = s.checker.Warnings()
	s.users--
	if s.users == 0 {
		s.checker = nil
	}
}

// announce prints, once, what was wrong or odd about the model.
func (s *sharedModel) announce(a *app) cli.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	a.logNotes(s.warnings[s.shown:])
	s.shown = len(s.warnings)
	if s.err == nil || batch.IsUnknown(s.err) {
		return cli.Good
	}
	if !s.reported {
		a.console.Fail(s.err)
		s.reported = true
	}
	return cli.Failed
}
