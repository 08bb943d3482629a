package routes

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// An exported formula is a file for another tool.
type exported struct {
	question
	path, text string
}

// exportAll writes a file for each formula that is not refused. The model is nil or a tiny one.
func exportAll(t *testing.T, format emptiness.Format, m *tinyModel, all []sample) (files []exported) {
	checker, folder := emptiness.NewChecker(nil), t.TempDir()
	asked := question{route: string(format)}
	if m != nil {
		asked.model, asked.hasDeadEnd = *m, strings.Contains(m.text, stopping) || m.fault == inSteps
		checker = abort.Must(emptiness.Read(t.Context(), strings.NewReader(m.text), m.file, kripke.Options{Deadlocks: kripke.Deadlocks(m.deadlocks)}))
	}
	for i, s := range all {
		var b strings.Builder
		property := s.property()
		asked.sample, property.Name = s, fmt.Sprint("f", i)
		emitted, err := checker.Emit(t.Context(), &b, property, emptiness.Output{Format: format}, emptiness.Options{})
		if err != nil {
			asked.requireRefusal(t, err)
			continue
		}
		if strings.Contains(fmt.Sprint(emitted.Notes), "changes(n) takes n for a proposition") {
			continue
		}
		files = append(files, exported{asked, filepath.Join(folder, property.Name+"."+string(format)), b.String()})
		abort.On(os.WriteFile(files[len(files)-1].path, []byte(b.String()), 0o666))
	}
	return files
}

func output(t *testing.T, folder, name string, args ...string) string {
	t.Helper()
	command := exec.Command(name, args...)
	command.Dir = folder
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

// A table is an automaton over guards, as it is read back.
type table struct {
	nfa.NFA
	guards []string
}

func (a *table) state(name string) nfa.State {
	q := abort.Must(strconv.Atoi(name))
	for len(a.Edges) <= q {
		a.Edges, a.Accepting = append(a.Edges, nil), append(a.Accepting, false)
	}
	return nfa.State(q)
}

// readTable takes lines such as "0\t1\tp & q" for the edges, and such as "1" for the accepting states.
func readTable(lines string) *table {
	a := new(table)
	a.Initial = []nfa.State{a.state("0")}
	for line := range strings.Lines(lines) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		from := a.state(fields[0])
		if len(fields) == 1 {
			a.Accepting[from] = true
			continue
		}
		to := a.state(fields[1])
		a.Edges[from] = append(a.Edges[from], nfa.Edge{Letter: nfa.Letter(len(a.guards)), To: to})
		a.guards = append(a.guards, fields[2])
	}
	return a
}

// automatonFormats has, for each format of automata, the programs that read it and the way to the lines of readTable.
var automatonFormats = []struct {
	format   emptiness.Format
	programs []string
	lines    func(*testing.T, exported) string
}{
	{emptiness.JSON, nil, func(_ *testing.T, file exported) (lines string) {
		var a struct {
			Accepting   []int
			Transitions [][3]json.RawMessage
		}
		abort.On(json.Unmarshal([]byte(file.text), &a))
		for _, e := range a.Transitions {
			lines += fmt.Sprintf("%s\t%s\t%s\n", e[0], e[2], abort.Must(strconv.Unquote(string(e[1]))))
		}
		for _, q := range a.Accepting {
			lines += fmt.Sprintln(q)
		}
		return lines
	}},
	{emptiness.Mata, nil, func(_ *testing.T, file exported) (lines string) {
		for _, e := range regexp.MustCompile(`(?m)^q(\d+) "?(.*?)"? q(\d+)$`).FindAllStringSubmatch(file.text, -1) {
			guard := abort.Must(strconv.Unquote(`"` + e[2] + `"`))
			lines += e[1] + "\t" + e[3] + "\t" + guard + "\n"
		}
		for _, q := range strings.Fields(regexp.MustCompile(`%Final.*`).FindString(file.text))[1:] {
			lines += q[1:] + "\n"
		}
		return lines
	}},
	{emptiness.HOA, nil, func(_ *testing.T, file exported) (lines string) {
		names := regexp.MustCompile(`"(?:[^"\\]|\\.)*"`).FindAllString(regexp.MustCompile(`(?m)^AP: .*`).FindString(file.text), -1)
		spell := func(token string) string {
			if number, err := strconv.Atoi(token); err == nil {
				return "(" + abort.Must(strconv.Unquote(names[number])) + ")"
			}
			return strconv.FormatBool(token == "t")
		}
		state := ""
		for _, m := range regexp.MustCompile(`(?m)^State: (\d+)( \{0\})?$|^\[([\d tf!&|()]+)\] (\d+)$`).FindAllStringSubmatch(file.text, -1) {
			state = cmp.Or(m[1], state)
			if m[2] != "" {
				lines += state + "\n"
			} else if m[3] != "" {
				lines += state + "\t" + m[4] + "\t" + regexp.MustCompile(`\w+`).ReplaceAllStringFunc(m[3], spell) + "\n"
			}
		}
		return lines
	}},
	{emptiness.DOT, []string{"gvpr"}, func(t *testing.T, file exported) string {
		const script = `N[shape == "doublecircle"]{print(label)} E[tail.shape != "point"]{print(tail.label, "\t", head.label, "\t", label)}`
		return strings.ReplaceAll(html.UnescapeString(output(t, "", "gvpr", script, file.path)), `\n`, " ")
	}},
	{emptiness.ATT, []string{"sh", "fstcompile", "fstprint"}, func(t *testing.T, file exported) string {
		var symbols bytes.Buffer
		abort.Must(emptiness.NewChecker(nil).Emit(t.Context(), io.Discard, file.property(), emptiness.Output{Format: emptiness.ATT, Symbols: &symbols}, emptiness.Options{}))
		abort.On(os.WriteFile(file.path+".names", symbols.Bytes(), 0o666))
		const script = `fstcompile --acceptor --keep_state_numbering "$0" | fstprint --acceptor --isymbols="$0.names"`
		return strings.ReplaceAll(output(t, "", "sh", "-c", script, file.path), `\x20`, " ")
	}},
}

