package dot

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

var htmlTag = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<[^>]*>`) })

// drawn returns the text that Graphviz draws for a label, which may be nil.
func drawn(label *dotID) string {
	if label == nil {
		return ""
	}
	if !label.html {
		return trimmed(label.text)
	}
	plain := htmlTag().ReplaceAllStringFunc(label.text[1:len(label.text)-1], func(tag string) string {
		tag = strings.ToLower(tag)
		if strings.HasPrefix(tag, "<br") || strings.HasPrefix(tag, "</td") {
			return "\n"
		}
		return ""
	})
	return trimmed(text.Normal(html.UnescapeString(plain)))
}

func trimmed(s string) string { return strings.TrimFunc(s, text.IsSpace) }

// A labelling is what a node says about propositions.
type labelling struct {
	holding []string
	// negated lists those that stand as in "p & !q": they exist, and are false here.
	negated []string
	// initInSet is Storm's mark of an initial state.
	initInSet bool
}

// labelling finds the propositions of a node that is not from TLC.
func (g *dotGraph) labelling(n *dotNode) (l labelling) {
	if props := n.attrs[attrProps]; props != nil {
		g.Line = props.line
		return labelling{holding: g.propList(props.text)}
	}
	shape := n.attrs.get(attrShape)
	// In a label, \N stands for the name of the node.
	if label := strings.ReplaceAll(drawn(n.attrs[attrLabel]), `\N`, n.name); label == "" {
		l.holding = []string{n.name}
		l.addParts(n.name)
	} else {
		g.Line = n.attrs[attrLabel].line
		g.Builder.Budget.Spend(len(label))
		isRecord := strings.HasSuffix(shape, "record") && !n.attrs[attrLabel].html
		for _, output := range outputs(label, isRecord) {
			g.addOutput(&l, output)
		}
	}
	if shape == "doublecircle" {
		l.holding = append(l.holding, "accepting")
	}
	return l
}

// outputs drops the name of the state from a record or a Moore label, such as
// "{ A | out }", "s0|out" or "0 / out". Any other label is one output.
func outputs(label string, isRecord bool) []string {
	// The bars of a disjunction "||", and of a function "|->" in TLA+, do not separate fields.
	braced := strings.HasPrefix(label, "{") && strings.HasSuffix(label, "}") && !strings.Contains(label, "||") &&
		!strings.Contains(label, "|->")
	if isRecord || braced && strings.Contains(label, "|") {
		fields := recordFields(label)
		if len(fields) > 1 {
			return fields[1:]
		}
		if fields[0] != label {
			return fields
		}
	}
	if strings.Contains(label, "\n") {
		return []string{label}
	}
	// What comes first must be a name, and not the start of an expression.
	isName := func(s string) bool { return trimmed(s) != "" && !strings.ContainsAny(s, "=<>&!+*") }
	if parts := text.SplitOutside(label, "|"); len(parts) > 1 && isName(parts[0]) {
		hasDisjunction := slices.Contains(parts[:len(parts)-1], "")
		if !hasDisjunction && !strings.HasPrefix(parts[1], "->") {
			return parts[1:]
		}
	}
	if parts := text.SplitOutside(label, " / "); len(parts) > 1 && isName(parts[0]) {
		return []string{label[len(parts[0])+len(" / "):]}
	}
	return []string{label}
}

var (
	recordPort    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^<[^<>]*>`) })
	recordEscapes = strings.NewReplacer(`\|`, "|", `\<`, "<", `\>`, ">", `\ `, " ")
)

// recordFields splits a record at each bar that is not escaped. It drops ports
// and the braces that nest fields; braces that close within a field stay.
func recordFields(label string) (fields []string) {
	for start, at := 0, 0; at <= len(label); at++ {
		endsField := at == len(label) || label[at] == '|' && (at == 0 || label[at-1] != '\\')
		if !endsField {
			continue
		}
		field := trimmed(label[start:at])
		excess := strings.Count(field, "{") - strings.Count(field, "}")
		for ; excess > 0 && strings.HasPrefix(field, "{"); excess-- {
			field = trimmed(field[1:])
		}
		for ; excess < 0 && strings.HasSuffix(field, "}"); excess++ {
			field = trimmed(field[:len(field)-1])
		}
		fields = append(fields, recordEscapes.Replace(recordPort().ReplaceAllString(field, "")))
		start = at + 1
	}
	return fields
}

var braceEscapes = strings.NewReplacer(`\{`, "{", `\}`, "}")

