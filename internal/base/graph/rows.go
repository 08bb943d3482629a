// Package graph holds directed graphs as compressed rows, and the classic
// linear-time algorithms on them.
package graph

import "github.com/hs2nfa/hs2nfa/internal/base/budget"

// Rows is a list of lists in two flat arrays, built one row after another.
// The zero value has no rows.
type Rows[Row ~int32, Item any] struct {
	Items []Item
	Start []int32 // row r is Items[Start[r]:Start[r+1]]
}

// Len returns the number of finished rows.
func (r *Rows[Row, Item]) Len() int { return max(0, len(r.Start)-1) }

// Row returns one row. The caller must not change it.
func (r *Rows[Row, Item]) Row(row Row) []Item {
	return r.Items[r.Start[row]:r.Start[row+1]:r.Start[row+1]]
}

// Add appends an item to the unfinished row.
func (r *Rows[Row, Item]) Add(b *budget.Budget, item Item) {
	r.Items = budget.Append(b, r.Items, item)
}

// EndRow finishes a row.
func (r *Rows[Row, Item]) EndRow(b *budget.Budget) {
	if len(r.Start) == 0 {
		r.Start = append(r.Start, 0)
	}
	r.Start = budget.Append(b, r.Start, int32(len(r.Items)))
}

// Group sorts items into n rows by counting, keeping their order. It calls
// each twice, and each must put the same items both times.
func Group[Row ~int32, Item any](b *budget.Budget, n int, each func(put func(Row, Item))) Rows[Row, Item] {
	// Row r is counted at r+2, so that after the sums start[r+1] is where it begins. Filling the row
	// moves that to where it ends, which is where row r+1 begins.
	start := budget.Make[int32](b, n+2)
	total := 0
	each(func(row Row, _ Item) {
		b.Spend(1)
		total++
		start[row+2]++
	})
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := budget.Make[Item](b, total)
	each(func(row Row, item Item) {
		b.Spend(1)
		items[start[row+1]] = item
		start[row+1]++
	})
	return Rows[Row, Item]{items, start[:n+1]}
}

// Transpose returns, for each of n items, the rows that hold it, in ascending
// order. It is Group without the cost of a call for each item.
func Transpose[Row, Item ~int32](b *budget.Budget, r *Rows[Row, Item], n int) Rows[Item, Row] {
	start := budget.Make[int32](b, n+2)
	for _, item := range r.Items {
		start[item+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	rows := budget.Make[Row](b, len(r.Items))
	for row := range Row(r.Len()) {
		b.Spend(4)
		for _, item := range r.Row(row) {
			rows[start[item+1]] = row
			start[item+1]++
		}
	}
	return Rows[Item, Row]{rows, start[:n+1]}
}
