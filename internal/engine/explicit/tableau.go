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
	*term.Store
	maxCompared int

	// A cube is stored as the number of its literals, the literals, and the watched ones.
	cubes    intern.Lists[cube, term.Term]
	families [][]term.RuleID // by cube: those of its breakpoint set, sorted
	choices  intern.Lists[int32, cube]
	starts   intern.Pairs[term.Term, term.Term, int32]
	steps    intern.Pairs[cube, term.Letter, int32]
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
		x.starts.Put(x.Budget, condition, 0, id)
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
			goals[i] = (goal{x.Step(literal, l), noFamily})
			if slices.Contains(watched, literal) {
				goals[i].watch, _, _ = x.Eventuality(literal)
			}
		}
		id = x.expand(goals, x.families[c])
		x.steps.Put(x.Budget, c, l, id)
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
	watching          []term.RuleID // the families whose breakpoint is not yet reached
	chosen            map[term.Term]bool
	literals, watched []term.Term
	found             []cube
}

func (x *tableau) expand(goals []goal, watching []term.RuleID) int32 {
	e := expansion{tableau: x, watching: watching, chosen: map[term.Term]bool{}}
	e.meet(goals, nil)
	slices.Sort(e.found)
	found := slices.Compact(e.found)
	if len(found) <= x.maxCompared {
		all := slices.Clone(found)
		found = slices.DeleteFunc(found, func(c cube) bool {
			return slices.ContainsFunc(all, func(other cube) bool { return other != c && x.asksLess(other, c) })
		})
	}
	id, _ := x.choices.Intern(x.Budget, found)
	return id
}

// asksLess reports whether a has only literals of b, and watches only what b does.
func (x *tableau) asksLess(a, b cube) bool {
	literals, watched := x.parts(a)
	moreLiterals, moreWatched := x.parts(b)
	x.Budget.Spend(len(moreLiterals))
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

func (e *expansion) takeOn(goals, choices []goal) (_ []goal, consistent bool) {
	for i := 0; i < len(goals); i++ {
		e.tableau.Spend(1)
		t, watch := goals[i].condition, goals[i].watch
		switch family, _, isLiteral := e.tableau.Eventuality(t); {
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
		case e.tableau.Conjuncts(t) != nil:
			for _, c := range e.tableau.Conjuncts(t) {
				goals = append(goals, goal{c, watch})
			}
		case t != term.True:
			choices = append(choices, goals[i])
		}
	}
	return choices, true
}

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
	if x, y, ok := e.tableau.Sides(t); ok {
		return []term.Term{e.tableau.And(x, y), e.tableau.And(x.Not(), y.Not())}
	}
	for _, c := range e.tableau.Conjuncts(t.Not()) {
		options = append(options, c.Not())
	}
	return options
}

// finish adds the cube of the literals chosen.
func (e *expansion) finish() {
	family := func(t term.Term) term.RuleID {
		family, _, _ := e.tableau.Eventuality(t)
		return family
	}
	isWatched := func(t term.Term) bool {
		return t.Sign() == 0 && (!slices.Contains(e.watching, family(t)) || slices.Contains(e.watched, t))
	}
	literals := slices.SortedFunc(slices.Values(e.literals),
		func(a, b term.Term) int { return cmp.Or(cmp.Compare(family(a), family(b)), cmp.Compare(a, b)) })
	list := []term.Term{0}
	for start, end := 0, 0; start < len(literals); start = end {
		for end < len(literals) && family(literals[end]) == family(literals[start]) {
			end++
		}
		for i, kept := start, len(list); i < end; i++ {
			// A literal that another implies is dropped, but a watched one only for
			// another that is watched: else the watch could be passed on for ever.
			t := literals[i]
			replaces := func(other term.Term) bool { return (isWatched(other) || !isWatched(t)) && e.tableau.implies(other, t) }
			e.tableau.Spend(1 + (end-start)/8)
			if !slices.ContainsFunc(list[kept:], replaces) && !slices.ContainsFunc(literals[i+1:end], replaces) {
				list = append(list, t)
			}
		}
	}
	list[0] = term.Term(len(list) - 1)
	slices.Sort(list[1:])
	var families []term.RuleID
	for _, t := range list[1:] {
		if isWatched(t) {
			list, families = append(list, t), append(families, family(t))
		}
	}
	c, isNew := e.tableau.cubes.Intern(e.tableau.Budget, list)
	if isNew {
		slices.Sort(families)
		e.tableau.families = budget.Append(e.tableau.Budget, e.tableau.families, slices.Compact(families))
		e.tableau.Budget.States(e.tableau.cubes.Len())
	}
	e.found = budget.Append(e.tableau.Budget, e.found, c)
}

// implies compares two literals of one family by the languages of their operands.
func (x *tableau) implies(a, b term.Term) bool {
	_, p, _ := x.Eventuality(a)
	_, q, _ := x.Eventuality(b)
	if a.Sign() == 1 {
		p, q = q, p
	}
	return a.Sign() == b.Sign() && x.Included(p, q)
}
