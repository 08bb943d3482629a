// Package bdd holds Boolean functions as reduced ordered binary decision
// diagrams (Bryant, 1986), and writes them as short sums of products.
package bdd

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A Func is a Boolean function. Equal functions are equal values.
type Func int32

// A Var numbers a variable. Lower ones are tested first.
type Var int32

const (
	False Func = 0
	True  Func = 1

	noVar Var = 1<<31 - 1
)

type node struct {
	v         Var
	low, high Func
}

// A Table holds functions.
type Table struct {
	budget *budget.Budget
	nodes  []node
	ids    map[node]Func
	ites   map[[3]Func]Func
}

// New returns a table that grows within the budget.
func New(b *budget.Budget) *Table {
	return &Table{b, []node{{noVar, False, False}, {noVar, True, True}}, map[node]Func{}, map[[3]Func]Func{}}
}

// Branch returns "if v then high else low". Both must test only later variables.
func (t *Table) Branch(v Var, low, high Func) Func {
	if low == high {
		return low
	}
	n := node{v, low, high}
	f, ok := t.ids[n]
	if !ok {
		f = Func(len(t.nodes))
		t.ids[n], t.nodes = f, budget.Append(t.budget, t.nodes, n)
	}
	return f
}

func (t *Table) cofactors(f Func, v Var) (low, high Func) {
	if n := t.nodes[f]; n.v == v {
		return n.low, n.high
	}
	return f, f
}

func (t *Table) ite(f, g, h Func) Func {
	switch {
	case f == True || g == h:
		return g
	case f == False:
		return h
	case g == True && h == False:
		return f
	}
	key := [3]Func{f, g, h}
	result, ok := t.ites[key]
	if !ok {
		t.budget.Spend(16)
		v := min(t.nodes[f].v, t.nodes[g].v, t.nodes[h].v)
		f0, f1 := t.cofactors(f, v)
		g0, g1 := t.cofactors(g, v)
		h0, h1 := t.cofactors(h, v)
		result = t.Branch(v, t.ite(f0, g0, h0), t.ite(f1, g1, h1))
		t.ites[key] = result
	}
	return result
}

func (t *Table) Not(f Func) Func   { return t.ite(f, False, True) }
func (t *Table) Or(f, g Func) Func { return t.ite(f, True, g) }

// And goes from the right, where a long conjunction has its latest variables.
func (t *Table) And(fs ...Func) Func {
	result := True
	for _, f := range slices.Backward(fs) {
		result = t.ite(f, result, False)
	}
	return result
}

// Example returns the true variables of a solution of f, which is not False.
// It sets a variable only if it must, given the earlier ones.
func (t *Table) Example(f Func) []Var {
	var set []Var
	for f != True {
		n := t.nodes[f]
		if f = n.low; f == False {
			f, set = n.high, append(set, n.v)
		}
	}
	return set
}

// A Literal is a variable or its negation.
type Literal struct {
	Var      Var
	Positive bool
}

// Cover returns f as an irredundant sum of products, by the algorithm of
// Minato (1993) and Morreale. It is not ok if that takes more than most products.
func (t *Table) Cover(f Func, most int) (products [][]Literal, ok bool) {
	var prefix []Literal
	// cover adds products for a function between lower and upper, and returns it.
	var cover func(lower, upper Func) Func
	cover = func(lower, upper Func) Func {
		t.budget.Spend(16)
		if lower == False || len(products) > most {
			return False
		}
		if upper == True {
			products = append(products, slices.Clone(prefix))
			return True
		}
		v := min(t.nodes[lower].v, t.nodes[upper].v)
		l0, l1 := t.cofactors(lower, v)
		u0, u1 := t.cofactors(upper, v)
		prefix = append(prefix, Literal{v, true})
		c1 := cover(t.And(l1, t.Not(u0)), u1)
		prefix[len(prefix)-1].Positive = false
		c0 := cover(t.And(l0, t.Not(u1)), u0)
		prefix = prefix[:len(prefix)-1]
		either := cover(t.Or(t.And(l0, t.Not(c0)), t.And(l1, t.Not(c1))), t.And(u0, u1))
		return t.Or(t.Branch(v, c0, c1), either)
	}
	cover(f, f)
	return products, len(products) <= most
}
