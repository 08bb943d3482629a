package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/scan"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// WriteSummary describes a log for people.
func WriteSummary(w io.Writer, s scan.Summary) {
	line := func(format string, args ...any) { fmt.Fprintln(w, text.Visible(fmt.Sprintf(format, args...))) }
	line("log %s", s.Log)
	line("  format: %s", s.Format)
	line("  rows: %d", s.Rows)
	switch {
	case s.Timescale != "" && s.Span != "":
		line("  time: %s to %s, in steps of %s", s.Start, s.End, s.Timescale)
	case s.Span != "":
		line("  time: %s, from %s to %s, which is a duration of %s", s.Time, s.Start, s.End, s.Span)
	case s.Time != "" && s.Rows > 0:
		line("  time: %s, which is neither ISO 8601 nor numbers throughout", s.Time)
	}
	if s.Keys != nil {
		line("  keys: %d", *s.Keys)
	}
	if s.Columns != nil {
		line("  columns: %d", len(s.Columns))
	}
	for _, c := range s.Columns {
		facts := []string{c.Kind}
		if c.Min != "" {
			facts[0] += " from " + c.Min + " to " + c.Max
		}
		if c.Missing > 0 {
			facts = append(facts, fmt.Sprint("no value in ", text.Count(int(c.Missing), "row")))
		}
		var values []string
		for _, v := range c.Commonest {
			values = append(values, fmt.Sprintf("%s (%d)", text.Clip(v.Value, 24), v.Count))
		}
		if c.Distinct > len(values) {
			values = append(values, fmt.Sprint("and ", c.Distinct-len(values), " more"))
		}
		if c.Distinct > 0 {
			facts = append(facts, strings.Join(values, ", "))
		}
		line("    %s: %s", ast.VariableName(c.Name), strings.Join(facts, "; "))
	}
	if s.Signals != nil {
		line("  signals: %d", len(s.Signals))
	}
	for _, signal := range s.Signals {
		if signal.Width > 1 {
			line("    %s (%d bits)", ast.VariableName(signal.Name), signal.Width)
		} else {
			line("    %s", ast.VariableName(signal.Name))
		}
	}
}
