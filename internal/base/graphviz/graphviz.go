// Package graphviz runs the program dot.
package graphviz

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// Require explains why a picture cannot be made in a format, if so.
func Require(format string) error {
	if _, err := exec.LookPath("dot"); err != nil {
		return fmt.Errorf(
			"a .%s file is made by Graphviz, and its program dot is not on the path: install it, or write a .dot file", format)
	}
	return nil
}

// Render has Graphviz lay out the DOT source and write it in a format such as svg.
func Render(ctx context.Context, w io.Writer, source io.Reader, format string) (err error) {
	defer abort.Catch(&err)
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, "dot", "-T"+format)
	command.Stdin = source
	command.Stdout = w
	command.Stderr = &complaint
	if err = command.Run(); err == nil {
		return nil
	}
	b := budget.New(ctx, budget.Limits{})
	b.Where = func() string { return "while Graphviz laid out the picture" }
	b.CheckTime() // It may have been the time limit that ended dot.
	return fmt.Errorf("dot, of Graphviz, failed (%w): %s", err, text.Clip(strings.TrimSpace(complaint.String()), 400))
}
