package term

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A Letter is a class of model states that no predicate so far tells apart.
//
// Letters are only ever split. One part keeps the old number, and the others
// remember it, so whatever was indexed by the old letters stays valid.
type Letter int32

// AnyLetter asks Step for all transitions at once, as a decision diagram.
const AnyLetter Letter = -1

type letters struct {
	parents []Letter // by letter: the one that it was split from
	values  [][]bool // for each variable, by the letters that there were when it was set
	jumps   []jump
	jumpOf  intern.Pairs[Term, Term, Term] // by diagram; the second key is unused
}

// A jump lists its targets by letter, or else has a diagram of them.
type jump struct {
	targets []Term
	diagram Term
}

// Letters returns the number of letters.
func (s *Store) Letters() int { return len(s.letters.parents) }

// SplitLetter returns a new letter for a part of an old one.
func (s *Store) SplitLetter(old Letter) Letter {
	s.letters.parents = budget.Append(s.Budget, s.letters.parents, old)
	return Letter(s.Letters() - 1)
}

// Ancestor returns the letter that held l when there were only count letters.
func (s *Store) Ancestor(l Letter, count int) Letter {
	for int(l) >= count {
		l = s.letters.parents[l]
	}
	return l
}

// NewVariable returns a variable of the diagrams, after all others in their order.
func (s *Store) NewVariable() diagram.Var {
	s.letters.values = budget.Append(s.Budget, s.letters.values, nil)
	return diagram.Var(len(s.letters.values) - 1)
}

// SetVariable gives a variable its value in each present letter. A variable
// needs values only if terms that test it are stepped by single letters.
func (s *Store) SetVariable(v diagram.Var, values []bool) { s.letters.values[v] = values }

// Follow returns the leaf that a letter leads a diagram to.
func (s *Store) Follow(d Term, l Letter) Term {
	for l != AnyLetter && !d.IsLeaf() {
		v, low, high := s.Diagrams.Decision(d)
		if values := s.letters.values[v]; values[s.Ancestor(l, len(values))] {
			d = high
		} else {
			d = low
		}
	}
	return d
}

// Jump returns the state whose transitions are the given diagram, and which does
// not accept. If the diagram is the guard of a predicate p, that is first(p).
func (s *Store) Jump(d Term) Term {
	t, known := s.letters.jumpOf.Get(d, 0)
	if !known {
		t = s.addJump(jump{diagram: d}, 0)
		s.letters.jumpOf.Put(s.Budget, d, 0, t)
	}
	return t
}

// JumpByLetter is Jump with a target for each present letter.
func (s *Store) JumpByLetter(targets []Term) Term {
	return s.addJump(jump{targets: targets}, NeedsLetter)
}

func (s *Store) addJump(j jump, traits Traits) Term {
	s.letters.jumps = budget.Append(s.Budget, s.letters.jumps, j)
	return s.push(kindJump, traits, len(s.letters.jumps)-1)
}

func (s *Store) stepJump(j *jump, l Letter) Term {
	if j.targets != nil {
		return j.targets[s.Ancestor(l, len(j.targets))]
	}
	return s.Follow(j.diagram, l)
}
