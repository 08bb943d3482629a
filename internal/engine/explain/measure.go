package explain

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// mostPositions bounds the positions that the note on one measure lists.
const mostPositions = 8

// measure notes the value of each measure in a comparison, as in "3 rises, at 4, 7 and 9".
func (e *reasoner) measure(c *Claim) {
	atom := c.Formula
	if atom.Op() == ast.Within {
		atom = atom.Arg()
	}
	length := c.Interval.To - c.Interval.From + 1
	switch atom.Op() {
	case ast.Share:
		c.Marks = e.judge.Gains(e.pool.AsSum(atom).Arg(), c.Interval)
		c.Note = fmt.Sprintf("%d of %s%s", len(c.Marks), text.Count(length, "state"), e.positions(c.Marks))
	case ast.Sum:
		var notes []string
		for _, summand := range atom.Args() {
			gains := e.judge.Gains(summand, c.Interval)
			notes = append(notes, e.tally(summand, len(atom.Args()) == 1, gains))
			if summand.Op() != ast.Length {
				c.Marks = append(c.Marks, gains...)
			}
		}
		c.Note = strings.Join(notes, "; ")
	default:
		c.Note = fmt.Sprintf("the length is %d", length)
	}
}

// tally says what a summand counts in an interval, and at which positions.
func (e *reasoner) tally(summand *ast.Node, isAlone bool, positions []int) string {
	value := len(positions)
	switch {
	case summand.Op() == ast.Length:
		return fmt.Sprintf("the length is %d", value)
	case isAlone:
		nouns := map[ast.Op]string{ast.Count: "such state", ast.Rises: "rise", ast.Changes: "change"}
		return text.Count(value, nouns[summand.Op()]) + e.positions(positions)
	}
	return fmt.Sprintf("%s is %d%s", text.Clip(summand.MeasureName(), 40), value, e.positions(positions))
}

// positions returns a text such as ", at 4, 7 and 9", or nothing if there are none.
func (e *reasoner) positions(positions []int) string {
	var parts []string
	for _, at := range positions[:min(len(positions), mostPositions)] {
		parts = append(parts, strconv.Itoa(e.judge.Number(at)))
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

// phase says which end of an interval keeps it from being a whole stretch.
func (e *reasoner) phase(c *Claim) {
	parts := e.pool.PhaseOf(c.Formula.Arg()).Args()
	switch {
	case c.Holds:
		c.Note = "a whole stretch"
	case !e.judge.Holds(parts[0], c.Interval):
		c.Because = []*Claim{e.claim(parts[0], c.Interval)}
	case !e.judge.Holds(parts[1], c.Interval):
		c.Note = "the stretch starts earlier"
	default:
		c.Note = "the stretch goes on"
	}
}
