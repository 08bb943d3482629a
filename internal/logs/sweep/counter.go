package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A counter is a sum of measures. A run keeps its total over all rows so far, and for each start the
// total that came before it. The sum on an interval is their difference.
type counter struct {
	perRow        int64
	counts, steps []gain
}

type gain struct {
	event  event
	bit    Bit
	factor int64
}

type event uint8

const (
	holds event = iota
	rises
	falls
	differs
	held // at the row before
)

func (p *Program) counter(sum *ast.Node) int {
	var c counter
	for _, summand := range sum.Args() {
		h := summand.Head()
		g := gain{factor: int64(h.Min)}
		switch h.Op {
		case ast.Length:
			c.perRow += g.factor
			continue
		case ast.Count:
			g.bit = p.Bit(summand.Arg())
			c.counts = append(c.counts, g)
			continue
		case ast.Rises:
			g.bit, g.event = p.Bit(summand.Arg()), map[bool]event{false: rises, true: falls}[p.isBackward]
		default:
			var isColumn bool
			g.bit, isColumn = p.Changed(summand)
			g.event = map[bool]event{false: holds, true: held}[p.isBackward]
			if !isColumn {
				g.bit, g.event = p.Bit(summand.Arg()), differs
			}
		}
		c.steps, p.previous = append(c.steps, g), true
	}
	at := slices.IndexFunc(p.counters, func(d counter) bool {
		return c.perRow == d.perRow && slices.Equal(c.counts, d.counts) && slices.Equal(c.steps, d.steps)
	})
	if at < 0 {
		at, p.counters = len(p.counters), append(p.counters, c)
	}
	return at
}

// A tally is the state of a counter in one run.
type tally struct {
	total  int64
	before []int64 // by slot
}

func (t *tally) advance(c *counter, previous, bits []bool) {
	for i := 0; i < len(c.steps) && len(previous) > 0; i++ {
		g := c.steps[i]
		was, is := previous[g.bit], bits[g.bit]
		if [...]bool{holds: is, rises: is && !was, falls: was && !is, differs: was != is, held: was}[g.event] {
			t.total += g.factor
		}
	}
	t.before = append(t.before, t.total)
	t.total += c.perRow
	for _, g := range c.counts {
		if bits[g.bit] {
			t.total += g.factor
		}
	}
}

// A tree has the least and the greatest of a tally's values in each block of slots, in each block
// of those blocks, and so on. With it a balance is searched in logarithmic time.
type tree [][]extent

type extent struct{ least, most int64 }

const blockBits = 4

func (t *tree) push(values []int64) {
	at, value := len(values)-1, values[len(values)-1]
	for level := 0; ; level++ {
		at >>= blockBits
		if level == len(*t) {
			*t = append(*t, nil)
			if level > 0 { // The new root covers the old one.
				(*t)[level] = append((*t)[level], (*t)[level-1][0])
			}
		}
		if blocks := (*t)[level]; at == len(blocks) {
			(*t)[level] = append(blocks, extent{value, value})
		} else {
			blocks[at] = extent{min(blocks[at].least, value), max(blocks[at].most, value)}
		}
		if at == 0 {
			return
		}
	}
}

// find returns the slot nearest to an end of lo..hi whose value stands in a relation to the pivot.
func (t tree) find(values []int64, relation ast.Cmp, pivot int64, lo, hi Slot, end End) (found Slot, work int) {
	below, equal, above := relation.Holds(-1), relation.Holds(0), relation.Holds(1)
	mayHave := func(e extent) bool {
		return below && e.least < pivot || above && e.most > pivot || equal && e.least <= pivot && pivot <= e.most
	}
	for ; lo <= hi; work++ {
		x, shift := end.of(lo, hi), 0
		if mayHave(extent{values[x], values[x]}) {
			return x, work / 8
		}
		for level := 0; lo < hi && level < len(t) && !mayHave(t[level][x>>(shift+blockBits)]); level++ {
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

// Measuring returns a program for a formula whose runs also tell the value of a sum.
func (c *Compiler) Measuring(formula, sum *ast.Node) *Program {
	p := c.newProgram(false)
	p.root, p.gauge = p.formula(formula), p.counter(sum)
	return p
}

// Exceeding returns a program for the intervals that satisfy a formula and on which a sum, with
// factors of any sign, is above a bound. [Program.Raise] sets that.
func (c *Compiler) Exceeding(formula, sum *ast.Node) *Program {
	p := c.Measuring(formula, sum)
	above := p.add(node{kind: balance, source: p.gauge, cmp: ast.Gt, bound: -1 << 61})
	p.root, p.sought = p.and(p.root, above), above.id()
	return p
}

// Raise sets the bound of a program from [Compiler.Exceeding], for all its runs.
func (p *Program) Raise(bound int64) { p.nodes[p.sought].bound = bound }

// Sum returns the value, from a start to the current row, of the sum that the program measures.
func (r *Run) Sum(start Slot) int64 {
	return r.tallies[r.gauge].total - r.tallies[r.gauge].before[start]
}
