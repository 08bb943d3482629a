package corpus

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"
)

// arbiter is the synchronous bus arbiter of McMillan, "Symbolic Model Checking" (1993).
// The lowest cell that asks gets the bus, unless the token is at a cell that has
// asked ever since the token was last there.
func arbiter(n int) *Instance {
	last := n - 1
	properties := fmt.Sprintf("exclusion: all(!(ack0 & ack%d))", last) + verdict(0) +
		fmt.Sprintf("served: [G](all(req%[1]d & !ack%[1]d) -> len < %[2]d)", last, 2*n) + verdict(0) +
		fmt.Sprintf("served_sooner: [G](all(req%[1]d & !ack%[1]d) -> len < %[2]d)", last, 2*n-1) + verdict(2*n-1) +
		fmt.Sprintf("can_be_served [st]: last(req%[1]d) -> <A>(len <= %[2]d & last(ack%[1]d))", last, 2*n) + verdict(0)
	return &Instance{properties, func(w *bufio.Writer) {
		anyUrgent := joined(0, last, " | ", func(i int) string { return fmt.Sprint("urgent", i) })
		fmt.Fprintf(w, "MODULE main\nDEFINE free0 := !(%s);\n", anyUrgent)
		for i := range n {
			fmt.Fprintf(w, `
VAR token%[1]d : boolean; req%[1]d : boolean; passed%[1]d : boolean;
DEFINE urgent%[1]d := token%[1]d & passed%[1]d; ack%[1]d := req%[1]d & (urgent%[1]d | free%[1]d); free%[2]d := free%[1]d & !req%[1]d;
ASSIGN init(token%[1]d) := %[3]s; next(token%[1]d) := token%[4]d;
  init(passed%[1]d) := FALSE; next(passed%[1]d) := req%[1]d & (passed%[1]d | token%[1]d);
`, i, i+1, strings.ToUpper(strconv.FormatBool(i == 0)), (i+last)%n)
		}
	}}
}
