// Package export builds the automata that users ask for, and writes them for
// other programs to read.
package export

import (
	"bufio"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// An Alphabet names the letters from 0 up to Size.
type Alphabet struct {
	Size int
	Name func(nfa.Letter) string
	// AreGuards is set if the letters are guards, of which each automaton has its own, and not the states of a model.
	AreGuards bool
}

// labels returns the number that OpenFst knows each letter by. It is never 0, which stands for the empty word.
//
// A number must mean the same in every automaton that it may be compared with. That of a state
// is its place in the model. That of a guard is a checksum of its text, or the next number that is free.
func (a Alphabet) labels() []int {
	labels := make([]int, a.Size)
	isTaken := map[int]bool{}
	for l := range labels {
		labels[l] = l + 1
		if !a.AreGuards {
			continue
		}
		labels[l] = 1 + int(crc32.ChecksumIEEE([]byte(a.Name(nfa.Letter(l))))>>2)
		for isTaken[labels[l]] {
			labels[l]++
		}
		isTaken[labels[l]] = true
	}
	return labels
}

// spelled returns a function that spells each letter, once.
func (a Alphabet) spelled(spell func(string) string) func(nfa.Letter) string {
	known := map[nfa.Letter]string{}
	return func(l nfa.Letter) string {
		if known[l] == "" {
			known[l] = spell(a.Name(l))
		}
		return known[l]
	}
}

func accepting(n *nfa.NFA) []nfa.State {
	states := []nfa.State{}
	for q, accepts := range n.Accepting {
		if accepts {
			states = append(states, nfa.State(q))
		}
	}
	return states
}

// JSON writes an automaton as one line.
func JSON(w io.Writer, n *nfa.NFA, a Alphabet) error {
	out := bufio.NewWriter(w)
	name := a.spelled(text.JSON)
	separator := ""
	fmt.Fprintf(out, `{"states":%d,"initial":%s,"accepting":%s,"transitions":[`, len(n.Edges), text.JSON(n.Initial),
		text.JSON(accepting(n)))
	for q, edges := range n.Edges {
		for _, e := range edges {
			fmt.Fprintf(out, "%s[%d,%s,%d]", separator, q, name(e.Letter), e.To)
			separator = ","
		}
	}
	out.WriteString("]}\n")
	return out.Flush()
}

// ATT writes an automaton whose one initial state is 0 as an acceptor for
// OpenFst's fstcompile. A label is the letter's symbol if named is set, and
// else its number.
func ATT(w io.Writer, n *nfa.NFA, a Alphabet, named bool) error {
	out := bufio.NewWriter(w)
	label := a.spelled(symbol)
	if !named {
		numbers := a.labels()
		label = func(l nfa.Letter) string { return strconv.Itoa(numbers[l]) }
	}
	for q, edges := range n.Edges {
		for _, e := range edges {
			fmt.Fprintf(out, "%d\t%d\t%s\n", q, e.To, label(e.Letter))
		}
	}
	for _, q := range accepting(n) {
		fmt.Fprintln(out, q)
	}
	return out.Flush()
}

// Symbols writes OpenFst's symbol table. It lists the whole alphabet, so all
// automata over the states of one model share it.
func Symbols(w io.Writer, a Alphabet) error {
	out := bufio.NewWriter(w)
	out.WriteString("<eps>\t0\n")
	for l, number := range a.labels() {
		fmt.Fprintf(out, "%s\t%d\n", symbol(a.Name(nfa.Letter(l))), number)
	}
	return out.Flush()
}

// symbol escapes a name for OpenFst, which splits at white space and has no
// quotes. Different names stay different.
func symbol(name string) string {
	if name == "<eps>" {
		return `\x3ceps>`
	}
	return strings.ReplaceAll(escaped(name), " ", `\x20`)
}

// escaped writes a name visibly, and never as nothing. Different names stay different.
func escaped(name string) string {
	if name == "" {
		return `\e`
	}
	return text.Visible(strings.ReplaceAll(name, `\`, `\\`))
}

// mataSymbols returns the spelling of names for Mata. Even in quotes, it takes a
// token that starts with one of & | ! ( ) for an operator, and it drops a first
// q or n as the mark of a state or a node. So such a first character is escaped:
// an operator always, and a mark if what is left would be another letter.
func mataSymbols(a Alphabet) func(string) string {
	isMarked := func(name string) bool { return strings.HasPrefix(name, "q") || strings.HasPrefix(name, "n") }
	asRead := func(name string) string {
		if isMarked(name) {
			return name[1:]
		}
		return name
	}
	readers := map[string]int{}
	for l := range nfa.Letter(a.Size) {
		readers[asRead(a.Name(l))]++
	}
	return func(name string) string {
		token := escaped(name)
		if strings.ContainsAny(token[:1], "&|!()") || isMarked(name) && readers[asRead(name)] > 1 {
			token = fmt.Sprintf(`\x%02x`, token[0]) + token[1:]
		}
		if text.IsName(token, true) {
			return token
		}
		return `"` + strings.ReplaceAll(token, `"`, `\"`) + `"`
	}
}

// Mata writes an automaton in the @NFA-explicit format of the Mata library.
func Mata(w io.Writer, n *nfa.NFA, a Alphabet) error {
	out := bufio.NewWriter(w)
	name := a.spelled(mataSymbols(a))
	list := func(key string, states []nfa.State) {
		out.WriteString(key)
		for _, q := range states {
			fmt.Fprintf(out, " q%d", q)
		}
		out.WriteByte('\n')
	}
	out.WriteString("@NFA-explicit\n%Alphabet-auto\n")
	list("%Initial", n.Initial)
	list("%Final", accepting(n))
	for q, edges := range n.Edges {
		for _, e := range edges {
			fmt.Fprintf(out, "q%d %s q%d\n", q, name(e.Letter), e.To)
		}
	}
	return out.Flush()
}
