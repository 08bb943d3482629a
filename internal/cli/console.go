package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Console sends results to standard output, or to a file, and everything
// else to standard error. It is for one goroutine. A closed pipe ends the
// process quietly, as Go's runtime has it for standard output.
type Console struct {
	program  string
	out      io.Writer
	file     *atomicfile.File
	printed  bool
	err      error
	progress bool // a progress line is showing
}

// NewConsole returns the console of the process.
func NewConsole(program string) *Console { return &Console{program: program, out: os.Stdout} }

// Redirect sends the results to a file, or nowhere if quiet and the path is
// empty. Close finishes the file.
func (c *Console) Redirect(path string, quiet bool) (err error) {
	switch {
	case path != "" && path != "-":
		c.file, err = atomicfile.Create(path)
		c.out = c.file
	case quiet:
		c.out = io.Discard
	}
	return err
}

// Close puts the file of results in place if keep is set, and else drops it.
func (c *Console) Close(keep bool) {
	if c.file == nil {
		return
	}
	if keep && c.err == nil {
		c.err = c.file.Commit()
	} else {
		c.file.Discard()
	}
}

// Printed reports whether there has been any result.
func (c *Console) Printed() bool { return c.printed }

// Err returns the first failure to write a result.
func (c *Console) Err() error { return c.err }

// Write writes results. It never fails: Err tells of the first failure, and later results are dropped.
func (c *Console) Write(p []byte) (int, error) {
	if c.err == nil && len(p) > 0 {
		c.Progress("")
		c.printed = true
		_, c.err = c.out.Write(p)
	}
	return len(p), nil
}

// Print writes results.
func (c *Console) Print(s string) { c.Write([]byte(s)) }

// Log writes to standard error.
func (c *Console) Log(s string) {
	if s != "" {
		c.Progress("")
		os.Stderr.WriteString(s)
	}
}

// Note returns a remark as a line for Log.
func (c *Console) Note(s string) string { return c.program + ": note: " + s + "\n" }

// Message returns an error as lines for Log.
func (c *Console) Message(err error) string {
	// A line break in a path is part of the path. In any other error it is ours.
	if _, raw := err.(*os.PathError); raw {
		return c.program + ": " + text.Visible(err.Error()) + "\n"
	}
	var b strings.Builder
	for line := range strings.SplitSeq(Text(err), "\n") {
		b.WriteString(text.Visible(line) + "\n")
	}
	return c.program + ": " + b.String()
}

// Fail reports an error.
func (c *Console) Fail(err error) { c.Log(c.Message(err)) }

// Progress shows a line that the next one replaces, on a terminal only. An
// empty line removes it.
func (c *Console) Progress(line string) {
	if line == "" && !c.progress || !isTerminal(os.Stderr) {
		return
	}
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || columns < 10 {
		columns = 80
	}
	c.progress = line != ""
	fmt.Fprintf(os.Stderr, "\r%s\x1b[K", text.Clip(line, columns-1))
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

// Palette returns the colours for results: none unless they go to a terminal
// and NO_COLOR is unset.
func (c *Console) Palette() text.Palette {
	return text.Palette(c.out == os.Stdout && os.Getenv("NO_COLOR") == "" && isTerminal(os.Stdout))
}

// Headline returns the verdict, what it is about, and the reason if there is one.
func Headline(verdict string, status Status, subject, reason string, palette text.Palette) string {
	line := palette.Truth(status == Good, verdict)
	if status == Unknown {
		line = palette.Doubt(verdict)
	}
	if subject != "" {
		line += ": " + text.Visible(subject)
	}
	if reason != "" {
		line += "\n  " + text.Visible(reason)
	}
	return line + "\n"
}