func TestAutomata(t *testing.T) {
	for turn, f := range automatonFormats {
		t.Run(string(f.format), func(t *testing.T) {
			testtool.Need(t, f.programs...)
			t.Parallel()
			o := newRunOracle()
			for _, file := range exportAll(t, f.format, nil, samples(1, turn)) {
				a := readTable(f.lines(t, file))
				reads := func(l nfa.Letter, at int) bool {
					return reference.Satisfies(o.Model, testtool.Node(a.guards[l]), o.path[at])
				}
				got := digits(len(theRun), func(to int) bool { return accepts(&a.NFA, to+1, reads) })
				if want := o.onPrefixes(file.sample); got != want {
					t.Errorf("%v: %s, and not %s", file.question, got, want)
				}
			}
		})
	}
}

func TestVerilogInIcarus(t *testing.T) {
	testtool.Need(t, "iverilog", "vvp")
	t.Parallel()
	files, folder := exportAll(t, emptiness.Verilog, nil, samples(1, 0)), t.TempDir()
	var b strings.Builder
	fmt.Fprintf(&b, "module bench; reg clk = 0, p, q, i; reg [31:0] n, k; wire [0:%d] fails;\n", len(files)-1)
	args := []string{"-Wall", "-o", "bench.vvp", "bench.v"}
	for i, file := range files {
		fmt.Fprintf(&b, "%s m%d(.fail(fails[%[2]d])", strings.TrimSuffix(filepath.Base(file.path), ".verilog"), i)
		for _, port := range regexp.MustCompile(`input wire .*?(\w+),`).FindAllStringSubmatch(file.text, -1) {
			fmt.Fprintf(&b, ", .%s(%[1]s)", port[1])
		}
		b.WriteString(");\n")
		args = append(args, file.path)
	}
	b.WriteString("initial begin\n")
	for _, r := range theRun {
		values := digits(3, func(i int) bool { return []bool{r.p, r.q, r.i}[i] })
		fmt.Fprintf(&b, "{p, q, i} = 3'b%s; n = %d; k = %d; #1 $display(\"%%b\", fails); clk = 1; #1 clk = 0;\n", values, r.n, r.k)
	}
	abort.On(os.WriteFile(filepath.Join(folder, "bench.v"), []byte(b.String()+"end endmodule\n"), 0o666))
	if warnings := output(t, folder, "iverilog", args...); warnings != "" {
		t.Error(warnings)
	}
	o, cycles := newRunOracle(), strings.Fields(output(t, folder, "vvp", "bench.vvp"))
	for i, file := range files {
		if got, want := digits(len(theRun), func(at int) bool { return cycles[at][i] == '0' }), o.monitored(file.sample); got != want {
			t.Errorf("%v: %s, and not %s", file.question, got, want)
		}
	}
}

// SPIN plays the run, and then its last state for ever. A claim ends one step after the first prefix that fails.
func TestNeverClaimsInSPIN(t *testing.T) {
	testtool.Need(t, "spin", "cc")
	t.Parallel()
	files, folder := exportAll(t, emptiness.Never, nil, samples(1, 0)), t.TempDir()
	assignments := func(r row) string {
		return fmt.Sprintf("p = %v; q = %v; i = %v; n = %d; k = %d", r.p, r.q, r.i, r.n, r.k)
	}
	program := "byte " + strings.ReplaceAll(assignments(theRun[0]), ";", ",") + ";\nactive proctype run_() {\n"
	for _, r := range theRun[1:] {
		program += "d_step { " + assignments(r) + " }\n"
	}
	program += "}\n"
	// SPIN takes only so many claims at once.
	for part := range slices.Chunk(files, 200) {
		claims := ""
		for i, file := range part {
			claims += strings.Replace(file.text, "never {", fmt.Sprintf("never c%d {", i), 1)
		}
		abort.On(os.WriteFile(filepath.Join(folder, "m.pml"), []byte(program+claims), 0o666))
		output(t, folder, "spin", "-a", "m.pml")
		output(t, folder, "cc", "-w", "-DNOREDUCE", "-o", "pan", "pan.c")
		o := newRunOracle()
		for i, file := range part {
			got := -1
			if ended := regexp.MustCompile(`claim reached \(at depth (\d+)`).FindStringSubmatch(output(t, folder, "./pan", "-w10", "-N", fmt.Sprint("c", i))); ended != nil {
				got = abort.Must(strconv.Atoi(ended[1]))/2 - 1
			}
			if want := strings.Index(o.monitored(file.sample), "0"); got != want && (want >= 0 || got < len(theRun)) {
				t.Errorf("%v: the claim ends at %d, and not at %d", file.question, got, want)
			}
		}
	}
}

