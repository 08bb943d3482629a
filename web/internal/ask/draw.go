package ask

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// mostWritten bounds the states of an automaton whose text is shown.
const mostWritten = 5000

// draw gives the automaton of a subformula: its size, its text and its picture. It reads guards, or
// if those cannot decide the subformula, the states of the model.
func (q question) draw(ctx context.Context, isLog bool, reply *Reply) error {
	part, err := q.part()
	if err != nil {
		return err
	}
	// On a model, LTL speaks of infinite paths and has no such automaton.
	hasModel := q.hasInput() && !isLog && !part.Formula.Classify().LTL
	c, err := q.checker(ctx, hasModel)
	if err != nil {
		return err
	}
	opts := emptiness.Options{Options: options().Options}
	emit := func(out emptiness.Output) (written string, states int, err error) {
		var b strings.Builder
		emitted, err := c.Emit(ctx, &b, part, out, opts)
		return b.String(), emitted.States, err
	}
	out := emptiness.Output{Format: emptiness.HOA, Letters: emptiness.Guards}
	written, states, err := emit(out)
	if err != nil && hasModel && !errors.Is(err, nfa.ErrLimit) {
		out = emptiness.Output{Format: emptiness.JSON, Letters: emptiness.States}
		written, states, err = emit(out)
	}
	if err != nil && isLog && !errors.Is(err, nfa.ErrLimit) {
		reply.Notes = []string{
			"This part has no automaton of its own. It reads the times or the values in the log, or rows outside its interval.",
		}
		return nil
	}
	if err != nil {
		return err
	}

	size := fmt.Sprintf("%d states", states)
	if states == 1 {
		size = "1 state"
	}
	if part.Formula.Classify().LTL {
		size += ", on finite words"
	}
	if states <= mostWritten {
		reply.Text = written
	}
	if states > mostDrawn {
		reply.Notes = []string{fmt.Sprintf("%s; the page draws at most %d", size, mostDrawn)}
		return nil
	}
	reply.Notes = []string{size}
	out.Format = emptiness.DOT
	reply.DOT, _, err = emit(out)
	return err
}

// part returns the subformula that the request asks for.
func (q question) part() (formula.Property, error) {
	p := q.property
	p.Name = ""
	p.Text = ""
	for _, i := range q.Part {
		operands := p.Formula.Operands()
		if i < 0 || i >= len(operands) {
			return p, errors.New("the formula has no such part")
		}
		p.Formula = operands[i]
	}
	return p, nil
}
