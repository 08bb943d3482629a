package emptiness

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/output/record"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

// The formats of a run, which package logs reads.
const (
	CSV       Format = "csv"
	JSONLines Format = "jsonl"
	VCD       Format = "vcd"
	// AIGERWitness is no log, but the stimulus of a circuit.
	AIGERWitness Format = "aiw"
)

// A Simulation says which random run is wanted. A seed always gives the same one.
type Simulation struct {
	Steps  int
	Seed   uint64
	Format Format
}

// Simulate writes a random run as a log, with a row for the initial state and one for each step. It
// stops at a dead end, and returns the number of rows. It lists no states, and takes no heed of fairness.
func (c *Checker) Simulate(ctx context.Context, w io.Writer, s Simulation, opts Options) (rows int, err error) {
	q, err := c.settings(ctx, opts)
	if err != nil {
		return 0, err
	}
	if s.Steps < 0 {
		return 0, errors.New("emptiness: the number of steps is negative")
	}
	run, err := c.subject.RandomRun(q.Job.Start(), s.Seed)
	if err != nil {
		return 0, err
	}
	endless := run.Steps
	run.Steps = func(yield func(query.Step) bool) {
		for step := range endless {
			rows++
			if !yield(step) || rows > s.Steps {
				return
			}
		}
	}
	if err := writeRun(w, run, s.Format); err != nil {
		return 0, public(err)
	}
	return rows, nil
}

var runWriters = map[Format]func(*bufio.Writer, query.Run){CSV: record.CSV, JSONLines: record.JSONLines, VCD: record.VCD}

func writeRun(w io.Writer, run query.Run, format Format) (err error) {
	defer abort.Catch(&err) // The steps of a random run are found while they are written.
	write := runWriters[format]
	if w == nil || write == nil {
		return fmt.Errorf("emptiness: the writer is nil, or %q is no format of a run", format)
	}
	out := bufio.NewWriter(w)
	write(out, run)
	return out.Flush()
}
