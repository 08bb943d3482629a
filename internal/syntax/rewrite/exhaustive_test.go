package rewrite_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// longest is the length of the words that are tried. <D>^2 needs five states.
const longest = 6

// A table has, for each word over p, a bit for each interval on which a formula holds.
type table []uint32

type interval struct{ from, to int }

// tables evaluates formulas on all short words at once. The reference gives it the atoms and the relations.
type tables struct {
	reference.Evaluator
	words     []reference.Path
	intervals []interval                 // by their ends, so those of a shorter word come first
	related   [ast.NumRelations][]uint32 // by interval
	known     map[*ast.Node]table
}

func newTables(t *testing.T) *tables {
	m := (*model.Model)(testtool.Model(t, "init a b\na {} -> a b\nb {p} -> a b\n"))
	x := &tables{Evaluator: reference.Evaluator{Model: m, Setting: reference.Word, Horizon: longest}, words: reference.Traces(m, m.Init(), longest), known: map[*ast.Node]table{}}
	for to := range longest {
		for from := range to + 1 {
			x.intervals = append(x.intervals, interval{from, to})
		}
	}
	word := x.words[len(x.words)-1]
	for r := range ast.NumRelations {
		for _, a := range x.intervals {
			x.related[r] = append(x.related[r], x.where(longest, func(b interval) bool { return x.Leads(r, 1, word, a.from, a.to, word, b.from, b.to) }))
		}
	}
	return x
}

func (x *tables) where(length int, holds func(interval) bool) (bits uint32) {
	for i, iv := range x.intervals[:length*(length+1)/2] {
		if holds(iv) {
			bits |= 1 << i
		}
	}
	return bits
}

func (x *tables) of(n *ast.Node) table {
	if known := x.known[n]; known != nil {
		return known
	}
	var operands []table
	for _, operand := range n.Operands() {
		operands = append(operands, x.of(operand))
	}
	result := make(table, len(x.words))
	for w, word := range x.words {
		h, count := n.Head(), len(word)*(len(word)+1)/2
		all := uint32(1)<<count - 1
		switch h.Op {
		case ast.Not:
			result[w] = all &^ operands[0][w]
		case ast.Implies:
			result[w] = all&^operands[0][w] | operands[1][w]
		case ast.Iff:
			result[w] = all &^ (operands[0][w] ^ operands[1][w])
		case ast.And:
			result[w] = all
			for _, operand := range operands {
				result[w] &= operand[w]
			}
		case ast.Or:
			for _, operand := range operands {
				result[w] |= operand[w]
			}
		case ast.Diamond, ast.Box:
			flip := map[ast.Op]uint32{ast.Box: all}[h.Op]
			bits := operands[0][w] ^ flip
			for range h.Times {
				targets := bits
				bits = 0
				for i, related := range x.related[h.Rel][:count] {
					if related&targets != 0 {
						bits |= 1 << i
					}
				}
			}
			result[w] = bits ^ flip
		case ast.Drop:
			result[w] = x.where(len(word), func(iv interval) bool {
				return iv.from+h.Times <= iv.to && operands[0][w]>>slices.Index(x.intervals, interval{iv.from + h.Times, iv.to})&1 == 1
			})
		default:
			result[w] = x.where(len(word), func(iv interval) bool { return x.Holds(n, word, iv.from, iv.to) })
		}
	}
	x.known[n] = result
	return result
}

// Every formula of an atom under a modality, or of two atoms, is tried in each of the contexts
// that a rule looks for: beside a length, at one end, under <G> or <E>, and under any modality.
func TestRewritingKeepsTheMeaningOfAllSmallFormulas(t *testing.T) {
	atoms := []string{"true", "false", "p", "first(p)", "last(p)", "some(p)", "some(!p)", "all(!p)", "len = 1", "len = 2", "len > 2", "len != 3", "{p ; true}", "{true* ; p ; true}"}
	small, contexts := slices.Clone(atoms), []string{"%s", "!%s", "<G>(%s & first(!p))", "[G](%s -> last(p))", "<E>%s <-> len = 3"}
	for r := range ast.NumRelations {
		for _, modality := range []string{"<%v>", "[%v]", "<%v>^2 ", "[%v]^2 "} {
			for _, atom := range atoms {
				small = append(small, fmt.Sprintf(modality+"(%s)", r, atom))
			}
		}
		contexts = append(contexts, fmt.Sprintf("<%v>%%s", r), fmt.Sprintf("<%v>(len = 1 & %%s)", r), fmt.Sprintf("[%v]^2 (len = 1 -> %%s)", r))
	}
	for _, a := range atoms {
		for _, b := range atoms {
			small = append(small, a+" & "+b, a+" | "+b, a+" -> "+b, a+" <-> "+b)
		}
	}
	for n := 1; n <= longest; n++ {
		contexts = append(contexts, fmt.Sprintf("len = %d & %%s", n), fmt.Sprintf("len <= %d -> %%s", n), fmt.Sprintf("len = %d & <E>(len = 2 & %%s)", n))
	}
	x, changed := newTables(t), 0
	var scope formula.Scope
	r := rewrite.New(budget.Unlimited(), 16)
	for _, inner := range small {
		for _, context := range contexts {
			written := fmt.Sprintf(context, "("+inner+")")
			f, err := scope.Parse(written)
			if err != nil {
				t.Fatal(err)
			}
			before, after := (*ast.Node)(f), r.Formula((*ast.Node)(f))
			if before.String() == after.String() {
				continue
			}
			changed++
			if !slices.Equal(x.of(before), x.of(after)) {
				t.Fatalf("%s became %v", written, after)
			}
		}
	}
	if changed < len(small) {
		t.Errorf("only %d formulas were rewritten", changed)
	}
}
