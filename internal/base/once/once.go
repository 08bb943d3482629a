// Package once shares the results of long computations between questions.
package once

import (
	"errors"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
)

// A Map computes the value of each key for the first goroutine that needs it, while the
// others wait. An error is remembered like a value, unless it is a limit or a lost race: then the next
// caller tries again, within its own limits. The zero Map is empty.
type Map[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]*entry[V]
}

type entry[V any] struct {
	lock  chan struct{} // a mutex that a caller can stop waiting for
	done  bool
	value V
	err   error
}

// Get returns the value of a key, or aborts with the error of its computation.
func (m *Map[K, V]) Get(b *budget.Budget, key K, compute func() V) V {
	e := m.entry(key)
	select {
	case e.lock <- struct{}{}:
		defer func() { <-e.lock }()
	case <-b.Job.Context.Done():
		b.CheckTime()
	}
	if !e.done {
		e.value, e.err = abort.Value(compute)
		e.done = !errors.Is(e.err, budget.ErrLimit) && !errors.Is(e.err, race.ErrLost)
	}
	return abort.Must(e.value, e.err)
}

func (m *Map[K, V]) entry(key K) *entry[V] {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.entries == nil {
		m.entries = map[K]*entry[V]{}
	}
	if m.entries[key] == nil {
		m.entries[key] = &entry[V]{lock: make(chan struct{}, 1)}
	}
	return m.entries[key]
}
