package planning

import (
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
)

// A writer draws rules and formulas about some kinds, with constants up to scale.
type writer struct {
	*sample.Source
	kinds []string
	scale int
}

func (w writer) interval(unbounded bool) string {
	low := w.IntN(w.scale) * min(1, w.IntN(3))
	switch width := w.IntN(w.scale + 1); {
	case unbounded && w.IntN(4) == 0:
		return fmt.Sprintf("%s%d, inf)", w.Pick("[", "("), low)
	case width == 0:
		return fmt.Sprintf("[%d, %[1]d]", low)
	default:
		return fmt.Sprintf("%s%d, %d%s", w.Pick("[", "[", "("), low, low+width, w.Pick("]", "]", ")"))
	}
}

func (w writer) signedInterval() string {
	if w.IntN(4) > 0 {
		return w.interval(true)
	}
	low := -1 - w.IntN(w.scale)
	return w.Pick(fmt.Sprint("[", low), fmt.Sprint("(", low), "(-inf") + ", " + w.Pick(fmt.Sprint(low+1+w.IntN(2*w.scale), w.Pick("]", ")")), "0]", "inf)")
}

func (w writer) statement(names ...string) string {
	var binders, atoms []string
	for i := range 1 + w.IntN(3)/2 {
		names = append(names, fmt.Sprint("n", i))
		binders = append(binders, fmt.Sprintf("n%d(%s)", i, w.Pick(w.kinds...)))
	}
	term := func() string { return w.Pick(names...) + w.Pick(".start", ".end") }
	for range (2 + w.IntN(4)) / 2 {
		constant := fmt.Sprint(w.IntN(2 * w.scale))
		atoms = append(atoms, w.Pick(term()+" - "+term(), term()+" - "+term(), "n0"+w.Pick(".start", ".end")+" - "+names[0]+w.Pick(".start", ".end"),
			w.Pick(term(), term()+" - "+constant, constant+" - "+term()))+" in "+w.signedInterval())
		if w.IntN(4) == 0 {
			atoms[len(atoms)-1] = names[0] + " " + w.Pick("during", "during", "contains", "meets", "met-by", "starts", "finishes", "equals", "overlaps", "after", "before "+w.signedInterval()) + " n0"
		}
	}
	return "exists " + strings.Join(binders, ", ") + w.Pick("", " where "+strings.Join(atoms, " and "), " where "+strings.Join(atoms, " and "), " where "+atoms[0])
}

func (w writer) rule(name string) string {
	head := ""
	names := []string{}
	if w.IntN(3) > 0 {
		head = "forall t(" + w.Pick(w.kinds...) + ") => "
		names = []string{"t"}
	}
	return "rule " + name + ": " + head + w.statement(names...) + w.Pick("", " or "+w.statement(names...)) + ";\n"
}

func (w writer) formula(depth int) string {
	if depth == 0 {
		return w.Pick("", "", "!") + w.Pick("start(", "end(") + w.Pick(w.kinds...) + ")"
	}
	switch window := w.Pick("", w.interval(true), w.interval(true)); w.IntN(6) {
	case 0:
		return "(" + w.formula(depth-1) + w.Pick(" & ", " | ", " -> ") + w.formula(depth-1) + ")"
	case 1, 2:
		return w.Pick("", "!") + "(" + w.Pick("true", w.formula(depth-1)) + " U" + window + " " + w.formula(depth-1) + ")"
	default:
		return w.Pick("F", "G") + window + " " + w.formula(depth-1)
	}
}
