package dot

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// Write writes a model so that Read gives it back.
func Write(w *bufio.Writer, m *model.Model) error {
	if err := source.RefuseNames(m, "dot", "\r\x00\ufffd"); err != nil {
		return err
	}
	list := func(props []string) string {
		names := make([]string, len(props))
		for i, name := range props {
			names[i] = text.Name(name)
		}
		return strings.Join(names, " ")
	}
	fmt.Fprintf(w, "digraph model {\n\tprops=%s;\n\trankdir=LR;\n\tnode [shape=box, style=rounded];\n", dotQuote(list(m.Props())))
	initial := bitset.Of(m.Len(), m.Init())
	for s := range model.State(m.Len()) {
		props := list(m.LabelNames(s))
		fmt.Fprintf(w, "\t%s [props=%s, label=%s", dotQuote(m.Name(s)), dotQuote(props), text.DOTLabel(m.Name(s), "{"+props+"}"))
		if initial.Has(s) {
			w.WriteString(", init=true, penwidth=3")
		}
		w.WriteString("];\n")
	}
	for s := range model.State(m.Len()) {
		for _, t := range m.Next(s) {
			fmt.Fprintf(w, "\t%s -> %s;\n", dotQuote(m.Name(s)), dotQuote(m.Name(t)))
		}
	}
	w.WriteString("}\n")
	return nil
}

var dotQuoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// dotQuote writes a string so that the lexer decodes it to s.
func dotQuote(s string) string { return `"` + dotQuoter.Replace(s) + `"` }
