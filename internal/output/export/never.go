package export

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A watch is a variable whose changes a claim counts. The claim keeps its last value and its
// toggle in variables of its own, which SPIN wants to be global.
type watch struct{ expression, last, flip string }

// toggle returns the value of the toggle in the present state.
func (w watch) toggle() string { return fmt.Sprintf("(%s ^ (%s != %s))", w.flip, w.expression, w.last) }

// Never writes a claim for SPIN, and returns the number of states of its automaton. The claim
// reads the states of a run, and ends as soon as the automaton rejects the run so far.
func (r Request) Never(w io.Writer) int {
	title := strings.NewReplacer("*/", "* /", "/*", "/ *", "??", "? ?").Replace(r.Formula.Label(500))
	atoms := map[ast.Head]string{}
	var watches []watch
	r.Formula = rewrite.WithToggles(r.Formula, func(changes, toggle *ast.Node) bool {
		if strings.Contains(changes.Head().Text, "=") { // a comparison, which is true or false
			return false
		}
		n := len(watches)
		watches = append(watches, watch{abort.Must(promelaAtom(changes.Arg())), fmt.Sprint("hs_last_", n), fmt.Sprint("hs_flip_", n)})
		atoms[toggle.Head()] = watches[n].toggle()
		return true
	})
	r.hasMacros = true
	a := r.Build()
	for _, name := range r.Formula.Names() {
		if atoms[name.Head()] == "" {
			atoms[name.Head()] = abort.Must(promelaAtom(name))
		}
	}
	var b strings.Builder
	fmt.Fprintf(&b, "/* Ends when the run so far fails\n *   %s .\n * It may count steps, so compile the verifier with -DNOREDUCE.\n */\n", title)
	var updates []string
	for _, w := range watches {
		fmt.Fprintf(&b, "#ifndef %s\n#define %[1]s\nint %s; bit %s;\n#endif\n", strings.ToUpper(w.last), w.last, w.flip)
		updates = append(updates, w.flip+" = "+w.toggle(), w.last+" = "+w.expression)
	}
	b.WriteString("never {\n")
	writeClaimStates(&b, a, atoms, updates)
	b.WriteString("hs_fails:\n\tskip\n}\n")
	_, err := io.WriteString(r.Start().Writer(w), b.String())
	abort.On(err)
	return len(a.Edges)
}

// writeClaimStates writes the states that accept the run so far. Each step also makes the given updates.
func writeClaimStates(b *strings.Builder, a Automaton, atoms map[ast.Head]string, updates []string) {
	seen := map[nfa.State]bool{0: true}
	for queue := []nfa.State{0}; len(queue) > 0; queue = queue[1:] {
		fmt.Fprintf(b, "hs_%d:\n\tif\n", queue[0])
		for _, e := range a.Edges[queue[0]] {
			if !a.Accepting[e.To] {
				continue
			}
			step := promela((*ast.Node)(abort.Must(formula.Parse(a.Name(e.Letter)))), atoms)
			if updates != nil {
				step = fmt.Sprintf("atomic { %s -> %s }", step, strings.Join(updates, "; "))
			}
			fmt.Fprintf(b, "\t:: %s -> goto hs_%d\n", step, e.To)
			if !seen[e.To] {
				seen[e.To] = true
				queue = append(queue, e.To)
			}
		}
		b.WriteString("\t:: else -> goto hs_fails\n\tfi;\n")
	}
}

func promela(n *ast.Node, atoms map[ast.Head]string) string {
	var args []string
	for _, arg := range n.Args() {
		args = append(args, promela(arg, atoms))
	}
	switch n.Op() {
	case ast.True, ast.False:
		return n.String()
	case ast.Not:
		return "(!" + args[0] + ")"
	case ast.And:
		return "(" + strings.Join(args, " && ") + ")"
	case ast.Or:
		return "(" + strings.Join(args, " || ") + ")"
	case ast.Implies:
		return "(!" + args[0] + " || " + args[1] + ")"
	case ast.Iff:
		return "(!" + args[0] + " == !" + args[1] + ")"
	}
	return atoms[n.Head()]
}

// promelaAtom reads a proposition as an expression of Promela. It takes only names,
// numbers, operators with no effect and brackets that match, and writes them with
// spaces between, so no text can start a comment or leave its parentheses.
func promelaAtom(name *ast.Node) (string, error) {
	h := name.Head()
	source := h.Text
	if h.Op == ast.Compare {
		source = fmt.Sprintf("(%s) %v %s", h.Text, h.Cmp, h.Value)
	}
	var tokens, open []string
	token := regexp.MustCompile(`^(\w+|&&|\|\||<<|>>|[=!<>]=|\+\+|--|->|::|[-+*/%<>=!&|^~.@:()\[\]])`)
	rest := strings.TrimLeft(source, " ")
	for ; rest != ""; rest = strings.TrimLeft(rest[len(token.FindString(rest)):], " ") {
		t := token.FindString(rest)
		if t == "(" || t == "[" {
			open = append(open, map[string]string{"(": ")", "[": "]"}[t])
		} else if len(open) > 0 && t == open[len(open)-1] {
			open = open[:len(open)-1]
		} else if slices.Contains([]string{"", ")", "]", "++", "--", "->", "::", "run", "_Pragma"}, t) || strings.HasPrefix(t, "c_") && slices.Contains([]string{"code", "expr", "decl", "state", "track"}, t[2:]) {
			break
		} else if t == "=" {
			t = "=="
		}
		tokens = append(tokens, t)
	}
	if rest != "" || len(open) > 0 || tokens == nil {
		return "", fmt.Errorf("%s is no plain expression of Promela, so it cannot stand in a never claim; give it a name with #define", text.Clip(text.Visible(text.Quote(source)), 70))
	}
	return "(" + strings.Join(tokens, " ") + ")", nil
}
