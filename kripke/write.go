package kripke

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// Write writes the model as Native, JSON, DOT or HOA, so that [Read] gives the
// same structure back. If the format cannot hold one of the names, it writes
// nothing and says so; JSON holds them all.
func (m *Model) Write(w io.Writer, format Format) error {
	write := map[Format]func(*bufio.Writer, *model.Model) error{
		Native: writeNative, JSON: writeJSON, DOT: writeDOT, HOA: writeHOA,
	}[format]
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

func unwritable(format Format, name string) error {
	return fmt.Errorf("the %s format cannot hold the name %s; write JSON instead", format, text.Visible(text.Quote(name)))
}

// refuseNames finds a name with one of the forbidden characters.
func refuseNames(m *model.Model, format Format, forbidden string) error {
	for _, name := range m.Props() {
		if strings.ContainsAny(name, forbidden) {
			return unwritable(format, name)
		}
	}
	for s := range State(m.Len()) {
		if strings.ContainsAny(m.Name(s), forbidden) {
			return unwritable(format, m.Name(s))
		}
	}
	return nil
}
