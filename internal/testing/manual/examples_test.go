package manual

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

var update = flag.Bool("update", false, "rewrite the expected results")

const root = "../../.."

var (
	// A block is a session ("console"), or a file to write ("text NAME").
	block   = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```$")
	command = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n((?:[^$\n].*\n|\n)*)`)
	timing  = regexp.MustCompile(`"seconds":[0-9.e-]+| +\d+\.\d{3}\b`)
	outside = regexp.MustCompile(`(?m)(?:^|\| )(dot|z3|parallel|fstcompile|fstequivalent|yosys|iverilog|berkeley-abc)\b`)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func run(t *testing.T, folder string, env []string, name string, args ...string) string {
	t.Helper()
	c := exec.Command(name, args...)
	c.Dir, c.Env = folder, append(os.Environ(), env...)
	out, err := c.CombinedOutput()
	if err != nil && name != "sh" { // a verdict may be an exit code
		t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func write(t *testing.T, path, content string) {
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestExamples(t *testing.T) {
	testtool.Need(t, "sh")
	bin := t.TempDir()
	run(t, root, nil, "go", "build", "-buildvcs=false", "-o", bin, "./cmd/...")
	env := []string{"PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH"), "PARALLEL_HOME=" + t.TempDir(), "LC_ALL=C", "GOFLAGS=-buildvcs=false"}
	for _, page := range append(must(filepath.Glob(root+"/docs/*.md")), root+"/README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			folder := t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS(root+"/examples")); err != nil {
				t.Fatal(err)
			}
			source := string(must(os.ReadFile(page)))
			if strings.Contains(source, "$ yosys") {
				testtool.Need(t, "yosys") // The later examples read what it writes.
			}
			updated := block.ReplaceAllStringFunc(source, func(text string) string {
				switch parts := block.FindStringSubmatch(text); {
				case parts[2] != "":
					write(t, filepath.Join(folder, parts[2]), parts[3])
				case parts[1] == "console":
					return "```console\n" + command.ReplaceAllStringFunc(parts[3], func(step string) string { return replay(t, folder, env, step) }) + "```"
				}
				return text
			})
			if *update {
				write(t, page, updated)
			}
		})
	}
}

// replay runs one command, and returns it with its present output.
func replay(t *testing.T, folder string, env []string, step string) string {
	parts := command.FindStringSubmatch(step)
	line, want := parts[1], parts[2]
	t.Run("", func(t *testing.T) {
		for _, program := range outside.FindAllStringSubmatch(line, -1) {
			testtool.Need(t, program[1])
		}
		if strings.HasPrefix(line, "go run ./") {
			folder = root
		}
		if got := run(t, folder, env, "sh", "-c", line); timing.ReplaceAllString(got, "") != timing.ReplaceAllString(want, "") {
			if step = "$ " + line + "\n" + got; !*update {
				t.Errorf("got\n%swant\n%s", step, want)
			}
		}
	})
	return step
}

// The program of docs/library.md is built as a module of its own.
func TestLibraryFromAnotherModule(t *testing.T) {
	testtool.Need(t, "sh")
	folder, here := t.TempDir(), must(filepath.Abs(root))
	blocks := block.FindAllStringSubmatch(string(must(os.ReadFile(root+"/docs/library.md"))), -1)
	write(t, filepath.Join(folder, "main.go"), blocks[0][3])
	write(t, filepath.Join(folder, "go.sum"), string(must(os.ReadFile(root+"/go.sum"))))
	write(t, filepath.Join(folder, "go.mod"), strings.Replace(string(must(os.ReadFile(root+"/go.mod"))), module, "example", 1)+
		fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, here))
	out := run(t, folder, nil, "go", "run", "-buildvcs=false", ".", filepath.Join(here, "examples", "link.kripke"))
	if !strings.HasPrefix(out, blocks[1][3]) || !strings.Contains(out, `label="lost {busy, loss}"`) {
		t.Errorf("got\n%s", out)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range append(must(filepath.Glob(root+"/docs/*.md")), root+"/README.md") {
		for _, link := range regexp.MustCompile(`\]\(([\w/.]+\.(?:md|svg|txt))(?:#[\w-]+)?\)`).FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}

func TestTheExamplesInTheHelpOfTimelinesRun(t *testing.T) {
	testtool.Need(t, "sh")
	folder := t.TempDir()
	run(t, root, nil, "go", "build", "-buildvcs=false", "-o", folder, "./cmd/timelines")
	write(t, filepath.Join(folder, "camera.tl"), string(must(os.ReadFile(root+"/examples/camera.tl"))))
	env := []string{"PATH=" + folder + string(os.PathListSeparator) + os.Getenv("PATH")}
	for _, name := range []string{"plan", "check", "validate"} {
		example := regexp.MustCompile(`timelines \w+ camera\.tl.*`).FindString(run(t, folder, env, "sh", "-c", "timelines "+name+" --help"))
		if out := run(t, folder, env, "sh", "-c", example+" && echo fine"); !strings.HasSuffix(out, "fine\n") {
			t.Errorf("%s: %s", example, out)
		}
	}
}
