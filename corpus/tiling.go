package corpus

import (
	"fmt"
	"strings"
)

// tiling is the reduction that makes model checking EXPSPACE-hard. A trace of
// the complete graph spells a grid: each cell is a domino and then its column
// in n bits, lowest first, and sep stands between rows. A property denies that
// a trace is a tiling from d0 to d5, so a counterexample is one.
//
// With the first vertical rules, d0 d1 ... d1 d2 over d3 d4 ... d4 d5 is the
// shortest tiling. With the second, d2 has nothing under it and the last
// column never reaches d5.
func tiling(n int) *Instance {
	const letters = "d0 d1 d2 d3 d4 d5 sep zero one"
	model := "init d0\n"
	for letter := range strings.FieldsSeq(letters) {
		model += fmt.Sprintf("%s {%[1]s} -> %s\n", letter, letters)
	}
	bits := func(first, last int, from, to string) string {
		return joined(first, last, " & ", func(i int) string { return fmt.Sprintf("bit%d(%s, %s)", i, from, to) })
	}
	same := func(first int) string {
		return joined(first, n, " & ", func(i int) string { return fmt.Sprintf("same%d", i) })
	}
	var b strings.Builder
	fmt.Fprintf(&b, `let domino = d0 | d1 | d2 | d3 | d4 | d5
let cell = len = %d & first(domino) & [E](first(zero) | first(one))
let tiles(x, y) = first(x) & <E>(len = %[1]d & first(y))
# bitI(x, y): bit I is x in the first cell of the interval, and y in the last.
`, n+1)
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&b, "let bit%d(x, y) = <B>(len = %d & last(x)) & <E>(len = %d & first(y))\n", i, i+1, n+1-i)
		fmt.Fprintf(&b, "let same%d = bit%[1]d(zero, zero) | bit%[1]d(one, one)\n", i)
	}
	fmt.Fprintf(&b, "let counts = %s\n", joined(1, n, " |\n    ", func(i int) string {
		parts := []string{bits(1, i-1, "one", "zero"), bits(i, i, "zero", "one"), same(i + 1)}
		return joined(0, 2, " & ", func(j int) string { return parts[j] })
	}))
	fmt.Fprintf(&b, `let ends = <B>cell & <E>cell
let grid = ends & tiles(d0, d5) & %s &
    [G](len = %d & first(sep) -> <E>(cell & [E]first(zero))) &
    [G](len = %[2]d & first(domino) ->
        <B>cell & last(sep | domino) & (last(sep) -> [E]first(sep | one))) &
    [G](len = %d & ends -> counts) &
    [G](len = %[3]d & ends -> tiles(d0 | d1, d1 | d2) | tiles(d3 | d4, d4 | d5))
let stacked = <B>last(sep) & !<B>(last(sep) & <B>last(sep)) & ends & %s
`, bits(1, n, "zero", "one"), n+2, 2*n+2, same(1))
	b.WriteString("solvable: !(grid & [G](stacked -> tiles(d0, d3) | tiles(d1, d4) | tiles(d2, d5)))")
	if n <= 48 {
		b.WriteString(verdict(2*(n+1)<<n + 1))
	} else {
		b.WriteString("\n") // the length does not fit a number
	}
	b.WriteString("unsolvable: !(grid & [G](stacked -> tiles(d0, d3) | tiles(d1, d4) | tiles(d3 | d4, d5)))" + verdict(0))
	return fixed(model, b.String())
}
