package query

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// witnessOf reads a trace as the names of its states.
func (f file) witnessOf(x *posed, written string) (w engine.Witness, err error) {
	names, err := namesIn(written, f.splitNames)
	if err != nil {
		return w, err
	}
	w.Model = f.model
	for _, name := range names {
		state, known := f.model.Lookup(text.Normal(name))
		if !known {
			return w, option.Sayf("there is no state %s%s", text.Name(name), f.model.SuggestState(x.Job.Start(), name))
		}
		w.Trace = append(w.Trace, state)
	}
	if x.world().LinearPast() && !slices.Contains(f.model.Init(), w.Trace[0]) {
		return w, errNoHistory
	}
	return w, f.model.RequirePath(w.Trace)
}

// splitNames reads names between blanks or commas. A name may be quoted, and one with a comma need not be.
func (f file) splitNames(written string) (names []string, err error) {
	for rest := strings.TrimFunc(written, text.IsSpace); rest != ""; rest = strings.TrimLeftFunc(rest, text.IsSpace) {
		if first, _ := utf8.DecodeRuneInString(rest); text.IsQuote(first) {
			name, size := text.Unquote(rest)
			if size == 0 {
				return nil, errors.New("a quote in the trace is never closed")
			}
			names = append(names, name)
			rest = rest[size:]
			continue
		}
		word := rest
		if end := strings.IndexFunc(rest, text.IsSpace); end >= 0 {
			word = rest[:end]
		}
		if _, known := f.model.Lookup(text.Normal(word)); known {
			names = append(names, word)
		} else {
			names = append(names, strings.FieldsFunc(word, func(r rune) bool { return r == ',' })...)
		}
		rest = rest[len(word):]
	}
	return names, nil
}

// witnessInProgram reads states such as "n=0, b=TRUE", between semicolons.
func witnessInProgram(x *posed, written string) (w engine.Witness, err error) {
	names, err := namesIn(written, func(written string) ([]string, error) {
		return strings.Split(strings.TrimSuffix(strings.TrimSpace(written), ";"), ";"), nil
	})
	if err != nil {
		return w, err
	}
	world := x.world()
	s := world.Model.Program().System()
	steps := engine.Steps{To: len(names), Loop: -1}
	evaluator := system.Evaluator{System: s}
	for i, name := range names {
		values, err := s.Parse(name, world.Model.Program().Part())
		if err != nil {
			return w, option.Sayf("in the state %s of the trace, %v", text.Clip(text.Quote(name), 70), err)
		}
		steps.Path = append(steps.Path, values)
		switch {
		case i == 0 && world.LinearPast() && !evaluator.At(values, nil).Satisfies(s.Init):
			return w, errNoHistory
		case i > 0 && world.HasInputs() && !allowsStep(s, steps.Path[i-1], values):
			return w, model.NoEdgeError(strings.TrimSpace(names[i-1]), strings.TrimSpace(name))
		}
	}
	return steps.Witness(x.plan, false), nil
}

// allowsStep checks a step with its inputs, since a back end may merge inputs that the formula
// does not tell apart. Whether a self-loop is that of a dead end is left to the back end.
func allowsStep(s *system.System, from, to system.Valuation) bool {
	isLoop := s.LoopDeadEnds && s.Describe(from, system.StatePart) == s.Describe(to, system.StatePart)
	return isLoop || s.At(from, to).Satisfies(s.Trans)
}

var errNoHistory = errors.New("where the past is linear a trace needs its history: start it at an initial state")

// namesIn returns the names of the states in a trace: a JSON list, or else what split makes of it.
func namesIn(written string, split func(string) ([]string, error)) (names []string, err error) {
	if json.Unmarshal([]byte(written), &names) != nil {
		if names, err = split(written); err != nil {
			return nil, err
		}
	}
	if len(names) == 0 {
		return nil, errors.New("a trace has at least one state")
	}
	return names, nil
}
