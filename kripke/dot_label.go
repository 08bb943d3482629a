package kripke

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/text"
)

var htmlTag = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<[^>]*>`) })

// labelText returns the text that Graphviz draws for a label.
func labelText(written string) string {
	if len(written) < 2 || written[0] != '<' {
		return dotText(written)
	}
	plain := htmlTag().ReplaceAllStringFunc(written[1:len(written)-1], func(tag string) string {
		if tag = strings.ToLower(tag); strings.HasPrefix(tag, "<br") || strings.HasPrefix(tag, "</td") {
			return "\n"
		}
		return ""
	})
	return text.Normal(html.UnescapeString(plain))
}

// nodeProps finds the propositions of a node that is not from TLC.
func (g *dotGraph) nodeProps(n *dotNode) []string {
	if _, ok := n.attrs["props"]; ok {
		return g.propList(n.attrs.get("props"))
	}
	label := strings.TrimSpace(strings.ReplaceAll(labelText(n.attrs["label"]), `\N`, n.name))
	if label == "" {
		return []string{n.name}
	}
	outputs := []string{label}
	if strings.Contains(label, "|") {
		if strings.HasPrefix(label, "{") && strings.HasSuffix(label, "}") {
			label = label[1 : len(label)-1]
		}
		outputs = strings.Split(label, "|")[1:]
	} else if _, out, moore := strings.Cut(label, " / "); moore {
		outputs[0] = out
	}
	var props []string
	for _, out := range outputs {
		props = append(props, g.outputProps(out)...)
	}
	return props
}

// outputProps reads the set in a text, or else each of its lines.
func (g *dotGraph) outputProps(out string) (props []string) {
	out = strings.NewReplacer(`\{`, "{", `\}`, "}").Replace(out)
	if open, end := strings.Index(out, "{"), strings.LastIndex(out, "}"); 0 <= open && open < end {
		set := out[open+1 : end]
		if strings.ContainsFunc(set, text.IsQuote) || !strings.ContainsAny(set, ",=") {
			return g.propList(set)
		}
		return nonBlank(strings.Split(set, ","))
	}
	for _, line := range nonBlank(strings.Split(out, "\n")) {
		if parts := strings.Split(line, "__"); !slices.Contains(parts, "") {
			props = append(props, parts...)
		} else {
			props = append(props, line)
		}
	}
	return props
}

func nonBlank(list []string) (kept []string) {
	for _, item := range list {
		if item = strings.TrimFunc(item, text.IsSpace); item != "" {
			kept = append(kept, item)
		}
	}
	return kept
}

// propList splits at spaces and commas, outside quotes.
func (g *dotGraph) propList(list string) (props []string) {
	separates := func(r rune) bool { return r == ',' || text.IsSpace(r) }
	for list = strings.TrimLeftFunc(list, separates); list != ""; list = strings.TrimLeftFunc(list, separates) {
		name, size := list, len(list)
		if first, _ := utf8.DecodeRuneInString(list); text.IsQuote(first) {
			if name, size = text.Unquote(list); size == 0 {
				g.fail("the quote in the propositions %s is never closed", excerpt([]byte(list)))
			}
		} else if end := strings.IndexFunc(list, separates); end >= 0 {
			name, size = list[:end], end
		}
		props, list = append(props, name), list[size:]
	}
	return props
}

// tlcProps turns each `/\ var = value` into "var=value". A specification with
// one variable has no `/\`.
func tlcProps(label string) (props []string) {
	for _, conjunct := range nonBlank(strings.Split("\n"+label, "\n/\\")) {
		name, value, assigns := strings.Cut(strings.Join(strings.Fields(conjunct), " "), "=")
		if assigns {
			name = strings.TrimSpace(name) + "=" + strings.TrimSpace(value)
		}
		props = append(props, name)
	}
	return props
}
