// Package sample makes random models and formulas, as text, for tests and
// benchmarks. A seed always gives the same ones.
package sample

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Source draws samples over the propositions p, q and r.
type Source struct {
	*rand.Rand
	// Relations are those that formulas may use.
	Relations ast.Relations
	// Homogeneous keeps formulas to propositions, and modalities taken once.
	Homogeneous bool
	// Names lets predicates name states and match patterns.
	Names bool
	// Lengths spells the lengths of intervals and of their suffixes in many ways.
	Lengths bool
	// Measures makes half of the atoms comparisons of measures, which are regular unless Balances is set.
	Measures, Balances bool
	// Phases and Durations make some atoms those.
	Phases, Durations bool
	// Terms makes most atoms speak of the variables that Values gives values to.
	Terms bool
}

// Every holds all the relations.
const Every ast.Relations = 1<<ast.NumRelations - 1

// New returns a source that may use every relation.
func New(seed int) *Source {
	return &Source{Rand: rand.New(rand.NewPCG(uint64(seed), 0x6873326e6661)), Relations: Every}
}

// Pick returns one of the choices.
func (s *Source) Pick(choices ...string) string { return choices[s.IntN(len(choices))] }

// A Shape is a kind of graph.
type Shape uint8

const (
	Acyclic Shape = iota
	Cyclic        // and perhaps with dead ends
	Total         // every state has a successor
	Cubic         // every state has three
)

// Model returns a model of n states in the native format.
func (s *Source) Model(n int, shape Shape) string {
	var b strings.Builder
	b.WriteString("props p q r\ninit s0")
	if shape != Cubic && s.IntN(3) == 0 {
		fmt.Fprintf(&b, " s%d", s.IntN(n))
	}
	for i := range n {
		fmt.Fprintf(&b, "\ns%d {%s %s %s} ->", i, s.Pick("", "p"), s.Pick("", "q"), s.Pick("", "r"))
		degree := map[Shape]int{Acyclic: 1 + s.IntN(2), Cyclic: (1 + s.IntN(6)) / 2, Total: 1 + s.IntN(2), Cubic: 3}[shape]
		for _, j := range s.Perm(n) {
			if degree > 0 && (shape != Acyclic || i < j && j <= i+3) {
				fmt.Fprintf(&b, " s%d", j)
				degree--
			}
		}
	}
	return b.String() + "\n"
}

func (s *Source) connective() string { return s.Pick(" & ", " & ", " | ", " | ", " -> ", " <-> ") }

// Predicate returns a state predicate.
func (s *Source) Predicate() string {
	switch roll := s.IntN(12); {
	case roll < 2:
		return "(" + s.Predicate() + s.connective() + s.Predicate() + ")"
	case roll < 4:
		return "!" + s.Predicate()
	case roll < 5:
		return s.Pick("true", "true", "false")
	case roll < 6 && s.Names:
		return s.Pick("@s0", "/p|q/", "/[^p]/")
	}
	return s.Pick("p", "q", "r")
}

// Regexp returns a regular expression.
func (s *Source) Regexp(depth int) string {
	switch roll := s.IntN(10); {
	case depth == 0 || roll == 0:
		return s.Pick(s.Predicate(), s.Predicate(), s.Predicate(), s.Predicate(), "eps")
	case roll < 6:
		return "(" + s.Regexp(depth-1) + s.Pick(" ; ", " ; ", " | ") + s.Regexp(depth-1) + ")"
	}
	return s.Regexp(depth-1) + s.Pick("*", "*", "+", "?", "^2", "^0..1", "^1..3", "^0")
}

// Atom returns a formula with no operands.
func (s *Source) Atom() string {
	switch roll := s.IntN(10); {
	case s.Homogeneous:
		return s.Pick("p", "q", "r", "p", "q", "true")
	case s.Terms && s.IntN(3) > 0:
		return s.valueAtom()
	case s.Phases && s.IntN(3) == 0:
		return "phase(" + s.Predicate() + ")"
	case s.Durations && s.IntN(6) == 0:
		return fmt.Sprintf("duration %s %ds", s.Pick("=", "!=", "<", "<=", ">", ">="), s.IntN(6))
	case s.Measures && s.IntN(2) == 0:
		return s.comparison()
	case roll < 2:
		return s.Predicate()
	case roll < 6:
		return s.Pick("first", "last", "first", "last", "all", "some") + "(" + s.Predicate() + ")"
	case roll < 8:
		return fmt.Sprintf("len %s %d", s.Pick("=", "=", "=", "!=", "<", "<=", ">", ">="), s.IntN(5))
	}
	return "{" + s.Regexp(1+s.IntN(3)) + "}"
}

