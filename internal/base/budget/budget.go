// Package budget stops work that outgrows its time, states or memory.
//
// Hot loops cannot afford an error result on every call, so a spent budget
// aborts with an *Error, as package abort describes.
package budget

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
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
	Limit    error  // the limit, in words
	Where    string // what was growing, if known
	cause    error
}

func (e *Error) Error() string { return e.In(option.Option.String) }

// In implements [option.Worded].
func (e *Error) In(v option.Vocabulary) string {
	return strings.TrimSuffix(option.Word(e.Limit, v)+" "+e.Where, " ")
}

func (e *Error) Is(target error) bool { return target == ErrLimit }
func (e *Error) Unwrap() error        { return e.cause }

// Limits bounds one piece of work. Zero means no bound.
type Limits struct {
	MaxStates int   // of any one automaton or search
	MaxMemory int64 // bytes held by the whole process
}

// A Job is what all budgets for one question have in common. The zero Job has no limits.
type Job struct {
	Context context.Context
	Limits  Limits
	// Meter, unless nil, adds up the work of the budgets.
	Meter *Meter
	// Parent, unless nil, is a budget on the same goroutine that the work is charged to as well.
	Parent *Budget
	// Watch, unless nil, is told now and then how far long work has come.
	Watch func(progress string)
	// Capacity, unless zero, lowers the bound on the entries of one table. It lets tests reach that bound.
	Capacity int
}

// Metered returns the job with a new meter, which stops it at the limit unless that is zero.
func (j Job) Metered(limit int64) Job {
	j.Meter = &Meter{Limit: limit}
	return j
}

// A Budget watches one piece of work, on one goroutine.
type Budget struct {
	Job Job
	// Where, if set, describes the work in hand when a limit is reached.
	Where func() string
	// Progress, if set, describes how far the work has come, for whoever watches.
	Progress func() string
	// Poll, if set, is called now and then with the work so far. It may abort.
	Poll func(spent int64)

	// The work so far is spent - fuel. Spend only lowers the fuel, which keeps it small enough to be
	// inlined. When the fuel runs out, poll adds pollEvery to both.
	spent int64
	fuel  int

	reported time.Time // when Watch was last told
	polled   bool
}

const (
	// pollEvery is the work between two looks at the clock and the heap: about
	// a millisecond of the cheapest loops.
	pollEvery = 1 << 14
	// reportEvery is often enough for a progress line that a person reads.
	reportEvery = time.Second / 5
	// maxEntries keeps every id, and twice every id, inside an int32.
	maxEntries = 1<<30 - 1
)

// Start returns a new budget for the job.
func (j Job) Start() *Budget {
	j.Context = OrBackground(j.Context)
	j.Capacity = cmp.Or(j.Capacity, maxEntries)
	return &Budget{Job: j}
}

// New returns a budget that ends with ctx or at the limits.
func New(ctx context.Context, limits Limits) *Budget {
	return Job{Context: ctx, Limits: limits}.Start()
}

// OrBackground returns ctx, or a context that never ends if a caller gave none.
func OrBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

// Unlimited returns a budget that never runs out.
func Unlimited() *Budget { return New(context.Background(), Limits{}) }

// Spend accounts for n small steps of work, each about one look into a table. It aborts if a
// limit is reached.
func (b *Budget) Spend(n int) {
	b.fuel -= n
	if b.fuel < 0 {
		b.poll()
	}
}

// Spent returns the work so far. It is the same on every machine.
func (b *Budget) Spent() int64 { return b.spent - int64(b.fuel) }

// A Meter adds up the work of all budgets of a job, and stops them at its
// limit unless that is zero. It is for one goroutine.
type Meter struct{ Spent, Limit int64 }

// poll books the work since the last poll, and then checks every limit.
func (b *Budget) poll() {
	work := int64(pollEvery - b.fuel)
	b.spent += work
	b.fuel = pollEvery
	if m := b.Job.Meter; m != nil {
		m.Spent += work
		if m.Limit > 0 && m.Spent > m.Limit {
			b.Exceed("limit on work")
		}
	}
	if b.Job.Parent != nil {
		b.Job.Parent.Spend(int(work))
	}
	if b.Poll != nil {
		b.Poll(b.Spent())
	}
	if b.Progress != nil && b.Job.Watch != nil && time.Since(b.reported) > reportEvery {
		b.Job.Watch(b.Progress())
		b.reported = time.Now()
	}
	b.CheckTime()
	// Asking the runtime for its memory is slow, so a job that ends before its second poll never does.
	if b.polled {
		b.Reserve(0)
	}
	b.polled = true
}

// CheckTime stops the work if its context has ended.
func (b *Budget) CheckTime() {
	if err := b.Job.Context.Err(); err != nil {
		b.stop(&Error{Resource: Time, Limit: context.Cause(b.Job.Context), cause: err})
	}
}

// States reports that an automaton or a search has reached n states.
func (b *Budget) States(n int) {
	if b.Job.Limits.MaxStates > 0 && n > b.Job.Limits.MaxStates {
		b.stop(&Error{Resource: States, Limit: option.Sayf("state limit of %d (%v) reached", b.Job.Limits.MaxStates, option.MaxStates)})
	}
	b.Index(n)
	b.Spend(1)
}

// Index reports that a table indexed by int32 has reached n entries.
func (b *Budget) Index(n int) {
	if n > b.Job.Capacity {
		b.Exceed("limit of 2^30 entries in one table")
	}
}

// Exceed stops the work at a fixed bound of the implementation.
func (b *Budget) Exceed(limit string) {
	b.stop(&Error{Resource: Capacity, Limit: errors.New(limit + " reached")})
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
