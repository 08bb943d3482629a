package ast

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// maxPrinted bounds String: sharing lets a small graph stand for a tree that
// no memory could hold.
const maxPrinted = 16 << 20

// String writes a formula so that it parses back to itself.
func (n *Node) String() string { return n.Print(maxPrinted) }

// Label writes a formula for people, in at most the given columns.
func (n *Node) Label(columns int) string {
	return fit(n.print(forPeople(columns)), columns)
}

// Brief is Label, with the name of a let in place of what it stands for.
func (n *Node) Brief(columns int) string {
	p := forPeople(columns)
	p.aliases = true
	return fit(n.print(p), columns)
}

// Defined is Brief, but if the whole formula has a name it also says what that stands for, as in "busy := req & !ack".
func (n *Node) Defined(columns int) string {
	alias := n.alias.Load()
	if alias == nil {
		return n.Brief(columns)
	}
	p := forPeople(columns)
	p.aliases = true
	p.spelt = n
	return fit(*alias+" := "+n.print(p), columns)
}

// forPeople returns a printer that writes enough to fill the columns, as a character has at most four bytes.
func forPeople(columns int) printer { return printer{limit: 4 * columns, forPeople: true} }

func fit(written string, columns int) string { return text.Clip(text.Visible(written), columns) }

// typedValue matches a number, or a text in quotes that needs no escapes.
var typedValue = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(-?\d+(\.\d+)?|"[^"\\\n]*")$`) })

// AsTyped is String for a name, but writes the proposition "pc=cs" as pc = cs, which reads back as the same.
func (n *Node) AsTyped() (written string, isComparison bool) {
	variable, value, _ := strings.Cut(n.head.Text, "=")
	isWord := text.IsName(value, false) && value != "eps" && value != "ε"
	isValue := isWord || value != "" && typedValue().MatchString(value)
	if n.Op() == Prop && isValue && VariableName(variable) == variable {
		return variable + " = " + value, true
	}
	return n.String(), n.Op() == Compare || n.Op() == Test
}

// Print is String, cut after the given number of bytes.
func (n *Node) Print(limit int) string { return n.print(printer{limit: limit}) }

func (n *Node) print(p printer) string {
	p.formula(n, loosest)
	if p.Len() > p.limit {
		return strings.ToValidUTF8(p.String()[:p.limit], "") + "…"
	}
	return p.String()
}

// A level is how tightly an operator binds.
type level uint8

const (
	loosest level = iota
	implication
	choice
	sequence
	postfix
	conjunction
	until
	comparison
	prefix
)

// A printer is the text so far, with the settings for the rest.
type printer struct {
	strings.Builder
	// limit is the number of bytes after which it stops going into operands.
	limit int
	// forPeople writes the proposition "x=1" as the comparison that it came from.
	forPeople bool
	// aliases writes the names of lets, for all nodes but spelt.
	aliases bool
	spelt   *Node
}

