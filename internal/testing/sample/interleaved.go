package sample

import (
	"fmt"
	"strings"
)

// Interleaved returns an SMV program of so many processes, each of one bit, that defines p,
// q, r and step as Program does. Most bits can only rise, so most programs have dead ends.
// The processes take turns by an input, by the cases of a TRANS, or as processes of SMV's.
func (s *Source) Interleaved(processes int) string {
	var b strings.Builder
	literal := func() string { return fmt.Sprintf("%sx%d", s.Pick("", "!"), s.IntN(processes)) }
	style := s.IntN(3)
	b.WriteString("MODULE main\nIVAR i : boolean;\n")
	var cases []string
	for i := range processes {
		fmt.Fprintf(&b, "VAR x%d : boolean; INIT !x%[1]d\n", i)
		enabled := fmt.Sprintf("!x%d", i)
		switch s.IntN(8) {
		case 0, 1:
			enabled += " & (" + literal() + " | " + literal() + ")"
		case 2:
			enabled = "(" + enabled + " | " + literal() + " & " + literal() + ")"
		}
		step := fmt.Sprintf("%s & next(x%d) = !x%[2]d", enabled, i)
		switch style {
		case 0:
			for j := range processes {
				if j != i {
					step += fmt.Sprintf(" & next(x%d) = x%[1]d", j)
				}
			}
			cases = append(cases, step)
		case 1:
			fmt.Fprintf(&b, "TRANS turn = %d ? %s : next(x%[1]d) = x%[1]d\n", i, step)
		case 2:
			fmt.Fprintf(&b, "VAR c%d : process flip(x%[1]d, %s);\n", i, enabled)
		}
	}
	fmt.Fprintf(&b, "DEFINE p := %s | %s; q := %s & %s; step := i | %s;\n  r := x0", literal(), literal(), literal(), literal(), literal())
	for i := 1; i < processes; i++ {
		fmt.Fprintf(&b, " & x%d", i)
	}
	return b.String() + ";\n" + [...]string{
		"TRANS " + strings.Join(cases, "\n  | ") + "\n",
		fmt.Sprintf("IVAR turn : 0..%d;\n", processes-1),
		"TRANS !running\nMODULE flip(x, enabled)\nASSIGN next(x) := !x;\nTRANS running -> enabled\n",
	}[style]
}
