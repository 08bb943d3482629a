package report

import (
	"io"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
)

// Draw writes the witness in the DOT language. For LTL the state to blame is drawn as the trace.
func (a *Answer) Draw(job budget.Job, w io.Writer, title string) error {
	o := a.Outcome
	witness := o.Witness
	if o.Model.Len() == 0 {
		p := picture.New(budget.Unlimited(), title, "LR")
		p.AddNode("note", "there is no witness to draw")
		return p.Emit(w)
	}
	if path, loop, blamed := a.Shown(); blamed >= 0 {
		end := max(loop, blamed+1)
		witness.History, witness.Trace, witness.Stem, witness.Cycle = path[:blamed], path[blamed:blamed+1], path[blamed+1:end], slices.Concat(path[end:], path[loop:end])
	}
	if o.Model == o.Plan.Spec().Model {
		witness.Model = o.Plan.Labelled(budget.Unlimited())
	}
	return picture.Trace(picture.Budget(job, title), w, witness, title)
}
