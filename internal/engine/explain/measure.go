package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// mostPositions bounds the positions that the note on one measure lists.
const mostPositions = 8

// measure notes the value of each measure in a comparison, as in "3 rises, at 4, 7 and 9".
func (e *explainer) measure(c *Claim) {
	atom := c.Formula
	if atom.Op() == ast.Within {
		atom = atom.Arg()
	}
	length := c.To - c.From + 1
	switch atom.Op() {
	case ast.Share:
		c.Marks = e.gains(e.pool.AsSum(atom).Arg(), c.Interval)
		c.Note = fmt.Sprintf("%d of %s%s", len(c.Marks), text.Count(length, "state"), Positions(c.Marks))
	case ast.Sum:
		var notes []string
		for _, summand := range atom.Args() {
			gains := e.gains(summand, c.Interval)
			notes = append(notes, Tally(summand, len(atom.Args()) == 1, len(gains), gains))
			if summand.Op() != ast.Length {
				c.Marks = append(c.Marks, gains...)
			}
		}
		c.Note = strings.Join(notes, "; ")
	default:
		c.Note = fmt.Sprintf("the length is %d", length)
	}
}

// Tally says what a summand counts in an interval, and at which positions.
func Tally(summand *ast.Node, isAlone bool, value int, positions []int) string {
	switch {
	case summand.Op() == ast.Length:
		return fmt.Sprintf("the length is %d", value)
	case isAlone:
		return text.Count(value, map[ast.Op]string{ast.Count: "such state", ast.Rises: "rise", ast.Changes: "change"}[summand.Op()]) + Positions(positions)
	}
	return fmt.Sprintf("%s is %d%s", text.Clip(summand.MeasureName(), 40), value, Positions(positions))
}

// Positions returns a text such as ", at 4, 7 and 9", or nothing if there are none.
func Positions(positions []int) string {
	var parts []string
	for _, at := range positions[:min(len(positions), mostPositions)] {
		parts = append(parts, strconv.Itoa(at))
	}
	if more := len(positions) - len(parts); more > 0 {
		parts = append(parts, fmt.Sprint(more, " more"))
	}
	switch last := len(parts) - 1; last {
	case -1:
		return ""
	case 0:
		return ", at " + parts[0]
	default:
		return ", at " + strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
}

// gains lists the positions of an interval that a summand counts.
func (e *explainer) gains(summand *ast.Node, iv Interval) (positions []int) {
	events := e.Gauges(e.spec.Summands(e.Budget, e.pool.Apply(ast.Sum, summand)))[0].Events
	path := e.lift(iv.Path)
	holds := func(t term.Term, at int) bool { return e.run(t, path[at:at+1]) == term.True }
	for at := iv.From; at <= iv.To; at++ {
		if slices.ContainsFunc(events, func(t engine.Trigger) bool {
			return holds(t.Now, at) && (!t.IsStep || at > iv.From && holds(t.Before, at-1))
		}) {
			positions = append(positions, at)
		}
	}
	return positions
}

// phase says which end of an interval keeps it from being a whole stretch.
func (e *explainer) phase(c *Claim) {
	parts := e.pool.PhaseOf(c.Formula.Arg()).Args()
	switch {
	case c.Holds:
		c.Note = "a whole stretch"
	case !e.holds(parts[0], c.Interval):
		c.Because = []*Claim{e.claim(parts[0], c.Interval)}
	case !e.holds(parts[1], c.Interval):
		c.Note = "the stretch starts earlier"
	default:
		c.Note = "the stretch goes on"
	}
}
