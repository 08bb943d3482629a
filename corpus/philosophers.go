package corpus

import (
	"bufio"
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// A table holds the phase of each philosopher in two bits: 0 is thinking, 1 is
// waiting with the first fork, and 2 is eating with both.
type table uint64

func (t table) phase(i int) table { return t >> (2 * i) & 3 }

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
		holders[first], holders[second] = append(holders[first],
			fmt.Sprintf("phase%d != thinking", i)), append(holders[second],
			fmt.Sprintf("eat%d", i))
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

func writePhilosophers(w *bufio.Writer, n int) {
	w.WriteString("init s0\n")
	numbers := map[table]int32{0: 0}
	queue := []table{0}
	var line []byte
	for s := 0; s < len(queue); s++ {
		t, taken := queue[s], 0
		line = append(strconv.AppendInt(append(line[:0], 's'), int64(s), 10), " {"...)
		for i := range n {
			first, second := forks(i, n)
			switch t.phase(i) {
			case 1:
				taken |= 1 << first
				line = append(strconv.AppendInt(append(line, "wait"...), int64(i), 10), ' ')
			case 2:
				taken |= 1<<first | 1<<second
				line = append(strconv.AppendInt(append(line, "eat"...), int64(i), 10), ' ')
			}
		}
		line = append(bytes.TrimSuffix(line, []byte(" ")), "} ->"...)
		for i := range n {
			first, second := forks(i, n)
			next := t + 1<<(2*i)
			if phase := t.phase(i); phase == 2 {
				next = t - 2<<(2*i)
			} else if phase == 0 && taken>>first&1 != 0 || phase == 1 && taken>>second&1 != 0 {
				continue
			}
			if _, known := numbers[next]; !known {
				numbers[next] = int32(len(queue))
				queue = append(queue, next)
			}
			line = strconv.AppendInt(append(line, " s"...), int64(numbers[next]), 10)
		}
		line = append(line, '\n')
		w.Write(line)
	}
}