// Modality returns a prefix operator.
func (s *Source) Modality() string {
	relations := s.Relations.List()
	modality := fmt.Sprintf(s.Pick("<%v>", "[%v]"), relations[s.IntN(len(relations))])
	if !s.Homogeneous && s.IntN(8) == 0 {
		modality += s.Pick("^2 ", "^2 ", "^3 ", "^0 ")
	}
	return modality
}

// Formula returns a formula whose operators nest at most so deep.
func (s *Source) Formula(depth int) string {
	switch roll := s.IntN(20); {
	case depth == 0 || roll == 0:
		return "(" + s.Atom() + ")"
	case roll < 2:
		return "!" + s.Formula(depth-1)
	case (roll < 3 || roll > 12 && s.Lengths) && !s.Homogeneous && s.Relations&ast.SetOf(ast.E) != 0: // a suffix at a known place
		outer := 1 + s.IntN(4)
		connective := s.Pick(" & ", " -> ")
		modality := s.Pick("<E>", "!<E>", "<E>^2 ")
		inner := 1 + s.IntN(3)
		if s.Lengths {
			return s.aboutLengths(depth)
		}
		return fmt.Sprintf("(len = %d%s%s(len = %d & %s))", outer, connective, modality, inner, s.Formula(depth-1))
	case roll < 4 && s.Relations&ast.SetOf(ast.G) != 0 && !s.Homogeneous: // an invariant
		return s.Pick("[G]", "<G>") + "(" + s.Predicate() + s.connective() + s.Pick("", "!") + "(" + s.Atom() + s.connective() + s.Atom() + "))"
	case roll < 9:
		return "(" + s.Formula(depth-1) + s.connective() + s.Formula(depth-1) + ")"
	case roll < 10:
		op := s.Pick(" & ", " | ")
		return "(" + s.Formula(depth-1) + op + s.Formula(depth/2) + op + s.Formula(depth/2) + ")"
	}
	return s.Modality() + s.Formula(depth-1)
}

func (s *Source) aboutLengths(depth int) string {
	length := func() string {
		n := 1 + s.IntN(4)
		return fmt.Sprintf(s.Pick("(len = %[1]d)", "(len != %[1]d)", "(len > %[1]d)", "(len >= %[1]d & len <= %d)", "{true^%[1]d..%d}", "([B]^%[1]d false)", "(<D>true <-> len < %[1]d)"), n, n+s.IntN(2))
	}
	suffix := s.Pick("<E>", "[E]", "<E>^2 ", "<A>", "[Abar]") + "(" + length() + s.connective() + s.Formula(depth-1) + ")"
	if s.IntN(4) == 0 {
		suffix = "{" + s.Pick("true*", "true+") + " ; " + s.Regexp(2) + "}"
	}
	return "(" + length() + s.connective() + s.Pick("", "!") + "(" + suffix + s.connective() + s.Formula(depth/2) + "))"
}

// Dense returns a full tree of modalities over connectives, with no pattern for
// an engine to exploit.
func (s *Source) Dense(depth int) string {
	if depth == 0 {
		return s.Formula(2)
	}
	return s.Modality() + "(" + s.Dense(depth-1) + s.Pick(" <-> ", " <-> ", " & ", " | ") + s.Dense(depth-1) + ")"
}

// LTL returns a formula of linear temporal logic, and the same for SPIN, whose
// Debian build has no next operator.
func (s *Source) LTL(depth int) (ours, spin string) {
	if depth == 0 {
		atom := s.Pick("p", "q", "r")
		return atom, atom
	}
	left, spinLeft := s.LTL(depth - 1)
	if unary := s.IntN(6); unary < 3 {
		return []string{"!", "F ", "G "}[unary] + left, "(" + []string{"!", "<>", "[]"}[unary] + spinLeft + ")"
	}
	right, spinRight := s.LTL(s.IntN(depth))
	op := s.IntN(6)
	return "(" + left + []string{" & ", " | ", " -> ", " U ", " R ", " W "}[op] + right + ")",
		"(" + spinLeft + []string{" && ", " || ", " -> ", " U ", " V ", " W "}[op] + spinRight + ")"
}
