package corpus

import (
	"fmt"
	"strings"
)

// scheduler serves each process for two states, and never twice in a row.
func scheduler(n int) *Instance {
	var model strings.Builder
	fmt.Fprintf(&model, "init s0\ns0 {} -> %s\n", numbered("s", 1, n, 0))
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&model, "s%d {p%[1]d} -> u%[1]d\nu%[1]d {p%[1]d} -> %s\n", i, numbered("s", 1, n, i))
	}
	pairs := joined(1, n-1, " |\n    ", func(i int) string {
		return joined(i+1, n, " | ", func(j int) string { return fmt.Sprintf("<D>p%d & <D>p%d", i, j) })
	})
	return fixed(model.String(),
		"two_served: [E](<B>^4 true ->\n    "+pairs+")"+verdict(0)+
			fmt.Sprintf("last_served: [E](<B>^10 true -> <D>p%d)", n)+verdict(12))
}

// window is easy for a nondeterministic automaton, and takes a deterministic
// one 2^n states.
func window(n int) *Instance {
	return fixed("init idle\nidle {} -> idle ask\nask {req} -> idle ask\n",
		fmt.Sprintf("window: <E>(len = %d & first(req)) -> <E>(len = %[1]d & <B>req)", n)+verdict(0))
}

// universality says that a word is short, or has a or b n+1 places from its end.
func universality(n int) *Instance {
	return fixed("init s\ns {} -> a b\na {a} -> a b\nb {b} -> a b\n",
		fmt.Sprintf("let any = a | b\nuniversality: {true ; (any* ; a ; any^%d | any* ; b ; any^%[1]d | any^0..%[1]d)}", n)+verdict(0))
}
