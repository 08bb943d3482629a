// Package plan holds plans, and reads and writes them as JSON.
package plan

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Token is a value that lasts from one time to another.
type Token struct {
	Value      string
	Start, End *big.Rat
}

// A Timeline is the tokens of one variable.
type Timeline struct {
	Variable string
	Tokens   []Token
}

// A Plan is a timeline for each variable. It need not be valid.
type Plan []Timeline

// Horizon returns the latest time of the plan.
func (p Plan) Horizon() *big.Rat {
	latest := new(big.Rat)
	for _, timeline := range p {
		for _, token := range timeline.Tokens {
			if token.End.Cmp(latest) > 0 {
				latest = token.End
			}
		}
	}
	return latest
}

// MarshalJSON writes the object under "timelines", with the variables in order.
func (p Plan) MarshalJSON() ([]byte, error) {
	var timelines []string
	for _, timeline := range p {
		var tokens []string
		for _, t := range timeline.Tokens {
			tokens = append(tokens,
				fmt.Sprintf(`{"value":%s,"start":"%s","end":"%s"}`, text.JSON(t.Value), t.Start.RatString(), t.End.RatString()))
		}
		timelines = append(timelines, text.JSON(timeline.Variable)+":["+strings.Join(tokens, ",")+"]")
	}
	return []byte("{" + strings.Join(timelines, ",") + "}"), nil
}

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
	r := reader{json.NewDecoder(strings.NewReader(source)), name, source, regexp.MustCompile(`^"?(-?\d+)(?:/(\d+))?"?$`)}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(source), new(json.RawMessage))); ok {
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
	return int64(len(r.source) - len(strings.TrimLeft(r.source[r.decoder.InputOffset():], " \t\n,:")))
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

func (r *reader) field(t *Token, key string) error {
	var raw json.RawMessage
	at := r.next()
	if err := r.decoder.Decode(&raw); err != nil {
		return err
	}
	if key == "value" && json.Unmarshal(raw, &t.Value) != nil {
		return r.errorAt(at, "expected the name of a value, in quotes")
	}
	target := map[string]**big.Rat{"start": &t.Start, "end": &t.End}[key]
	if target == nil {
		return nil
	}
	parts := r.time.FindStringSubmatch(string(raw))
	if parts == nil || parts[2] != "" && strings.Trim(parts[2], "0") == "" {
		return r.errorAt(at, `expected a time such as "4" or "9/2"`)
	}
	// Not Rat.SetString, which takes a leading zero in a fraction for octal.
	above, _ := new(big.Int).SetString(parts[1], 10)
	below := big.NewInt(1)
	if parts[2] != "" {
		below.SetString(parts[2], 10)
	}
	*target = new(big.Rat).SetFrac(above, below)
	return nil
}
