package words

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Word has an interval, from position From to position To, that satisfies a
// formula.
type Word struct {
	Letters  [][]string
	From, To int
}

// fewProps is the number of propositions up to which none is fixed in advance:
// a word reads better if it has only those that it needs.
const fewProps = 4

// Shortest returns a shortest word for f, or nil if there is none.
func Shortest(ctx context.Context, f *ast.Node, limits nfa.Limits) (word *Word, err error) {
	defer abort.Catch(&err)
	var alwaysTrue []string
	if len(f.Props()) > min(fewProps, space.TuningOf(ctx).Classes) {
		f, alwaysTrue = fixPure(f)
	}
	p, err := newProblem(ctx, f, limits)
	if err != nil {
		return nil, err
	}
	a, err := p.compile()
	if err != nil {
		return nil, err
	}
	whole := (*space.Plan)(a)
	if !p.isInward() {
		whole = (*space.Plan)(knfa.Diamond(formula.G, 1, a))
	}
	err = space.Run(ctx, budget.Limits(limits), whole, func(s *space.Space) {
		if t := s.Term(whole); p.classes == nil {
			word = p.searchGuards(s, t)
		} else if path := s.Shortest(t, s.Init); path != nil {
			word = spell(s, s.Term((*space.Plan)(a)), path)
		}
	})
	if err != nil || word == nil {
		return nil, err
	}
	for i, letter := range word.Letters {
		p.budget.Spend(len(alwaysTrue))
		word.Letters[i] = append(letter, alwaysTrue...)
		slices.Sort(word.Letters[i])
	}
	return word, nil
}

// spell turns a path into a word, and finds the interval that t accepts.
func spell(s *space.Space, t term.Term, path []space.State) *Word {
	word := new(Word)
	for _, state := range path {
		word.Letters = budget.Append(s.Budget, word.Letters, s.Model.LabelNames(s.Origin(state)))
	}
	for word.From = range path {
		run := t
		for word.To = word.From; word.To < len(path) && run != term.False; word.To++ {
			s.Budget.Spend(1)
			if run = s.Step(run, s.Letter(path[word.To])); s.Accepts(run) {
				return word
			}
		}
	}
	panic("words: no interval of the witness satisfies the formula")
}

// searchGuards is the breadth-first search on guards. It walks the decision
// diagram of each term's successors, and no part of one twice.
func (p *problem) searchGuards(s *space.Space, t term.Term) *Word {
	type node struct {
		term   term.Term
		parent int
		letter []term.Var
	}
	queue, seen := []node{{term: t}}, map[term.Term]bool{term.False: true}
	var letter []term.Var
	var visit func(t term.Term, parent int) bool
	visit = func(t term.Term, parent int) (found bool) {
		if seen[t] {
			return false
		}
		seen[t] = true
		s.Budget.States(len(seen))
		v, low, high, guarded := s.Branch(t)
		if guarded {
			if visit(low, parent) {
				return true
			}
			letter = append(letter, v)
			defer func() { letter = letter[:len(letter)-1] }()
			return visit(high, parent)
		}
		for _, choice := range s.AppendAlternatives(nil, t) {
			if choice == t || !seen[choice] {
				seen[choice] = true
				if queue = budget.Append(s.Budget, queue, node{choice, parent, slices.Clone(letter)}); s.Accepts(choice) {
					return true
				}
			}
		}
		return false
	}
	for i := 0; i < len(queue); i++ {
		if !visit(s.Step(queue[i].term, 0), i) {
			continue
		}
		word := &Word{To: -1}
		for at := len(queue) - 1; at > 0; at = queue[at].parent {
			names := []string{}
			for _, v := range queue[at].letter {
				names = append(names, p.props[v])
			}
			word.Letters, word.To = append(word.Letters, names), word.To+1
		}
		slices.Reverse(word.Letters)
		return word
	}
	return nil
}
