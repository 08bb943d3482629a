package corpus

import (
	"bufio"
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// A phase is what a philosopher is doing.
type phase uint64

const (
	thinking phase = iota
	waiting        // with the first fork
	eating         // with both
)

// A table holds the phase of each philosopher in two bits.
type table uint64

func (t table) phase(i int) phase { return phase(t >> (2 * i) & 3) }

// advanced returns the table after a philosopher has gone on to the next phase.
func (t table) advanced(i int) table {
	next := (t.phase(i) + 1) % 3
	return t&^(3<<(2*i)) | table(next)<<(2*i)
}

// forks returns the forks of a philosopher in the order of taking them. The
// last one goes the other way round, which rules out a deadlock.
func forks(i, n int) (first, second int) {
	if i == n-1 {
		return 0, i
	}
	return i, i + 1
}

func philosophersProperties() string {
	return "exclusion: [G]!(eat0 & eat1)" + verdict(0) +
		"handover: [G](first(eat0) & last(eat1) -> <D>!(eat0 | eat1))" + verdict(0) +
		"can_eat [st]: last(wait0) -> <A>(last(eat0) & [B]wait0)" + verdict(0) +
		"came_from_waiting: last(eat2) -> <A>(len = 1 & <Abar>{wait2+ ; eat2+})" + verdict(0) +
		"no_starvation: [G](wait1 -> len < 12)" + verdict(13)
}

func philosophers(n int) *Instance {
	return &Instance{philosophersProperties(), func(w *bufio.Writer) { writePhilosophers(w, n) }}
}

// philosophersInSMV has the same states and steps. An input chooses who moves.
func philosophersInSMV(n int) *Instance {
	holders := make([][]string, n) // by fork: the conditions under which it is taken
	for i := range n {
		first, second := forks(i, n)
		holders[first] = append(holders[first], fmt.Sprintf("phase%d != thinking", i))
		holders[second] = append(holders[second], fmt.Sprintf("eat%d", i))
	}
	return &Instance{philosophersProperties(), func(w *bufio.Writer) {
		fmt.Fprintf(w, "MODULE main\nIVAR mover : 0..%d;\n", n-1)
		for i := range n {
			first, second := forks(i, n)
			fmt.Fprintf(w, `
VAR phase%[1]d : {thinking, waiting, eating};
DEFINE wait%[1]d := phase%[1]d = waiting; eat%[1]d := phase%[1]d = eating; held%[1]d := %[2]s;
ASSIGN init(phase%[1]d) := thinking;
  next(phase%[1]d) := case mover != %[1]d : phase%[1]d; eat%[1]d : thinking; wait%[1]d : eating; TRUE : waiting; esac;
TRANS mover = %[1]d -> eat%[1]d | !(wait%[1]d ? held%[4]d : held%[3]d)
`, i, strings.Join(holders[i], " | "), first, second)
		}
	}}
}

// writePhilosophers writes the reachable states, breadth first. There may be millions, so it formats them by hand.
func writePhilosophers(w *bufio.Writer, n int) {
	w.WriteString("init s0\n")
	numbers := map[table]int32{0: 0}
	queue := []table{0}
	var line []byte
	add := func(prefix string, number int) {
		line = append(line, prefix...)
		line = strconv.AppendInt(line, int64(number), 10)
	}
	for s := 0; s < len(queue); s++ {
		t := queue[s]
		taken := 0 // has a bit for each fork
		line = line[:0]
		add("s", s)
		line = append(line, " {"...)
		for i := range n {
			first, second := forks(i, n)
			switch t.phase(i) {
			case thinking:
				continue
			case waiting:
				taken |= 1 << first
				add("wait", i)
			case eating:
				taken |= 1<<first | 1<<second
				add("eat", i)
			}
			line = append(line, ' ')
		}
		line = bytes.TrimSuffix(line, []byte(" "))
		line = append(line, "} ->"...)
		for i := range n {
			first, second := forks(i, n)
			lacksFork := t.phase(i) == thinking && taken>>first&1 != 0 || t.phase(i) == waiting && taken>>second&1 != 0
			if lacksFork {
				continue
			}
			next := t.advanced(i)
			if _, known := numbers[next]; !known {
				numbers[next] = int32(len(queue))
				queue = append(queue, next)
			}
			add(" s", int(numbers[next]))
		}
		line = append(line, '\n')
		w.Write(line)
	}
}
