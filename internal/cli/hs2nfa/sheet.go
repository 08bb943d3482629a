package hs2nfa

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/logs"
)

// A sheet prints the answers about logs. Matches are printed as they come.
type sheet struct {
	app               *app
	out               *bufio.Writer
	path              string
	hasNames, hasLogs bool
	// widths has those of the table's columns, once its header is out. They only grow.
	widths  []int
	hasTime bool
}

func (s *sheet) flush() { s.out.Flush() } // The console keeps any error.

func (s *sheet) ask(ctx context.Context, log *logs.Log, kind logs.Kind, properties []property) (status cli.Status) {
	var questions []logs.Question
	for _, p := range properties {
		q := logs.Question{
			Kind:     kind,
			Property: p.Property,
			Select:   s.app.selection,
			Measure:  s.app.measured,
			Rows: s.app.show ||
				kind == logs.Check && s.app.to == "" && !s.app.quiet,
			Explain: s.app.explain && s.app.to != toWave,
			Draw:    s.app.to == toWave,
		}
		if kind == logs.Find && !s.app.count && s.app.to != toWave && (!s.app.quiet || s.app.output != "") {
			q.Found = func(m *logs.Match) { s.printMatch(p, m) }
		}
		questions = append(questions, q)
	}
	if s.app.to == toCSV && s.widths == nil {
		s.hasTime = true
		s.printRow(s.header())
	}
	started := time.Now()
	reported := map[string]bool{}
	for i, a := range log.Ask(ctx, questions...) {
		p := properties[i]
		s.flush()
		switch {
		case errors.Is(a.Err, context.Canceled):
			return cli.Interrupted
		case a.Err == nil:
			s.printAnswer(p, a, kind, batch.Seconds(started))
			status = max(status, cli.StatusOf(slices.Contains(good, a.Verdict) != (kind == logs.Find)))
		case batch.IsUnknown(a.Err) && s.app.json:
			s.printJSON(p, text.JSON(noAnswer{"unknown", cli.Reason(a.Err)}), "")
			status = max(status, cli.Unknown)
		case batch.IsUnknown(a.Err):
			s.giveUp(p, a.Err, kind == logs.Find || s.app.to != "")
			status = max(status, cli.Unknown)
		default:
			s.refuse(p, a.Err, reported)
			status = cli.Failed
		}
		s.flush()
		s.app.console.Log(strings.Join(s.app.noteLines(a.Notes), ""))
	}
	if s.app.stats {
		s.app.console.Log(fmt.Sprintf("%s: one pass of %.3f s\n", text.Visible(nameOf(s.path)), batch.Seconds(started)))
	}
	return status
}

func (s *sheet) giveUp(p property, err error, aside bool) {
	if line := cli.Headline("unknown", cli.Unknown, s.subject(p, nil), cli.Reason(err), false); aside {
		s.app.console.Log(line)
	} else {
		s.out.WriteString(line)
	}
}

func (s *sheet) refuse(p property, err error, reported map[string]bool) {
	if s.app.jsonErrors {
		s.printJSON(p, text.JSON(noAnswer{"error", cli.Reason(err)}), "")
	}
	if p.Err != nil || reported[err.Error()] {
		return
	}
	reported[err.Error()] = true
	if !errors.As(err, new(*kripke.ParseError)) && s.hasNames {
		err = errors.New(p.place + ": " + cli.Text(err))
	}
	s.app.console.Fail(err)
}

func (s *sheet) subject(p property, key []string) string {
	var parts []string
	if s.hasLogs {
		parts = append(parts, s.path)
	}
	if s.hasNames || s.hasLogs {
		parts = append(parts, p.Name)
	}
	if key != nil {
		parts = append(parts, strings.Join(key, ", "))
	}
	return strings.Join(parts, ": ")
}

// printJSON writes a line with the members of an object, between what was asked and some more members.
func (s *sheet) printJSON(p property, object, more string) {
	fmt.Fprintf(s.out, `{"model":%s,"name":%s,"formula":%s,%s%s}`+"\n", text.JSON(s.path), text.JSON(p.Name), text.JSON(p.Text),
		object[1:len(object)-1], more)
}

