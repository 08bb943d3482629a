package kripke

import (
	"context"
	"errors"
	"io"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Format is a way to write a model in a file.
type Format string

// The formats. The zero Format is found from the file's name or content.
const (
	Native    Format = "kripke"
	JSON      Format = "json"
	Aldebaran Format = "aut" // mCRL2, CADP, LTSmin; read only
	PRISM     Format = "tra" // PRISM and Storm; read only
	DRN       Format = "drn" // Storm's own export; read only
	HOA       Format = "hoa"
	DOT       Format = "dot"
	SMV       Format = "smv"   // NuSMV; read only
	AIGER     Format = "aiger" // a circuit, as text or in binary; read only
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
	// Inputs makes the states of an SMV model the pairs of a state and an input for
	// which there is a step, so that formulas may name the inputs.
	Inputs bool
}

func (o Options) internal() format.Options {
	return format.Options{
		Options: source.Options{Init: o.Init, Actions: o.Actions, Deadlocks: source.Deadlocks(o.Deadlocks)},
		Format:  format.Format(o.Format),
		Job:     budget.Job{Limits: budget.Limits{MaxMemory: o.MaxMemory}},
	}
}

// A ParseError is a fault in a model file. It is a struct with these fields:
//
//	File   string
//	Line   int    // from 1
//	Msg    string
//	Column int    // counts the characters of Source from 1; 0 for a format other than SMV
//	Source string // the text of the line
type ParseError source.Error

// Unwrap returns the cause without its place, or nil.
func (e *ParseError) Unwrap() error {
	if e == nil {
		return nil
	}
	return (*source.Error)(e).Unwrap()
}

// Error reads "FILE:LINE: cause", and then shows the line with a caret if it has a column.
func (e *ParseError) Error() string {
	if e == nil {
		return "<nil>"
	}
	return (*source.Error)(e).Error()
}

// Load reads the model in a file. For a .tra file it also reads the .lab and
// .sta files beside it. Of an SMV model it lists the reachable states; the
// formulas that are compiled for it may name its variables and definitions, and
// take on its fairness. For an SMV model that is too large for that, there is emptiness.Load.
func Load(path string, opts Options) (*Model, error) {
	m, err := format.Load(path, opts.internal())
	return finish(m, err, opts)
}

// Read reads a model. The name is for messages, and its extension, if known,
// gives the format.
func Read(r io.Reader, name string, opts Options) (*Model, error) {
	if r == nil {
		return nil, errors.New("kripke: the reader is nil")
	}
	m, err := format.Read(r, name, opts.internal())
	return finish(m, err, opts)
}

// finish lists the states of a program that has been read, and gives a fault its exported type.
func finish(m *model.Model, err error, opts Options) (*Model, error) {
	if err == nil && m.Program() != nil {
		m, err = list(m, opts)
	}
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return nil, (*ParseError)(fault)
	}
	return (*Model)(m), err
}

// list finds the reachable states of a program, and applies the options that depend on them.
func list(program *model.Model, opts Options) (_ *model.Model, err error) {
	defer abort.Catch(&err)
	b := budget.New(context.Background(), budget.Limits{MaxMemory: opts.MaxMemory})
	s := program.Program().System()
	m := listing.List(b, s, s.Moves(b, system.DefaultMoveTuning), listing.DefaultTuning)
	warnings := program.Warnings()
	if dead := m.DeadEnds(); dead != nil {
		warning, err := source.ProgramDeadEnds(s, source.Deadlocks(opts.Deadlocks), big.NewInt(int64(len(dead))), m.Valuation(dead[0]))
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, warning)
	}
	if opts.Inputs {
		m = listing.Steps(b, m, listing.View{AllInputs: true})
	}
	if m.Len() == 0 {
		return nil, &source.Error{File: s.Name, Line: 1, Msg: "the model has no initial state"}
	}
	return m.WithWarnings(warnings), nil
}
