// Package json reads and writes models as JSON.
package json

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A jsonReader reads a model token by token, so that a large file is never held whole.
type jsonReader struct {
	*source.NamedStates
	tokens *json.Decoder
	// ahead is what the decoder has been given and has not yet passed, so that
	// lines can be counted; offset is the place of its first byte.
	ahead  bytes.Buffer
	offset int64
}

// Read reads one file. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	j := &jsonReader{NamedStates: source.NewNamedStates(r)}
	r.Line = 1
	j.tokens = json.NewDecoder(j)
	j.tokens.UseNumber()
	j.object(j.token(), "the model", []string{"init", "props", "states"}, func(key string) {
		switch key {
		case "init":
			j.list(key, j.AddInitial)
		case "props":
			j.list(key, func(name []byte) { j.Builder.PropBytes(name) })
		default:
			if j.token() != json.Delim('[') {
				j.Fail(`expected a list after "states"`)
			}
			for tok := j.token(); tok != json.Delim(']'); tok = j.token() {
				j.state(tok)
			}
		}
	})
	if _, err := j.tokens.Token(); err != io.EOF {
		j.countLines()
		j.Fail("expected the end of the file after the model")
	}
	j.Resolve()
}

// Read feeds the decoder with the text of the file.
func (j *jsonReader) Read(p []byte) (int, error) {
	if len(j.Rest) == 0 {
		j.Rest = j.Chunk()
		if j.Rest == nil {
			return 0, io.EOF
		}
	}
	n := copy(p, j.Rest)
	j.Rest = j.Rest[n:]
	return j.ahead.Write(p[:n])
}

// countLines moves the reader's line to where the decoder is.
func (j *jsonReader) countLines() {
	passed := j.ahead.Next(int(j.tokens.InputOffset() - j.offset))
	j.offset += int64(len(passed))
	j.Line += bytes.Count(passed, []byte{'\n'})
}

func (j *jsonReader) token() json.Token {
	tok, err := j.tokens.Token()
	j.countLines()
	switch {
	case err == io.EOF && j.offset == 0:
		j.Fail("the file is empty")
	case err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF):
		j.Fail("the JSON ends too early")
	case err != nil:
		j.Fail("not JSON: %v", err)
	}
	return tok
}

// object reads an object whose first token is already read. It calls member to read the value of each key.
func (j *jsonReader) object(open json.Token, what string, keys []string, member func(key string)) {
	if open != json.Delim('{') {
		j.Fail("expected an object for %s", what)
	}
	var seen []string
	for tok := j.token(); tok != json.Delim('}'); tok = j.token() {
		key, _ := tok.(string)
		if !slices.Contains(keys, key) {
			j.Fail("unknown key %s in %s, which takes %s%s", text.Quote(key), what, strings.Join(keys, ", "),
				text.Suggest(key, keys, text.Quote))
		}
		if slices.Contains(seen, key) {
			j.Fail("the key %q stands twice in %s", key, what)
		}
		seen = append(seen, key)
		member(key)
	}
}

// name returns the text of a string or a number that stands under a key.
func (j *jsonReader) name(tok json.Token, key string) []byte {
	switch name := tok.(type) {
	case string:
		return []byte(text.Normal(name))
	case json.Number:
		return []byte(name)
	}
	j.Fail("expected a name in quotes under %q", key)
	return nil
}

// list reads a list of names. One name, or null, will do for a list.
func (j *jsonReader) list(key string, add func(name []byte)) {
	switch tok := j.token(); tok {
	case nil:
	case json.Delim('['):
		for tok = j.token(); tok != json.Delim(']'); tok = j.token() {
			add(j.name(tok, key))
		}
	default:
		add(j.name(tok, key))
	}
}

func (j *jsonReader) state(open json.Token) {
	before := j.Builder.Names.Len()
	j.object(open, "a state", []string{"name", "labels", "next"}, func(key string) {
		switch key {
		case "name":
			j.Define(j.name(j.token(), key))
		case "labels":
			j.list(key, func(name []byte) { j.Builder.Labels.Add(j.Builder.Budget, j.Builder.PropBytes(name)) })
		default:
			j.list(key, func(name []byte) { j.Builder.Next.Add(j.Builder.Budget, j.Ref(name)) })
		}
	})
	if j.Builder.Names.Len() == before {
		j.Fail(`a state has no "name"`)
	}
	j.Builder.Labels.EndRow(j.Builder.Budget)
	j.Builder.Next.EndRow(j.Builder.Budget)
}

// Write writes a model so that Read gives it back.
func Write(w *bufio.Writer, m *model.Model) error {
	type state struct {
		Name   string   `json:"name"`
		Labels []string `json:"labels"`
		Next   []string `json:"next"`
	}
	fmt.Fprintf(w, `{"init":%s,"props":%s,"states":[`, text.JSON(m.Names(m.Init())), text.JSON(append([]string{}, m.Props()...)))
	for s := range model.State(m.Len()) {
		if s > 0 {
			w.WriteByte(',')
		}
		w.WriteString("\n" + text.JSON(state{m.Name(s), m.LabelNames(s), m.Names(m.Next(s))}))
	}
	w.WriteString("\n]}\n")
	return nil
}
