package ask

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/logs"
)

var logKinds = map[Task]logs.Kind{Check: logs.Check, Find: logs.Find, Max: logs.Max, Min: logs.Min}

func (q question) onLog(ctx context.Context, input io.Reader, reply *Reply) (err error) {
	kind, isForLogs := logKinds[q.Task]
	if !isForLogs {
		return errors.New("two formulas are compared on a model, or on all words: take the log out")
	}
	asked := logs.Question{Kind: kind, Property: q.property, Explain: true, Draw: true}
	var text, svg strings.Builder
	var places []string
	switch kind {
	case logs.Max, logs.Min:
		asked.Measure, err = q.measure()
		if err != nil {
			return err
		}
	case logs.Find:
		asked.Found = func(m *logs.Match) {
			if len(places) < mostMatches {
				places = append(places, placeOf(m))
				fmt.Fprintln(&text, placeOf(m))
				m.WriteText(&text, false) // A strings.Builder does not fail.
			}
		}
	}
	log := logs.New(input, inputName, logs.Options{Limits: limits, Sort: q.Order == "time"})
	a := log.Ask(ctx, asked)[0]
	if a.Err != nil {
		return a.Err
	}
	if more := int(a.Count) - len(places); kind == logs.Find && more > 0 {
		places = append(places, fmt.Sprintf("and %d more", more))
	}
	reply.Verdict = q.verdictOn(a, kind)
	reply.Notes = places
	reply.note(log.Warnings(), a.Notes)
	if kind != logs.Find {
		err = a.WriteText(&text, false)
	}
	err = errors.Join(err, a.WriteSVG(&svg))
	reply.Text = text.String()
	reply.SVG = svg.String()
	return err
}

func placeOf(m *logs.Match) string {
	place := fmt.Sprintf("rows %d..%d, from line %d", m.From, m.To, m.Line)
	if m.Start != "" {
		place += ", " + m.Start + " to " + m.End
	}
	return place
}

func (q question) verdictOn(a *logs.Answer, kind logs.Kind) string {
	switch {
	case a.Extreme != nil:
		return q.extreme(a.Extreme)
	case kind != logs.Find:
		return a.Verdict.String()
	case a.Count == 0:
		return "no match"
	case a.Count == 1:
		return "1 match"
	}
	return fmt.Sprintf("%d matches", a.Count)
}
