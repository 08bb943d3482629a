// Package batch runs questions side by side and prints their answers in order.
package batch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// An Outcome is all that a job has to say.
type Outcome struct {
	Status cli.Status
	// Verdict is the answer in a word, for the progress line. It may be empty.
	Verdict string
	Output  bytes.Buffer
	Log     bytes.Buffer
	// Once has lines that follow the log, unless an earlier job has given the same.
	Once []string
	// Stopped is the limit or the bug that left the answer unknown, if one did.
	Stopped error
}

// A Job is one question.
type Job struct {
	Name string
	// Run answers it, given the context and the watcher of the batch. Alone is set for a
	// second try with nothing else running.
	Run func(job budget.Job, alone bool) *Outcome
	// Before, if set, is called when it is the job's turn to print.
	Before func() cli.Status
	// After, if set, is called once the job has run for the last time.
	After func()
}

// Within returns the job for one question, with its limits. A timeout of zero is none.
func Within(job budget.Job, limits budget.Limits, timeout time.Duration) (_ budget.Job, cancel context.CancelFunc) {
	job.Context = budget.OrBackground(job.Context)
	job.Limits = limits
	if timeout == 0 {
		job.Context, cancel = context.WithCancel(job.Context)
	} else {
		job.Context, cancel = context.WithTimeoutCause(job.Context, timeout, fmt.Errorf("time limit of %v (--timeout) reached", timeout))
	}
	return job, cancel
}

// Seconds returns the time since a start, as answers report it.
func Seconds(start time.Time) float64 { return float64(time.Since(start).Microseconds()) / 1e6 }

// IsUnknown reports whether an error leaves the answer unknown, as opposed to
// showing that the question is faulty.
func IsUnknown(err error) bool {
	_, isBug := errors.AsType[*abort.Bug](err)
	return isBug || errors.Is(err, budget.ErrLimit)
}

// A runner is what the workers of a batch share.
type runner struct {
	jobs     []Job
	outcomes []atomic.Pointer[Outcome] // by job: nil until it is finished, and again once it is printed
	finished chan struct{}             // gets a value for each outcome

	next          atomic.Int64 // the first job that no worker has taken
	running, done atomic.Int64 // counts of jobs
	lastFinish    atomic.Pointer[time.Time]
	progress      atomic.Pointer[string] // the latest word from a job
	// memory is shared by first tries, and held alone by a second.
	memory sync.RWMutex
}

// A printer prints outcomes, on the goroutine that has called Run.
type printer struct {
	runner  *runner
	console *cli.Console
	status  cli.Status      // the greatest so far
	noted   map[string]bool // the lines that are given once, and have been
}

// show prints the outcome of a job, and reports whether there was one yet.
func (p *printer) show(i int) bool {
	o := p.runner.outcomes[i].Swap(nil)
	if o == nil {
		return false
	}
	if before := p.runner.jobs[i].Before; before != nil {
		p.status = max(p.status, before())
	}
	p.console.Write(o.Output.Bytes())
	p.console.Log(o.Log.String())
	for _, note := range o.Once {
		if !p.noted[note] {
			p.noted[note] = true
			p.console.Log(note)
		}
	}
	p.status = max(p.status, o.Status)
	return true
}

