package compile_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func guardOf(t *testing.T, predicate string) string {
	t.Helper()
	_, guards, err := compile.Words(t.Context(), testtool.Formula(t, "{("+predicate+")}"), nfa.Limits{})
	if err != nil || len(guards) > 1 {
		t.Fatalf("%s: %q, %v", predicate, guards, err)
	}
	return append(guards, "false")[0]
}

func TestGuardsAreShort(t *testing.T) {
	for predicate, want := range map[string]string{
		"a & b | a & c":                  "a & (b | c)",
		"!(b -> a) | p10 | p2":           "!a & b | p2 | p10",
		"!(c <-> a) <-> b":               "a <-> b <-> !c",
		"(s -> y) & (!s -> x) & \"a b\"": `"a b" & (s & y | !s & x)`,
		"p | !p":                         "true",
	} {
		if got := guardOf(t, predicate); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", predicate, got, want)
		}
	}
	// As a sum of products, or in alphabetical order, this has 2^40 parts.
	var clauses []string
	for i := range 40 {
		clauses = append(clauses, fmt.Sprintf("(a%d | b%[1]d)", i))
	}
	if want := "!z | " + strings.Join(clauses, " & "); len(guardOf(t, want)) != len(want) {
		t.Errorf("got %.200s", guardOf(t, want))
	}
}

// mirrored reverses the operands of every connective that allows it.
func mirrored(pool *ast.Pool, n *ast.Node) *ast.Node {
	n = pool.Map(n, func(arg *ast.Node) *ast.Node { return mirrored(pool, arg) })
	if args := slices.Clone(n.Args()); n.Op() == ast.And || n.Op() == ast.Or || n.Op() == ast.Iff {
		slices.Reverse(args)
		return pool.Apply(n.Op(), args...)
	}
	return n
}

func TestTheOrderOfOperandsChangesNoOutput(t *testing.T) {
	for _, seed := range testtool.Seeds(400) {
		s := sample.New(seed)
		s.Relations &^= ast.Outward
		others := strings.NewReplacer("p", "a", "q", "z").Replace(s.Predicate() + s.Pick(" & ", " | ", " <-> ") + s.Predicate())
		f := testtool.Formula(t, s.Formula(3)+s.Pick(" & ", " <-> ")+"last("+others+")")
		n, guards, err := compile.Words(t.Context(), f, nfa.Limits{})
		other, otherGuards, _ := compile.Words(t.Context(), (*formula.Formula)(mirrored(new(ast.Pool), (*ast.Node)(f))), nfa.Limits{})
		if err != nil || !reflect.DeepEqual(n, other) || !slices.Equal(guards, otherGuards) {
			t.Fatalf("%v\ngives %q, %v\nand mirrored %q", f, guards, err, otherGuards)
		}
		for _, guard := range guards {
			if again := guardOf(t, guard); again != guard {
				t.Fatalf("%s is written again as %s", guard, again)
			}
		}
	}
}
