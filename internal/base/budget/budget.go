// Package budget stops work that outgrows its time, states or memory.
//
// Hot loops cannot afford an error result on every call, so a spent budget
// abandons the work with an *Error, as package abort describes.
package budget

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
)

// ErrLimit matches every *Error under errors.Is.
var ErrLimit = errors.New("limit reached")

// A Resource is something that can run out.
type Resource uint8

const (
	Time Resource = iota
	States
	Memory
	Capacity // a fixed bound of the implementation
)

// An Error says which limit stopped the work, and where.
type Error struct {
	Resource Resource
	Limit    string // the limit, in words
	Where    string // what was growing, if known
	cause    error
}

func (e *Error) Error() string {
	if e.Where == "" {
		return e.Limit
	}
	return e.Limit + " " + e.Where
}

func (e *Error) Is(target error) bool { return target == ErrLimit }
func (e *Error) Unwrap() error        { return e.cause }

// Limits bounds one piece of work. Zero means no bound.
type Limits struct {
	MaxStates int   // of any one automaton or search
	MaxMemory int64 // bytes held by the whole process
}

// A Budget watches one piece of work, on one goroutine.
type Budget struct {
	Limits
	// Where, if set, describes the work in hand when a limit is reached.
	Where func() string
	// Progress, if set, describes how far the work has come, for whoever watches.
	Progress func() string
	// Poll, if set, is called now and then with the work so far. It may abandon the work.
	Poll func(spent int64)

	spent    int64
	reported time.Time
	ctx      context.Context
	capacity int // of any one table
	fuel     int
	polled   bool
}

const (
	// pollEvery is the work between two looks at the clock and the heap: about
	// a millisecond of the cheapest loops.
	pollEvery = 1 << 14
	// maxEntries keeps every id, and twice every id, inside an int32.
	maxEntries = 1<<30 - 1
)

// New returns a budget that ends with ctx or at the limits.
func New(ctx context.Context, limits Limits) *Budget {
	b := &Budget{Limits: limits, ctx: OrBackground(ctx), capacity: maxEntries}
	if capacity, ok := b.ctx.Value(capacityKey{}).(int); ok {
		b.capacity = capacity
	}
	return b
}

// OrBackground returns ctx, or a context that never ends if a caller gave none.
func OrBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

type capacityKey struct{}

// WithCapacity returns a context under which no table may have more than the
// given entries. It lets tests reach the bound that keeps ids from overflowing.
func WithCapacity(ctx context.Context, entries int) context.Context {
	return context.WithValue(ctx, capacityKey{}, min(entries, maxEntries))
}

// Unlimited returns a budget that never runs out.
func Unlimited() *Budget { return New(context.Background(), Limits{}) }

// Context returns the context that the budget watches.
func (b *Budget) Context() context.Context { return b.ctx }

// Spend accounts for n small steps of work.
func (b *Budget) Spend(n int) {
	if b.fuel -= n; b.fuel < 0 {
		b.poll()
	}
}

// Spent returns the work so far. It is the same on every machine.
func (b *Budget) Spent() int64 { return b.spent - int64(b.fuel) }

// A Meter adds up the work of all budgets under a context, and stops them at its
// limit unless that is zero. It is for one goroutine.
type Meter struct{ Spent, Limit int64 }

type meterKey struct{}

// WithMeter returns a context whose budgets report to a meter.
func WithMeter(ctx context.Context, m *Meter) context.Context {
	return context.WithValue(ctx, meterKey{}, m)
}

type watcherKey struct{}

// WithWatcher returns a context under which long work tells watch how far it has come.
func WithWatcher(ctx context.Context, watch func(progress string)) context.Context {
	return context.WithValue(ctx, watcherKey{}, watch)
}

func (b *Budget) poll() {
	work := int64(pollEvery - b.fuel)
	b.spent, b.fuel = b.spent+work, pollEvery
	if m, ok := b.ctx.Value(meterKey{}).(*Meter); ok {
		if m.Spent += work; m.Limit > 0 && m.Spent > m.Limit {
			b.Exceed("limit on work")
		}
	}
	if b.Poll != nil {
		b.Poll(b.Spent())
	}
	if b.Progress != nil && time.Since(b.reported) > time.Second/5 {
		if watch, ok := b.ctx.Value(watcherKey{}).(func(string)); ok {
			watch(b.Progress())
		}
		b.reported = time.Now()
	}
	if err := b.ctx.Err(); err != nil {
		b.stop(&Error{Resource: Time, Limit: context.Cause(b.ctx).Error(), cause: err})
	}
	if b.polled { // a small job is spared the cost of the first look
		b.Reserve(0)
	}
	b.polled = true
}

// States reports that an automaton or a search has reached n states.
func (b *Budget) States(n int) {
	if b.MaxStates > 0 && n > b.MaxStates {
		b.stop(&Error{Resource: States, Limit: fmt.Sprintf("state limit of %d (nfa.Limits.MaxStates) reached", b.MaxStates)})
	}
	b.Index(n)
	b.Spend(1)
}

// Index reports that a table indexed by int32 has reached n entries.
func (b *Budget) Index(n int) {
	if n > b.capacity {
		b.Exceed("limit of 2^30 entries in one table")
	}
}

// Exceed stops the work at a fixed bound of the implementation.
func (b *Budget) Exceed(limit string) {
	b.stop(&Error{Resource: Capacity, Limit: limit + " reached"})
}

func (b *Budget) stop(e *Error) {
	if b.Where != nil {
		e.Where = b.Where()
	}
	abort.With(e)
}

// Exhausted reports whether err is the end of the given resource.
func Exhausted(err error, r Resource) bool {
	var e *Error
	return errors.As(err, &e) && e.Resource == r
}
