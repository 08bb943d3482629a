package kripke

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// isNameByte holds for the ASCII characters of a bare name.
var isNameByte = func() (table [256]bool) {
	for c := range utf8.RuneSelf {
		table[c] = text.IsNamePart(rune(c))
	}
	return table
}()

type nativeReader struct {
	*names
	at []byte // what is left of the line
}

func readNative(r *reader) {
	n := nativeReader{names: newNames(r)}
	for n.at = r.nextLine(); n.at != nil; n.at = r.nextLine() {
		if n.more() {
			n.statement()
		}
	}
	n.resolve()
	if len(r.Init) == 0 && len(r.opts.Init) == 0 && r.Names.Len() > 0 {
		r.line = 1
		r.fail("no initial state: add a line such as 'init %s', or give --init", r.some([]State{0}))
	}
}

func (n *nativeReader) statement() {
	name, quoted := n.name("a state, 'init' or 'props'")
	switch {
	case !quoted && string(name) == "init":
		for first := true; n.more() || first; first = false {
			name, _ := n.name("an initial state (a state called init needs quotes)")
			n.addInitial(name)
		}
	case !quoted && string(name) == "props":
		for n.more() {
			n.prop("a proposition (a state called props needs quotes)")
		}
	default:
		n.define(name)
		wanted := "'{', '->' or the end of the line"
		if n.take("{") {
			for wanted = "'->' or the end of the line"; !n.take("}"); {
				n.Labels.Add(n.Budget, n.prop("a proposition or '}'"))
			}
		}
		if n.take("->") || n.take("→") {
			for n.numberedSuccessors(); n.more(); n.numberedSuccessors() {
				name, _ := n.name("a successor")
				n.Next.Add(n.Budget, n.ref(name))
			}
		} else if n.more() {
			n.fail("expected %s, found %s", wanted, excerpt(n.at))
		}
		n.Labels.EndRow(n.Budget)
		n.Next.EndRow(n.Budget)
	}
}

// numberedSuccessors is the inner loop on large models. It takes successors of
// the form " s123" for as long as they come, and leaves any other to name.
func (n *nativeReader) numberedSuccessors() {
	if n.prefix == nil || len(n.prefix) > 1 || len(n.prefix) == 1 && (!isNameByte[n.prefix[0]] || n.prefix[0] == '.') {
		return
	}
	at, skip := n.at, 1+len(n.prefix)
	next := n.Next.Items
	for len(at) > skip && at[0] == ' ' && (skip == 1 || at[1] == n.prefix[0]) {
		value, end := ref(0), skip
		for ; end < len(at) && at[end]-'0' <= 9; end++ {
			value = value*10 + ref(at[end]-'0')
		}
		digits := end - skip
		if digits == 0 || digits > maxRefDigits || digits > 1 && at[skip] == '0' || end < len(at) && at[end] != ' ' {
			break
		}
		if len(next) == cap(next) {
			next = budget.Grow(n.Budget, next, 1)
		}
		next, at = append(next, value), at[end:]
	}
	n.Next.Items, n.at = next, at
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

func (n *nativeReader) take(symbol string) bool {
	if !n.more() || n.at[0] != symbol[0] || len(n.at) < len(symbol) || string(n.at[:len(symbol)]) != symbol {
		return false
	}
	n.at = n.at[len(symbol):]
	return true
}

func (n *nativeReader) name(wanted string) (name []byte, quoted bool) {
	at, end := n.at, 0
	for end < len(at) && isNameByte[at[end]] {
		end++
	}
	if end == 0 || at[0] == '.' || end < len(at) && at[end] >= utf8.RuneSelf {
		line := unsafe.String(unsafe.SliceData(at), len(at)) // a copy for each name would be quadratic
		first, _ := utf8.DecodeRune(at)
		if text.IsQuote(first) {
			name, size := text.Unquote(line)
			if size == 0 {
				n.fail("the quote before %s is never closed", excerpt(at[1:]))
			}
			n.at = at[size:]
			return []byte(name), true
		}
		if !text.IsNameStart(first) && !unicode.IsDigit(first) {
			n.fail("expected %s, found %s", wanted, excerpt(at))
		}
		end = text.NameLen(line)
	}
	n.at = at[end:]
	return at[:end], false
}

// prop reads a name, or "name = value" as formulas have it.
func (n *nativeReader) prop(wanted string) model.Prop {
	name, quoted := n.name(wanted)
	if quoted || !n.take("=") {
		return n.PropBytes(name)
	}
	sign := ""
	if n.take("-") {
		sign = "-"
	}
	value, _ := n.name("a value after '='")
	return n.Prop(string(name) + "=" + sign + string(value))
}

func writeNative(w *bufio.Writer, m *model.Model) error {
	if err := refuseNames(m, Native, "\n\r\x00"); err != nil {
		return err
	}
	props := make([]string, len(m.Props()))
	for p, name := range m.Props() {
		props[p] = text.Name(name)
	}
	states := make([]string, m.Len())
	for s := range State(m.Len()) {
		if states[s] = text.Name(m.Name(s)); states[s] == "init" || states[s] == "props" {
			states[s] = text.Quote(states[s])
		}
	}
	if len(props) > 0 {
		fmt.Fprintf(w, "props %s\n", strings.Join(props, " "))
	}
	line := []byte("init")
	for _, s := range m.Init() {
		line = append(append(line, ' '), states[s]...)
	}
	w.Write(append(line, '\n'))
	for s := range State(m.Len()) {
		line = append(append(line[:0], states[s]...), " {"...)
		for _, p := range m.Labels(s) {
			line = append(append(line, props[p]...), ' ')
		}
		if line = append(bytes.TrimSuffix(line, []byte(" ")), '}'); len(m.Next(s)) > 0 {
			line = append(line, " ->"...)
		}
		for _, t := range m.Next(s) {
			line = append(append(line, ' '), states[t]...)
		}
		line = append(line, '\n')
		w.Write(line)
	}
	return nil
}
