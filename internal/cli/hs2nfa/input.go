package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/cli"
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

// nameOf returns what messages call a file.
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

// namesModel reports whether the extension of a file says that it is a model. JSON may be a log too.
func namesModel(path string) bool {
	format := cli.Extension(strings.TrimSuffix(path, ".gz"))
	return format != "json" && slices.Contains(modelFormats, format)
}

// sniff looks at the start of a file, once.
func (a *app) sniff(path string) sniffed {
	s, isKnown := a.sniffed[path]
	if isKnown || namesModel(path) {
		return s
	}
	f := os.Stdin
	if path != "-" {
		var err error
		f, err = os.Open(path)
		if err != nil {
			return s // The reading reports it.
		}
	}
	s.isLog, s.whole = logs.Detect(f, nameOf(path))
	if s.whole == io.Reader(f) && path != "-" {
		s.whole = nil
		f.Close()
	}
	a.sniffed[path] = s
	return s
}

// load reads a model, and applies --assume.
func (a *app) load(ctx context.Context, path string) (*emptiness.Checker, error) {
	c, err := a.read(ctx, path)
	if err != nil {
		return c, err
	}
	for _, assumption := range a.assumptions {
		c, err = c.Assume(assumption)
		if err != nil {
			return c, errors.New("--assume, on " + nameOf(path) + ": " + cli.Text(err))
		}
	}
	return c, nil
}

func (a *app) read(ctx context.Context, path string) (*emptiness.Checker, error) {
	if in := a.sniffed[path]; in.whole != nil {
		return emptiness.Read(ctx, in.whole, nameOf(path), a.reading)
	}
	if path == "-" {
		return emptiness.Read(ctx, os.Stdin, cli.StdinName, a.reading)
	}
	return emptiness.Load(ctx, path, a.reading)
}
