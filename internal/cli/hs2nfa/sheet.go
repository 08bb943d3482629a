package hs2nfa

import (
	"bufio"
	"context"
	"errors"
	"fmt"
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
	app  *app
	out  *bufio.Writer
	path string // of the log in hand
	// These are set if an answer must say which property, and which log, it is about.
	hasNames, hasLogs bool
	// widths has those of the table's columns, once its header is out. They only grow.
	widths  []int
	hasTime bool // the table has columns for times
}

func (s *sheet) flush() { s.out.Flush() } // The console keeps any error.

// question returns a property with what the flags ask about it.
func (s *sheet) question(kind logs.Kind, p property) logs.Question {
	a := s.app
	showsCounterexample := kind == logs.Check && a.to == "" && !a.quiet
	q := logs.Question{
		Kind:     kind,
		Property: p.Property,
		Select:   a.selection,
		Measure:  a.measured,
		Rows:     a.show || showsCounterexample,
		Explain:  a.explain && a.to != toWave,
		Draw:     a.to == toWave,
	}
	isRead := !a.quiet || a.output != ""
	if kind == logs.Find && !a.count && a.to != toWave && isRead {
		q.Found = func(m *logs.Match) { s.printMatch(p, m) }
	}
	return q
}

// ask answers all properties in one pass over a log.
func (s *sheet) ask(ctx context.Context, log *logs.Log, kind logs.Kind, properties []property) (status cli.Status) {
	var questions []logs.Question
	for _, p := range properties {
		questions = append(questions, s.question(kind, p))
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
			if kind == logs.Find {
				// As with grep, it is a success to find something.
				status = max(status, cli.StatusOf(statusOf(a.Verdict) != cli.Good))
			} else {
				status = max(status, statusOf(a.Verdict))
			}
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
		s.app.logNotes(a.Notes)
	}
	if s.app.stats {
		s.app.console.Log(fmt.Sprintf("%s: one pass of %.3f s\n", text.Visible(nameOf(s.path)), batch.Seconds(started)))
	}
	return status
}

// giveUp answers unknown. With aside set, standard output is for something other than verdicts.
func (s *sheet) giveUp(p property, err error, aside bool) {
	line := cli.Headline("unknown", cli.Unknown, s.subject(p, nil), cli.Reason(err), false)
	if aside {
		s.app.console.Log(line)
	} else {
		s.out.WriteString(line)
	}
}

// refuse reports the error of a question, unless an earlier question has had the same.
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

// subject returns what a verdict is said of. The key is that of a run, or nil.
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
		members(object), more)
}

// printAnswer prints what is left to say once the log is read. The matches of find are already out.
func (s *sheet) printAnswer(p property, a *logs.Answer, kind logs.Kind, seconds float64) {
	switch {
	case s.app.to == toWave:
		a.WriteSVG(s.out)
	case s.app.count && s.app.json && !s.hasNames && !s.hasLogs:
		fmt.Fprintf(s.out, "{\"count\":%d}\n", a.Count)
	case s.app.count && s.app.json:
		s.printJSON(p, fmt.Sprintf(`{"count":%d}`, a.Count), "")
	case s.app.count:
		line := fmt.Sprintf("%d  %s", a.Count, text.Visible(s.subject(p, nil)))
		fmt.Fprintln(s.out, strings.TrimSuffix(line, "  "))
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
		name := text.Clip(p.Name, 70)
		s.app.note(fmt.Sprintf("%s is true of %d of the %d runs, and false of %d", name, holding, len(runs), len(runs)-holding))
	}
}

func (s *sheet) printVerdict(p property, a *logs.Answer, key []string, seconds float64) {
	if s.app.json {
		s.printJSON(p, text.JSON(a), `,"seconds":`+text.JSON(seconds))
		return
	}
	palette := s.app.console.Palette()
	s.out.WriteString(cli.Headline(a.Verdict.String(), statusOf(a.Verdict), s.subject(p, key), "", palette))
	a.WriteText(s.out, bool(palette))
}