// Run runs the jobs on the given number of goroutines, and prints each outcome
// as soon as all before it are printed. On Ctrl-C it prints those that are
// finished, and returns without waiting for the others.
func Run(console *cli.Console, jobs []Job, workers int) cli.Status {
	interrupt, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	r := &runner{
		jobs:     jobs,
		outcomes: make([]atomic.Pointer[Outcome], len(jobs)),
		finished: make(chan struct{}, len(jobs)),
	}
	shared := budget.Job{Context: interrupt, Watch: func(progress string) { r.progress.Store(&progress) }}
	for range min(workers, len(jobs)) {
		go r.work(shared)
	}
	p := printer{runner: r, console: console, noted: map[string]bool{}}
	started := time.Now()
	tick := time.NewTicker(250 * time.Millisecond)
	defer tick.Stop()
	defer console.Progress("")
	for turn := 0; turn < len(jobs) && console.Err() == nil; {
		if p.show(turn) {
			turn++
			continue
		}
		select {
		case <-r.finished:
		case now := <-tick.C:
			if elapsed := now.Sub(started); elapsed > time.Second {
				console.Progress(r.progressLine(turn, elapsed))
			}
		case <-interrupt.Done():
			shown := turn
			for i := turn; i < len(jobs); i++ {
				if p.show(i) {
					shown++
				}
			}
			console.Fail(fmt.Errorf("interrupted, with %d of %d answered", shown, len(jobs)))
			return cli.Interrupted
		}
	}
	return p.status
}

// progressLine says how far the batch has come, while it waits for the job whose turn it is.
func (r *runner) progressLine(turn int, elapsed time.Duration) string {
	line := fmt.Sprintf("%d of %d done%s", r.done.Load(), len(r.jobs), r.waiting(turn))
	line += fmt.Sprintf(", %v, %s in use", elapsed.Round(time.Second), budget.FormatBytes(budget.InUse()))
	if progress := r.progress.Load(); progress != nil {
		line += ", " + *progress
	}
	return line + ": " + text.Visible(r.jobs[turn].Name)
}

// waiting sums up the answers that are known but wait for their turn, as in " (later: 2 holds, 1 violated)".
func (r *runner) waiting(turn int) string {
	counts := map[string]int{}
	for i := turn; i < len(r.outcomes); i++ {
		if o := r.outcomes[i].Load(); o != nil && o.Verdict != "" {
			counts[o.Verdict]++
		}
	}
	if len(counts) == 0 {
		return ""
	}
	var parts []string
	for _, verdict := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(counts[verdict], " ", verdict))
	}
	return " (later: " + strings.Join(parts, ", ") + ")"
}

// work answers jobs until none is left.
func (r *runner) work(shared budget.Job) {
	for shared.Context.Err() == nil {
		i := int(r.next.Add(1) - 1)
		if i >= len(r.jobs) {
			return
		}
		o := r.answer(shared, r.jobs[i])
		if r.jobs[i].After != nil {
			r.jobs[i].After()
		}
		if errors.Is(o.Stopped, context.Canceled) {
			return
		}
		r.outcomes[i].Store(o)
		r.done.Add(1)
		r.progress.Store(nil)
		r.finished <- struct{}{}
	}
}

// answer runs a job. Memory is counted for the whole process, so a job that
// ran out of it beside another gets a second try alone: an answer must not
// depend on its neighbours.
func (r *runner) answer(shared budget.Job, job Job) *Outcome {
	r.memory.RLock()
	r.running.Add(1)
	started := time.Now()
	o := job.Run(shared, false)
	now := time.Now()
	previous := r.lastFinish.Swap(&now)
	othersRunning := r.running.Add(-1)
	// The memory of a job that has only just finished may not have been collected.
	otherJustFinished := previous != nil && previous.After(started) && now.Sub(*previous) < time.Second
	crowded := othersRunning > 0 || otherJustFinished
	r.memory.RUnlock()
	if crowded && budget.Exhausted(o.Stopped, budget.Memory) {
		r.memory.Lock()
		defer r.memory.Unlock()
		o = job.Run(shared, true)
	}
	if bug, ok := errors.AsType[*abort.Bug](o.Stopped); ok {
		fmt.Fprintf(&o.Log, "%s: %s\n%s", text.Visible(job.Name), text.Visible(bug.Error()), bug.Stack)
	}
	// A job that has hit a limit leaves much garbage, which would count against the next one.
	const worthReturning = 64 << 20
	if o.Stopped != nil && budget.InUse() > worthReturning {
		go debug.FreeOSMemory()
	}
	return o
}
