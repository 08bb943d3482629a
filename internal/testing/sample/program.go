package sample

import (
	"fmt"
	"slices"
	"strings"
)

// A writer makes the expressions of one SMV program.
type writer struct {
	*Source
	// Inputs and next values may be named only where these are set.
	inputs bool
	next   []string
	faults bool
}

var programVariables = []struct{ name, sort, declared string }{
	{"a", "boolean", "boolean"}, {"n", "integer", "-1..3"}, {"e", "symbol", "{lo, mid, hi}"}, {"k", "integer", "{0, 2, 5}"},
	{"u", "unsigned", "unsigned word[2]"}, {"s", "signed", "signed word[2]"}, {"b", "boolean", "boolean"},
}

// Program returns a small SMV program that defines p, q and r over its states, and
// step over its inputs. If faults is set, it may go wrong.
func (s *Source) Program(faults bool) string {
	w := &writer{Source: s, faults: faults}
	var b, assignments strings.Builder
	b.WriteString("MODULE main\nIVAR i : boolean; j : 0..2;\n")
	// Most variables are constants, so that all valuations can be tried.
	var names []string
	for _, at := range s.Perm(len(programVariables)) {
		v := programVariables[at]
		if len(names) >= 3 {
			fmt.Fprintf(&b, "DEFINE %s := %s;\n", v.name, w.constant(v.name, v.sort))
			continue
		}
		fmt.Fprintf(&b, "VAR %s : %s;\n", v.name, v.declared)
		if w.inputs = false; s.IntN(4) > 0 {
			fmt.Fprintf(&assignments, "ASSIGN init(%s) := %s;\n", v.name, w.constant(v.name, v.sort))
		}
		w.inputs = true
		w.next = names
		switch value := w.assigned(v.name, v.sort); s.IntN(7) {
		case 0:
		case 1:
			fmt.Fprintf(&assignments, "TRANS next(%s) in %s\n", v.name, value)
		case 2, 3, 4:
			fmt.Fprintf(&assignments, "ASSIGN next(%s) := j = %d ? %s : %[1]s;\n", v.name, len(names), value)
		default:
			fmt.Fprintf(&assignments, "ASSIGN next(%s) := %s;\n", v.name, value)
		}
		names = append(names, v.name)
		w.next = nil
	}
	b.WriteString("CONSTANTS lo, mid, hi;\n" + assignments.String())
	switch w.next = names; s.IntN(6) {
	case 0:
		fmt.Fprintf(&b, "TRANS %s | %s\n", w.expr("boolean", 2), w.expr("boolean", 2))
	case 1:
		fmt.Fprintf(&b, "TRANS %s & next(%s) = %[2]s & next(%s) = %[3]s | next(%s) = %[4]s & next(%[2]s) = %[2]s\n", w.expr("boolean", 1), names[0], names[1], names[2])
	}
	w.next = nil
	w.faults = false
	fmt.Fprintf(&b, "DEFINE step := %s | %s;\n", s.Pick("i", "j = 1", "j > 0 & !i"), w.expr("boolean", 1))
	w.inputs = false
	for _, name := range []string{"p", "q", "r"} {
		fmt.Fprintf(&b, "DEFINE %s := %s %s %s;\n", name, w.expr("boolean", 2), s.Pick("xor", "|", "<->"), w.about(names[s.IntN(3)]))
	}
	if s.IntN(6) == 0 {
		fmt.Fprintf(&b, "%s p | q\n", s.Pick("INIT", "INVAR"))
	}
	return b.String()
}

func (w *writer) about(name string) string {
	for _, v := range programVariables {
		if v.name == name {
			return "(" + name + " = " + w.constant(name, v.sort) + ")"
		}
	}
	return name
}

