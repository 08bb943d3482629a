package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/output/wave"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

func writeMeasurement(w io.Writer, m *query.Measurement) {
	switch {
	case m.Value == nil:
		fmt.Fprintf(w, "  %s has no bound: positions %d..%d can be repeated\n", m.Name, m.Repeat[0], m.Repeat[1])
	case m.Repeat != nil:
		fmt.Fprintf(w, "  %s comes ever closer to %s as positions %d..%d are repeated\n", m.Name, m.Value.RatString(), m.Repeat[0],
			m.Repeat[1])
	default:
		fmt.Fprintf(w, "  %s = %s\n", m.Name, m.Value.RatString())
	}
}

func extremeName(isLeast bool) string {
	if isLeast {
		return "least"
	}
	return "greatest"
}

// ExtremeTitle returns the answer that heads the picture of a measurement.
func ExtremeTitle(measure string, isLeast bool, value string) string {
	return fmt.Sprintf("the %s %s is %s", extremeName(isLeast), measure, value)
}

// MeasurementTitle is ExtremeTitle for a model, where no interval need attain the extreme.
func MeasurementTitle(m *query.Measurement) string {
	switch {
	case m.Value == nil:
		return fmt.Sprintf("%s has no %s value", m.Name, extremeName(m.IsLeast))
	case m.Repeat != nil:
		return fmt.Sprintf("the %s %s comes ever closer to %s", extremeName(m.IsLeast), m.Name, m.Value.RatString())
	}
	return ExtremeTitle(m.Name, m.IsLeast, m.Value.RatString())
}

// addMeasurement gives the chart of a witness a lane for the measure so far, and bars for its interval and its loop.
func (a Answer) addMeasurement(c *wave.Chart) {
	m := a.Outcome.Measurement
	from := len(a.Outcome.Witness.History)
	if m.SoFar != nil {
		soFar := func(at int) string {
			if at < from || at >= from+len(m.SoFar) {
				return ""
			}
			return m.SoFar[at-from].RatString()
		}
		c.Lanes = append(c.Lanes, wave.Lane{Name: m.Name, IsOwn: true, Value: soFar})
	}
	isExplained := slices.ContainsFunc(c.Bars, func(b wave.Bar) bool { return b.IsGuilty })
	bars := []wave.Bar{{From: from, To: from + len(a.Outcome.Witness.Trace) - 1, Sentence: MeasurementTitle(m), IsGuilty: !isExplained}}
	if m.Repeat != nil {
		bars = append(bars, wave.Bar{From: m.Repeat[0], To: m.Repeat[1], Sentence: "↻ this loop can be repeated"})
	}
	c.Bars = append(bars, c.Bars...)
}
