package crosscheck

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func (p *problem) runIn(folder, name string, args ...string) string {
	command := exec.Command(name, args...)
	command.Dir = folder
	out, err := command.CombinedOutput()
	if err != nil {
		p.failf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

func TestNeverClaimsAgainstSPIN(t *testing.T) {
	testtool.Need(t, "spin", "cc")
	t.Parallel()
	for _, seed := range testtool.Seeds(3) {
		s, folder := sample.New(seed), t.TempDir()
		s.Relations = sample.Every &^ ast.Outward
		p := newProblem(t, seed, regexp.MustCompile("init .*").ReplaceAllString(s.Model(4+s.IntN(3), sample.Total), "init s0"), "true", compile.StateBased)
		var formulas []string
		program := p.promela()
		for i := range 40 {
			formulas = append(formulas, s.Pick("", "len > 3 -> ", "len > 2 & last(p) -> ")+s.Formula(1+i%3))
			var claim strings.Builder
			_, err := emptiness.NewChecker(nil).Emit(t.Context(), &claim, formula.Property{Formula: testtool.Formula(t, formulas[i])}, emptiness.Output{Format: emptiness.Never}, emptiness.Options{})
			p.must(err)
			program += strings.Replace(claim.String(), "never {", fmt.Sprintf("never c%d {", i), 1)
		}
		p.must(os.WriteFile(filepath.Join(folder, "m.pml"), []byte(program), 0o666))
		p.runIn(folder, "spin", "-a", "m.pml")
		p.runIn(folder, "cc", "-w", "-DNOREDUCE", "-o", "pan", "pan.c")
		for i, source := range formulas {
			errors := min(1, p.shortest(p.flat, source, compile.Options{}))
			if out := p.runIn(folder, "./pan", "-w10", "-N", fmt.Sprint("c", i)); !strings.Contains(out, fmt.Sprint("errors: ", errors)) {
				p.failf("%s: we find %d errors, and SPIN\n%s", source, errors, out)
			}
		}
	}
}
