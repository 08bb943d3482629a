package emptiness

import (
	"context"
	"errors"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Max finds the greatest value of a measure on the intervals that satisfy a property and start at a
// reachable state. The trace of the answer is such an interval, and its history leads there.
func (c *Checker) Max(ctx context.Context, m *formula.Measure, p formula.Property, opts Options) (*Answer, error) {
	return c.extreme(ctx, m, p, opts, false)
}

// Min is [Checker.Max] for the least value.
func (c *Checker) Min(ctx context.Context, m *formula.Measure, p formula.Property, opts Options) (*Answer, error) {
	return c.extreme(ctx, m, p, opts, true)
}

func (c *Checker) extreme(ctx context.Context, m *formula.Measure, p formula.Property, opts Options, least bool) (*Answer, error) {
	if m == nil || (*ast.Node)(m).Op() == ast.True {
		return nil, errors.New("emptiness: the measure is nil or a zero value")
	}
	return c.ask(ctx, p, opts, func(s *query.Subject, q query.Question) (*query.Outcome, error) {
		return s.Measure(q, (*ast.Node)(m), least)
	})
}

// Computations returns the COMPUTE statements of an SMV model, as [Checker.Specs] does its specifications.
func (c *Checker) Computations() (statements []formula.Property, ok bool) { return c.own(true) }

// Compute answers one of [Checker.Computations]. The value is a number of steps.
func (c *Checker) Compute(ctx context.Context, p formula.Property, opts Options) (*Answer, error) {
	return c.ask(ctx, p, opts, (*query.Subject).Compute)
}