// firstFailures gives, for each circuit, the number of frames after which ABC first reaches its bad state, or 0.
func firstFailures(t *testing.T, files []exported) (frames []int) {
	script := ""
	for _, file := range files {
		script += fmt.Sprintf("read_aiger %s; logic; undc; strash; zero; fold; bmc3 -F %d; echo NEXT\n", file.path, longest)
	}
	folder := t.TempDir()
	abort.On(os.WriteFile(filepath.Join(folder, "script"), []byte(script), 0o666))
	for _, report := range strings.Split(output(t, folder, "berkeley-abc", "-f", "script"), "NEXT")[:len(files)] {
		frames = append(frames, 0)
		if asserted := regexp.MustCompile(`asserted in frame (\d+)`).FindStringSubmatch(report); asserted != nil {
			frames[len(frames)-1] = abort.Must(strconv.Atoi(asserted[1])) + 1
		}
	}
	return frames
}

// The binary form goes to ABC. That reads no text, so the other form is read back as a model.
func TestCircuitsInABC(t *testing.T) {
	testtool.Need(t, "berkeley-abc")
	t.Parallel()
	for turn, m := range tinyModels {
		o, all := newOracle(m, engine.StateBased, ast.NoSpec), samples(3, turn)
		onPaths := newOracle(m, engine.Linear, ast.NoSpec)
		require := func(file exported, frames int) {
			if file.isLTL() && !m.isFaulty(file.sample) { // The reference knows whether a path fails, and not when that shows.
				if (frames > 0) != (onPaths.shortest(file.sample, false, true) > 0) {
					t.Errorf("%v: the bad state comes after %d frames", file.question, frames)
				}
			} else if m.isFaulty(file.sample) && frames == 0 || !m.isFaulty(file.sample) && frames != o.shortest(file.sample, false, true) {
				t.Errorf("%v: the bad state comes after %d frames", file.question, frames)
			}
		}
		files := exportAll(t, emptiness.AIGER, &m, all)
		for i, frames := range firstFailures(t, files) {
			require(files[i], frames)
		}
		for _, file := range exportAll(t, emptiness.AIGERText, &m, all) {
			checker := abort.Must(emptiness.Load(t.Context(), file.path, kripke.Options{}))
			own, _ := checker.Specs()
			if a := abort.Must(checker.Check(t.Context(), own[0], emptiness.Options{})); len(a.Trace) <= longest {
				require(file, len(a.Trace))
			}
		}
	}
}

func TestVerilogInVerilator(t *testing.T) {
	testtool.Need(t, "verilator")
	t.Parallel()
	all := samples(4, 0)
	for _, text := range []string{"all(process -> mailbox)", "all(semaphore | list)", "all(n[3] | k[7:4] = 2)", "all(n >= 0)", "all(pc = idle)"} {
		all = append(all, sample{text, testtool.Node(text)})
	}
	args := []string{"--lint-only", "-Wall", "-Wno-MULTITOP"}
	for _, file := range exportAll(t, emptiness.Verilog, nil, all) {
		args = append(args, file.path)
	}
	if warnings := output(t, t.TempDir(), "verilator", args...); strings.Contains(warnings, "%") {
		t.Error(warnings)
	}
}

// All inputs are unknown in the first cycle, and the second has the reset.
func TestAResetClearsWhatIsUnknown(t *testing.T) {
	testtool.Need(t, "iverilog", "vvp")
	const bench = `module bench; reg clk = 0, rst, p; reg [31:0] n; wire fail;
		monitor m(.clk(clk), .rst(rst), .p(p), .n(n), .fail(fail));
		task tick; begin #1 $write("%b", fail); clk = 1; #1 clk = 0; end endtask
		initial begin tick; rst = 1; tick; rst = 0; p = 1; n = 5; tick; tick; n = 6; tick; end endmodule`
	var b bytes.Buffer
	property := formula.Property{Formula: testtool.Formula(t, "[G](p -> changes(n) = 0)")}
	abort.Must(emptiness.NewChecker(nil).Emit(t.Context(), &b, property, emptiness.Output{Format: emptiness.Verilog, Reset: "rst"}, emptiness.Options{}))
	folder := t.TempDir()
	abort.On(os.WriteFile(filepath.Join(folder, "all.v"), []byte(b.String()+bench), 0o666))
	output(t, folder, "iverilog", "-o", "all.vvp", "all.v")
	if got := output(t, folder, "vvp", "all.vvp"); got[1:] != "0001" {
		t.Errorf("the output is %s", got)
	}
}
