package sweep

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

type ordered[T any] interface{ Compare(T) int }

// A tree has the least and the greatest of some values in each block of slots, in each block of those blocks,
// and so on. With it a balance is searched in logarithmic time. It is built only as far as a long search needs
// it. The zero tree is empty.
type tree[T ordered[T]] struct {
	levels [][]extent[T]
	size   int
}

type extent[T any] struct{ least, most T }

// blockBits makes a block of 16, which is about as quick to scan as a level is to climb.
const blockBits = 4

// push adds the value of the next slot.
func (t *tree[T]) push(value T) {
	at := t.size
	t.size++
	for level := 0; level == 0 || at > 0; level++ {
		at >>= blockBits
		if level == len(t.levels) {
			t.levels = append(t.levels, nil)
			if level > 0 { // The new root covers the old one.
				t.levels[level] = append(t.levels[level], t.levels[level-1][0])
			}
		}
		switch blocks := t.levels[level]; {
		case at == len(blocks):
			t.levels[level] = append(blocks, extent[T]{value, value})
		case value.Compare(blocks[at].least) < 0:
			blocks[at].least = value
		case value.Compare(blocks[at].most) > 0:
			blocks[at].most = value
		}
	}
}

// find returns the slot nearest to an end of lo..hi whose value stands in a relation to the pivot.
func (t *tree[T]) find(values []T, relation ast.Cmp, pivot T, lo, hi Slot, end End) (found Slot, work int) {
	isLong := hi-lo >= 1<<blockBits
	for isLong && t.size < len(values) {
		t.push(values[t.size])
	}
	mayHave := func(e extent[T]) bool {
		low := e.least.Compare(pivot)
		high := e.most.Compare(pivot)
		return relation.Holds(low) || relation.Holds(high) || low < 0 && high > 0
	}
	for ; lo <= hi; work++ {
		x := end.of(lo, hi)
		shift := 0
		if relation.Holds(values[x].Compare(pivot)) {
			return x, work / 8
		}
		// The search skips the largest block around x that cannot have such a value.
		for level := 0; isLong && level < len(t.levels) && !mayHave(t.levels[level][x>>(shift+blockBits)]); level++ {
			shift += blockBits
		}
		if end == Latest {
			hi = x>>shift<<shift - 1
		} else {
			lo = Slot(min(int64(hi)+1, (int64(x)>>shift+1)<<shift))
		}
	}
	return None, work / 8
}
