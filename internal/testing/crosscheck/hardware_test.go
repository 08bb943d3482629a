package crosscheck

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
)

func (p *problem) inward(s *sample.Source) formula.Property {
	for {
		written := "[G](" + s.Formula(1+s.IntN(2)) + " | len < 3)"
		n := (*ast.Node)(testtool.Formula(p, written))
		if n.Relations()&(ast.Past|ast.Future) == 0 && !n.Has(ast.HasBalance) {
			p.label += "\n" + written
			return formula.Property{Formula: (*formula.Formula)(n)}
		}
	}
}

// emit writes a file, and returns its path.
func (p *problem) emit(c *emptiness.Checker, property formula.Property, format emptiness.Format, name string) string {
	var b bytes.Buffer
	_, err := c.Emit(p.Context(), &b, property, emptiness.Output{Format: format}, emptiness.Options{})
	p.must(err)
	path := filepath.Join(p.TempDir(), name)
	p.must(os.WriteFile(path, b.Bytes(), 0o666))
	return path
}

func (p *problem) output(name string, args ...string) string {
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		p.failf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

func TestABCAgreesWithTheSATBackEnd(t *testing.T) {
	testtool.Need(t, "berkeley-abc")
	t.Parallel()
	for _, seed := range testtool.Seeds(40) {
		p, s, _ := programProblem(t, seed)
		program, property := s.Program(false), p.inward(s)
		c, err := emptiness.Read(t.Context(), strings.NewReader(program), "m.smv", kripke.Options{})
		p.must(err)
		a, err := c.Check(t.Context(), property, emptiness.Options{Backend: emptiness.SAT})
		p.must(err)
		script, want := "pdr", "Property proved"
		if a.Verdict == emptiness.Violated {
			script, want = "bmc3", fmt.Sprintf("asserted in frame %d.", len(a.Trace)-1)
		}
		// ABC wants latches that start at 0, and constraints folded into the bad state.
		got := p.output("berkeley-abc", "-q", "read "+p.emit(c, property, emptiness.AIGER, "m.aig")+"; logic; undc; strash; zero; fold; "+script)
		if !strings.Contains(got, want) {
			p.failf("ABC does not say %q, but\n%s\n%s", want, got, program)
		}
	}
}

func TestVerilogFailsWhenTheRunSoFarDoes(t *testing.T) {
	testtool.Need(t, "iverilog", "vvp", "yosys")
	t.Parallel()
	for _, seed := range testtool.Seeds(25) {
		p, s, _ := programProblem(t, seed)
		property := p.inward(s)
		// Without the outer [G], a run may fail and then recover.
		if seed%2 == 0 {
			property.Formula = (*formula.Formula)((*ast.Node)(property.Formula).Arg())
		}
		var ports, stimulus, want string
		for _, name := range []string{"p", "q", "r"} {
			for _, n := range (*ast.Node)(property.Formula).Names() {
				if n.Head().Text == name && !strings.Contains(ports, "."+name) {
					ports += fmt.Sprintf(", .%s(%[1]s)", name)
				}
			}
		}
		free, err := emptiness.Read(t.Context(), strings.NewReader("MODULE main VAR p : boolean; q : boolean; r : boolean;"), "m.smv", kripke.Options{})
		p.must(err)
		var run []string
		for range 8 {
			v := s.IntN(8)
			truth := []string{"FALSE", "TRUE"}
			run = append(run, fmt.Sprintf("p=%s, q=%s, r=%s", truth[v>>2], truth[v>>1&1], truth[v&1]))
			a, err := free.Evaluate(t.Context(), property, strings.Join(run, ";"), emptiness.Options{})
			p.must(err)
			stimulus += fmt.Sprintf("{p, q, r} = %d; #1 $write(\"%%b\", fail); clk = 1; #1 clk = 0;\n", v)
			want += map[bool]string{true: "0", false: "1"}[a.Verdict == emptiness.True]
		}
		monitor := p.emit(emptiness.NewChecker(nil), property, emptiness.Verilog, "monitor.v")
		p.must(os.WriteFile(monitor+".bench.v", fmt.Appendf(nil, "module bench; reg clk = 0, p, q, r; wire fail;\nmonitor m(.clk(clk), .fail(fail)%s);\ninitial begin\n%send endmodule\n", ports, stimulus), 0o666))
		warnings := p.output("iverilog", "-Wall", "-o", monitor+".vvp", monitor, monitor+".bench.v") + p.output("yosys", "-q", "-p", "read_verilog -formal "+monitor+"; prep")
		if got := p.output("vvp", monitor+".vvp"); got != want || warnings != "" {
			p.failf("on %q the monitor gives %s, not %s\n%s", run, got, want, warnings)
		}
	}
}
