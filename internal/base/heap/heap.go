// Package heap keeps a slice as a binary heap, with its least item first. Unlike container/heap
// it takes and returns the items themselves, so that none is allocated.
package heap

// Init orders any slice as a heap.
func Init[T any](items []T, isLess func(a, b *T) bool) {
	for at := len(items)/2 - 1; at >= 0; at-- {
		sink(items, at, isLess)
	}
}

// Rise restores a heap to which one item has been appended.
func Rise[T any](items []T, isLess func(a, b *T) bool) {
	for at := len(items) - 1; at > 0; {
		parent := (at - 1) / 2
		if !isLess(&items[at], &items[parent]) {
			return
		}
		items[at], items[parent] = items[parent], items[at]
		at = parent
	}
}

// Pop returns the least item of a heap, and the heap without it.
func Pop[T any](items []T, isLess func(a, b *T) bool) (least T, rest []T) {
	last := len(items) - 1
	least = items[0]
	items[0] = items[last]
	clear(items[last:]) // What the item refers to may be freed.
	rest = items[:last]
	sink(rest, 0, isLess)
	return least, rest
}

// sink moves an item down until no child of it is less.
func sink[T any](items []T, at int, isLess func(a, b *T) bool) {
	for child := 2*at + 1; child < len(items); child = 2*at + 1 {
		if child+1 < len(items) && isLess(&items[child+1], &items[child]) {
			child++
		}
		if !isLess(&items[child], &items[at]) {
			return
		}
		items[at], items[child] = items[child], items[at]
		at = child
	}
}
