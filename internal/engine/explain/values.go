package explain

import (
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// valuesAt gives the values of the variables in the terms of an atom, as in "got is 5, and sent is 6".
func (e *reasoner) valuesAt(atom *ast.Node, path PathID, position int) string {
	const mostVariables = 6
	var notes []string
	for _, name := range atom.Variables() {
		if v := e.judge.Value(ast.Variable(name), path, position); v.Kind != value.None && len(notes) < mostVariables {
			notes = append(notes, fmt.Sprintf("%s is %s", ast.VariableName(name), shown(v)))
		}
	}
	return listed(notes)
}

// aggregates notes the value of each measure in a comparison, as in "d was 5 at 2, and q is 6 at 7".
func (e *reasoner) aggregates(c *Claim) {
	var notes []string
	for _, summand := range c.Formula.WrittenArgs() {
		h := summand.Head()
		if h.Op != ast.OfTerm {
			notes = append(notes, e.tally(summand, false, e.judge.Gains(summand, c.Interval)))
			continue
		}
		iv := c.Interval
		valueAt := func(position int) value.Value { return e.judge.Value(h.Term, iv.Path, position) }
		switch {
		case h.Aggregate == ast.FirstValue:
			notes = append(notes, fmt.Sprintf("%v was %s at %d", h.Term, shown(valueAt(iv.From)), e.judge.Number(iv.From)))
		case h.Aggregate == ast.LastValue:
			notes = append(notes, fmt.Sprintf("%v is %s at %d", h.Term, shown(valueAt(iv.To)), e.judge.Number(iv.To)))
		default:
			var values []value.Value
			for at := iv.From; at <= iv.To; at++ {
				values = append(values, valueAt(at))
			}
			notes = append(notes, h.Aggregate.Of(h.Term)+" is "+shown(value.Over(h.Aggregate, values)))
		}
	}
	c.Note = listed(notes)
}

func shown(v value.Value) string {
	if v.Kind == value.None {
		return "without a value"
	}
	return text.Clip(v.String(), 60)
}

// listed joins notes as in "a, b, and c".
func listed(notes []string) string {
	if last := len(notes) - 1; last > 0 {
		notes[last] = "and " + notes[last]
	}
	return text.Visible(strings.Join(notes, ", "))
}
