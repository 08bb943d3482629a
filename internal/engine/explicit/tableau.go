package explicit

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A cube numbers what a path still has to do: a conjunction of eventualities and
// their complements, with a breakpoint set (Miyano and Hayashi, 1984).
//
// A step may put an eventuality off, and no single step is wrong to. So the
// breakpoint set holds, for each family, the members that are being watched. A
// member passes the watch on to its successor, or leaves the set when it is
// fulfilled. Once none of a family is left, all that are then open are watched.
// A path fulfils every eventuality just if, for each family, the set has no
// member of that family infinitely often.
//
// For example, G F p is !Eventually(!F p), and each step starts F p anew:
//
//	after a letter with p:   {G F p}         watching nothing
//	after any other:         {G F p, F p}    watching F p
//
// So n such assumptions give each state of the model one cube, and n sets to visit.
type cube int32

// A tableau is the nondeterministic automaton whose states are cubes. It is built
// as far as it is run.
type tableau struct {
	store       *term.Store
	maxCompared int // the most successors of one cube among which the weaker ones are dropped

	// A cube is stored as the number of its literals, the literals, and the watched ones.
	cubes    intern.Lists[cube, term.Term]
	families [][]term.RuleID // by cube: those of its breakpoint set, sorted
	// Choices has the lists of cubes that start and step return. The other two say which.
	choices intern.Lists[int32, cube]
	starts  intern.Pairs[term.Term, term.Term, int32]
	steps   intern.Pairs[cube, term.Letter, int32]
}

// parts returns the sorted literals of a cube, and those that are watched.
func (x *tableau) parts(c cube) (literals, watched []term.Term) {
	list := x.cubes.At(c)
	return list[1 : 1+list[0]], list[1+list[0]:]
}

// start returns cubes whose union is the condition.
func (x *tableau) start(condition term.Term) []cube {
	id, known := x.starts.Get(condition, 0)
	if !known {
		id = x.expand([]goal{{condition, noFamily}}, nil)
		x.starts.Put(x.store.Budget, condition, 0, id)
	}
	return x.choices.At(id)
}

// step returns the cubes that may follow c when a letter is read.
func (x *tableau) step(c cube, l term.Letter) []cube {
	id, known := x.steps.Get(c, l)
	if !known {
		literals, watched := x.parts(c)
		goals := make([]goal, len(literals))
		for i, literal := range literals {
			goals[i] = goal{x.store.Step(literal, l), noFamily}
			if slices.Contains(watched, literal) {
				goals[i].watch, _, _ = x.store.Eventuality(literal)
			}
		}
		id = x.expand(goals, x.families[c])
		x.steps.Put(x.store.Budget, c, l, id)
	}
	return x.choices.At(id)
}

// A goal is a condition to be met. If it is the derivative of a watched
// eventuality, watch is the family whose members in it are watched in turn.
type goal struct {
	condition term.Term
	watch     term.RuleID
}

const noFamily term.RuleID = -1

// An expansion lists the cubes of a disjunctive normal form, depth first.
type expansion struct {
	tableau           *tableau
	store             *term.Store
	watching          []term.RuleID // the families whose breakpoint is not yet reached
	chosen            map[term.Term]bool
	literals, watched []term.Term
	found             []cube
}

// expand returns the number of the list of cubes that meet some goals. It drops a cube if another asks
// less.
func (x *tableau) expand(goals []goal, watching []term.RuleID) int32 {
	e := expansion{tableau: x, store: x.store, watching: watching, chosen: map[term.Term]bool{}}
	e.meet(goals, nil)
	slices.Sort(e.found)
	found := slices.Compact(e.found)
	if len(found) <= x.maxCompared {
		all := slices.Clone(found)
		found = slices.DeleteFunc(found, func(c cube) bool {
			return slices.ContainsFunc(all, func(other cube) bool { return other != c && x.asksLess(other, c) })
		})
	}
	id, _ := x.choices.Intern(x.store.Budget, found)
	return id
}

// asksLess reports whether a has only literals of b, and watches only what b does.
func (x *tableau) asksLess(a, b cube) bool {
	literals, watched := x.parts(a)
	moreLiterals, moreWatched := x.parts(b)
	x.store.Budget.Spend(len(moreLiterals))
	return search.IsSubset(literals, moreLiterals) && search.IsSubset(watched, moreWatched)
}

// meet takes on the goals, and then makes the choices that they and the earlier
// ones leave. It puts everything back as it was.
func (e *expansion) meet(goals, choices []goal) {
	literals, watched := len(e.literals), len(e.watched)
	if choices, consistent := e.takeOn(goals, slices.Clip(choices)); consistent {
		e.choose(choices)
	}
	for _, literal := range e.literals[literals:] {
		delete(e.chosen, literal)
	}
	e.literals = e.literals[:literals]
	e.watched = e.watched[:watched]
}

