package export

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Never writes a claim for SPIN from a deterministic automaton over guards. The claim
// reads the states of a run, and ends as soon as the automaton rejects the run so far.
func Never(w io.Writer, n *nfa.NFA, guards Alphabet, root *ast.Node) error {
	atoms := map[ast.Head]string{}
	for _, name := range root.Names() {
		var err error
		if atoms[name.Head()], err = promelaAtom(name); err != nil {
			return err
		}
	}
	var b strings.Builder
	title := strings.NewReplacer("*/", "* /", "/*", "/ *", "??", "? ?").Replace(root.Label(500))
	fmt.Fprintf(&b, "/* Ends when the run so far fails\n *   %s .\n * It may count steps, so compile the verifier with -DNOREDUCE.\n */\nnever {\n", title)
	seen := map[nfa.State]bool{0: true}
	for queue := []nfa.State{0}; len(queue) > 0; queue = queue[1:] {
		fmt.Fprintf(&b, "hs_%d:\n\tif\n", queue[0])
		for _, e := range n.Edges[queue[0]] {
			if !n.Accepting[e.To] {
				continue
			}
			guard, err := formula.Parse(guards.Name(e.Letter))
			if err != nil {
				return err
			}
			fmt.Fprintf(&b, "\t:: %s -> goto hs_%d\n", promela((*ast.Node)(guard), atoms), e.To)
			if !seen[e.To] {
				seen[e.To], queue = true, append(queue, e.To)
			}
		}
		b.WriteString("\t:: else -> goto hs_fails\n\tfi;\n")
	}
	_, err := io.WriteString(w, b.String()+"hs_fails:\n\tskip\n}\n")
	return err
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
