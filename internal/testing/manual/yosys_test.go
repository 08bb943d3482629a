package manual

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// design has two counters that are equal only if both step together.
const design = `module fifo(input clk, other, en, input [1:0] clocks, output reg [5:2] a = 0, output reg [3:0] b = 0);
  wire level = en, gated = clk & en;
  always @(posedge FIRST) a <= a + 1;
  SECOND
  always @* begin same: assert (a == b); five: cover (a == 5); end
endmodule
`

func TestTheScriptForYosysHeedsClocks(t *testing.T) {
	testtool.Need(t, "yosys")
	script := block.FindStringSubmatch(string(must(os.ReadFile(root + "/docs/circuits.md"))))[3]
	script = strings.Replace(script, "examples/fifo.v", "-sv fifo.v", 1)
	anyClocks := regexp.MustCompile(`(?m)^(select|splitnets) .*`).ReplaceAllString(strings.Replace(script, "async2sync", "clk2fflogic", 1), "")
	for _, c := range []struct{ first, second string }{
		{"clk", "always @(posedge clk) b <= b + 1;"},
		{"clk", "always @(posedge other) b <= b + 1;"},
		{"clk", "always @(negedge clk) b <= b + 1;"},
		{"clk", "always @(posedge gated) b <= b + 1;"},
		{"clk", "always @* if (en) b = a;"},
		{"clocks[0]", "always @(posedge clocks[1]) b <= b + 1;"},
	} {
		folder := t.TempDir()
		write(t, filepath.Join(folder, "fifo.v"), strings.NewReplacer("FIRST", c.first, "SECOND", c.second).Replace(design))
		convert := func(script string) error {
			write(t, filepath.Join(folder, "fifo.ys"), script)
			yosys := exec.Command("yosys", "-q", "fifo.ys")
			yosys.Dir = folder
			return yosys.Run()
		}
		want := emptiness.Holds
		if err := convert(script); (err == nil) != strings.Contains(c.second, "posedge clk") {
			t.Fatalf("%v: %v", c, err)
		} else if err != nil {
			want = emptiness.Violated
			if err := convert(anyClocks); err != nil {
				t.Fatalf("%v: %v", c, err)
			}
		}
		checker := must(emptiness.Load(t.Context(), filepath.Join(folder, "fifo.aig"), kripke.Options{}))
		own, _ := checker.Specs()
		cover := formula.Property{Formula: testtool.Formula(t, "last(five.covered & a[0])")}
		asserted, covered := must(checker.Check(t.Context(), own[0], emptiness.Options{})), must(checker.Search(t.Context(), cover, emptiness.Options{From: emptiness.FromInit}))
		if asserted.Verdict != want || covered.Verdict != emptiness.Nonempty {
			t.Errorf("%v: the assertion is %v, and the cover %v", c, asserted.Verdict, covered.Verdict)
		}
	}
}