// addOutput reads the sets in a text, or else each of its lines.
func (g *dotGraph) addOutput(l *labelling, output string) {
	output = braceEscapes.Replace(output)
	if sets := sets(output); sets != nil {
		for _, set := range sets {
			g.addSet(l, set)
		}
		return
	}
	for _, line := range nonBlank(strings.Split(output, "\n")) {
		// The line "p__q" gives both p and q.
		if parts := strings.Split(line, "__"); !slices.Contains(parts, "") {
			l.holding = append(l.holding, parts...)
		} else {
			l.holding = append(l.holding, line)
		}
		l.addParts(line)
	}
}

// sets returns what is inside each outermost pair of braces. Braces that hold a
// bar are no set, and nor are those of a value, as in "x = {1, 2}".
func sets(s string) (found []string) {
	for {
		open := strings.IndexByte(s, '{')
		if open < 0 {
			return found
		}
		inside := text.SplitOutside(s[open+1:], "}")[0]
		if open+1+len(inside) == len(s) { // a quote or a bracket in it is unpaired
			end := strings.LastIndexByte(s, '}')
			if end < open {
				return found
			}
			inside = s[open+1 : end]
		}
		if len(text.SplitOutside(inside, "|")) == 1 && !strings.HasSuffix(trimmed(s[:open]), "=") {
			found = append(found, inside)
		}
		s = s[open+len(inside)+2:]
	}
}

// addSet reads members between commas or line breaks; in a set with no comma
// and no '=', between spaces too.
func (g *dotGraph) addSet(l *labelling, set string) {
	first := len(l.holding)
	spaced := !strings.ContainsAny(set, ",=")
	for _, member := range nonBlank(text.SplitOutside(strings.ReplaceAll(set, "\n", ","), ",")) {
		start, _ := utf8.DecodeRuneInString(member)
		// The quotes in x="a b" and in f("a") belong to one proposition.
		hasQuotedNames := text.IsQuote(start) || strings.ContainsFunc(member, text.IsQuote) && !strings.ContainsAny(member, "=(")
		if spaced || hasQuotedNames {
			l.holding = append(l.holding, g.propList(member)...)
		} else {
			l.holding = append(l.holding, member)
			l.addParts(member)
		}
	}
	l.initInSet = l.initInSet || slices.Contains(l.holding[first:], "init")
}

// addParts adds the parts of a list, such as "x=0,y=1" or "x=0 y=1", or of a
// conjunction of literals, such as "p & !q".
func (l *labelling) addParts(line string) {
	if parts := nonBlank(text.SplitOutside(line, ",")); len(parts) > 1 {
		l.holding = append(l.holding, parts...)
		return
	}
	isNoAssignment := func(word string) bool { return !strings.Contains(strings.Trim(word, "="), "=") }
	if words := nonBlank(text.SplitOutside(line, " ")); len(words) > 1 && !slices.ContainsFunc(words, isNoAssignment) {
		l.holding = append(l.holding, words...)
		return
	}
	if !strings.ContainsAny(line, "&∧!¬") {
		return
	}
	var parts labelling
	conjunction := strings.ReplaceAll(html.UnescapeString(line), "∧", "&")
	for _, literal := range nonBlank(text.SplitOutside(conjunction, "&")) {
		rest := strings.TrimPrefix(strings.TrimPrefix(literal, "!"), "¬")
		name, ok := atomName(trimmed(rest))
		switch {
		case !ok:
			return
		case rest == literal:
			parts.holding = append(parts.holding, name)
		default:
			parts.negated = append(parts.negated, name)
		}
	}
	l.holding = append(l.holding, parts.holding...)
	l.negated = append(l.negated, parts.negated...)
}

// atomName reads a name, a quoted text or "name = value".
func atomName(s string) (string, bool) {
	if strings.HasPrefix(s, `"`) {
		name, size := text.Unquote(s)
		return name, size == len(s)
	}
	variable, value, assigns := strings.Cut(s, "=")
	unsigned := strings.TrimPrefix(trimmed(value), "-")
	return s, text.IsName(trimmed(variable), false) && (!assigns || text.IsName(unsigned, true))
}

// nonBlank trims the items of a list, and drops the empty ones.
func nonBlank(list []string) (kept []string) {
	for _, item := range list {
		item = trimmed(item)
		if item != "" {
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
			name, size = text.Unquote(list)
			if size == 0 {
				g.Fail("the quote in the propositions %s is never closed", source.Excerpt([]byte(list)))
			}
		} else if end := strings.IndexFunc(list, separates); end >= 0 {
			name = list[:end]
			size = end
		}
		props = append(props, name)
		list = list[size:]
	}
	return props
}
