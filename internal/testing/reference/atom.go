package reference

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dlclark/regexp2/v2"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Regular atoms are left to regexp2, with a character for each state.
type atoms struct {
	matchers map[*ast.Node]*regexp2.Regexp
}

func spell(path Path) string {
	const firstCharacter = 0x100
	var b strings.Builder
	for _, s := range path {
		b.WriteRune(firstCharacter + rune(s))
	}
	return b.String()
}

func matches(re *regexp2.Regexp, s string) bool {
	found, err := re.MatchString(s)
	if err != nil {
		panic(err)
	}
	return found
}

func whole(pattern string) *regexp2.Regexp { return regexp2.MustCompile(`\A(?s:` + pattern + `)\z`) }

// Satisfies reports whether a state satisfies a state predicate.
func Satisfies(m *model.Model, n *ast.Node, s model.State) bool {
	if value, ok := connective(n, func(arg *ast.Node) bool { return Satisfies(m, arg, s) }); ok {
		return value
	}
	switch h := n.Head(); h.Op {
	case ast.Member:
		return Satisfies(m, n.Arg(), s)
	case ast.Test:
		return passes(m, h, s)
	case ast.State:
		return m.Name(s) == h.Text
	case ast.Compare:
		return slices.ContainsFunc(m.LabelNames(s), func(label string) bool {
			value, isOfVariable := strings.CutPrefix(label, h.Text+"=")
			x, _ := strconv.ParseFloat(value, 64)
			y, _ := strconv.ParseFloat(h.Value, 64)
			return isOfVariable && map[ast.Cmp]bool{ast.Ne: value != h.Value, ast.Lt: x < y, ast.Le: x <= y, ast.Gt: x > y, ast.Ge: x >= y}[h.Cmp]
		})
	case ast.Pattern:
		return slices.ContainsFunc(m.LabelNames(s), func(label string) bool { return matches(whole(h.Text), label) })
	}
	return slices.Contains(m.LabelNames(s), n.Head().Text)
}

func (e *Evaluator) atom(n *ast.Node, states Path) bool {
	count := e.count
	switch h, length := n.Head(), len(states); h.Op {
	case ast.Sum, ast.Share, ast.Duration:
		return e.compares(n, states)
	case ast.Valued:
		return e.comparesValues(n, states)
	case ast.Within:
		return e.atom(n.Args()[0], states) && e.atom(n.Args()[1], states)
	case ast.First:
		return count(n.Arg(), states[:1]) == 1
	case ast.Last:
		return count(n.Arg(), states[length-1:]) == 1
	case ast.All:
		return count(n.Arg(), states) == length
	case ast.Some:
		return count(n.Arg(), states) > 0
	case ast.Len:
		return map[ast.Cmp]bool{
			ast.Eq: length == h.Bound, ast.Ne: length != h.Bound, ast.Lt: length < h.Bound,
			ast.Le: length <= h.Bound, ast.Gt: length > h.Bound, ast.Ge: length >= h.Bound,
		}[h.Cmp]
	case ast.Match:
		if e.matchers == nil {
			e.matchers = map[*ast.Node]*regexp2.Regexp{}
		}
		if e.matchers[n] == nil {
			e.matchers[n] = whole(e.pattern(n.Arg()))
		}
		return matches(e.matchers[n], spell(states))
	}
	return count(n, states) == len(states)
}

func (e *Evaluator) pattern(n *ast.Node) string {
	if n.IsPredicate() {
		class := "\n" // which no state is spelled as, and keeps the class from being empty
		for s := range model.State(e.Model.Len()) {
			if Satisfies(e.Model, n, s) {
				class += spell(Path{s})
			}
		}
		return "[" + class + "]"
	}
	var parts []string
	for _, arg := range n.Args() {
		parts = append(parts, "(?:"+e.pattern(arg)+")")
	}
	switch h := n.Head(); {
	case h.Op == ast.Or:
		return strings.Join(parts, "|")
	case h.Op != ast.Repeat:
		return strings.Join(parts, "")
	case h.Max == ast.Unbounded:
		return fmt.Sprintf("%s{%d,}", parts[0], h.Min)
	default:
		return fmt.Sprintf("%s{%d,%d}", parts[0], h.Min, h.Max)
	}
}