// takeOn adds the literals that the goals force, and appends to the choices those goals that can be met in
// several ways.
func (e *expansion) takeOn(goals, choices []goal) (_ []goal, consistent bool) {
	for i := 0; i < len(goals); i++ {
		e.store.Spend(1)
		t, watch := goals[i].condition, goals[i].watch
		switch family, _, isLiteral := e.store.Eventuality(t); {
		case t == term.False || e.chosen[t.Not()]:
			return nil, false
		case isLiteral:
			if !e.chosen[t] {
				e.chosen[t] = true
				e.literals = append(e.literals, t)
			}
			if family == watch && t.Sign() == 0 {
				e.watched = append(e.watched, t)
			}
		case e.store.Conjuncts(t) != nil:
			for _, c := range e.store.Conjuncts(t) {
				goals = append(goals, goal{c, watch})
			}
		case t != term.True:
			choices = append(choices, goals[i])
		}
	}
	return choices, true
}

// choose tries each option of the first choice that the literals so far do not meet.
func (e *expansion) choose(choices []goal) {
	for ; len(choices) > 0; choices = choices[1:] {
		options := e.options(choices[0].condition)
		// A watched eventuality must get its chance to be fulfilled, even if its
		// successor is there already.
		if choices[0].watch == noFamily && slices.ContainsFunc(options, func(t term.Term) bool { return e.chosen[t] }) {
			continue
		}
		for _, option := range options {
			e.meet([]goal{{option, choices[0].watch}}, choices[1:])
		}
		return
	}
	e.finish()
}

// options returns the operands of a union, or the two cases of an equivalence.
func (e *expansion) options(t term.Term) (options []term.Term) {
	if x, y, ok := e.store.Sides(t); ok {
		return []term.Term{e.store.And(x, y), e.store.And(x.Not(), y.Not())}
	}
	for _, c := range e.store.Conjuncts(t.Not()) {
		options = append(options, c.Not())
	}
	return options
}

// finish adds the cube of the literals chosen.
func (e *expansion) finish() {
	literals := e.strongestLiterals()
	slices.Sort(literals)
	list := append([]term.Term{term.Term(len(literals))}, literals...)
	var families []term.RuleID
	for _, t := range literals {
		if e.isWatched(t) {
			list = append(list, t)
			families = append(families, e.family(t))
		}
	}
	x, b := e.tableau, e.store.Budget
	c, isNew := x.cubes.Intern(b, list)
	if isNew {
		slices.Sort(families)
		x.families = budget.Append(b, x.families, slices.Compact(families))
		b.States(x.cubes.Len())
	}
	e.found = budget.Append(b, e.found, c)
}

// strongestLiterals returns those chosen, less each that another of its family implies. A watched one
// is dropped only for another that is watched: else the watch could be passed on for ever.
func (e *expansion) strongestLiterals() (strongest []term.Term) {
	literals := slices.Clone(e.literals)
	slices.SortFunc(literals, func(a, b term.Term) int {
		return cmp.Or(cmp.Compare(e.family(a), e.family(b)), cmp.Compare(a, b))
	})
	for start, end := 0, 0; start < len(literals); start = end {
		for end < len(literals) && e.family(literals[end]) == e.family(literals[start]) {
			end++
		}
		kept := len(strongest) // where this family starts in the result
		for i := start; i < end; i++ {
			t := literals[i]
			replaces := func(other term.Term) bool {
				return (e.isWatched(other) || !e.isWatched(t)) && e.tableau.implies(other, t)
			}
			e.store.Spend(1 + (end-start)/8)
			if !slices.ContainsFunc(strongest[kept:], replaces) && !slices.ContainsFunc(literals[i+1:end], replaces) {
				strongest = append(strongest, t)
			}
		}
	}
	return strongest
}

func (e *expansion) family(literal term.Term) term.RuleID {
	family, _, _ := e.store.Eventuality(literal)
	return family
}

// isWatched reports whether a literal is in the new breakpoint set. After a family's breakpoint, all its members are.
func (e *expansion) isWatched(literal term.Term) bool {
	isEventuality := literal.Sign() == 0
	return isEventuality && (!slices.Contains(e.watching, e.family(literal)) || slices.Contains(e.watched, literal))
}

// implies compares two literals of one family by the languages of their operands.
func (x *tableau) implies(a, b term.Term) bool {
	_, p, _ := x.store.Eventuality(a)
	_, q, _ := x.store.Eventuality(b)
	if a.Sign() == 1 {
		p, q = q, p
	}
	return a.Sign() == b.Sign() && x.store.Included(p, q)
}
