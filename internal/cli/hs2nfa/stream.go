package hs2nfa

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
)

// interruptible runs work that writes as it goes, under the timeout and until Ctrl-C. It gets a way to show its progress.
func (a *app) interruptible(work func(ctx context.Context, progress func(string)) cli.Status) cli.Status {
	interrupt, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	job, cancel := batch.Within(budget.Job{Context: interrupt}, a.limits.Budget, a.limits.Timeout)
	defer cancel()
	started := time.Now()
	next := started.Add(time.Second)
	status := work(job.Context, func(progress string) {
		if now := time.Now(); now.After(next) {
			next = now.Add(time.Second / 4)
			elapsed := now.Sub(started).Round(time.Second)
			a.console.Progress(fmt.Sprintf("%s, %v, %s in use", progress, elapsed, budget.FormatBytes(budget.InUse())))
		}
	})
	a.console.Progress("")
	if interrupt.Err() != nil {
		a.console.Fail(errors.New("interrupted"))
		return cli.Interrupted
	}
	return status
}

// stream is interruptible with the results where -o and -q say. A file is kept only if it is whole.
func (a *app) stream(work func(ctx context.Context, progress func(string)) cli.Status) (cli.Status, error) {
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	status := a.interruptible(work)
	a.console.Close(status == cli.Good || status == cli.Bad)
	return status, nil
}

// failure reports an error, unless that comes from Ctrl-C.
func (a *app) failure(err error) cli.Status {
	if !errors.Is(err, context.Canceled) {
		a.console.Fail(err)
	}
	if batch.IsUnknown(err) {
		return cli.Unknown
	}
	return cli.Failed
}
