package term

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A Rule gives the states of one construction their transitions and their
// acceptance. Its value holds the construction's parameters, and must be
// comparable: equal rules share their states.
type Rule interface {
	// Step returns the term that follows q after a letter, or after AnyLetter.
	Step(s *Store, q State, l Letter) Term
	// Condition says whether the trace may end at q, as [Store.Condition] does.
	Condition(s *Store, q State) Term
}

// An OrderedRule knows of some of its states that one accepts only what another does.
type OrderedRule interface {
	Rule
	Included(p, q State) bool
}

// A RuleID numbers a rule in a store.
type RuleID int32

// The store's own kinds of state have numbers too.
const (
	ruleAtLeast RuleID = iota
	ruleLookahead
	firstRule
)

// A State is a state of a construction. What its fields mean is up to the rule.
type State struct {
	Rule    RuleID
	Operand Term
	Count   int32
}

// A rule is a Rule with what the store keeps for it.
type rule struct {
	Rule
	traits        Traits
	ordered       OrderedRule // or nil
	inclusionWork int         // that tests for inclusion may still cost
}

type rules struct {
	all      []rule
	ids      map[Rule]RuleID
	families map[Term]RuleID // of eventualities, by the term that they started from
	states   []State
}

// Register returns the number of a rule. Its states have the given traits, and
// those of their operands.
func (s *Store) Register(r Rule, traits Traits) RuleID {
	id, known := s.rules.ids[r]
	if !known {
		ordered, _ := r.(OrderedRule)
		id = s.newRule(rule{r, traits, ordered, s.tuning.InclusionWork})
		s.rules.ids[r] = id
	}
	return id
}

func (s *Store) newRule(r rule) RuleID {
	s.rules.all = budget.Append(s.Budget, s.rules.all, r)
	return RuleID(len(s.rules.all) - 1)
}

// NewOp returns a number for [Store.Map] that belongs to no rule.
func (s *Store) NewOp() RuleID { return s.newRule(rule{}) }

// Make returns the term of a state.
func (s *Store) Make(q State) Term { return s.make(kindRule, q) }

// make returns the one term of some kind for a state.
func (s *Store) make(kind kind, q State) Term {
	hash := intern.Mix(intern.Mix(intern.Mix(1<<40, int32(q.Rule)), int32(q.Operand)), q.Count)
	fresh := int32(len(s.nodes))
	id := s.intern(q.Operand, hash, func(id int32) bool {
		return s.nodes[id].kind == kind && s.rules.states[s.nodes[id].index] == q
	})
	if id != fresh {
		return Term(id) << 1
	}
	s.rules.states = budget.Append(s.Budget, s.rules.states, q)
	return s.push(kind, s.rules.all[q.Rule].traits|s.TraitsOf(q.Operand), len(s.rules.states)-1)
}

func (s *Store) state(t Term) State { return s.rules.states[s.node(t).index] }

// Map applies f to next, or to each leaf if next is a decision. Results are
// cached under the rule, so a rule must always map by the same function.
func (s *Store) Map(rule RuleID, next Term, f func(Term) Term) Term {
	return s.Diagrams.Map(diagram.Op(rule), next, f)
}

// Wrap returns the state q with the given operand, for a construction that
// distributes over union. The union stays outside, where a search can follow
// its alternatives one at a time, and the empty union is False.
func (s *Store) Wrap(q State, operand Term) Term {
	if !operand.IsLeaf() {
		return s.Map(q.Rule, operand, func(leaf Term) Term { return s.wrap(kindRule, q, leaf) })
	}
	return s.wrap(kindRule, q, operand)
}

// wrap is Wrap for an operand that is no decision.
func (s *Store) wrap(kind kind, q State, operand Term) Term {
	if operand == False || kind == kindEventually && s.endsNow(operand) {
		return False
	}
	// A union is stored as the complement of a conjunction of complements.
	complements := s.Conjuncts(operand.Not())
	if complements == nil {
		q.Operand = operand
		return s.make(kind, q)
	}
	base := len(s.stack)
	for _, c := range complements {
		s.collect(s.wrap(kind, q, c.Not()).Not())
	}
	return s.conjoin(base).Not()
}

// AtLeast returns the words of n letters or more. Its states count down.
func (s *Store) AtLeast(n int) Term {
	if n <= 0 {
		return True
	}
	return s.make(kindAtLeast, State{Rule: ruleAtLeast, Count: int32(n)})
}

// NonEmpty returns t without the empty word.
func (s *Store) NonEmpty(t Term) Term { return s.And(t, s.AtLeast(1)) }
