package corpus

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// A literal is a variable, from 1, or its negative.
type literal int

func (l literal) variable() int { return int(max(l, -l)) }

// A cnf is a conjunction of clauses.
type cnf [][]literal

// random returns a generator whose output never changes.
func random(size, seed int) *rand.PCG { return rand.NewPCG(uint64(size), uint64(seed)) }

// below returns a number from 0 to n-1.
func below(r *rand.PCG, n int) int { return int(r.Uint64() % uint64(n)) }

func withRandomSign(r *rand.PCG, l literal) literal {
	if below(r, 2) == 1 {
		return -l
	}
	return l
}

// randomClause takes up to three distinct variables from 1 to n.
func randomClause(r *rand.PCG, n int) []literal {
	var clause []literal
	for len(clause) < min(3, n) {
		v := literal(1 + below(r, n))
		if !slices.Contains(clause, v) && !slices.Contains(clause, -v) {
			clause = append(clause, withRandomSign(r, v))
		}
	}
	return clause
}

func (f cnf) format(name func(variable int) string) string {
	return joined(0, len(f)-1, " & ", func(i int) string {
		literals := make([]string, len(f[i]))
		for j, l := range f[i] {
			literals[j] = name(l.variable())
			if l < 0 {
				literals[j] = "!" + literals[j]
			}
		}
		return "(" + strings.Join(literals, " | ") + ")"
	})
}

// assume returns f with a literal made true.
func (f cnf) assume(l literal) (rest cnf) {
	for _, clause := range f {
		if !slices.Contains(clause, l) {
			rest = append(rest, slices.DeleteFunc(slices.Clone(clause), func(m literal) bool { return m == -l }))
		}
	}
	return rest
}

// holds decides f with its variables quantified from v down to 1.
func (f cnf) holds(v int, universal func(variable int) bool) bool {
	if len(f) == 0 {
		return true
	}
	if slices.ContainsFunc(f, func(clause []literal) bool { return len(clause) == 0 }) {
		return false
	}
	holdsWith := func(l literal) bool { return f.assume(l).holds(v-1, universal) }
	if universal(v) {
		return holdsWith(literal(v)) && holdsWith(literal(-v))
	}
	return holdsWith(literal(v)) || holdsWith(literal(-v))
}
