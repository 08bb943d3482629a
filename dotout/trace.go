package dotout

import (
	"context"
	"errors"
	"io"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// Trace draws the witness of a result, with its positions and steps numbered from the
// start of its path. The trace is filled, and red unless the verdict is Nonempty. The cycle is green, and the rest blue.
//
// A short witness is drawn in its model; if that has more than 60 states, only with
// some of its neighbours. With no witness, the initial states stand for it. One with more
// than 8 distinct states is drawn alone, in rows that fit a page.
func Trace(ctx context.Context, w io.Writer, m *kripke.Model, r emptiness.Result, opts Options) (err error) {
	if w == nil || m.NumStates() == 0 {
		return errors.New("dotout: the writer is nil, or the model has no states")
	}
	defer abort.Catch(&err)
	witness := engine.Witness{Model: (*model.Model)(m), History: r.History, Trace: r.Trace, Stem: r.Stem, Cycle: r.Cycle}
	return picture.Trace(opts.budget(ctx), w, witness, opts.Title, picture.Notes{IsWanted: r.Verdict == emptiness.Nonempty})
}
