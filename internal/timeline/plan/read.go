package plan

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A reader goes through the JSON of a plan token by token, so that each error has its place.
type reader struct {
	decoder      *json.Decoder
	name, source string
	time         *regexp.Regexp
}

// Read reads a plan, called name in messages.
func Read(in io.Reader, name string) (Plan, error) {
	source, err := text.ReadAll(in, name)
	if err != nil {
		return nil, err
	}
	r := reader{
		decoder: json.NewDecoder(strings.NewReader(source)),
		name:    name,
		source:  source,
		time:    regexp.MustCompile(`^"?(-?\d+)(?:/(\d+))?"?$`),
	}
	err = json.Unmarshal([]byte(source), new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, r.errorAt(syntax.Offset-1, "not JSON: %v", syntax)
	}
	var p Plan
	found := false
	err = r.object("the plan", func(key string) error {
		if key != "timelines" {
			return r.decoder.Decode(new(json.RawMessage))
		}
		found = true
		return r.object("the timelines", func(variable string) error {
			tokens, err := r.tokens()
			p = append(p, Timeline{variable, tokens})
			return err
		})
	})
	if err == nil && !found {
		err = r.errorAt(0, `expected the key "timelines"`)
	}
	return p, err
}

func (r *reader) errorAt(offset int64, format string, args ...any) error {
	line, column, source := text.Locate(r.source, int(max(offset, 0)))
	return errors.New(text.Caret(r.name, line, column, fmt.Sprintf(format, args...), source))
}

// next returns where the next value starts.
func (r *reader) next() int64 {
	rest := strings.TrimLeft(r.source[r.decoder.InputOffset():], " \t\n,:")
	return int64(len(r.source) - len(rest))
}

// inside reads between two brackets. The syntax has been checked, so Token
// cannot fail.
func (r *reader) inside(open json.Delim, wanted string, item func() error) error {
	at := r.next()
	if token, _ := r.decoder.Token(); token != open {
		return r.errorAt(at, "expected %s", wanted)
	}
	for r.decoder.More() {
		if err := item(); err != nil {
			return err
		}
	}
	_, err := r.decoder.Token()
	return err
}

func (r *reader) object(what string, member func(key string) error) error {
	seen := map[string]bool{}
	return r.inside('{', "an object for "+what, func() error {
		at := r.next()
		token, _ := r.decoder.Token()
		key, _ := token.(string)
		if seen[key] {
			return r.errorAt(at, "the key %s stands twice", text.Quote(key))
		}
		seen[key] = true
		return member(key)
	})
}

func (r *reader) tokens() (tokens []Token, err error) {
	err = r.inside('[', "a list of tokens", func() error {
		var t Token
		at := r.next()
		err := r.object("a token", func(key string) error { return r.field(&t, key) })
		tokens = append(tokens, t)
		if err == nil && (t.Value == "" || t.Start == nil || t.End == nil) {
			return r.errorAt(at, `a token needs a "value", a "start" and an "end"`)
		}
		return err
	})
	return tokens, err
}

// field reads the value of a key of a token. It passes over keys that it does not know.
func (r *reader) field(t *Token, key string) (err error) {
	var raw json.RawMessage
	at := r.next()
	if err := r.decoder.Decode(&raw); err != nil {
		return err
	}
	switch key {
	case "value":
		if json.Unmarshal(raw, &t.Value) != nil {
			return r.errorAt(at, "expected the name of a value, in quotes")
		}
	case "start":
		t.Start, err = r.parseTime(raw, at)
	case "end":
		t.End, err = r.parseTime(raw, at)
	}
	return err
}

// parseTime reads a whole number or a fraction, which stands at the given offset.
func (r *reader) parseTime(raw json.RawMessage, at int64) (*big.Rat, error) {
	parts := r.time.FindStringSubmatch(string(raw))
	if parts == nil || parts[2] != "" && strings.Trim(parts[2], "0") == "" {
		return nil, r.errorAt(at, `expected a time such as "4" or "9/2"`)
	}
	// Rat.SetString would take a leading zero in a fraction for octal.
	above, _ := new(big.Int).SetString(parts[1], 10)
	below, _ := new(big.Int).SetString(cmp.Or(parts[2], "1"), 10)
	return new(big.Rat).SetFrac(above, below), nil
}
