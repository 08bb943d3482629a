package cli

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// usage returns the help for the whole program.
func (p *Program) usage() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\nUsage:\n", p.Summary)
	for _, c := range p.Commands {
		fmt.Fprintf(&b, "  %s %s %s\n      %s\n", p.Name, c.Name, c.Operands, c.Summary)
	}
	fmt.Fprintf(&b, "\nExample:\n  %s\n\n%s\n'%s COMMAND --help' lists the flags of a command.\n", p.Commands[0].Example, p.Footer, p.Name)
	return b.String()
}

// help returns the help for one command.
func (p *Program) help(c Command) string {
	const (
		column = 26 // where the text about a flag starts
		width  = 79
	)
	var flags strings.Builder
	for name := range strings.FieldsSeq(c.Flags) {
		f := p.Flags.Lookup(name)
		value, usage := pflag.UnquoteUsage(f)
		lead := "      --" + name
		if f.Shorthand != "" {
			lead = "  -" + f.Shorthand + ", --" + name
		}
		if f.NoOptDefVal == "" {
			lead += " " + value
		}
		if len(lead) >= column { // It leaves no room on its line.
			flags.WriteString(lead + "\n")
			lead = ""
		}
		for _, line := range text.Wrap(usage, width-column) {
			flags.WriteString(text.Pad(lead, column) + line + "\n")
			lead = ""
		}
	}
	about := strings.Join(text.Wrap(c.Name+": "+c.Summary+". "+c.Details, width), "\n")
	return fmt.Sprintf("Usage: %s %s %s\n\n%s\n\nExample:\n  %s\n\nFlags:\n%s", p.Name, c.Name, c.Operands,
		strings.TrimSpace(about), c.Example, &flags)
}

// Version returns the module version, the commit and the Go release of this build.
func Version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown version)"
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	revision := cmp.Or(settings["vcs.revision"], "unknown")
	commit := "commit " + revision[:min(len(revision), 12)]
	if settings["vcs.modified"] == "true" {
		commit += " with changes"
	}
	return info.Main.Version + " (" + commit + ", " + info.GoVersion + ")"
}
