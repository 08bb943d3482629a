package hs2nfa

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/logs"
)

// interruptible runs work that writes as it goes, under the timeout and until Ctrl-C. It gets a way to show its progress.
func (a *app) interruptible(work func(ctx context.Context, progress func(string)) cli.Status) cli.Status {
	interrupt, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	job, cancel := batch.Within(budget.Job{Context: interrupt}, a.limits.Limits, a.limits.Timeout)
	defer cancel()
	started := time.Now()
	next := started.Add(time.Second)
	status := work(job.Context, func(progress string) {
		if now := time.Now(); now.After(next) {
			next = now.Add(time.Second / 4)
			a.console.Progress(
				fmt.Sprintf("%s, %v, %s in use", progress, now.Sub(started).Round(time.Second), budget.FormatBytes(budget.InUse())))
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
	a.console.Close(status <= cli.Bad)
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

func (a *app) withLog(path string, opts logs.Options, work func(*logs.Log) cli.Status) cli.Status {
	opts.Format, opts.AllowUnknown, opts.Limits = logs.Format(a.format), a.allowUnknown, a.bounds()
	opts.Shard, opts.Shards = a.schedule.Shard()
	if a.timeColumns != nil {
		opts.Time = a.timeColumns[0]
		opts.MoreTime = a.timeColumns[1:]
	}
	if a.flags.Changed("hold") {
		opts.Hold = &a.hold
	}
	in := a.sniffed[path].whole
	if in == nil && path == "-" {
		in = os.Stdin
	} else if in == nil {
		f, err := os.Open(path)
		if err != nil {
			return a.failure(err)
		}
		defer f.Close()
		in = f
	}
	// A live log may never end, so its notes come whenever it pauses.
	var log *logs.Log
	shown, flush := 0, opts.Waiting
	showNotes := func() {
		if notes := log.Warnings(); len(notes) > shown {
			a.console.Log(strings.Join(a.noteLines(notes[shown:]), ""))
			shown = len(notes)
		}
	}
	if flush != nil {
		opts.Waiting = func() {
			flush()
			showNotes()
		}
	}
	log = logs.New(in, nameOf(path), opts)
	defer showNotes()
	return work(log)
}

func (a *app) describeLog(w io.Writer, path string) cli.Status {
	return a.interruptible(func(ctx context.Context, _ func(string)) cli.Status {
		return a.withLog(path, a.recording, func(log *logs.Log) cli.Status {
			summary, err := log.Summary(ctx)
			if err != nil {
				return a.failure(err)
			}
			describe(w, summary, a.json)
			return cli.Good
		})
	})
}

func (a *app) find(paths []string) (cli.Status, error) {
	switch {
	case len(paths) == 0:
		return cli.Failed, errors.New("no log: name a file, or - for standard input")
	case a.format != "" && !a.areLogs(paths), slices.Contains(modelFormats, cli.Extension(paths[0])) && a.format == "" && !a.areLogs(paths):
		return cli.Failed, errors.New(
			"find searches a log; for the traces of a model, use 'hs2nfa empty', or make a log with 'hs2nfa simulate'")
	}
	return a.askLogs(logs.Find, paths)
}

// askLogs asks about all properties in one pass over each log.
func (a *app) askLogs(kind logs.Kind, paths []string) (cli.Status, error) {
	targets := map[logs.Kind][]target{logs.Find: {toJSON, toCSV, toWave}, logs.Evaluate: {toJSON}}[kind]
	if targets == nil {
		targets = []target{toJSON, toWave}
	}
	if err := cmp.Or(cli.OneStdin(paths, a.files), a.protectInputs(paths), a.settle(targets...), a.refuseOnLogs()); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	found := map[string]bool{}
	properties = a.chosen(properties, found)
	switch err := a.requireChosen(found); {
	case len(properties) == 0 && status == cli.Failed:
		return status, nil
	case err != nil:
		return cli.Failed, err
	case len(properties) == 0:
		return cli.Failed, errors.New("no formula: give -f FORMULA or -F FILE")
	case a.to == toWave && len(properties)*len(paths) > 1:
		return cli.Failed, fmt.Errorf("a waveform holds one result, and there are %d", len(properties)*len(paths))
	}
	return a.stream(func(ctx context.Context, progress func(string)) cli.Status {
		s := &sheet{
			app:      a,
			out:      bufio.NewWriterSize(a.console, 64<<10),
			hasNames: len(properties) > 1 || properties[0].Line > 0,
			hasLogs:  len(paths) > 1,
		}
		opts := a.recording
		opts.Progress = progress
		opts.Waiting = s.flush
		for i := 0; i < len(paths) && ctx.Err() != context.Canceled; i++ {
			var taken []property
			for k, p := range properties {
				if (p.Err == nil || a.jsonErrors) && (opts.By != nil || a.schedule.Takes(i*len(properties)+k)) {
					taken = append(taken, p)
				}
			}
			if taken != nil {
				s.path = paths[i]
				status = max(status, a.withLog(s.path, opts, func(log *logs.Log) cli.Status { return s.ask(ctx, log, kind, taken) }))
			}
		}
		return status
	})
}

func (a *app) refuseOnLogs() error {
	for flag := range strings.FieldsSeq("dump letters labels init actions deadlocks assume engine fair strong-fair") {
		if a.flags.Changed(flag) {
			return fmt.Errorf("--%s applies to a model, and not to a log", flag)
		}
	}
	if a.vacuity {
		return errors.New("--vacuity applies to a model, and not to a log")
	} else if a.count && (a.show || a.explain || a.to != "" && !a.json) || a.to == toCSV && (a.show || a.explain) {
		return errors.New("--count, --to csv, and --show or --explain each choose the output: give one")
	}
	return nil
}
