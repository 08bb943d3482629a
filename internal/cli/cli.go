// Package cli holds what the commands of this module share: exit codes,
// limits, help, and the handling of output.
package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Status is the outcome of a command. The larger of two wins.
type Status uint8

const (
	Good        Status = iota // holds, empty, true, sat, plan, valid
	Bad                       // the other answer
	Unknown                   // a limit was reached
	Failed                    // bad usage or input
	Interrupted               // by Ctrl-C
)

// StatusOf returns Good or Bad.
func StatusOf(good bool) Status {
	if good {
		return Good
	}
	return Bad
}

// ExitCode returns the code that the process ends with.
func (s Status) ExitCode() int {
	return [...]int{Good: 0, Bad: 1, Unknown: 3, Failed: 2, Interrupted: 130}[s]
}

// A Command is one verb of a program.
type Command struct {
	Name, Operands, Summary string
	Flags                   string // the long names of those that apply, between spaces
	Details, Example        string
	Run                     func(operands []string) (Status, error)
}

// A Program is a set of commands over one set of flags.
type Program struct {
	Name, Summary, Footer string
	Flags                 *pflag.FlagSet
	Commands              []Command
	// Default, if set, names the command for a first operand that is none.
	Default func(operand string) (command string, ok bool)
	Console *Console
}

// NewFlags returns an empty set of flags that keeps its order.
func NewFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	return flags
}

// Main runs a command line and returns its exit code.
func (p *Program) Main(args []string) int {
	status, err := p.run(args)
	if err == nil {
		err = p.Console.Err()
	}
	if err != nil {
		p.Console.Fail(err)
		status = max(status, Failed)
	}
	return status.ExitCode()
}

// run parses the flags, and runs the command or prints what help is asked for.
func (p *Program) run(args []string) (Status, error) {
	p.Commands = append(p.Commands, p.completionCommand())
	help := p.Flags.BoolP("help", "h", false, "show this help")
	version := p.Flags.Bool("version", false, "show the version")
	if err := p.Flags.Parse(args); err != nil {
		return Failed, p.explain(err)
	}
	operands := p.Flags.Args()
	if len(operands) > 0 && operands[0] == "help" {
		*help = true
		operands = operands[1:]
	}
	switch {
	case *version:
		p.Console.Print(p.Name + " " + Version() + "\n")
		return Good, nil
	case *help && len(operands) == 0:
		p.Console.Print(p.usage())
		return Good, nil
	case len(args) == 0:
		p.Console.Log(p.usage())
		return Failed, nil
	}
	command, operands, err := p.choose(operands)
	if err != nil {
		return Failed, err
	}
	if *help {
		p.Console.Print(p.help(command))
		return Good, nil
	}
	p.Flags.Visit(func(f *pflag.Flag) {
		if !slices.Contains(strings.Fields(command.Flags), f.Name) {
			err = fmt.Errorf("--%s does not apply to %s; see '%s %s --help'", f.Name, command.Name, p.Name, command.Name)
		}
	})
	if err != nil {
		return Failed, err
	}
	return command.Run(operands)
}

// choose returns the command that the operands name or imply, and its own operands.
func (p *Program) choose(operands []string) (Command, []string, error) {
	names := p.commandNames()
	first := ""
	if len(operands) > 0 {
		first = operands[0]
	}
	if i := slices.Index(names, first); i >= 0 {
		return p.Commands[i], operands[1:], nil
	}
	if p.Default != nil {
		if name, ok := p.Default(first); ok {
			return p.Commands[slices.Index(names, name)], operands, nil
		}
	}
	hint := text.Suggest(first, names, strings.Clone)
	if hint == "" {
		hint = "; the commands are " + strings.Join(names, ", ")
	}
	if first == "" {
		return Command{}, nil, errors.New("no command" + hint)
	}
	return Command{}, nil, fmt.Errorf("no such command or file: %s%s", text.Visible(first), hint)
}

// explain adds a suggestion to the error for a mistyped flag.
func (p *Program) explain(err error) error {
	missing, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return errors.New(text.Visible(err.Error()))
	}
	typed := missing.GetSpecifiedName()
	if group := missing.GetSpecifiedShortnames(); group != "" {
		typed = group
	}
	var names []string
	p.Flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	hint := text.Suggest(typed, names, func(name string) string { return "--" + name })
	// Three letters or more that start a flag are more likely an abbreviation than a slip.
	abbreviated := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, typed) })
	if abbreviated >= 0 && len(typed) > 2 {
		hint = "; did you mean --" + names[abbreviated] + "?"
	}
	if hint == "" || len(typed) == 1 {
		hint = "; see '" + p.Name + " --help'"
	}
	return errors.New(text.Visible(err.Error()) + hint)
}
