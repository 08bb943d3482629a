package hs2nfa

import (
	"cmp"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/output/dump"
	"github.com/hs2nfa/hs2nfa/internal/query"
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
		for _, path := range dump.Files(a.dump) {
			err = cmp.Or(err, cli.ProtectInputs("--dump", path, inputs))
		}
	}
	return err
}

func (a *app) load(path string) (*query.Subject, error) {
	read := func() (*model.Model, error) { return format.Load(path, a.reading) }
	if path == "-" {
		read = func() (*model.Model, error) { return format.Read(os.Stdin, cli.StdinName, a.reading) }
	}
	m, err := read()
	if err != nil {
		return nil, err
	}
	return query.New(m, a.engine, a.reading.Deadlocks), nil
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
	model    *query.Subject
	err      error // of the reading
	firstErr error
	fault    error // in the reachable states
	reported bool
	warnings []string
}

func (s *sharedModel) get(a *app, alone bool) (*query.Subject, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A model that did not fit beside other work gets one more try, not one a job.
	if s.loads == 0 || s.loads == 1 && alone && s.path != "-" && budget.Exhausted(s.err, budget.Memory) {
		s.loads++
		s.err = abort.Guard(func() (err error) {
			s.model, err = a.load(s.path)
			return err
		})
		s.firstErr = cmp.Or(s.firstErr, s.err)
	}
	return s.model, s.err
}

func (s *sharedModel) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.model != nil {
		s.warnings, s.fault = append(s.warnings, s.model.TakeWarnings()...), s.model.Fault()
	}
	if s.users--; s.users == 0 {
		s.model = nil
	}
}

// announce prints, once, what was wrong or odd about the model.
func (s *sharedModel) announce(a *app) cli.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	a.note(s.warnings...)
	err := cmp.Or(s.err, s.fault)
	if s.warnings = nil; err == nil || batch.IsUnknown(err) {
		return cli.Good
	}
	if !s.reported {
		a.console.Fail(err)
		s.reported = true
	}
	return cli.Failed
}

// parseTrace reads the names in the value of --trace. Those of a program's states
// have commas and spaces, and stand between semicolons.
func parseTrace(m *model.Model, source string) (names []string, _ error) {
	if json.Unmarshal([]byte(source), &names) != nil {
		if names = nil; m.Program() != nil {
			return strings.Split(strings.TrimSuffix(strings.TrimSpace(source), ";"), ";"), nil
		}
		for rest := strings.TrimFunc(source, text.IsSpace); rest != ""; rest = strings.TrimLeftFunc(rest, text.IsSpace) {
			word := rest
			if end := strings.IndexFunc(rest, text.IsSpace); end >= 0 {
				word = rest[:end]
			}
			size := len(word)
			if first, _ := utf8.DecodeRuneInString(rest); text.IsQuote(first) {
				if word, size = text.Unquote(rest); size == 0 {
					return nil, errors.New("--trace: a quote is never closed")
				}
				names = append(names, word)
			} else if _, known := m.Lookup(text.Normal(word)); known {
				names = append(names, word)
			} else {
				names = append(names, strings.FieldsFunc(word, func(r rune) bool { return r == ',' })...)
			}
			rest = rest[size:]
		}
	}
	return names, nil
}
