package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
)

// diners is the philosophers family for SPIN, with one step for each change of
// phase, so that both programs see the same states.
const diners = `
byte phase[N];
bit fork[N];

active [N] proctype diner() {
#define NEAR (_pid == N - 1 -> 0 : _pid)
#define FAR  (_pid == N - 1 -> _pid : _pid + 1)
	do
	:: d_step { phase[_pid] == 0 && !fork[NEAR]; fork[NEAR] = 1; phase[_pid] = 1 }
	:: d_step { phase[_pid] == 1 && !fork[FAR]; fork[FAR] = 1; phase[_pid] = 2; assert(!(phase[0] == 2 && phase[1] == 2)) }
	:: d_step { phase[_pid] == 2; fork[NEAR] = 0; fork[FAR] = 0; phase[_pid] = 0 }
	od
}
`

var onDiners = []struct {
	name    string
	args    []string
	lengths []int
}{
	{"load only (`-f true`)", []string{"-f", "true"}, []int{0}},
	{"`exclusion`", []string{"-f", "[G]!(eat0 & eat1)"}, []int{0}},
	{"all five properties", []string{"-F", "diners.hsl"}, []int{0, 0, 0, 0, 13}},
	{"`came_from_waiting` under `ct`", []string{"--semantics", "ct", "-f", "last(eat2) -> <A>(len = 1 & <Abar>{wait2+ ; eat2+})"}, []int{0}},
	{"`G(wait0 -> F eat0)` under `--ltl`", []string{"--ltl", "-f", "G(wait0 -> F eat0)"}, []int{1}},
}

func (b bench) models() error {
	fmt.Println("| Philosophers | Question | Time | Over loading | Memory |\n|--:|---|--:|--:|--:|")
	for _, n := range []int{14, 16} {
		if err := cmp.Or(b.each([]string{b.binary, "gen", "philosophers", strconv.Itoa(n), "-o", "diners.kripke"}), b.buildVerifier(diners, n)); err != nil {
			return err
		}
		var load timing
		row := func(name, program string, args []string, right func(output []byte) bool) error {
			t, err := b.time(program, args...)
			if err != nil || !right(t.output) {
				return fmt.Errorf("%s: %v\n%s", name, err, t.output)
			}
			if !load.finished {
				load = t
			}
			megabytes, err := b.peak(program, args...)
			fmt.Printf("| %d | %s | %v | %.1f | %.0f MB |\n", n, name, t, t.over(load), megabytes)
			return err
		}
		for _, q := range onDiners {
			err := row(q.name, b.binary, append([]string{"check", "--json", "diners.kripke"}, q.args...), func(output []byte) bool {
				got, err := lengths(output)
				return err == nil && slices.Equal(got, q.lengths)
			})
			if err != nil {
				return err
			}
		}
		err := row("SPIN on `exclusion`", "./pan", []string{"-m3000000", "-w24"}, func(output []byte) bool { return bytes.Contains(output, []byte("errors: 0")) })
		if err != nil {
			return err
		}
	}
	if err := b.write("small.kripke", "init s\ns {p} -> s t\nt {q} -> s\n"); err != nil {
		return err
	}
	small, err := b.time(b.binary, "check", "small.kripke", "-f", "[E]<A><A>q")
	fmt.Printf("\nA check of a model with two states: %.1f ms from start to exit.\n", small.wall.Seconds()*1000)
	return err
}

// buildVerifier makes SPIN's verifier for a program of a given size.
func (b bench) buildVerifier(program string, n int) error {
	if err := b.write("m.pml", program); err != nil {
		return err
	}
	return b.each([]string{"spin", fmt.Sprint("-DN=", n), "-a", "m.pml"}, []string{"cc", "-w", "-O2", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c"})
}

// each runs commands that must succeed.
func (b bench) each(commands ...[]string) error {
	for _, args := range commands {
		command := exec.Command(args[0], args[1:]...)
		command.Dir = b.folder
		if out, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", args[0], err, out)
		}
	}
	return nil
}
