package model

import (
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
)

// A Builder collects the parts of a model state by state. For each state, in
// order: AddName, one row of Labels, and one row of Next.
type Builder struct {
	Parts   // A builder is the parts so far.
	Budget  *budget.Budget
	propIDs map[string]Prop
}

// NewBuilder returns an empty builder.
func NewBuilder(b *budget.Budget) *Builder {
	return &Builder{Budget: b, propIDs: map[string]Prop{}}
}

// Prop declares a proposition, if it is new, and returns its number.
func (b *Builder) Prop(name string) Prop {
	p, ok := b.propIDs[name]
	if !ok {
		b.Budget.Spend(len(name))
		p = Prop(len(b.Props))
		b.propIDs[name] = p
		b.Props = append(b.Props, name)
	}
	return p
}

// PropBytes is Prop without a copy of a name that is known.
func (b *Builder) PropBytes(name []byte) Prop {
	if p, ok := b.propIDs[string(name)]; ok {
		return p
	}
	return b.Prop(string(name))
}

// AddName names the next state.
func (b *Builder) AddName(name []byte) State {
	b.Budget.Spend(1)
	b.Names.Items = append(budget.Grow(b.Budget, b.Names.Items, len(name)), name...)
	b.Names.EndRow(b.Budget)
	return State(b.Names.Len() - 1)
}

// AddState names and labels the next state.
func (b *Builder) AddState(name string, labels ...string) State {
	for _, label := range labels {
		b.Labels.Add(b.Budget, b.Prop(label))
	}
	b.Labels.EndRow(b.Budget)
	return b.AddName([]byte(name))
}

// AddNext gives the successors of the first state that has none yet.
func (b *Builder) AddNext(next ...State) {
	b.Budget.Spend(len(next))
	b.Next.Items = append(budget.Grow(b.Budget, b.Next.Items, len(next)), next...)
	b.Next.EndRow(b.Budget)
}

// Finish returns the parts, without repeated edges, labels and initial states.
func (b *Builder) Finish() Parts {
	n := b.Names.Len()
	dropRepeats(b.Budget, &b.Next, n)
	dropRepeats(b.Budget, &b.Labels, len(b.Props))
	init := Graph{Items: slices.Clone(b.Init), Start: []int32{0, int32(len(b.Init))}}
	dropRepeats(b.Budget, &init, n)
	b.Init = init.Items
	return b.Parts
}

// dropRepeats keeps the first occurrence of each item in each row. All items are below the bound.
func dropRepeats[Item ~int32](b *budget.Budget, rows *graph.Rows[State, Item], bound int) {
	// For each item, the last row in which it was seen. Rows count from 1 here, so that 0 means none.
	lastRow := budget.Make[int32](b, bound)
	items := rows.Items
	kept := int32(0)
	at := int32(0)
	for row := int32(1); int(row) < len(rows.Start); row++ {
		for _, item := range items[at:rows.Start[row]] {
			if lastRow[item] != row {
				lastRow[item] = row
				items[kept] = item
				kept++
			}
		}
		at = rows.Start[row]
		rows.Start[row] = kept
	}
	rows.Items = items[:kept]
}

// Word returns the model with one path, which has a state for each letter and then ends.
func Word(b *budget.Budget, letters [][]string) *Model {
	word := NewBuilder(b)
	word.Init = []State{0}
	for i, letter := range letters {
		b.Spend(1 + len(letter))
		state := word.AddState(strconv.Itoa(i), letter...)
		if i+1 < len(letters) {
			word.AddNext(state + 1)
		} else {
			word.AddNext()
		}
	}
	return New(word.Finish())
}
