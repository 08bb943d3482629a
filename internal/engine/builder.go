package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A Builder makes the terms of plans, in one round of one question, for one goroutine.
type Builder struct {
	*term.Store
	World   World
	Tuning  Tuning
	Backend Backend
	// Minimizer is set by Attach. Memory is shared by the searches.
	Minimizer *dfa.Minimizer
	Memory    *search.Memory

	sizeLimit  int // the edges that one attempt to minimise may explore in this round
	statistics statistics
}

var errNextRound = errors.New("the round is abandoned")

// Run calls use with a builder for the world of the plan. Use attaches a back
// end, and asks its question.
//
// Some formulas are easy only if their parts stay lazy, and others only if
// every part is minimised, and nothing tells them apart in advance. So work
// goes in rounds: if a part stayed lazy and the lazy work outgrows the round's
// budget, all is dropped and use is called again with a higher size limit.
// The rounds grow geometrically, so the lost ones cost a constant factor.
// It aborts if the plan holds an error.
func Run(job Job, root *Plan, use func(*Builder)) {
	abort.On(root.Spec().Err)
	tuning := *root.spec.World.Tuning
	sizeLimit := tuning.Tables.SizeLimit
	for round := 1; ; round++ {
		store := term.NewStore(job.Start(), tuning.Terms)
		b := &Builder{
			Store:     store,
			World:     root.spec.World,
			Tuning:    tuning,
			Memory:    search.NewMemory(store.Budget, tuning.Search),
			sizeLimit: sizeLimit,
		}
		if b.round(root, round, job.Observe, use) {
			return
		}
		sizeLimit *= tuning.Tables.Growth
	}
}

// round calls use, and reports false if a further round is needed.
func (b *Builder) round(root *Plan, number int, observe func(Stats), use func(*Builder)) (finished bool) {
	b.statistics = statistics{
		root:    root,
		parts:   []part{{}},
		numbers: map[*Plan]term.Subformula{},
		round:   number,
		started: time.Now(),
	}
	b.Budget.Where = b.largestPart

	// The observer hears of the last round, even if a limit ends it.
	isLast := true
	defer func() {
		if isLast && observe != nil {
			observe(b.stats())
		}
	}()
	isLast = abort.Try(errNextRound, func() { use(b) })
	return isLast
}

// Attach gives the builder its back end. The alphabet is nil if transitions read guards.
func (b *Builder) Attach(backend Backend, alphabet dfa.Alphabet, paths dfa.Paths) {
	b.Backend = backend
	b.Minimizer = dfa.New(b.Store, alphabet, paths, b.Tuning.Tables, b.sizeLimit)
	b.WorkLimit = b.Tuning.LazyWork * (b.sizeLimit + b.Letters())
	b.OverLimit = b.overLimit
}

// overLimit decides what happens when the round has used up its lazy work.
func (b *Builder) overLimit() {
	switch {
	case b.sizeLimit >= b.Tuning.Tables.MaxSizeLimit:
		// This is the last round, and only the job's limits can stop it.
		b.WorkLimit = math.MaxInt / 2
	case !b.Minimizer.LeftLazy():
		// Every attempt to minimise has succeeded so far, so another round would do the same.
		b.WorkLimit = b.Work + b.Tuning.LazyWork*b.sizeLimit
	default:
		abort.With(errNextRound)
	}
}

// Minimize returns the minimal DFA for t if that is small, and otherwise a lazy
// term for the same language. The operands are those that t was made from.
func (b *Builder) Minimize(t term.Term, operands ...term.Term) term.Term {
	return b.Minimizer.Try(t, operands...)
}

// Describe says in words what a term has left to check. It has most to say of
// terms of a plan that [Plan.Lazily] gave.
func (b *Builder) Describe(t term.Term) string {
	const limit = 1500 // about twenty lines of a terminal
	root, parts := b.statistics.root, b.statistics.parts
	label := b.statistics.labels()
	whole := func(t term.Term) string {
		at := slices.IndexFunc(parts, func(p part) bool { return p.built && p.term == t })
		// In LTL a plan may be a step of the translation, and then has no formula of its own.
		if at < 0 || root.spec.Written != nil {
			return ""
		}
		return label(parts[at].plan)
	}
	subformula := func(n term.Subformula) string { return label(cmp.Or(parts[n].plan, root)) }
	return b.Store.Describe(t, limit, whole, subformula)
}

// Term builds a plan, once, and returns its initial state.
func (b *Builder) Term(p *Plan) term.Term {
	stats := &b.statistics
	if number, ok := stats.numbers[p]; ok {
		return stats.parts[number].term
	}
	operands := make([]term.Term, len(p.spec.Operands))
	for i, operand := range p.spec.Operands {
		operands[i] = b.Term(operand)
	}
	number := term.Subformula(len(stats.parts))
	started := time.Now()
	stats.numbers[p] = number
	stats.parts = append(stats.parts, part{plan: p})
	b.Sizes = append(b.Sizes, 0)
	b.Current = number
	stats.building = p
	b.Budget.Spend(64)
	t := p.spec.Build(b, operands)
	b.Current = 0
	stats.building = nil
	stats.parts[number] = part{plan: p, term: t, built: true, time: time.Since(started)}
	return t
}