// chain writes operands between separators, in parentheses if the context
// binds tighter than the operator.
func (p *printer) chain(n *Node, own, context level, separator string, write func(*Node, level)) {
	if context > own {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	for i, arg := range n.args {
		if p.Len() > p.limit {
			return
		}
		if i > 0 {
			p.WriteString(separator)
		}
		// A chain of <-> groups to the left, and one of -> to the right, so that side needs no
		// parentheses.
		if n.Op() == Iff && i == 0 || n.Op() == Implies && i == 1 {
			write(arg, own)
		} else {
			write(arg, own+1)
		}
	}
}

// formula writes a formula or a state predicate that stands under an operator of the given level.
func (p *printer) formula(n *Node, context level) {
	if p.Len() > p.limit {
		return
	}
	if alias := n.alias.Load(); p.aliases && alias != nil && n != p.spelt {
		p.WriteString(*alias)
		return
	}
	switch h := n.head; h.Op {
	case True:
		p.WriteString("true")
	case False:
		p.WriteString("false")
	case Prop:
		variable, value, _ := strings.Cut(h.Text, "=")
		variable = strings.TrimSpace(variable)
		value = strings.TrimSpace(value)
		if p.forPeople && VariableName(variable) == variable && text.IsName(strings.TrimPrefix(value, "-"), true) {
			p.comparison(variable+" = "+value, context)
		} else {
			p.WriteString(PropName(h.Text))
		}
	case Pattern:
		p.WriteString("/" + escapeSlashes(h.Text) + "/")
	case Compare:
		p.comparison(fmt.Sprint(VariableName(h.Text), " ", h.Cmp, " ", h.Value), context)
	case Test:
		p.comparison(h.test(), context)
	case State:
		p.WriteString("@" + text.Name(h.Text))
	case Not:
		p.WriteByte('!')
		p.formula(n.Arg(), prefix)
	case And:
		p.chain(n, conjunction, context, " & ", p.formula)
	case Or:
		p.chain(n, choice, context, " | ", p.formula)
	case Implies:
		if h.LTL {
			p.formula(n.args[1], context)
		} else {
			p.chain(n, implication, context, " -> ", p.formula)
		}
	case Member:
		p.comparison(h.Text, context)
	case Sum, Share, Duration, Within, Valued, Spelt:
		p.compared(n, context)
	case Statement:
		p.statement(n, context)
	case Temporal:
		p.temporal(n, context)
	case Iff:
		p.chain(n, loosest, context, " <-> ", p.formula)
	case First, Last, All, Some, Phase:
		p.call(n)
	case Len:
		p.comparison(fmt.Sprintf("len %v %d", h.Cmp, h.Bound), context)
	case Match:
		p.WriteByte('{')
		p.regexp(n.Arg(), choice)
		p.WriteByte('}')
	case Diamond, Box:
		p.WriteString(h.Modality())
		if h.Times != 1 {
			p.WriteByte(' ')
		}
		p.formula(n.Arg(), prefix)
	case Drop:
		p.WriteString("<E>")
		p.formula(n.Arg(), prefix)
	case Reaches:
		p.chain(n, until, context, " U ", p.formula)
	}
}

// callWords has the word of each operator that is written as a call.
var callWords = map[Op]string{
	First: "first", Last: "last", All: "all", Some: "some", Phase: "phase",
	Count: "count", Rises: "rises", Changes: "changes", Share: "share",
}

func (p *printer) call(n *Node) {
	p.WriteString(callWords[n.Op()] + "(")
	p.formula(n.Arg(), loosest)
	p.WriteByte(')')
}

func (p *printer) statement(n *Node, context level) {
	if n.head.Spec == ComputeMin {
		p.WriteString("MIN[")
	} else if n.head.Spec == ComputeMax {
		p.WriteString("MAX[")
	}
	for i, arg := range n.args {
		if i > 0 {
			p.WriteString(", ")
		}
		p.formula(arg, context)
	}
	if n.head.Spec.IsCompute() {
		p.WriteByte(']')
	}
}

// temporal writes an operator of LTL or CTL: F p, p U q, or E[p U q].
func (p *printer) temporal(n *Node, context level) {
	switch operator := n.head.Operator(); {
	case len(n.args) == 1:
		p.WriteString(operator + " ")
		p.formula(n.Arg(), prefix)
	case n.head.Paths == ThisPath:
		p.chain(n, until, context, " "+operator+" ", p.formula)
	default:
		p.WriteString(operator[:1] + "[")
		p.chain(n, until, loosest, " "+operator[1:]+" ", p.formula)
		p.WriteByte(']')
	}
}

// comparison puts parentheses after a prefix operator, for the reader's sake.
func (p *printer) comparison(written string, context level) {
	if context == prefix {
		written = "(" + written + ")"
	}
	p.WriteString(written)
}

// Modality writes the operator of a Diamond or a Box.
func (h Head) Modality() string {
	s := "<" + h.Rel.String() + ">"
	if h.Op == Box {
		s = "[" + h.Rel.String() + "]"
	}
	if h.Times != 1 {
		s += fmt.Sprintf("^%d", h.Times)
	}
	return s
}

// regexp writes what stands between braces.
func (p *printer) regexp(n *Node, context level) {
	switch h := n.head; h.Op {
	case Eps:
		p.WriteString("eps")
	case Or:
		p.chain(n, choice, context, " | ", p.regexp)
	case Concat:
		p.chain(n, sequence, context, " ; ", p.regexp)
	case Repeat:
		if op := n.Arg().Op(); op == And || op == Compare || op == Test || op == Member {
			p.formula(n.Arg(), prefix) // parentheses for the reader's sake
		} else {
			p.regexp(n.Arg(), postfix)
		}
		switch {
		case h.Max == Unbounded && h.Min > 1:
			fmt.Fprintf(p, "^%d..", h.Min)
		case h.Max == Unbounded && h.Min == 1:
			p.WriteByte('+')
		case h.Max == Unbounded:
			p.WriteByte('*')
		case h.Min == 0 && h.Max == 1:
			p.WriteByte('?')
		case h.Min == h.Max:
			fmt.Fprintf(p, "^%d", h.Min)
		default:
			fmt.Fprintf(p, "^%d..%d", h.Min, h.Max)
		}
	default:
		p.formula(n, context)
	}
}

// IsReserved reports whether a proposition of that name needs quotes.
func IsReserved(name string) bool {
	return name == "true" || name == "false" || name == "eps" || name == "ε" || name == "let"
}

// PropName writes a proposition as a formula has it.
func PropName(name string) string {
	if text.IsName(name, false) && !IsReserved(name) {
		return name
	}
	return text.Quote(name)
}

// VariableName writes a variable as a comparison has it.
func VariableName(name string) string {
	if first, _, _ := strings.Cut(name, "["); PropName(first) == first && name != "len" && VariableLen(name) == len(name) {
		return name
	}
	return text.Quote(name)
}

// VariableLen returns the length of the name that s starts with, together with
// any indexes and fields, as in "a[2].x". An index is a number or a name; a
// relation is none, so that "p[B]q" stays an error.
func VariableLen(s string) int {
	end := text.NameLen(s)
	for strings.HasPrefix(s[end:], "[") {
		rest := strings.TrimPrefix(s[end+1:], "-")
		index := rest[:text.NameLen(rest)]
		if _, isRelation := RelationNamed(index); index == "" || isRelation || !strings.HasPrefix(rest[len(index):], "]") {
			break
		}
		end = len(s) - len(rest) + len(index) + 1
		if strings.HasPrefix(s[end:], ".") {
			end += text.NameLen(s[end:])
		}
	}
	return end
}

func escapeSlashes(pattern string) string { return strings.ReplaceAll(pattern, "/", `\/`) }
