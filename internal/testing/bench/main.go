// Bench times hs2nfa beside MONA, SPIN, ABC and z3, on problems from the corpus, and
// prints the tables of docs/performance.md. It stops at a wrong answer.
//
// Usage:
//
//	bench [-seed N] BINARY [formulas|words|models|programs|logs|circuits|timelines]
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const (
	patience = 20 * time.Second
	// A command is run this often, unless it has taken a second in all.
	runs = 15
)

// A bench holds the binary under test and a scratch folder.
type bench struct {
	binary, folder string
}

func main() {
	log.SetFlags(0)
	seed := flag.Int("seed", 0, "the first seed of the irregular formulas")
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: bench [-seed N] BINARY [formulas|words|models|programs|logs|circuits|timelines]")
	}
	if err := run(flag.Arg(0), flag.Arg(1), *seed); err != nil {
		log.Fatal("bench: ", err)
	}
}

// run prints the tables of one part, or of all if that is empty.
func run(binary, part string, seed int) error {
	binary, err := filepath.Abs(binary)
	if err != nil {
		return err
	}
	for _, table := range []struct {
		name  string
		print func(bench) error
	}{
		{"formulas", func(b bench) error { return b.formulas(seed) }},
		{"words", bench.words},
		{"models", bench.models},
		{"programs", bench.programs},
		{"logs", bench.logs},
		{"circuits", bench.circuits},
		{"timelines", bench.timelines},
	} {
		if part != "" && part != table.name {
			continue
		}
		if err := inNewFolder(binary, table.print); err != nil {
			return err
		}
	}
	return nil
}

// inNewFolder gives a part a scratch folder of its own, since the parts use the same names for their files.
func inNewFolder(binary string, work func(bench) error) error {
	folder, err := os.MkdirTemp("", "hs2nfa-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	return work(bench{binary: binary, folder: folder})
}

// A timing is the best of several runs of a command.
type timing struct {
	wall     time.Duration
	output   []byte
	finished bool
}

func (t timing) String() string {
	if !t.finished {
		return fmt.Sprintf("over %v", patience)
	}
	return fmt.Sprintf("%.3f s", t.wall.Seconds())
}

func (t timing) over(other timing) float64 { return t.wall.Seconds() / other.wall.Seconds() }

func (b bench) time(name string, args ...string) (timing, error) {
	best := timing{wall: patience}
	for i, began := 0, time.Now(); i < runs && (i < 3 && best.wall < patience/4 || i == 0 || time.Since(began) < time.Second); i++ {
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		command := exec.CommandContext(ctx, name, args...)
		command.Dir = b.folder
		started := time.Now()
		output, err := command.Output()
		wall := time.Since(started)
		cancel()
		if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
			return best, err
		}
		if wall < best.wall {
			best = timing{wall, output, true}
		}
	}
	return best, nil
}

// peak returns the most megabytes that a command holds. GNU time measures it: a
// child of this process would inherit its parent's peak.
func (b bench) peak(name string, args ...string) (float64, error) {
	command := exec.Command("time", append([]string{"-q", "-f", "%M", "-o", "peak", name}, args...)...)
	command.Dir = b.folder
	if err := command.Run(); command.ProcessState == nil {
		return 0, err
	}
	data, err := os.ReadFile(filepath.Join(b.folder, "peak"))
	if err != nil {
		return 0, err
	}
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(string(data)), 64)
	return kilobytes / 1024, err
}

func (b bench) write(name, content string) error {
	return os.WriteFile(filepath.Join(b.folder, name), []byte(content), 0o666)
}

// lengths reads the length of each counterexample, or 0 for holds.
func lengths(output []byte) (list []int, err error) {
	for line := range bytes.Lines(output) {
		var answer struct {
			Verdict string
			Trace   []string
		}
		if err := json.Unmarshal(line, &answer); err != nil || answer.Verdict == "unknown" {
			return nil, fmt.Errorf("no verdict in %s", line)
		}
		list = append(list, len(answer.Trace))
	}
	return list, nil
}
