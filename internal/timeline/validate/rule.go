package validate

import (
	"math/big"
	"slices"
	"sort"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

func (c *Checked) rule(rule spec.Rule) *Fault {
	holds := func(trigger *token) bool {
		return slices.ContainsFunc(rule.Statements, func(s spec.Statement) bool { return c.statement(s, trigger) })
	}
	if rule.Trigger == nil {
		if !holds(nil) {
			return &Fault{Reason: "rule " + rule.Name + " has no true statement", Rule: rule.Name}
		}
		return nil
	}
	for _, trigger := range c.tokens[*rule.Trigger] {
		if !holds(&trigger) {
			variable := c.domain.Vars[rule.Trigger.Var].Name
			return &Fault{
				Reason:   "rule " + rule.Name + " has no true statement for " + trigger.describe(variable),
				Rule:     rule.Name,
				Variable: variable,
				Token:    trigger.number,
			}
		}
	}
	return nil
}

// A choice is a statement with tokens for some of its names.
type choice struct {
	checked   *Checked
	statement spec.Statement
	chosen    []*token
	earliest  *big.Rat // the start of the trigger under the future semantics, or nil
}

// statement reports whether tokens can be chosen for a statement. The trigger may be nil.
func (c *Checked) statement(s spec.Statement, trigger *token) bool {
	ch := choice{checked: c, statement: s, chosen: make([]*token, len(s.Names))}
	if trigger != nil {
		ch.chosen[0] = trigger
		if !ch.atomsHold() {
			return false
		}
		if c.domain.Future {
			ch.earliest = trigger.Start
		}
	}
	// Names that no chain of atoms links cannot help or hinder each other.
	for name := range s.Names {
		if ch.chosen[name] == nil && !ch.choose(ch.linked(spec.NameID(name))) {
			return false
		}
	}
	return true
}

// linked lists a name and the open ones that atoms link to it.
func (ch *choice) linked(first spec.NameID) []spec.NameID {
	names := []spec.NameID{first}
	for i := 0; i < len(names); i++ {
		for _, a := range ch.statement.Atoms {
			for _, ends := range [][2]spec.NameID{{a.Left.Name, a.Right.Name}, {a.Right.Name, a.Left.Name}} {
				if a.IsInterval() && ends[0] == names[i] && ch.chosen[ends[1]] == nil && !slices.Contains(names, ends[1]) {
					names = append(names, ends[1])
				}
			}
		}
	}
	return names
}

// choose finds tokens for some names by backtracking, and reports whether there are any.
func (ch *choice) choose(names []spec.NameID) bool {
	if len(names) == 0 {
		return true
	}
	candidates := ch.candidates(names[0])
	for i := range candidates {
		ch.chosen[names[0]] = &candidates[i]
		if ch.atomsHold() && ch.choose(names[1:]) {
			return true
		}
	}
	ch.chosen[names[0]] = nil
	return false
}

// candidates narrows the tokens for a name by bisection: they are in order of
// time, so a difference with one of them in it only rises or only falls.
func (ch *choice) candidates(name spec.NameID) []token {
	list := ch.checked.tokens[ch.statement.Names[name]]
	if ch.earliest != nil {
		first := sort.Search(len(list), func(i int) bool { return list[i].Start.Cmp(ch.earliest) >= 0 })
		list = list[first:]
	}
	for _, a := range ch.statement.Atoms {
		direction := 0
		if a.Left.Side != spec.Constant && a.Left.Name == name {
			direction++
		}
		if a.Right.Side != spec.Constant && a.Right.Name == name {
			direction--
		}
		if direction == 0 {
			continue
		}
		side := func(i int) int {
			ch.chosen[name] = &list[i]
			return direction * ch.place(a)
		}
		first := sort.Search(len(list), func(i int) bool { return side(i) >= 0 })
		end := sort.Search(len(list), func(i int) bool { return side(i) > 0 })
		list = list[first:end]
	}
	return list
}

func (ch *choice) atomsHold() bool {
	return !slices.ContainsFunc(ch.statement.Atoms, func(a spec.Atom) bool { return ch.place(a) != 0 })
}

// place returns -1, 0 or 1 as the difference of an atom is below, in or above its interval. It is 0 also
// for an atom with a name that has no token yet.
func (ch *choice) place(a spec.Atom) int {
	ch.checked.budget.Spend(8)
	left, right := ch.time(a.Left), ch.time(a.Right)
	if left == nil || right == nil {
		return 0
	}
	return a.In.PlaceDifference(left, right)
}

func (ch *choice) time(t spec.Term) *big.Rat {
	switch {
	case t.Side == spec.Constant:
		return big.NewRat(t.Time, 1)
	case ch.chosen[t.Name] == nil:
		return nil
	case t.Side == spec.Start:
		return ch.chosen[t.Name].Start
	}
	return ch.chosen[t.Name].End
}
