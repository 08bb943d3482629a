package routes

import (
	"fmt"
	"hash/crc32"
	"slices"
	"sync"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// atoms has one of each kind. They speak of the propositions p and q, the variables n and k from 0 to 2, and an input i.
var atoms = []string{
	"true", "false", "p", "n < 2", "n = 1", "n in {0, 2}", "/q|r/", "@s1", "last(i)",
	"first(p)", "last(q)", "all(p -> q)", "some(p <-> q)", "{p ; q?}", "{eps | !q+}", "phase(p)",
	"len = 2", "len in 2..3", "count(p) >= 2", "count(q) + len > 4", "rises(p) > 0", "changes(n) <= 1",
	"count(p) - count(q) < 2", "share(p) > 1/3", "duration >= 2s",
	"n < k", "abs(n - k) * 2 != -k + 3", "signed(n[1:0]) < 0", "first(n) < last(k)", "abs(last(n) - first(n)) > 1",
	"sum(n) >= 3", "mean(n) > 1", "min(n) > 0", "max(k) = 2", "max(n) - min(n) > 1", "distinct(n) = 2",
}

// fewAtoms are those that larger formulas are made of.
var fewAtoms = []string{"first(p)", "last(q)", "len < 3"}

func modalities(relations ...ast.Relation) (list []string) {
	for _, r := range relations {
		list = append(list, fmt.Sprintf("<%v>", r), fmt.Sprintf("[%v]", r))
	}
	return list
}

func applied(operators, operands []string) (list []string) {
	for _, operator := range operators {
		for _, operand := range operands {
			list = append(list, operator+"("+operand+")")
		}
	}
	return list
}

func joined(operators, operands []string) (list []string) {
	for _, operator := range operators {
		for _, left := range operands {
			for _, right := range operands {
				list = append(list, "("+left+") "+operator+" ("+right+")")
			}
		}
	}
	return list
}

// smallFormulas lists each atom, alone and under each prefix operator. Of a few atoms it
// also has each pair under each connective, and each under two of the basic modalities.
func smallFormulas() []string {
	every := append(modalities(ast.Relations(1<<ast.NumRelations-1).List()...), "!")
	basic := modalities(ast.A, ast.Abar, ast.B, ast.Bbar, ast.E, ast.Ebar)
	return slices.Concat(atoms, applied(every, atoms), joined([]string{"&", "|", "->", "<->"}, fewAtoms), applied(basic, applied(basic, fewAtoms)))
}

// smallLTL lists the formulas of LTL with one operator, and those with a prefix operator before that.
func smallLTL() []string {
	prefixes := []string{"!", "X ", "WX ", "F ", "G ", "Y ", "Z ", "O ", "H ", "X^2 ", "F[1,2] ", "G[1,2] ", "O[1,2] ", "H[0,1] "}
	small := slices.Concat(applied(prefixes, []string{"p", "q"}), joined([]string{"U", "R", "W", "M", "S", "T", "->"}, []string{"p", "!q"}))
	return slices.Concat(small, applied(prefixes, small))
}

// A sample is a formula with its text.
type sample struct {
	text string
	*ast.Node
}

// allSamples has both kinds. Equal parts of them are one node, so the reference decides each once.
var allSamples = sync.OnceValue(func() (samples []sample) {
	hs, ltl := &formula.Scope{}, &formula.Scope{LTL: true}
	for _, text := range smallFormulas() {
		samples = append(samples, sample{text, (*ast.Node)(abort.Must(hs.Parse(text)))})
	}
	for _, text := range smallLTL() {
		samples = append(samples, sample{text, (*ast.Node)(abort.Must(ltl.Parse(text)))})
	}
	return samples
})

// samples returns one formula in so many, or with -short a fifth of those. Different turns take different ones.
func samples(oneIn, turn int) (taken []sample) {
	if testing.Short() {
		oneIn *= 5
	}
	turn += testtool.Seeds(1)[0]
	for i, s := range allSamples() {
		// The atoms come round with a period, which a plain stride could fall in with.
		if (int(crc32.ChecksumIEEE([]byte(s.text))>>8)+turn)%oneIn == 0 || i < len(atoms) {
			taken = append(taken, s)
		}
	}
	return taken
}

func (s sample) isLTL() bool { return s.Head().LTL }

// has reports whether the formula has a node of one of some kinds.
func (s sample) has(ops ...ast.Op) bool {
	return slices.ContainsFunc(ast.Walk(s.Node, (*ast.Node).Args), func(n *ast.Node) bool { return slices.Contains(ops, n.Op()) })
}

// aggregates reports whether the formula has a measure of one of some kinds.
func (s sample) aggregates(kinds ...ast.Aggregate) bool {
	return slices.ContainsFunc(ast.Walk(s.Node, (*ast.Node).Args), func(n *ast.Node) bool {
		return n.Op() == ast.OfTerm && slices.Contains(kinds, n.Head().Aggregate)
	})
}

func (s sample) names(name string) bool {
	return slices.ContainsFunc(s.Names(), func(n *ast.Node) bool { return n.Head().Text == name })
}

func (s sample) property() formula.Property {
	return formula.Property{Text: s.text, Formula: (*formula.Formula)(s.Node)}
}

// inHS returns the formula for the reference, which knows no LTL.
func (s sample) inHS() *ast.Node {
	if s.isLTL() {
		return s.InHS()
	}
	return s.Node
}
