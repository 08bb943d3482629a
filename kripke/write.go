package kripke

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	formats "github.com/hs2nfa/hs2nfa/internal/model/format"
)

// Write writes the model as Native, JSON, DOT or HOA, so that [Read] gives the
// same structure back. If the format cannot hold one of the names, it writes
// nothing and says so; JSON holds them all.
func (m *Model) Write(w io.Writer, format Format) error {
	write := formats.Codecs[formats.Format(format)].Write
	if write == nil {
		return fmt.Errorf("a model cannot be written as %q: choose kripke, json, dot or hoa", format)
	}
	if w == nil || m.NumStates() == 0 {
		return errors.New("kripke: the writer is nil, or the model has no states")
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if err := write(out, m.flat()); err != nil {
		return err
	}
	return out.Flush() // which reports any earlier failure to write
}
