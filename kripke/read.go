package kripke

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// Deadlocks says what becomes of states with no successor.
type Deadlocks string

// The zero Deadlocks is KeepDeadlocks.
const (
	KeepDeadlocks   Deadlocks = "keep"  // keep them, with a warning
	LoopDeadlocks   Deadlocks = "loop"  // give each a self-loop
	RefuseDeadlocks Deadlocks = "error" // refuse the model
)

// Options adjust the reading of a model. The zero value reads it as it is.
type Options struct {
	Format    Format
	Init      []string // if not empty, the names of the initial states
	Actions   bool     // read the edge labels of a DOT file as actions
	Deadlocks Deadlocks
	MaxMemory int64 // if positive, give up once the process holds this many bytes
}

// A ParseError is a fault in a model file.
type ParseError struct {
	File string
	Line int // from 1
	Msg  string
}

// Error reads "FILE:LINE: cause".
func (e *ParseError) Error() string {
	if e == nil {
		return "<nil>"
	}
	return (*source.Error)(e).Error()
}

// Load reads the model in a file. For a .tra file it also reads the .lab and
// .sta files beside it.
func Load(path string, opts Options) (*Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, path, opts, true)
}

// Read reads a model. The name is for messages, and its extension, if known,
// gives the format.
func Read(r io.Reader, name string, opts Options) (*Model, error) {
	return read(r, name, opts, false)
}

var deadlockPolicies = map[Deadlocks]source.Deadlocks{
	"": source.KeepDeadlocks, KeepDeadlocks: source.KeepDeadlocks, LoopDeadlocks: source.LoopDeadlocks, RefuseDeadlocks: source.RefuseDeadlocks,
}

func read(in io.Reader, name string, opts Options, onDisk bool) (*Model, error) {
	policy, known := deadlockPolicies[opts.Deadlocks]
	switch {
	case in == nil:
		return nil, errors.New("kripke: the reader is nil")
	case !known:
		return nil, errors.New("unknown policy for dead ends: " + text.Quote(string(opts.Deadlocks)))
	case opts.Format != "" && codecs[opts.Format].read == nil:
		return nil, fmt.Errorf("unknown model format %q", opts.Format)
	}
	b := budget.New(context.Background(), budget.Limits{MaxMemory: opts.MaxMemory})
	b.Where = func() string { return "while reading " + text.Visible(name) }
	r := source.NewReader(in, name, source.Options{Init: opts.Init, Actions: opts.Actions, Deadlocks: policy}, b)
	r.OnDisk = onDisk
	m, err := parse(r, opts.Format)
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return nil, (*ParseError)(fault)
	}
	return (*Model)(m), err
}

func parse(r *source.Reader, format Format) (_ *model.Model, err error) {
	defer abort.Catch(&err)
	if _, extension := source.SplitName(r.Path); format == "" && (extension == "lab" || extension == "sta") {
		r.Fail("a .%s file is read with the .tra file beside it: name that one", extension)
	}
	if format == "" {
		format = formatOfName(r.Path)
	}
	if format == "" {
		format = formatOfContent(r.Decoder())
	}
	if r.Options.Actions && format != DOT && format != Aldebaran {
		r.Fail("kripke.Options.Actions reads the edge labels of DOT, and this file is in the %s format", format)
	}
	codecs[format].read(r)
	return r.Model(), nil
}
