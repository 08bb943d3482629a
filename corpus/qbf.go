package corpus

import (
	"fmt"
	"strings"
)

// A qbf quantifies its variables from the highest down; every fourth is
// universal.
type qbf struct {
	variables int
	matrix    cnf
}

// maxSolvedQBF is the most variables for which the answer is worked out.
const maxSolvedQBF = 44

func isUniversal(variable int) bool { return variable%4 == 0 }

func randomQBF(n, seed int) qbf {
	q := qbf{variables: n}
	r := random(n, seed)
	for len(q.matrix) < 2*n {
		// With two universal variables in a clause, nearly every instance is false
		// for a plain reason.
		clause := randomClause(r, n)
		universals := 0
		for _, l := range clause {
			if isUniversal(l.variable()) {
				universals++
			}
		}
		if universals < 2 {
			q.matrix = append(q.matrix, clause)
		}
	}
	return q
}

// instance is the reduction that makes Bbar PSPACE-hard. A trace chooses t<i>
// or f<i> for each variable in turn, and x<i> holds throughout unless it chose
// f<i>. Since k<i> holds only down to that choice, each Bbar takes one step.
func (q qbf) instance() *Instance {
	n := q.variables
	var model, property strings.Builder
	fmt.Fprintf(&model, "init start\nstart {start %s %s} -> t%d f%[3]d\n", numbered("k", 1, n, 0), numbered("x", 1, n, 0), n)
	property.WriteString("qbf: start ->")
	for i := n; i >= 1; i-- {
		next := fmt.Sprintf("t%d f%[1]d", i-1)
		if i == 1 {
			next = "sink"
		}
		fmt.Fprintf(&model, "t%d {%s %s} -> %s\n", i, numbered("k", 1, i, 0), numbered("x", 1, n, 0), next)
		fmt.Fprintf(&model, "f%d {%s %s} -> %s\n", i, numbered("k", 1, i, 0), numbered("x", 1, n, i), next)
		if isUniversal(i) {
			fmt.Fprintf(&property, " [Bbar](k%d ->", i)
		} else {
			fmt.Fprintf(&property, " <Bbar>(k%d &", i)
		}
	}
	fmt.Fprintf(&model, "sink {%s} -> sink\n", numbered("x", 1, n, 0))
	fmt.Fprintf(&property, "\n    (%s)%s", q.matrix.format(func(v int) string { return fmt.Sprint("x", v) }), strings.Repeat(")", n))
	switch {
	case n > maxSolvedQBF:
		property.WriteString("\n")
	case q.matrix.holds(n, isUniversal):
		property.WriteString(verdict(0))
	default:
		property.WriteString(verdict(1))
	}
	return fixed(model.String(), property.String())
}
