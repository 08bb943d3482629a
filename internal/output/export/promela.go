package export

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// promela writes a state predicate. It aborts at a part that Promela cannot have, as do the functions
// below.
func promela(n *ast.Node, atom func(*ast.Node) string) string {
	var args []string
	for _, arg := range n.Args() {
		args = append(args, promela(arg, atom))
	}
	switch n.Op() {
	case ast.True, ast.False:
		return n.String()
	case ast.Member:
		return args[0]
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
	return atom(n)
}

// promelaTest writes a test. Promela itself knows whether the b of a = b is a constant or a variable.
func promelaTest(t *value.Test) string {
	switch t.Kind {
	case value.Proposition:
		return promelaText(t.Name)
	case value.IsTrue:
		return promelaTerm(t.A)
	case value.Comparison:
		return "(" + promelaTerm(t.A) + " " + operatorInC(t.Cmp) + " " + promelaTerm(t.B) + ")"
	case value.Among:
		return "(" + promelaTerm(t.A) + " " + operatorInC(t.Cmp) + " " + promelaTerm(t.Options[0]) + ")"
	case value.Never, value.IsState, value.Match:
	}
	panic("export: this test needs a model")
}

func operatorInC(relation ast.Cmp) string {
	if relation == ast.Eq {
		return "=="
	}
	return relation.String()
}

// promelaBits is the number of bits in a positive int.
const promelaBits = 31

func promelaTerm(t *value.Term) string {
	var a, b string
	if t.A != nil {
		a = promelaTerm(t.A)
	}
	if t.B != nil {
		b = promelaTerm(t.B)
	}
	if t.Kind == value.Signed && t.Width == value.AnyWidth || t.Low+t.Width > promelaBits {
		abort.With(
			errors.New("a never claim knows only the lowest 31 bits of a variable, and not its width: name the bits, as in signed(x[7:0])"))
	}
	switch t.Kind {
	case value.Constant:
		if n := t.Value.Number; n != nil && (!n.IsInt() || n.Num().BitLen() > promelaBits) {
			abort.With(fmt.Errorf("%s is no int of Promela, so it cannot stand in a never claim", text.Clip(t.Value.Text, 40)))
		}
		if t.Value.Number != nil {
			return t.Value.Key()
		}
		return promelaText(t.Value.Text)
	case value.Lookup:
		return promelaText(t.Variable.Name)
	case value.Add:
		return "(" + a + " + " + b + ")"
	case value.Subtract:
		return "(" + a + " - " + b + ")"
	case value.Multiply:
		return "(" + a + " * " + b + ")"
	case value.Abs:
		return fmt.Sprintf("(%s < 0 -> 0 - %[1]s : %[1]s)", a)
	case value.Bits:
		return fmt.Sprintf("((%s >> %d) & %d)", a, t.Low, int64(1)<<t.Width-1)
	case value.Signed:
		return fmt.Sprintf("((%s ^ %d) - %[2]d)", a, 1<<(t.Width-1))
	}
	panic("export: no such term")
}

// refusedTokens have an effect, or lead out of an expression. The empty one stands for any character that no token has.
var refusedTokens = []string{
	"", ")", "]", "++", "--", "->", "::", "run", "_Pragma",
	"c_code", "c_expr", "c_decl", "c_state", "c_track",
}

// promelaText reads a text as an expression of Promela, or aborts. It takes only names,
// numbers, operators with no effect and brackets that match, and writes them with
// spaces between, so no text can start a comment or leave its parentheses. Even a name gets those, as it may be a macro.
func promelaText(source string) string {
	tokens, ok := promelaTokens(source)
	if !ok {
		abort.With(fmt.Errorf("%s is no plain expression of Promela, so it cannot stand in a never claim; give it a name with #define",
			text.Clip(text.Visible(text.Quote(source)), 70)))
	}
	return "(" + strings.Join(tokens, " ") + ")"
}

var promelaToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\w+|&&|\|\||<<|>>|[=!<>]=|\+\+|--|->|::|[-+*/%<>=!&|^~.@:()\[\]])`)
})

func promelaTokens(source string) (tokens []string, ok bool) {
	var closers []string // of the brackets that are open
	for rest := strings.TrimLeft(source, " "); rest != ""; {
		t := promelaToken().FindString(rest)
		rest = strings.TrimLeft(rest[len(t):], " ")
		switch {
		case t == "(":
			closers = append(closers, ")")
		case t == "[":
			closers = append(closers, "]")
		case len(closers) > 0 && t == closers[len(closers)-1]:
			closers = closers[:len(closers)-1]
		case slices.Contains(refusedTokens, t):
			return nil, false
		case t == "=":
			t = "=="
		}
		tokens = append(tokens, t)
	}
	return tokens, len(closers) == 0 && tokens != nil
}
