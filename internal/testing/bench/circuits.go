package main

import (
	"bytes"
	"fmt"
	"strings"
)

// queue returns an SMV model of a queue with a ring buffer of bytes, whose level is also counted.
func queue(bits int) string {
	var b strings.Builder
	fmt.Fprintf(&b, `MODULE main
VAR push : boolean; pop : boolean; data : word[8]; head : word[%d]; tail : word[%[1]d]; level : word[%[1]d];
DEFINE empty := head = tail; full := tail - head = 0ud%[1]d_%d;
  takes := push & !full; gives := pop & !empty; one := 0ud%[1]d_1; zero := 0ud%[1]d_0;
  agree := level = tail - head;
ASSIGN init(head) := zero; init(tail) := zero; init(level) := zero;
  next(head) := gives ? head + one : head; next(tail) := takes ? tail + one : tail;
  next(level) := level + (takes ? one : zero) - (gives ? one : zero);
`, bits+1, 1<<bits)
	out := "0ud8_0"
	for i := range 1 << bits {
		fmt.Fprintf(&b, "VAR slot%d : word[8]; ASSIGN init(slot%[1]d) := 0ud8_0; next(slot%[1]d) := takes & tail[%d:0] = 0ud%d_%[1]d ? data : slot%[1]d;\n", i, bits-1, bits)
		out = fmt.Sprintf("(head[%d:0] = 0ud%d_%d ? slot%[3]d : %s)", bits-1, bits, i, out)
	}
	return b.String() + "DEFINE out := " + out + ";\n"
}

// circuits gives both tools the same file: the product of a queue and a monitor.
func (b bench) circuits() error {
	fmt.Println("\n| Places | Property | Verdict | `auto` | `sat` | ABC | Its engine |\n|--:|---|---|--:|--:|--:|---|")
	for _, bits := range []int{2, 4} {
		for _, p := range []struct {
			name, formula string
			holds         bool
		}{
			{"the level is right", "all(agree)", true},
			{"it takes N pushes to fill", fmt.Sprintf("[G](first(empty) & last(full) -> count(takes) >= %d)", 1<<bits), true},
			{"it takes N + 1", fmt.Sprintf("[G](first(empty) & last(full) -> count(takes) > %d)", 1<<bits), false},
			{"a full queue never shows 77", "all(full -> out != 77)", false},
		} {
			if err := b.write("queue.smv", queue(bits)); err != nil {
				return err
			}
			if err := b.each([]string{b.binary, "compile", "queue.smv", "-f", p.formula, "-o", "queue.aig"}); err != nil {
				return err
			}
			verdict := "violated"
			engine := "bmc3"
			says := "was asserted"
			if p.holds {
				verdict = "holds"
				engine = "pdr"
				says = "Property proved"
			}
			fmt.Printf("| %d | %s | %s |", 1<<bits, p.name, verdict)
			for _, command := range [][]string{
				{verdict, b.binary, "check", "queue.aig"},
				{verdict, b.binary, "check", "queue.aig", "--engine", "sat"},
				{says, "berkeley-abc", "-q", "read queue.aig; logic; undc; strash; zero; fold; " + engine},
			} {
				t, err := b.time(command[1], command[2:]...)
				if err != nil || t.finished && !bytes.Contains(t.output, []byte(command[0])) {
					return fmt.Errorf("%v: %v\n%s", command[1:], err, t.output)
				}
				fmt.Printf(" %v |", t)
			}
			fmt.Printf(" `%s` |\n", engine)
		}
	}
	return nil
}
