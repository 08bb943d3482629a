package cli

import "strings"

// flagNames pairs each option that a message of the library may name with the
// flag that sets it.
var flagNames = []string{
	"compile.Options.AllowUnknown", "--allow-unknown",
	"compile.Options.Fairness", "--fair or --strong-fair",
	"formula.ParseLTL", "--ltl",
	"kripke.LoopDeadlocks", "--deadlocks loop",
	"kripke.RefuseDeadlocks", "--deadlocks error",
	"kripke.Options.Actions", "--actions",
	"give kripke.Options.Init;", "give --init NAME;",
	"kripke.Options.Init", "--init",
	"nfa.Limits.MaxMemory", "--max-memory",
	"nfa.Limits.MaxStates", "--max-states",
}

var withFlags = strings.NewReplacer(flagNames...)

// Reason returns the first line of an error, which has its place and its cause,
// with flags in place of the library's options.
func Reason(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return withFlags.Replace(line)
}