func (w *writer) constant(name, sort string) string {
	switch {
	case name == "k":
		return w.Pick("0", "2", "5")
	case sort == "boolean":
		return w.Pick("TRUE", "FALSE")
	case sort == "integer":
		return w.Pick("(-1)", "0", "1", "2", "3")
	case sort == "symbol":
		return w.Pick("lo", "mid", "hi")
	case sort == "unsigned":
		return w.Pick("0ud2_0", "0ub2_01", "0b_10", "0uh2_3")
	}
	return w.Pick("0sd2_0", "0sd2_1", "(-0sd2_1)", "0sb2_10")
}

// assigned returns a value or a set for a variable, which stays in its type unless faults are wanted.
func (w *writer) assigned(name, sort string) string {
	value := w.expr(sort, 2)
	switch {
	case w.faults && w.IntN(3) == 0:
	case name == "n":
		value = "max(-1, min(3, " + value + "))"
	case name == "k":
		value = "(" + value + " in {2, 5} ? " + value + " : 0)"
	}
	if w.IntN(3) == 0 {
		return "(" + value + " union " + w.constant(name, sort) + ")"
	}
	return value
}

func (w *writer) leaf(sort string) string {
	choices := []string{w.constant("", sort)}
	for _, v := range programVariables {
		if v.sort == sort {
			if choices = append(choices, v.name, v.name); slices.Contains(w.next, v.name) {
				choices = append(choices, "next("+v.name+")")
			}
		}
	}
	if input := map[string]string{"boolean": "i", "integer": "j"}[sort]; w.inputs && input != "" {
		choices = append(choices, input, input)
	}
	return w.Pick(choices...)
}

func (w *writer) expr(sort string, depth int) string {
	if depth == 0 {
		return w.leaf(sort)
	}
	of := func(sort string) string { return w.expr(sort, w.IntN(depth)) }
	infix := func(sort string, operators ...string) string {
		return "(" + of(sort) + " " + w.Pick(operators...) + " " + of(sort) + ")"
	}
	switch roll := w.IntN(8); {
	case roll == 0 && w.faults:
		return fmt.Sprintf("case %s : %s; %s : %s; esac", of("boolean"), of(sort), of("boolean"), of(sort))
	case roll == 1 && w.faults && sort != "symbol":
		return fmt.Sprintf("[%s, %s][%s]", of(sort), of(sort), of("integer"))
	case roll == 0 || sort == "symbol":
		return fmt.Sprintf("(%s ? %s : %s)", of("boolean"), of(sort), of(sort))
	case sort == "boolean" && roll < 4:
		return infix(sort, "&", "|", "->", "xor", "<->")
	case sort == "boolean" && roll == 4:
		return w.Pick(infix("symbol", "=", "!="), "("+of("integer")+" in 0..1 union 3)", "bool("+of("signed")+"[1:1])")
	case sort == "boolean":
		return infix(w.Pick("integer", "integer", "unsigned", "signed"), "<", "<=", "=", ">", "!=")
	case roll < 4:
		return infix(sort, "+", "-", "*")
	case roll == 4 && w.faults:
		return infix(sort, "/", "mod")
	case roll == 4:
		divisor := of(sort)
		zero := map[string]string{"integer": "0", "unsigned": "0ud2_0", "signed": "0sd2_0"}[sort]
		return fmt.Sprintf("(%s = %s ? %[2]s : %s %s %[1]s)", divisor, zero, of(sort), w.Pick("/", "mod"))
	case sort == "integer":
		return w.Pick("toint("+of("signed")+")", "abs("+of(sort)+")", "count("+of("boolean")+", "+of("boolean")+")", "toint("+of("unsigned")+" :: "+of("signed")+")")
	case roll == 5:
		return infix(sort, "&", "|", "xor", "xnor")
	case roll == 6:
		return "(" + of(sort) + w.Pick(" << ", " >> ") + "min(2, abs(" + of("integer") + ")))"
	}
	wide := fmt.Sprintf("resize(%s, 64)", of(sort))
	return w.Pick("(!"+of(sort)+")", sort+"("+of(w.Pick("signed", "unsigned"))+")", fmt.Sprintf("%s(((-%s) >> 1)[63:62])", sort, wide), fmt.Sprintf("resize(%s * %[1]s - %[1]s, 2)", wide))
}
