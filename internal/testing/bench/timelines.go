package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
)

// timelines times the timelines command, which lies beside the binary, on
// variables whose periods first line up at their product.
func (b bench) timelines() error {
	fmt.Println("\n| Variables | Horizon | Time |\n|--:|--:|--:|")
	periods := []int{1, 2, 3, 5, 7, 11}
	for n := 4; n <= len(periods); n++ {
		var domain strings.Builder
		var binders, atoms []string
		horizon := 1
		for i, period := range periods[:n] {
			fmt.Fprintf(&domain, "var x%d { v [%d, %[2]d] -> v; }\n", i, period)
			if binders, horizon = append(binders, fmt.Sprintf("t%d(x%[1]d = v)", i)), horizon*period; i > 0 {
				atoms = append(atoms, fmt.Sprintf("t%d.end - t%d.end in [0, 0]", i, i-1))
			}
		}
		fmt.Fprintf(&domain, "rule aligned: exists %s where %s;\n", strings.Join(binders, ", "), strings.Join(atoms, " and "))
		if err := b.write("primes.tl", domain.String()); err != nil {
			return err
		}
		t, err := b.time(filepath.Join(filepath.Dir(b.binary), "timelines"), "plan", "--json", "primes.tl")
		if err != nil || !bytes.Contains(t.output, fmt.Appendf(nil, `"end":"%d"}]`, horizon)) {
			return fmt.Errorf("%d periods: %v\n%.200s", n, err, t.output)
		}
		fmt.Printf("| %d | %d | %v |\n", n, horizon, t)
	}
	return nil
}
