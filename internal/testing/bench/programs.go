package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
)

// cells is the arbiter for SPIN. A step first chooses the requests, and then moves all cells at once.
const cells = `
bit req[N], passed[N];
byte token;
hidden byte i;
#define URGENT (passed[token])
#define ACK0 (req[0] && (URGENT && token == 0 || !URGENT))

inline choose() { for (k : 0 .. N - 1) { if :: req[k] = 0 :: req[k] = 1 fi }; k = 0 }

active proctype arbiter() {
	byte k;
	atomic { choose() };
	do
	:: atomic {
		d_step {
			k = 0;
			for (i : 0 .. N - 2) { k = k || req[i] };
			assert(!(ACK0 && req[N - 1] && (URGENT && token == N - 1 || !URGENT && !k)));
			for (i : 0 .. N - 1) { passed[i] = req[i] && (passed[i] || token == i); req[i] = 0 };
			token = (token + 1) % N
		};
		choose()
	}
	od
}
`

// programs times both families in SMV. SPIN and the listing go as far as they can.
func (b bench) programs() error {
	fmt.Println("| Model | States | SPIN, `exclusion` | Listed, `exclusion` | `auto`, all properties | Memory |\n|---|--:|--:|--:|--:|--:|")
	for _, family := range []struct {
		name, promela string
		sizes         []int
		listable      int
	}{{"philosophers", diners, []int{12, 16, 30, 100, 1000}, 16}, {"arbiter", cells, []int{5, 7, 32, 100, 300}, 7}} {
		for _, n := range family.sizes {
			if err := b.program(family.name, family.promela, n, n <= family.listable); err != nil {
				return fmt.Errorf("%s %d: %w", family.name, n, err)
			}
		}
	}
	fmt.Println()
	return nil
}

func (b bench) program(family, promela string, n int, listable bool) error {
	if err := b.each([]string{b.binary, "gen", family, strconv.Itoa(n), "-o", "m.smv"}); err != nil {
		return err
	}
	properties, err := os.ReadFile(filepath.Join(b.folder, "m.hsl"))
	if err != nil {
		return err
	}
	answers, err := reference.Answers(string(properties))
	if err != nil {
		return err
	}
	var want []int
	for _, a := range answers {
		want = append(want, a.Length)
	}
	check := func(want []int, more ...string) (timing, error) {
		t, err := b.time(b.binary, append([]string{"check", "--json", "m.smv", "-F", "m.hsl"}, more...)...)
		if got, _ := lengths(t.output); err == nil && t.finished && !slices.Equal(got, want) {
			err = fmt.Errorf("a wrong answer: %s", t.output)
		}
		return t, err
	}
	spin, listed := "", ""
	if listable {
		t, err := check(want[:1], "--only", "exclusion", "--engine", "explicit")
		megabytes, _ := b.peak(b.binary, "check", "-q", "m.smv", "-F", "m.hsl", "--only", "exclusion", "--engine", "explicit")
		if err = cmp.Or(err, b.buildVerifier(promela, n)); err != nil {
			return err
		}
		theirs, err := b.time("./pan", "-m3000000", "-w24")
		if err != nil || theirs.finished && !bytes.Contains(theirs.output, []byte("errors: 0")) {
			return fmt.Errorf("SPIN: %v\n%s", err, theirs.output)
		}
		spin = theirs.String()
		listed = fmt.Sprintf("%v, %.0f MB", t, megabytes)
	}
	var info struct{ States *big.Int }
	counted, err := b.time(b.binary, "info", "--json", "m.smv")
	if err = cmp.Or(err, json.Unmarshal(counted.output, &info)); err != nil {
		return err
	}
	all, err := check(want)
	if err != nil {
		return err
	}
	megabytes, err := b.peak(b.binary, "check", "-q", "m.smv", "-F", "m.hsl")
	fmt.Printf("| %s %d | %.2g | %s | %s | %v | %.0f MB |\n", family, n, new(big.Float).SetInt(info.States), spin, listed, all, megabytes)
	return err
}
