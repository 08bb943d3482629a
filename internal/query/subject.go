// Package query answers the questions of the command line about one model. For a
// program it chooses the back end, and keeps what the questions have in common.
package query

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// An Engine is a back end for programs. The zero Engine is Auto.
type Engine string

const (
	Auto     Engine = "auto"
	Explicit Engine = "explicit"
	Symbolic Engine = "symbolic"
)

// A Subject is a model that questions are asked about. Goroutines may share it.
type Subject struct {
	// Model is as it was read. That of a program has no states.
	Model     *model.Model
	system    *system.System // or nil
	engine    Engine
	deadlocks source.Deadlocks

	mu         sync.Mutex
	spaces     map[Engine]*once[*stateSpace]
	worlds     map[string]*once[*symbolic.Model]
	fairStates map[string]*once[model.Set] // of the listing, for CTL
	warnings   []string
	warned     bool // of dead ends
	fault      error
}

// New returns the subject for a model that package format has read.
func New(m *model.Model, e Engine, deadlocks source.Deadlocks) *Subject {
	s := &Subject{Model: m, engine: e, deadlocks: deadlocks, warnings: m.Warnings(), spaces: map[Engine]*once[*stateSpace]{}, worlds: map[string]*once[*symbolic.Model]{}, fairStates: map[string]*once[model.Set]{}}
	if m.Program() != nil {
		s.system = m.Program().System()
	}
	return s
}

// Specs returns the model's own specifications.
func (s *Subject) Specs() []system.Spec {
	if s.system == nil {
		return nil
	}
	return s.system.Specs
}

// TakeWarnings returns what has been found odd about the model since the last call.
func (s *Subject) TakeWarnings() (warnings []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	warnings, s.warnings = s.warnings, nil
	return warnings
}

// Fault returns the error that has been found in the reachable states, if any.
func (s *Subject) Fault() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fault
}

// A once computes a value for the first who needs it. If a limit stops that, the next tries again.
type once[T any] struct {
	turn  chan struct{}
	done  bool
	value T
	err   error
}

// share returns the value that a map has under a key.
func share[K comparable, T any](s *Subject, b *budget.Budget, values map[K]*once[T], key K, compute func() T) T {
	s.mu.Lock()
	if values[key] == nil {
		values[key] = &once[T]{turn: make(chan struct{}, 1)}
	}
	o := values[key]
	s.mu.Unlock()
	select {
	case o.turn <- struct{}{}:
		defer func() { <-o.turn }()
	case <-b.Context().Done():
		b.Spend(1 << 20) // which finds that the time is up
	}
	if !o.done {
		o.value, o.err = catch(compute)
		o.done = !errors.Is(o.err, budget.ErrLimit)
	}
	return must(o.value, o.err)
}

func catch[T any](compute func() T) (_ T, err error) {
	defer abort.Catch(&err)
	return compute(), nil
}

// must abandons the question at an error. Each exported function catches that.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		abort.With(err)
	}
}

// A stateSpace is the reachable states of a model, in one of the two forms.
type stateSpace struct {
	listed   *model.Model
	symbolic *symbolic.Model
	// deadEnd describes a reachable state with no successor, if there is one.
	deadEnd string
}

func (s *Subject) states(ctx context.Context, limits budget.Limits, e Engine) *stateSpace {
	if s.system == nil {
		return &stateSpace{listed: s.Model}
	}
	return share(s, budget.New(ctx, limits), s.spaces, e, func() *stateSpace {
		space, err := catch(func() *stateSpace {
			space := explore(ctx, limits, s.system, e)
			s.inspect(budget.New(ctx, limits), space)
			return space
		})
		if _, isFault := errors.AsType[*source.Error](err); isFault {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.fault = err
		}
		return must(space, err)
	})
}

// inspect warns of dead ends, or refuses them.
func (s *Subject) inspect(b *budget.Budget, space *stateSpace) {
	if space.symbolic != nil && !space.symbolic.HasDeadEnds() {
		return
	}
	_, _, dead := space.census(b, 1)
	if dead.Examples == nil {
		return
	}
	space.deadEnd = "{" + text.Clip(s.system.Describe(dead.Examples[0], system.StatePart), 200) + "}"
	warning := must(source.ProgramDeadEnds(s.system, s.deadlocks, dead.Count, dead.Examples[0]))
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.warned {
		s.warnings, s.warned = append(s.warnings, warning), true
	}
}

func (space *stateSpace) census(b *budget.Budget, examples int) (reachable, initial, deadEnds symbolic.Census) {
	if space.symbolic != nil {
		return space.symbolic.Census(b, examples)
	}
	m := space.listed
	count := func(states []model.State) symbolic.Census {
		c := symbolic.Census{Count: big.NewInt(int64(len(states)))}
		for _, state := range states[:min(len(states), examples)] {
			c.Examples = append(c.Examples, m.Valuation(state))
		}
		return c
	}
	return symbolic.Census{Count: big.NewInt(int64(m.Len()))}, count(m.Init()), count(m.DeadEnds())
}

// A Census counts the states of a program.
type Census struct {
	System                       *system.System
	Reachable, Initial, DeadEnds symbolic.Census
}

// Census counts the states of a program, and gives up to so many of the initial ones and of the dead ends.
func (s *Subject) Census(ctx context.Context, limits budget.Limits, examples int) (c Census, err error) {
	defer abort.Catch(&err)
	c.System = s.system
	c.Reachable, c.Initial, c.DeadEnds = s.states(ctx, limits, s.engine).census(budget.New(ctx, limits), examples)
	return c, nil
}

// under returns the symbolic model for a world, which questions with the same fairness share.
func (s *Subject) under(b *budget.Budget, m *symbolic.Model, w engine.World, withInputs bool) *symbolic.Model {
	if w.Fairness != nil && w.Fairness.Conditions == nil && !m.HasDeadEnds() {
		w.Fairness = nil // every path goes on
	}
	return share(s, b, s.worlds, fmt.Sprint(withInputs, fairnessKey(w)), func() *symbolic.Model { return m.Under(b, w, withInputs) })
}

// fairnessKey is the same for worlds of one program that have the same fair paths.
func fairnessKey(w engine.World) string {
	key := fmt.Sprint(w.Fairness != nil)
	for i := 0; w.Fairness != nil && i < len(w.Fairness.Conditions); i++ {
		c := w.Fairness.Conditions[i]
		key += fmt.Sprint(" ", c.If.Holds.ID, c.If.Fault.ID, c.Then.Holds.ID, c.Then.Fault.ID, c.If.NamesInput() && w.LinearFuture())
	}
	return key
}
