package words

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bdd"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A guarded automaton is deterministic, and starts in state 0. Each state maps
// its successors to the valuations that lead there.
type guarded struct {
	accepting []bool
	edges     []map[nfa.State]bdd.Func
}

// RequireInward explains why a formula has no automaton over words, if so.
func RequireInward(f *ast.Node) error {
	if outward := (f.Relations() & ast.Outward).List(); outward != nil {
		return fmt.Errorf("<%v> looks outside the interval, so the interval's own word does not decide the formula: give a model, or ask 'hs2nfa sat'; with no model only B, E, D, Dp and G compile", outward[0])
	}
	return nil
}

// Automaton returns the minimal deterministic automaton of the words that
// satisfy f as a whole. Its letter i stands for the Boolean formula guards[i].
func Automaton(ctx context.Context, f *ast.Node, limits nfa.Limits) (n *nfa.NFA, guards []string, err error) {
	defer abort.Catch(&err)
	if err := RequireInward(f); err != nil {
		return nil, nil, err
	}
	p, err := newProblem(ctx, f, limits)
	if err != nil {
		return nil, nil, err
	}
	a, err := p.compile()
	if err != nil {
		return nil, nil, err
	}
	var g *guarded
	err = space.Run(ctx, budget.Limits(limits), (*space.Plan)(a), func(s *space.Space) {
		if t := s.Term((*space.Plan)(a)); p.classes != nil {
			g = p.unroll(s, s.Force(t), p.byClass(s))
		} else {
			g = p.unroll(s, t, p.byGuard(s))
		}
	})
	if err != nil {
		return nil, nil, err
	}
	p.budget.Where = func() string { return "while reducing the automaton of " + f.Label(70) }
	if p.classes == nil {
		g = p.minimize(g)
	}
	return p.finish(g)
}

// successors maps the terms that follow a term to their guards.
type successors = map[term.Term]bdd.Func

func (p *problem) byClass(s *space.Space) func(term.Term) successors {
	return func(t term.Term) successors {
		next := successors{}
		for state, class := range p.classes {
			u := s.Step(t, s.Letter(space.State(state)))
			next[u] = p.table.Or(next[u], class)
		}
		return next
	}
}

func (p *problem) byGuard(s *space.Space) func(term.Term) successors {
	known := map[term.Term]successors{}
	var leaves func(term.Term) successors
	leaves = func(t term.Term) successors {
		if known[t] != nil {
			return known[t]
		}
		next := successors{t: bdd.True}
		if v, low, high, ok := s.Branch(t); ok {
			lows, highs := leaves(low), leaves(high)
			clear(next)
			for _, side := range []successors{lows, highs} {
				for u := range side {
					s.Budget.Spend(16)
					next[u] = p.table.Branch(bdd.Var(v), lows[u], highs[u])
				}
			}
		}
		known[t] = next
		return next
	}
	return func(t term.Term) successors { return leaves(s.Step(t, 0)) }
}

func (p *problem) unroll(s *space.Space, start term.Term, step func(term.Term) successors) *guarded {
	g, numbers := new(guarded), map[term.Term]nfa.State{}
	for i, queue := 0, []term.Term{start}; i < len(queue); i++ {
		s.Budget.States(len(queue))
		next, edges := step(queue[i]), map[nfa.State]bdd.Func{}
		for _, u := range slices.Sorted(maps.Keys(next)) {
			if s.Budget.Spend(16); numbers[u] == 0 {
				numbers[u], queue = nfa.State(len(queue)), append(queue, u)
			}
			edges[numbers[u]] = next[u]
		}
		g.accepting, g.edges = append(g.accepting, i > 0 && s.Accepts(queue[i])), append(g.edges, edges)
	}
	return g
}

// minimize is the algorithm of Moore (1956) on guards. It may take a round for
// each state.
func (p *problem) minimize(g *guarded) *guarded {
	blocks := make([]nfa.State, len(g.edges))
	for count := 0; ; {
		var signatures intern.Lists[nfa.State, int32]
		merged, finer := new(guarded), make([]nfa.State, len(blocks))
		for q, edges := range g.edges {
			byBlock := map[nfa.State]bdd.Func{}
			for to, guard := range edges {
				byBlock[blocks[to]] = p.table.Or(byBlock[blocks[to]], guard)
			}
			signature := []int32{int32(blocks[q]), int32(term.Constant(g.accepting[q]))}
			for _, block := range slices.Sorted(maps.Keys(byBlock)) {
				signature = append(signature, int32(block), int32(byBlock[block]))
			}
			var isNew bool
			if finer[q], isNew = signatures.Intern(p.budget, signature); isNew {
				merged.accepting, merged.edges = append(merged.accepting, g.accepting[q]), append(merged.edges, byBlock)
			}
		}
		// Blocks are numbered by their first state, so a stable round keeps them.
		if signatures.Len() == count {
			return merged
		}
		blocks, count = finer, signatures.Len()
	}
}

// finish makes each guard a letter, in alphabetical order. Reducing then trims
// the automaton, merges a start that repeats another state, and numbers it.
func (p *problem) finish(g *guarded) (*nfa.NFA, []string, error) {
	texts := map[bdd.Func]string{}
	for _, edges := range g.edges {
		for _, guard := range edges {
			if texts[guard] == "" {
				texts[guard] = p.guardText(guard)
			}
		}
	}
	guards := slices.Sorted(maps.Values(texts))
	n := &nfa.NFA{Initial: []nfa.State{0}, Accepting: g.accepting, Edges: make([][]nfa.Edge, len(g.edges))}
	for q, edges := range g.edges {
		p.budget.Spend(16 * len(edges))
		for to, guard := range edges {
			letter, _ := slices.BinarySearch(guards, texts[guard])
			n.Edges[q] = append(n.Edges[q], nfa.Edge{Letter: nfa.Letter(letter), To: to})
		}
	}
	n, err := n.Reduce(p.ctx, p.limits)
	return n, guards, err
}

// guardText writes the shorter of a sum of products and a product of sums.
func (p *problem) guardText(f bdd.Func) string {
	const mostProducts = 1 << 14
	if f == bdd.True {
		return "true"
	}
	var texts []string
	for _, dual := range []bool{false, true} {
		covered, outer, inner := f, " | ", " & "
		if dual {
			covered, outer, inner = p.table.Not(f), inner, outer
		}
		products, ok := p.table.Cover(covered, mostProducts)
		parts := make([]string, len(products))
		for i, product := range products {
			literals := make([]string, len(product))
			for j, l := range product {
				if literals[j] = ast.PropName(p.props[l.Var]); l.Positive == dual {
					literals[j] = "!" + literals[j]
				}
			}
			if parts[i] = strings.Join(literals, inner); dual && len(product) > 1 && len(products) > 1 {
				parts[i] = "(" + parts[i] + ")"
			}
		}
		if ok {
			texts = append(texts, strings.Join(parts, outer))
		}
	}
	if texts == nil {
		p.budget.Exceed("limit of 16384 products in one guard")
	}
	return slices.MinFunc(texts, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
}
