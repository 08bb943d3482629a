package report

import (
	"io"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

// Draw writes the witness in the DOT language. For LTL the state to blame is drawn as the trace.
func (a *Answer) Draw(job budget.Job, w io.Writer, title string) error {
	o := a.Outcome
	witness := o.Witness
	if o.Witness.Model.Len() == 0 {
		p := picture.New(budget.Unlimited(), title, "LR")
		p.AddNode("note", "there is no witness to draw")
		return p.Emit(w)
	}
	if path, loop, blamed := a.Shown(); blamed >= 0 {
		end := max(loop, blamed+1)
		witness.History = path[:blamed]
		witness.Trace = path[blamed : blamed+1]
		witness.Stem = path[blamed+1 : end]
		witness.Cycle = slices.Concat(path[end:], path[loop:end]) // It may now start further round.
	}
	if o.Witness.Model == o.Plan.Spec().World.Model {
		witness.Model = o.Plan.Labelled(budget.Unlimited())
	}
	return picture.Trace(picture.Budget(job, title), w, witness, title, a.notes(witness.Path()))
}

// notes gives the guilty interval of an explanation, and for a program the values of what the formula names.
func (a *Answer) notes(path []model.State) (notes picture.Notes) {
	notes.IsWanted = a.Outcome.Verdict != query.Violated
	e := a.Outcome.Explanation
	if e == nil {
		return notes
	}
	if guilty := e.Root.Guilty(); guilty.Interval.Path == 0 && guilty != e.Root && guilty.Interval.To < len(path) {
		notes.Guilty = &[2]int{guilty.Interval.From, guilty.Interval.To}
	}
	if a.Outcome.Witness.Steps == nil || len(e.Paths[0]) < len(path) || e.Rows == nil {
		return notes
	}
	lanes := append(chartOf(e.Model, e.Paths[0], e.Rows).Lanes, a.movers()...)
	notes.Values = func(position int) (lines []string) {
		for _, l := range lanes {
			switch value := l.Value(position); {
			case l.IsBit && value == "1":
				lines = append(lines, l.Name+"=TRUE")
			case l.IsBit:
				lines = append(lines, l.Name+"=FALSE")
			case value != "":
				lines = append(lines, l.Name+"="+value)
			}
		}
		return lines
	}
	return notes
}
