package dfa

import (
	"encoding/binary"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A window such as {true* ; p ; true^9..30} has a minimal DFA of 197 states, and the subset
// construction meets 2^30 sets on the way to it. Read backwards, the same language has 32.
//
// So a reversal first determinises the automaton from its accepting states backwards. Each state
// of that is a kind of suffix: the set of NFA states that accept it. A forward state is then the
// set of the kinds of suffix that it accepts, and two such states differ just if their languages
// do. That is Brzozowski's observation (1962): no state is made that the minimal DFA lacks.
type reversal struct {
	// classes is a diagram whose leaves number the classes of letters that no NFA state tells apart.
	classes term.Term
	// before gives, by class and kind, the kind of a suffix with such a letter before it. Kind 0 is that of the empty word.
	before [][]int32
	states intern.Lists[int32, int32] // each as a bit set of kinds
	rule   term.RuleID
	rows   *diagram.Manager // holds classes, safe from the store's collections
}

// mostClasses bounds the classes of letters, as a reversal lists them.
const mostClasses = 256

// byReversal returns a term for the same language whose derivatives are all different. It is not ok
// if t makes no guesses, or the reversed automaton has more edges than the limit.
func (m *Minimizer) byReversal(t term.Term, limit int) (_ term.Term, ok bool) {
	// It may be the complement that guesses. Then that is reversed, and the result complemented.
	sign := term.False
	if m.store.TraitsOf(t)&term.Guesses == 0 {
		sign, t = term.True, t.Not()
	}
	if traits := m.store.TraitsOf(t); traits&term.Guesses == 0 || traits&term.NeedsLetter != 0 {
		return term.False, false
	}
	var result term.Term
	m.store.Within(limit*m.tuning.WorkPerEdge, func() {
		if n, isSmall := m.listNFA(t); isSmall {
			result, ok = m.reverse(n)
		}
	})
	return result ^ sign, ok
}

// A listedNFA has the alternatives of a term and of its derivatives as states. State 0 is the term itself.
type listedNFA struct {
	reversal  reversal
	accepting []int32
	sources   []graph.Rows[int32, int32] // by class: the states with an edge to each
}

// listNFA is not ok if some condition is about the future, or if there are too many classes of letters.
func (m *Minimizer) listNFA(t term.Term) (n *listedNFA, ok bool) {
	n = new(listedNFA)
	states := []term.Term{t}
	numbers := map[term.Term]int32{}
	var rows []term.Term
	var walk diagram.Walk
	for i := 0; i < len(states); i++ {
		switch condition := m.store.Condition(states[i]); {
		case i > 0 && !condition.IsConstant():
			return nil, false
		case i > 0 && condition == term.True:
			n.accepting = append(n.accepting, int32(i))
		}
		rows = append(rows, m.store.Step(states[i], term.AnyLetter))
		m.store.Diagrams.EachLeaf(&walk, rows[i], func(next term.Term) (stop bool) {
			for _, choice := range m.store.AppendAlternatives(nil, next) {
				if numbers[choice] == 0 {
					numbers[choice] = int32(len(states))
					states = append(states, choice)
				}
			}
			return false
		})
	}
	var classes intern.Lists[int32, term.Term] // the successor of each state
	n.reversal.rows = diagram.New(m.store.Budget)
	n.reversal.classes = m.classify(rows, &classes, n.reversal.rows, map[string]term.Term{})
	for class := range int32(min(classes.Len(), mostClasses)) {
		n.sources = append(n.sources, graph.Group(m.store.Budget, len(states), func(put func(int32, int32)) {
			for from, next := range classes.At(class) {
				for _, choice := range m.store.AppendAlternatives(nil, next) {
					put(numbers[choice], int32(from))
				}
			}
		}))
	}
	return n, classes.Len() <= mostClasses
}

// classify follows all rows at once, and returns a diagram with twice the number of a class at each leaf.
func (m *Minimizer) classify(
	rows []term.Term,
	classes *intern.Lists[int32, term.Term],
	into *diagram.Manager,
	done map[string]term.Term,
) term.Term {
	m.store.Spend(1 + len(rows)/8)
	top := diagram.NoVar
	var key []byte
	for _, row := range rows {
		top = min(top, m.store.Diagrams.Top(row))
		key = binary.LittleEndian.AppendUint32(key, uint32(row))
	}
	if top == diagram.NoVar || classes.Len() > mostClasses {
		class, _ := classes.Intern(m.store.Budget, rows)
		return term.Term(2 * class)
	}
	if _, known := done[string(key)]; !known {
		lows := make([]term.Term, len(rows))
		highs := make([]term.Term, len(rows))
		for i, row := range rows {
			lows[i], highs[i] = m.store.Diagrams.Cofactors(row, top)
		}
		done[string(key)] = into.Branch(top, m.classify(lows, classes, into, done), m.classify(highs, classes, into, done))
	}
	return done[string(key)]
}

// reverse lists the kinds of suffix, and returns the forward state that accepts those of the NFA's state 0.
func (m *Minimizer) reverse(n *listedNFA) (term.Term, bool) {
	var kinds intern.Lists[int32, int32]
	kinds.Intern(m.store.Budget, n.accepting)
	r := &n.reversal
	r.before = make([][]int32, len(n.sources))
	var set []int32
	for kind := int32(0); int(kind) < kinds.Len(); kind++ {
		for class := range n.sources {
			set = set[:0]
			for _, q := range kinds.At(kind) {
				set = append(set, n.sources[class].Row(q)...)
			}
			m.store.Spend(1 + len(set)/16)
			slices.Sort(set)
			longer, _ := kinds.Intern(m.store.Budget, slices.Compact(set))
			r.before[class] = append(r.before[class], longer)
		}
	}
	r.rule = m.store.Register(r, 0)
	return r.state(m.store, func(kind int) bool {
		members := kinds.At(int32(kind))
		return len(members) > 0 && members[0] == 0
	}), true
}

// state returns the forward state that accepts just some kinds of suffix.
func (r *reversal) state(s *term.Store, accepts func(kind int) bool) term.Term {
	set := make([]int32, (len(r.before[0])+31)/32)
	s.Spend(len(set))
	for kind := range r.before[0] {
		if accepts(kind) {
			set[kind/32] |= 1 << (kind % 32)
		}
	}
	number, _ := r.states.Intern(s.Budget, set)
	return s.Make(term.State{Rule: r.rule, Count: number})
}

// Step accepts a suffix if the state before the letter accepted that suffix with the letter before it.
func (r *reversal) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	set := r.states.At(q.Count)
	done := map[term.Term]term.Term{}
	var row func(term.Term) term.Term
	row = func(d term.Term) term.Term {
		result, known := done[d]
		switch {
		case known:
			return result
		case d.IsLeaf():
			before := r.before[d/2]
			result = r.state(s, func(kind int) bool { return hasKind(set, before[kind]) })
		default:
			v, low, high := r.rows.Decision(d)
			result = s.Diagrams.Branch(v, row(low), row(high))
		}
		done[d] = result
		return result
	}
	return s.Follow(row(r.classes), l)
}

// Condition accepts if the state accepts the empty suffix.
func (r *reversal) Condition(_ *term.Store, q term.State) term.Term {
	return term.Constant(hasKind(r.states.At(q.Count), 0))
}

func hasKind(set []int32, kind int32) bool { return set[kind/32]>>(kind%32)&1 == 1 }
