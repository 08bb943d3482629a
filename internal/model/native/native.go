// Package native reads and writes the .kripke format.
package native

import (
	"bufio"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A nativeReader reads a file line by line.
type nativeReader struct {
	*source.NamedStates
	at []byte // what is left of the line
}

// Read reads one file. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	n := nativeReader{NamedStates: source.NewNamedStates(r)}
	for n.at = r.NextLine(); n.at != nil; n.at = r.NextLine() {
		if n.more() {
			n.statement()
		}
	}
	n.Resolve()
	if len(r.Builder.Init) == 0 && len(r.Options.Init) == 0 && r.Builder.Names.Len() > 0 {
		r.Line = 1
		r.Fail("no initial state: add a line such as 'init %s', or give %v", r.Some([]model.State{0}), option.Init)
	}
}

// statement reads a line that is not blank.
func (n *nativeReader) statement() {
	name, quoted := n.name("a state, 'init' or 'props'")
	switch {
	case !quoted && string(name) == "init":
		for first := true; n.more() || first; first = false {
			name, _ := n.name("an initial state (a state called init needs quotes)")
			n.AddInitial(name)
		}
	case !quoted && string(name) == "props":
		for n.more() {
			n.prop("a proposition (a state called props needs quotes)")
		}
	default:
		n.state(name)
	}
}

// state reads what follows the name of a state, as in "s0 {p q} -> s1 s2". Both parts may be left out.
func (n *nativeReader) state(name []byte) {
	b := n.Builder
	n.Define(name)
	wanted := "'{', '->' or the end of the line"
	if n.take("{") {
		wanted = "'->' or the end of the line"
		for !n.take("}") {
			b.Labels.Add(b.Budget, n.prop("a proposition or '}'"))
		}
	}
	if n.take("->") || n.take("→") {
		n.numberedSuccessors()
		for n.more() {
			name, _ := n.name("a successor")
			b.Next.Add(b.Budget, n.Ref(name))
			n.numberedSuccessors()
		}
	} else if n.more() {
		n.Fail("expected %s, found %s", wanted, source.Excerpt(n.at))
	}
	b.Labels.EndRow(b.Budget)
	b.Next.EndRow(b.Budget)
}

// numberedSuccessors is the inner loop on large models. It takes successors of
// the form " s123" for as long as they come, and leaves any other to name.
func (n *nativeReader) numberedSuccessors() {
	// The prefix must be known, and be empty or one byte that can start a name.
	if n.Prefix == nil || len(n.Prefix) > 1 {
		return
	}
	if len(n.Prefix) == 1 && (!source.IsNameByte[n.Prefix[0]] || n.Prefix[0] == '.') {
		return
	}
	at := n.at
	skip := 1 + len(n.Prefix)
	next := n.Builder.Next.Items
	for len(at) > skip && at[0] == ' ' && (skip == 1 || at[1] == n.Prefix[0]) {
		value, end := source.Ref(0), skip
		for ; end < len(at) && text.IsDigit(at[end]); end++ {
			value = value*10 + source.Ref(at[end]-'0')
		}
		digits := end - skip
		hasLeadingZero := digits > 1 && at[skip] == '0'
		nameGoesOn := end < len(at) && at[end] != ' '
		if digits == 0 || digits > source.MaxRefDigits || hasLeadingZero || nameGoesOn {
			break
		}
		if len(next) == cap(next) {
			next = budget.Grow(n.Builder.Budget, next, 1)
		}
		next = append(next, value)
		at = at[end:]
	}
	n.Builder.Next.Items = next
	n.at = at
}

// more skips spaces and commas, and reports whether the line goes on.
func (n *nativeReader) more() bool {
	for len(n.at) > 0 {
		switch c := n.at[0]; {
		case c == ' ' || c == ',':
			n.at = n.at[1:]
		case c > ' ' && c < utf8.RuneSelf:
			return c != '#'
		default:
			r, size := utf8.DecodeRune(n.at)
			if !text.IsSpace(r) {
				return true
			}
			n.at = n.at[size:]
		}
	}
	return false
}

// take passes over a symbol, if it comes next.
func (n *nativeReader) take(symbol string) bool {
	if !n.more() || n.at[0] != symbol[0] || len(n.at) < len(symbol) || string(n.at[:len(symbol)]) != symbol {
		return false
	}
	n.at = n.at[len(symbol):]
	return true
}

// name reads a name. Plain ASCII, which is nearly all there is, takes the short way.
func (n *nativeReader) name(wanted string) (name []byte, quoted bool) {
	at := n.at
	end := 0
	for end < len(at) && source.IsNameByte[at[end]] {
		end++
	}
	if end == 0 || at[0] == '.' || end < len(at) && at[end] >= utf8.RuneSelf {
		return n.anyName(wanted)
	}
	n.at = at[end:]
	return at[:end], false
}

// anyName is name for one that may be in quotes or have letters beyond ASCII.
func (n *nativeReader) anyName(wanted string) (name []byte, quoted bool) {
	at := n.at
	line := unsafe.String(unsafe.SliceData(at), len(at)) // a copy for each name would be quadratic
	first, _ := utf8.DecodeRune(at)
	if text.IsQuote(first) {
		name, size := text.Unquote(line)
		if size == 0 {
			n.Fail("the quote before %s is never closed", source.Excerpt(at[1:]))
		}
		n.at = at[size:]
		return []byte(name), true
	}
	if !text.IsNameStart(first) && !unicode.IsDigit(first) {
		n.Fail("expected %s, found %s", wanted, source.Excerpt(at))
	}
	end := text.NameLen(line)
	n.at = at[end:]
	return at[:end], false
}

// prop reads a name, or "name = value" as formulas have it.
func (n *nativeReader) prop(wanted string) model.Prop {
	name, quoted := n.name(wanted)
	if quoted || !n.take("=") {
		return n.Builder.PropBytes(name)
	}
	sign := ""
	if n.take("-") {
		sign = "-"
	}
	value, _ := n.name("a value after '='")
	return n.Builder.Prop(string(name) + "=" + sign + string(value))
}

// Write writes a model so that Read gives it back.
func Write(w *bufio.Writer, m *model.Model) error {
	if err := source.RefuseNames(m, "kripke", "\n\r\x00"); err != nil {
		return err
	}
	props := make([]string, len(m.Props()))
	for p, name := range m.Props() {
		props[p] = text.Name(name)
	}
	states := make([]string, m.Len())
	for s := range model.State(m.Len()) {
		states[s] = text.Name(m.Name(s))
		if states[s] == "init" || states[s] == "props" {
			states[s] = text.Quote(states[s])
		}
	}
	if len(props) > 0 {
		fmt.Fprintf(w, "props %s\n", strings.Join(props, " "))
	}
	w.WriteString("init")
	for _, s := range m.Init() {
		w.WriteByte(' ')
		w.WriteString(states[s])
	}
	w.WriteByte('\n')
	for s := range model.State(m.Len()) {
		w.WriteString(states[s])
		w.WriteString(" {")
		for i, p := range m.Labels(s) {
			if i > 0 {
				w.WriteByte(' ')
			}
			w.WriteString(props[p])
		}
		w.WriteByte('}')
		if len(m.Next(s)) > 0 {
			w.WriteString(" ->")
		}
		for _, t := range m.Next(s) {
			w.WriteByte(' ')
			w.WriteString(states[t])
		}
		w.WriteByte('\n')
	}
	return nil
}