func (s *sheet) printAnswer(p property, a *logs.Answer, kind logs.Kind, seconds float64) {
	switch {
	case s.app.to == toWave:
		a.WriteSVG(s.out)
	case s.app.count && s.app.json && !s.hasNames && !s.hasLogs:
		fmt.Fprintf(s.out, "{\"count\":%d}\n", a.Count)
	case s.app.count && s.app.json:
		s.printJSON(p, fmt.Sprintf(`{"count":%d}`, a.Count), "")
	case s.app.count:
		fmt.Fprintln(s.out, strings.TrimSuffix(fmt.Sprintf("%d  %s", a.Count, text.Visible(s.subject(p, nil))), "  "))
	case kind == logs.Evaluate:
		s.printRuns(p, a.Runs, seconds)
	case kind != logs.Find:
		s.printVerdict(p, a, nil, seconds)
	}
}

// printRuns gives each run its verdict. Several get a closing count, on standard error, so that each line of
// the output is still one run.
func (s *sheet) printRuns(p property, runs []*logs.Answer, seconds float64) {
	holding := 0
	for _, run := range runs {
		s.printVerdict(p, run, run.Interval.Key, seconds)
		if run.Verdict == emptiness.True {
			holding++
		}
	}
	if len(runs) > 1 && !s.app.json {
		s.flush()
		s.app.note(
			fmt.Sprintf("%s is true of %d of the %d runs, and false of %d", text.Clip(p.Name, 70), holding, len(runs), len(runs)-holding))
	}
}

func (s *sheet) printVerdict(p property, a *logs.Answer, key []string, seconds float64) {
	if s.app.json {
		s.printJSON(p, text.JSON(a), `,"seconds":`+text.JSON(seconds))
		return
	}
	s.out.WriteString(
		cli.Headline(a.Verdict.String(), cli.StatusOf(slices.Contains(good, a.Verdict)), s.subject(p, key), "", s.app.console.Palette()))
	a.WriteText(s.out, bool(s.app.console.Palette()))
}

func (s *sheet) row(log, name string, key []string, from, to, line, start, end, duration string, marks ...string) (cells []string) {
	if s.hasLogs {
		cells = append(cells, log)
	}
	if s.hasNames {
		cells = append(cells, name)
	}
	cells = append(append(cells, key...), from, to, line)
	if s.hasTime {
		cells = append(cells, start, end, duration)
	}
	return append(cells, marks...)
}

func (s *sheet) header() []string {
	marks := []string{""}
	if s.app.to == toCSV {
		marks = []string{"at_end", "open"}
	}
	return s.row("log", "name", s.app.recording.By, "from", "to", "line", "start", "end", "duration", marks...)
}

// marksOf returns the last cells of the row for a match.
func (s *sheet) marksOf(m *logs.Match) []string {
	switch {
	case s.app.to == toCSV:
		return []string{strconv.FormatBool(m.AtEnd), strconv.FormatBool(m.Open)}
	case m.Open:
		return []string{"(open)"}
	case m.AtEnd:
		return []string{"(at the end)"}
	}
	return []string{""}
}

func (s *sheet) printMatch(p property, m *logs.Match) {
	if s.app.json {
		object, _ := m.MarshalJSON()
		place := ""
		if s.hasLogs {
			place = `"model":` + text.JSON(s.path) + ","
		}
		s.out.WriteString("{" + place + `"name":` + text.JSON(p.Name) + "," + string(object[1:]) + "\n")
		return
	}
	s.hasTime = s.hasTime || s.widths == nil && m.Start != ""
	number := func(n int64) string { return strconv.FormatInt(n, 10) }
	cells := s.row(s.path, p.Name, m.Key, number(m.From), number(m.To), number(m.Line), m.Start, m.End, decimal(m.Duration),
		s.marksOf(m)...)
	if s.widths == nil {
		s.widen(cells)
		s.printRow(s.header())
	}
	s.printRow(cells)
	m.WriteText(s.out, bool(s.app.console.Palette()))
}

func decimal(r *big.Rat) string {
	if r == nil {
		return ""
	}
	digits, _ := r.FloatPrec()
	return r.FloatString(digits)
}

func (s *sheet) widen(cells []string) {
	const leastWidth = 5
	if s.widths == nil {
		s.widths = make([]int, len(cells))
	}
	for i, cell := range cells {
		s.widths[i] = max(s.widths[i], leastWidth, text.Width(text.Clip(text.Visible(cell), longestCell)))
	}
}

const longestCell = 60

func (s *sheet) printRow(cells []string) {
	s.widen(cells)
	if s.app.to == toCSV {
		s.out.WriteString(text.CSVRow(cells...))
		return
	}
	var line strings.Builder
	for i, cell := range cells {
		line.WriteString(text.Pad(text.Clip(text.Visible(cell), longestCell), s.widths[i]+2))
	}
	s.out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
}
