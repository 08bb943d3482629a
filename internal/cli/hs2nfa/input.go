package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/logs"
)

// protectInputs refuses flags that would write over a model or a property file.
func (a *app) protectInputs(models []string) error {
	inputs := slices.Concat(models, a.files)
	for _, path := range models { // PRISM's files beside the one that is named
		base := strings.TrimSuffix(path, ".gz")
		base = strings.TrimSuffix(base, filepath.Ext(base))
		inputs = append(inputs, base+".lab", base+".sta", base+".lab.gz", base+".sta.gz")
	}
	if a.symbols != "" && a.symbols != "-" && filepath.Clean(a.symbols) == filepath.Clean(a.output) {
		return errors.New("-o and --symbols name the same file")
	}
	err := cmp.Or(cli.ProtectInputs("-o", a.output, inputs), cli.ProtectInputs("--symbols", a.symbols, inputs))
	if a.dump != "" {
		for _, path := range dumpFiles(a.dump) {
			err = cmp.Or(err, cli.ProtectInputs("--dump", path, inputs))
		}
	}
	return err
}

func nameOf(path string) string {
	if path == "-" {
		return cli.StdinName
	}
	return path
}

// A sniffed file has been looked at. Unless it can be opened again, whole has all its text.
type sniffed struct {
	isLog bool
	whole io.Reader
}

// areLogs reports whether the operands are logs, by the flags or else by the first operand.
func (a *app) areLogs(paths []string) bool {
	switch {
	case len(paths) == 0:
		return false
	case a.format != "":
		return slices.Contains(logFormats, a.format)
	case slices.ContainsFunc(strings.Fields(logFlags), a.flags.Changed):
		return true
	}
	return a.sniff(paths[0]).isLog
}

func (a *app) sniff(path string) sniffed {
	s, isKnown := a.sniffed[path]
	if isKnown ||
		slices.Contains([]string{"kripke", "smv", "aut", "tra", "drn", "hoa", "dot", "aiger"}, cli.Extension(strings.TrimSuffix(path, ".gz"))) {
		return s
	}
	f, err := os.Stdin, error(nil)
	if path != "-" {
		f, err = os.Open(path)
	}
	if err != nil {
		return s // The reading reports it.
	}
	s.isLog, s.whole = logs.Detect(f, nameOf(path))
	if s.whole == io.Reader(f) && path != "-" {
		s.whole = nil
		f.Close()
	}
	a.sniffed[path] = s
	return s
}

func (a *app) load(ctx context.Context, path string) (*emptiness.Checker, error) {
	c, err := a.read(ctx, path)
	for i := 0; err == nil && i < len(a.assumptions); i++ {
		c, err = c.Assume(a.assumptions[i])
		if err != nil {
			err = errors.New("--assume, on " + nameOf(path) + ": " + cli.Text(err))
		}
	}
	return c, err
}

func (a *app) read(ctx context.Context, path string) (*emptiness.Checker, error) {
	if in := a.sniffed[path]; in.whole != nil {
		return emptiness.Read(ctx, in.whole, nameOf(path), a.reading)
	} else if path == "-" {
		return emptiness.Read(ctx, os.Stdin, cli.StdinName, a.reading)
	}
	return emptiness.Load(ctx, path, a.reading)
}

// noteLines returns the lines of standard error for some notes of the library.
func (a *app) noteLines(notes []fmt.Stringer) (lines []string) {
	for i := 0; i < len(notes) && !a.quiet; i++ {
		lines = append(lines, a.console.Note(cli.NoteText(notes[i])))
	}
	return lines
}

func (a *app) note(notes ...string) {
	for _, note := range notes {
		if !a.quiet {
			a.console.Log(a.console.Note(note))
		}
	}
}

// A sharedModel is loaded by the first job that needs it, and dropped after
// the last.
type sharedModel struct {
	path string

	mu       sync.Mutex
	users    int
	loads    int
	checker  *emptiness.Checker
	err      error // of the reading
	firstErr error
	reported bool
	warnings []fmt.Stringer
	shown    int // of the warnings
}

func (s *sharedModel) get(ctx context.Context, a *app, alone bool) (*emptiness.Checker, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A model that did not fit beside other work gets one more try in all, and not one for each job.
	if s.loads == 0 || s.loads == 1 && alone && s.path != "-" && budget.Exhausted(s.err, budget.Memory) {
		s.loads++
		s.err = abort.Guard(func() (err error) {
			s.checker, err = a.load(ctx, s.path)
			return err
		})
		s.firstErr = cmp.Or(s.firstErr, s.err)
	}
	return s.checker, s.err
}

func (s *sharedModel) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.warnings = s.checker.Warnings()
	s.users--
	if s.users == 0 {
		s.checker = nil
	}
}

// announce prints, once, what was wrong or odd about the model.
func (s *sharedModel) announce(a *app) cli.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	a.console.Log(strings.Join(a.noteLines(s.warnings[s.shown:]), ""))
	s.shown = len(s.warnings)
	if s.err == nil || batch.IsUnknown(s.err) {
		return cli.Good
	}
	if !s.reported {
		a.console.Fail(s.err)
		s.reported = true
	}
	return cli.Failed
}
