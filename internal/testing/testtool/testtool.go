// Package testtool holds what the tests of several packages share.
package testtool

import (
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/kripke"
)

var (
	firstSeed = flag.Int("seed", 0, "the first seed of the property tests")
	effort    = flag.Float64("effort", 1, "how many times the usual number of random cases to try")
)

// Seeds returns the seeds of a property test that usually tries n cases.
func Seeds(n int) []int {
	if testing.Short() {
		n /= 5
	}
	seeds := make([]int, max(1, int(float64(n)**effort)))
	for i := range seeds {
		seeds[i] = *firstSeed + i
	}
	return seeds
}

// Need skips a test if a program is missing, or fails it if CI is true.
func Need(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "true" {
			t.Fatalf("%s is not installed", program)
		} else if err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
}

// Model reads a model that must be well formed.
func Model(t testing.TB, source string) *kripke.Model {
	t.Helper()
	m, err := kripke.Read(strings.NewReader(source), "model", kripke.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return m
}

// Formula parses a formula that must be well formed.
func Formula(t testing.TB, source string) *formula.Formula {
	t.Helper()
	f, err := formula.Parse(source)
	if err != nil {
		t.Fatal(err)
	}
	return f
}
