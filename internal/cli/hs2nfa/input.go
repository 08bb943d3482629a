package hs2nfa

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/dump"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// A property is a formula to run, with its place for messages.
type property struct {
	formula.Property
	place string
}

// readProperties reads -F and -f, and reports each fault. A faulty property
// stays in the list, so that it does not move the others to other shards.
func (a *app) readProperties() (properties []property, status cli.Status) {
	fail := func(err error) {
		a.console.Fail(err)
		status = cli.Failed
	}
	scope := &formula.Scope{LTL: a.ltl}
	for _, path := range a.files {
		in, name, err := cli.ReadText(path, func(note string) { a.note(note) })
		if err != nil {
			fail(err)
			continue
		}
		read, err := scope.Read(in, name)
		if err != nil {
			fail(err)
		}
		for _, p := range read {
			if p.Err != nil {
				fail(p.Err)
			}
			if len(a.formulas) == 0 {
				properties = append(properties, property{p, fmt.Sprintf("%s:%d", name, p.Line)})
			}
		}
	}
	for _, source := range a.formulas {
		p := formula.Property{Name: source, Text: source}
		if p.Formula, p.Err = scope.Parse(source); p.Err != nil {
			if syntax, ok := errors.AsType[*formula.SyntaxError](p.Err); ok {
				syntax.File = "-f"
			}
			fail(p.Err)
		}
		properties = append(properties, property{p, "-f '" + text.Clip(text.Visible(source), 40) + "'"})
	}
	names := make([]string, len(properties))
	for i, p := range properties {
		names[i] = p.Name
	}
	a.note(cli.RepeatedNames(names)...)
	return properties, status
}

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

func (a *app) load(path string) (*kripke.Model, error) {
	if path == "-" {
		return kripke.Read(os.Stdin, cli.StdinName, a.reading)
	}
	return kripke.Load(path, a.reading)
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
	model    *kripke.Model
	err      error
	reported bool
	warnings []string
}

func (s *sharedModel) get(a *app, alone bool) (*kripke.Model, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A model that did not fit beside other work gets one more try, not one a job.
	if s.loads == 0 || s.loads == 1 && alone && s.path != "-" && budget.Exhausted(s.err, budget.Memory) {
		s.loads++
		s.err = abort.Guard(func() (err error) {
			s.model, err = a.load(s.path)
			return err
		})
		if s.err == nil {
			s.warnings = s.model.Warnings()
		}
	}
	return s.model, s.err
}

func (s *sharedModel) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.users--; s.users == 0 {
		s.model = nil
	}
}

// announce prints, once, what was wrong or odd about the model.
func (s *sharedModel) announce(a *app) cli.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	a.note(s.warnings...)
	if s.warnings = nil; s.err == nil || batch.IsUnknown(s.err) {
		return cli.Good
	}
	if !s.reported {
		a.console.Fail(s.err)
		s.reported = true
	}
	return cli.Failed
}

// parseTrace reads the value of --trace.
func parseTrace(m *kripke.Model, source string) ([]kripke.State, error) {
	var names []string
	if json.Unmarshal([]byte(source), &names) != nil {
		names = nil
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
			} else if _, known := m.Lookup(word); known {
				names = append(names, word)
			} else {
				names = append(names, strings.FieldsFunc(word, func(r rune) bool { return r == ',' })...)
			}
			rest = rest[size:]
		}
	}
	trace := make([]kripke.State, len(names))
	for i, name := range names {
		var known bool
		if trace[i], known = m.Lookup(name); !known {
			return nil, fmt.Errorf("--trace: there is no state %s%s", text.Visible(text.Name(name)), (*model.Model)(m).SuggestState(budget.Unlimited(), name))
		}
	}
	return trace, nil
}
