package scan

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A parcel has a batch from each reader.
type parcel struct {
	batches []batch
	// notes has those on the log that no earlier parcel had. Tallies count what has been wrong with it so far.
	notes, tallies []*option.Message
	// isComplete is set once every selected column has been seen.
	isComplete bool
	// The last parcel has the error that ended the reading, if one did.
	isLast bool
	err    error
}

// A pump gives the rows of a table to some readers, on a goroutine of its own.
type pump struct {
	table   *table.Table
	readers []*reader
	// full takes parcels to the sweeps, and empty brings them back.
	full, empty chan *parcel
	// parcel is the one that is being filled, or nil once no more rows are wanted.
	parcel *parcel
	// isFresh is set if the parcel has anything to tell.
	isFresh bool
}

// inFlight is the number of parcels by which a file is read ahead of the sweeps.
const inFlight = 8

// run fills parcels until the table or the context ends.
func (p *pump) run(ctx context.Context) {
	flush := func() {
		if p.isFresh {
			p.send(ctx)
		}
	}
	p.table.BeforeWait = flush
	for _, r := range p.readers {
		r.flush = func() { p.send(ctx) }
	}
	p.fill(new(parcel))
	err := abort.Guard(func() error {
		for p.table.Next() {
			for _, r := range p.readers {
				r.offer()
			}
			p.isFresh = true
		}
		for _, r := range p.readers {
			r.end()
		}
		return nil
	})
	p.table.Close()
	if p.parcel != nil {
		p.parcel.isLast = true
		p.parcel.err = err
		p.seal()
		select {
		case p.full <- p.parcel:
		case <-ctx.Done():
		}
	}
}

// fill makes a parcel the one that the readers write to.
func (p *pump) fill(next *parcel) {
	if next.batches == nil {
		next.batches = make([]batch, len(p.readers))
	}
	for i, r := range p.readers {
		r.reuse(&next.batches[i])
	}
	p.parcel = next
	p.isFresh = false
}

// seal adds to the parcel what is known beyond its rows.
func (p *pump) seal() {
	p.parcel.notes = p.table.Notes
	p.parcel.tallies = p.table.Tallies()
	p.parcel.isComplete = true
	p.table.Notes = nil
	for _, r := range p.readers {
		r.seal()
		if r.needsTime {
			p.parcel.notes = append(p.parcel.notes, r.clock.guesses...)
			r.clock.guesses = nil
		}
		if slices.ContainsFunc(r.columns.fields, func(f field) bool { return !f.isOptional && p.table.Lacks(f.column) }) {
			p.parcel.isComplete = false
		}
	}
}

// send hands on the parcel and starts another, or aborts the reading if no more rows are wanted.
// From a live source no row is taken before the parcel has been swept, since none can be put back.
func (p *pump) send(ctx context.Context) {
	p.seal()
	sent := p.parcel
	p.parcel = nil
	select {
	case p.full <- sent:
	case <-ctx.Done():
	}
	abort.On(ctx.Err())
	if !p.table.IsLive() && len(p.empty) == 0 {
		p.fill(new(parcel))
		return
	}
	select {
	case next := <-p.empty:
		p.fill(next)
	case <-ctx.Done():
		abort.With(ctx.Err())
	}
}
