package prism

import (
	"bytes"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A drnReader reads Storm's own export. After a header of @keys, each "state"
// line with its labels is followed by "action" lines and rows "target : value".
type drnReader struct {
	reader       *prismReader
	parametric   bool            // values may be functions of parameters
	placeholders map[string]bool // whether each can be above zero
	current      int32           // the state whose transitions are being read
	defined      map[int32]bool
}

// ReadDRN reads Storm's own export. It aborts at the first error, as all readers do.
func ReadDRN(r *source.Reader) {
	d := &drnReader{reader: newPRISMReader(r), placeholders: map[string]bool{}, defined: map[int32]bool{}}
	if !d.header() {
		return
	}
	for line := d.content(); line != nil; line = d.content() {
		switch word, rest := cutWord(line); {
		case string(word) == "state":
			d.define(rest)
		case len(d.defined) == 0:
			d.reader.Fail("expected 'state' and its number, found %s", source.Excerpt(line))
		case string(word) != "action":
			d.transition(line)
		}
	}
	mentioned := source.Number(len(d.reader.states.Numbers))
	expected := max(d.reader.claimedStates, mentioned)
	if expected > source.Number(len(d.defined)) {
		d.reader.Fail("the file ends after %s of %d", text.Count(len(d.defined), "state"), expected)
	}
	d.reader.build()
}

// content returns the next line that is not a comment.
func (d *drnReader) content() []byte {
	line := d.reader.NextLine()
	for bytes.HasPrefix(line, []byte("//")) {
		line = d.reader.NextLine()
	}
	return line
}

func cutWord(b []byte) (word, rest []byte) {
	if end := bytes.IndexFunc(b, text.IsSpace); end >= 0 {
		return b[:end], source.Trim(b[end:])
	}
	return b, nil
}

// header reads up to @model, and reports false for an empty file. The value of
// a key stands after it or on the lines below.
func (d *drnReader) header() bool {
	key := ""
	for line := d.content(); line != nil; line = d.content() {
		if line[0] == '@' {
			word, rest := cutWord(bytes.Replace(line, []byte(":"), []byte(" "), 1))
			key, line = string(word), rest
		}
		switch {
		case key == "":
			d.reader.Fail("expected a header such as '@type: DTMC', found %s", source.Excerpt(line))
		case key == "@model":
			return true
		case len(line) == 0:
		case key == "@parameters":
			d.parametric = true
		case key == "@nr_states":
			d.reader.claimedStates = d.reader.Number(line, "the number of states")
		case key == "@placeholders":
			name, value, _ := bytes.Cut(line, []byte(":"))
			d.placeholders[string(source.Trim(name))] = d.value(source.Trim(value))
		}
	}
	if key != "" {
		d.reader.Fail("the file ends before @model")
	}
	return false
}

// define reads what follows "state": the number, perhaps an exit rate, rewards,
// an observation and a valuation, and then the labels.
func (d *drnReader) define(line []byte) {
	id, line := cutWord(line)
	d.current = d.reader.state(id)
	if d.defined[d.current] {
		d.reader.Fail("state %s is defined twice", id)
	}
	d.defined[d.current] = true
	for _, word := range text.SplitOutside(strings.ReplaceAll(string(line), "\t", " "), " ") {
		switch {
		case word == "" || strings.ContainsAny(word[:1], "![{"):
			// An exit rate, rewards, an observation and a valuation are no labels.
		case word[0] != '"':
			d.reader.mark(d.current, d.reader.Builder.Prop(word))
		case len(word) > 1 && strings.HasSuffix(word, `"`):
			d.reader.mark(d.current, d.reader.Builder.Prop(word[1:len(word)-1]))
		default:
			d.reader.Fail("the quote of the label %s is never closed", source.Excerpt([]byte(word)))
		}
	}
}

// transition reads "target : value".
func (d *drnReader) transition(line []byte) {
	target, value, ok := bytes.Cut(line, []byte(":"))
	if !ok {
		d.reader.Fail("expected 'state', 'action' or a transition 'target : value', found %s", source.Excerpt(line))
	}
	to := d.reader.state(source.Trim(target))
	isPossible := d.value(source.Trim(value))
	d.reader.edge(d.current, to, isPossible)
}

// value reports whether a value can be above zero. A function of the parameters can.
func (d *drnReader) value(b []byte) bool {
	if positive, ok := d.placeholders[string(b)]; ok {
		return positive
	}
	b = bytes.ReplaceAll(b, []byte(" "), nil)
	if _, isNumber := source.Weight(b); !isNumber && d.parametric && len(b) > 0 && b[0] != '$' {
		// That is how Storm writes the function 0.
		return string(b) != "(0)/(1)"
	}
	return d.reader.weight(b)
}
