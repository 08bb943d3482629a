package timelines

import (
	"cmp"
	"fmt"
	"io"
	"math/big"
	"strings"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/timeline/decide"
	"github.com/hs2nfa/hs2nfa/internal/timeline/gantt"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// A question is one search or validation. Its work fills in the answer, and fails only by reaching a
// limit.
type question struct {
	property spec.Property
	timeout  time.Duration
	work     func(budget.Job, *answer) error
}

// An answer is what is printed for a question. Its fields are the keys of the JSON.
type answer struct {
	Domain         string    `json:"domain"`
	Name           string    `json:"name,omitempty"`
	Formula        string    `json:"formula,omitempty"`
	Verdict        string    `json:"verdict"`
	Vacuous        bool      `json:"vacuous,omitempty"`
	validate.Fault           // Embedding puts its keys into this object.
	Conflict       []string  `json:"conflict,omitempty"`
	Time           *big.Rat  `json:"time,omitempty"`
	Makespan       *big.Rat  `json:"makespan,omitempty"`
	Attained       *bool     `json:"attained,omitempty"`
	Shortest       *bool     `json:"shortest,omitempty"`
	Timelines      plan.Plan `json:"timelines,omitempty"`
	Seconds        float64   `json:"seconds"`

	status  cli.Status
	efforts []decide.Effort
}

// decide sets the verdict to one of two words, of which the first gives the exit code 0.
func (r *answer) decide(good bool, yes, no string) {
	r.status = cli.StatusOf(good)
	r.Verdict = no
	if good {
		r.Verdict = yes
	}
}

// ask runs the questions and prints their answers.
func (a *app) ask(in input, questions []question) (cli.Status, error) {
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	var jobs []batch.Job
	for _, q := range questions {
		run := func(job budget.Job, _ bool) *batch.Outcome { return a.answer(job, in, q) }
		jobs = append(jobs, batch.Job{Name: in.path + " " + q.property.Name, Run: run})
	}
	status := max(in.status, batch.Run(a.console, jobs, a.schedule.Jobs))
	a.console.Close(a.console.Printed() || status == cli.Good)
	return status, nil
}

// answer runs one question within its limits.
func (a *app) answer(job budget.Job, in input, q question) *batch.Outcome {
	job, cancel := batch.Within(job, a.limits.Budget, q.timeout)
	defer cancel()
	var r answer
	started := time.Now()
	o := new(batch.Outcome)
	o.Stopped = abort.Guard(func() error { return q.work(job, &r) })
	if o.Stopped != nil {
		r = answer{Verdict: "unknown", status: cli.Unknown, efforts: r.efforts}
		r.Reason = cli.Reason(o.Stopped)
	}
	r.Domain = in.path
	r.Name = q.property.Name
	r.Formula = q.property.Text
	r.Seconds = batch.Seconds(started)
	a.print(o, r, len(in.properties) > 1 || len(a.files) > 0)
	return o
}

// print writes an answer into an outcome. With named set, the text says which property it is about.
func (a *app) print(o *batch.Outcome, r answer, named bool) {
	subject := ""
	if named {
		subject = r.Name
	}
	o.Status = r.status
	switch {
	case a.to == toJSON:
		o.Output.WriteString(text.JSON(r) + "\n")
	case a.to == toSVG:
		gantt.SVG(&o.Output, r.Timelines, r.Time, strings.TrimSuffix(r.Verdict+": "+r.Formula, ": "))
		if r.Timelines == nil && !a.quiet {
			o.Log.WriteString(cli.Headline(r.Verdict, r.status, subject, r.Reason, false))
		}
	default:
		o.Output.WriteString(cli.Headline(r.Verdict, r.status, subject, r.Reason, a.console.Palette()))
		if r.Timelines != nil {
			gantt.Text(&o.Output, r.Timelines, r.Time)
		}
	}
	if a.stats {
		printEfforts(&o.Log, r)
	}
}

func printEfforts(w io.Writer, r answer) {
	fmt.Fprintf(w, "statistics for %s\n  %-12s%12s  %-9s%-30s%s\n", text.Visible(cmp.Or(r.Name, r.Domain)), "method", "steps",
		"answered", "built", "variables")
	for _, e := range r.efforts {
		answered := "no"
		if e.Answered {
			answered = "yes"
		}
		fmt.Fprintf(w, "  %-12s%12d  %-9s%-30s%s\n", e.Method, e.Work, answered, e.Size, text.Clip(strings.Join(e.Variables, ", "), 60))
	}
}
