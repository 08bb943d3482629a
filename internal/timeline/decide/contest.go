package decide

import (
	"errors"
	"iter"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/search"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// turn is the work of one share in one round. Turns are counted in work and not in time, so
// the same method wins, with the same plan, on every run. Tests lower it.
var turn int64 = 1 << 17

// graceRounds is how long the other methods go on once one has met a plan too long to write.
// They are unlikely to find a shorter one, and would walk along the same one token by token.
const graceRounds = 256

// A contest is the methods at work on one group.
type contest struct {
	group    spec.Group
	attempts []*attempt
	winner   *attempt
	err      error // the first limit that a method reached, or the end of the time
	overtime int   // the rounds since a method met a plan too long to write
}

// An attempt is a method that runs as a coroutine.
type attempt struct {
	method    method
	budget    *budget.Budget
	allowance int64                   // the work up to which it may go before it yields
	resume    func() (struct{}, bool) // nil until it is started
	stop      func()

	// These are its result.
	finished bool
	crowded  bool   // it ran out of memory while others held some
	size     string // of what it built, in words
	plan     plan.Plan
	err      error
}

var errStopped = errors.New("another method has the answer")

func newContest(job budget.Job, g spec.Group) *contest {
	c := &contest{group: g}
	where := "in the search"
	class, obstacle := search.Classify(g.Domain, g.Formula)
	if class == search.Open {
		where += "; " + obstacle + ", which is outside the classes that are decided exactly"
	}
	for _, m := range methodsFor(class) {
		a := &attempt{method: m, budget: job.Start()}
		a.budget.Where = func() string { return where }
		c.attempts = append(c.attempts, a)
	}
	return c
}

// start makes the coroutine. It yields from inside the budget's poll, and unwinds by an abort when it is
// stopped.
func (a *attempt) start(g spec.Group) {
	a.resume, a.stop = iter.Pull(func(yield func(struct{}) bool) {
		a.budget.Poll = func(spent int64) {
			for spent >= a.allowance {
				if !yield(struct{}{}) {
					abort.With(errStopped)
				}
			}
		}
		a.err = abort.Guard(func() error {
			a.plan = a.method.run(a.budget, g.Domain, g.Formula)
			return nil
		})
		if a.budget.Progress != nil { // it refers to all that the method built, which is garbage now
			a.size = a.budget.Progress()
			a.budget.Progress = nil
		}
		a.finished = true
	})
}

// round gives each method a turn. One that runs out of states or memory leaves the rest to go on.
func (c *contest) round() {
	for _, a := range c.attempts {
		if a.finished || c.isOver() {
			continue
		}
		a.allowance += a.method.share * turn
		if a.resume == nil {
			a.start(c.group)
		}
		a.resume()
		a.crowded = budget.Exhausted(a.err, budget.Memory) && !c.allFinished()
		switch {
		case !a.finished:
			// It goes on in the next round.
		case a.err == nil:
			c.winner = a
		case !errors.Is(a.err, budget.ErrLimit):
			abort.With(a.err) // It is a bug.
		case c.err == nil || budget.Exhausted(a.err, budget.Time):
			c.err = a.err
		}
	}
	if budget.Exhausted(c.err, budget.Capacity) {
		c.overtime++
	}
	// Memory is counted for the whole process, so the method that is sure to end may have
	// been stopped for what another took. It gets a second try alone.
	i := slices.IndexFunc(c.attempts, func(a *attempt) bool { return a.crowded })
	if i >= 0 && c.winner == nil && c.allFinished() {
		old := c.attempts[i]
		c.attempts[i] = &attempt{method: old.method, budget: old.budget, allowance: old.budget.Spent()}
	}
	if c.isOver() {
		c.stop()
	}
}

func (c *contest) allFinished() bool {
	return !slices.ContainsFunc(c.attempts, func(a *attempt) bool { return !a.finished })
}

func (c *contest) isOver() bool {
	return c.winner != nil || c.overtime > graceRounds || budget.Exhausted(c.err, budget.Time) || c.allFinished()
}

func (c *contest) stop() {
	for _, a := range c.attempts {
		if a.stop != nil {
			a.stop()
		}
	}
}

func (c *contest) efforts() (efforts []Effort) {
	var names []string
	for _, v := range c.group.Domain.Vars {
		names = append(names, v.Name)
	}
	for _, a := range c.attempts {
		if a.finished {
			efforts = append(efforts, Effort{
				Variables: names,
				Method:    a.method.name,
				Size:      a.size,
				Work:      a.budget.Spent(),
				Answered:  a == c.winner,
			})
		}
	}
	return efforts
}
