package hs2nfa

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/logs"
)

// withLog opens a log with the options of the flags, works on it, and prints its notes.
func (a *app) withLog(path string, opts logs.Options, work func(*logs.Log) cli.Status) cli.Status {
	opts.Format = logs.Format(a.format)
	opts.AllowUnknown = a.allowUnknown
	opts.Limits = a.bounds()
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
	shown := 0
	showNotes := func() {
		if notes := log.Warnings(); len(notes) > shown {
			a.logNotes(notes[shown:])
			shown = len(notes)
		}
	}
	if flush := opts.Waiting; flush != nil {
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
	if len(paths) == 0 {
		return cli.Failed, errors.New("no log: name a file, or - for standard input")
	}
	// A file is taken for a log unless its format or its name says otherwise.
	mayBeModel := a.format != "" || slices.Contains(modelFormats, cli.Extension(paths[0]))
	if mayBeModel && !a.areLogs(paths) {
		return cli.Failed, errors.New(
			"find searches a log; for the traces of a model, use 'hs2nfa empty', or make a log with 'hs2nfa simulate'")
	}
	return a.askLogs(logs.Find, paths)
}

// askLogs asks about all properties in one pass over each log.
func (a *app) askLogs(kind logs.Kind, paths []string) (cli.Status, error) {
	targets := []target{toJSON, toWave}
	switch kind {
	case logs.Find:
		targets = []target{toJSON, toCSV, toWave}
	case logs.Evaluate:
		targets = []target{toJSON}
	}
	if err := cmp.Or(cli.OneStdin(paths, a.files), a.protectInputs(paths), a.settle(targets...), a.refuseOnLogs()); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	properties, err := a.choose(properties)
	switch {
	case len(properties) == 0 && status == cli.Failed:
		return status, nil
	case err != nil:
		return cli.Failed, err
	case len(properties) == 0:
		return cli.Failed, errNoFormula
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
		for i, path := range paths {
			if errors.Is(ctx.Err(), context.Canceled) {
				break
			}
			taken := a.inShard(properties, i*len(properties))
			if taken == nil {
				continue
			}
			s.path = path
			answer := func(log *logs.Log) cli.Status { return s.ask(ctx, log, kind, taken) }
			status = max(status, a.withLog(path, opts, answer))
		}
		return status
	})
}

// inShard returns the properties to ask of a log, given how many pairs of a log and a property come before.
// With --by, a shard takes all properties and some of the keys.
func (a *app) inShard(properties []property, before int) (taken []property) {
	for i, p := range properties {
		isAnswered := p.Err == nil || a.jsonErrors
		if isAnswered && (a.recording.By != nil || a.schedule.Takes(before+i)) {
			taken = append(taken, p)
		}
	}
	return taken
}

// refuseOnLogs returns an error for flags that a log has no use for, or that do not go together on one.
func (a *app) refuseOnLogs() error {
	for flag := range strings.FieldsSeq("dump letters labels init actions deadlocks assume engine fair strong-fair") {
		if a.flags.Changed(flag) {
			return fmt.Errorf("--%s applies to a model, and not to a log", flag)
		}
	}
	if a.vacuity {
		return errors.New("--vacuity applies to a model, and not to a log")
	}
	hasDetails := a.show || a.explain
	hasOtherFormat := a.to != "" && !a.json
	if a.count && (hasDetails || hasOtherFormat) || a.to == toCSV && hasDetails {
		return errors.New("--count, --to csv, and --show or --explain each choose the output: give one")
	}
	return nil
}
