package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"
)

func (p *Program) completionCommand() Command {
	return Command{
		Name: "completion", Operands: "bash|zsh|fish", Summary: "a script that makes a shell complete commands and flags",
		Example: "source <(" + p.Name + " completion bash)",
		Run: func(operands []string) (Status, error) {
			switch strings.Join(operands, " ") {
			case "bash":
				p.completeBash(p.Console)
			case "zsh":
				p.completeZsh(p.Console)
			case "fish":
				p.completeFish(p.Console)
			default:
				return Failed, errors.New("completion takes the name of one shell: bash, zsh or fish")
			}
			return Good, nil
		},
	}
}

// A completion is what a shell needs to know of a flag.
type completion struct {
	long, short, about string
	takesValue         bool
	choices            []string
}

func (c completion) spellings() []string {
	if c.short == "" {
		return []string{"--" + c.long}
	}
	return []string{"--" + c.long, "-" + c.short}
}

func (p *Program) completions(c Command) (list []completion) {
	for name := range strings.FieldsSeq(c.Flags + " help") {
		f := p.Flags.Lookup(name)
		_, usage := pflag.UnquoteUsage(f)
		about, _, _ := strings.Cut(usage, ";")
		value, _ := f.Value.(parsed)
		list = append(list, completion{
			long:       f.Name,
			short:      f.Shorthand,
			about:      about,
			takesValue: f.NoOptDefVal == "",
			choices:    value.choices,
		})
	}
	return list
}

func (p *Program) commandNames() (names []string) {
	for _, c := range p.Commands {
		names = append(names, c.Name)
	}
	return names
}

// defaultCommand returns the command whose flags apply until one is named, or "".
func (p *Program) defaultCommand() (name string) {
	if p.Default != nil {
		name, _ = p.Default("")
	}
	return name
}

// singleQuoted quotes a word for any of the three shells.
func singleQuoted(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }

func (p *Program) completeBash(w io.Writer) {
	names := p.commandNames()
	fmt.Fprintf(w, "_%s() {\n\tlocal word=${COMP_WORDS[COMP_CWORD]} command= words= earlier\n", p.Name)
	fmt.Fprintf(w,
		"\tfor earlier in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n\t\tcase $earlier in %s) command=$earlier; break ;; esac\n\tdone\n",
		strings.Join(names, "|"))
	fmt.Fprintf(w, "\tcase ${command:-%s} in\n", p.defaultCommand())
	for _, c := range p.Commands {
		var flags []string
		fmt.Fprintf(w, "\t%s)\n\t\tcase ${COMP_WORDS[COMP_CWORD-1]} in\n", c.Name)
		for _, f := range p.completions(c) {
			flags = append(flags, "--"+f.long)
			if f.takesValue {
				fmt.Fprintf(w, "\t\t%s) words=%s ;;\n", strings.Join(f.spellings(), "|"), singleQuoted(strings.Join(f.choices, " ")))
			}
		}
		fmt.Fprintf(w, "\t\t*) [[ $word == -* ]] && words=%s ;;\n\t\tesac ;;\n", singleQuoted(strings.Join(flags, " ")))
	}
	fmt.Fprintf(w, "\tesac\n\t[[ $COMP_CWORD == 1 && $word != -* ]] && words=%s\n", singleQuoted(strings.Join(names, " ")))
	fmt.Fprintf(w, "\tCOMPREPLY=($(compgen -W \"$words\" -- \"$word\"))\n}\ncomplete -o default -F _%s %[1]s\n", p.Name)
}

func (p *Program) completeZsh(w io.Writer) {
	names := p.commandNames()
	escaped := strings.NewReplacer("[", `\[`, "]", `\]`, ":", `\:`)
	fmt.Fprintf(w, "#compdef %s\n_%[1]s() {\n\tlocal command=${words[(r)(%s)]}\n\tcase ${command:-%s} in\n", p.Name,
		strings.Join(names, "|"), cmp.Or(p.defaultCommand(), names[0]))
	for _, c := range p.Commands {
		fmt.Fprintf(w, "\t%s) _arguments \\\n", c.Name)
		for _, f := range p.completions(c) {
			value := ""
			if f.choices != nil {
				value = ":value:(" + strings.Join(f.choices, " ") + ")"
			} else if f.takesValue {
				value = ":value:_files"
			}
			for _, spelling := range f.spellings() {
				fmt.Fprintf(w, "\t\t%s \\\n", singleQuoted("*"+spelling+"["+escaped.Replace(f.about)+"]"+value))
			}
		}
		fmt.Fprintf(w, "\t\t'1:command:(%s)' '*:file:_files' ;;\n", strings.Join(names, " "))
	}
	fmt.Fprintf(w, "\tesac\n}\nif [[ $funcstack[1] == _%s ]]; then _%[1]s \"$@\"; else compdef _%[1]s %[1]s; fi\n", p.Name)
}

func (p *Program) completeFish(w io.Writer) {
	noCommand := "not __fish_seen_subcommand_from " + strings.Join(p.commandNames(), " ")
	for _, c := range p.Commands {
		fmt.Fprintf(w, "complete -c %s -n %s -a %s -d %s\n", p.Name, singleQuoted(noCommand), c.Name, singleQuoted(c.Summary))
		condition := "__fish_seen_subcommand_from " + c.Name
		if c.Name == p.defaultCommand() {
			condition += "; or " + noCommand
		}
		for _, f := range p.completions(c) {
			line := fmt.Sprintf("complete -c %s -n %s -l %s -d %s", p.Name, singleQuoted(condition), f.long, singleQuoted(f.about))
			if f.short != "" {
				line += " -s " + f.short
			}
			if f.choices != nil {
				line += " -x -a " + singleQuoted(strings.Join(f.choices, " "))
			} else if f.takesValue {
				line += " -r"
			}
			fmt.Fprintln(w, line)
		}
	}
}
