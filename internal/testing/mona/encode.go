// Package mona translates questions into WS1S and runs MONA on them, as an
// independent check and as the baseline of the benchmarks.
//
// A trace is a run of positions, each holding the number of a state in binary
// across some sets. Each subformula is a predicate on two positions and those
// sets.
package mona

import (
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
)

// Inexact holds the relations that WS1S cannot express with a branching past:
// there is no room to the left of position 0.
const Inexact ast.Relations = 1<<ast.Ebar | 1<<ast.Dbar | 1<<ast.Obar

type encoder struct {
	strings.Builder
	model   *model.Model
	setting reference.Setting
	width   int
	names   map[*ast.Node]string
}

// Check returns a program that is valid if the model satisfies the formula.
// In a counterexample, e is the last position of the trace.
func Check(m *model.Model, f *ast.Node, setting reference.Setting) (string, error) {
	if setting == reference.Branching && f.Relations()&Inexact != 0 {
		return "", errors.New("mona: a branching past cannot be extended in WS1S")
	}
	e := newEncoder(m, setting)
	var steps []string
	for s := range model.State(m.Len()) {
		if len(m.Next(s)) > 0 {
			steps = append(steps, fmt.Sprintf("(%s & %s)", member("k", "X", e.width, []model.State{s}), member("n", "X", e.width, m.Next(s))))
		}
	}
	fmt.Fprintf(e, "pred path(%s) = all1 k: i<=k & k<j => ex1 n: n=k+1 & %s;\n", e.parameters(), either(steps))
	top := e.predicate(f)
	fmt.Fprintf(e, "all1 z: z=0 & %s & %s => %s;\n", member("z", "S", e.width, m.Init()), e.call("path", "z", "e", "S"), e.call(top, "z", "e", "S"))
	return e.String(), nil
}

// Unsat returns a program that is valid if no interval of a finite word
// satisfies the formula. The letters are the states of the model, whose number
// must be a power of two. In a counterexample, e is the last position.
func Unsat(letters *model.Model, f *ast.Node) string {
	e := newEncoder(letters, reference.Word)
	top := e.predicate(f)
	fmt.Fprintf(e, "~(ex1 x,y: x<=y & y<=e & %s);\n", e.call(top, "x", "y", "S"))
	return e.String()
}

func newEncoder(m *model.Model, setting reference.Setting) *encoder {
	e := &encoder{model: m, setting: setting, width: width(m.Len()), names: map[*ast.Node]string{}}
	fmt.Fprintf(e, "ws1s;\nvar1 e;\nvar2 %s;\n", sets("S", e.width))
	return e
}

func width(count int) int { return max(1, bits.Len(uint(count-1))) }

func sets(prefix string, width int) string {
	names := make([]string, width)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
	}
	return strings.Join(names, ",")
}

func either(choices []string) string {
	switch len(choices) {
	case 0:
		return "false"
	case 1:
		return choices[0]
	}
	// A balanced tree keeps MONA's intermediate automata small.
	return "(" + either(choices[:len(choices)/2]) + " | " + either(choices[len(choices)/2:]) + ")"
}

// member says that the number at a position is one of the given ones.
func member[N ~int32](at, prefix string, width int, numbers []N) string {
	if len(numbers) == 0 {
		return "false"
	} else if len(numbers) == 1<<width {
		return "true"
	}
	var halves [2][]N
	for _, n := range numbers {
		halves[n>>(width-1)&1] = append(halves[n>>(width-1)&1], n)
	}
	var choices []string
	for bit, half := range halves {
		if test := fmt.Sprintf("%s %s %s%d", at, []string{"notin", "in"}[bit], prefix, width-1); len(half) == 1<<(width-1) {
			choices = append(choices, test)
		} else if half != nil {
			choices = append(choices, "("+test+" & "+member(at, prefix, width-1, half)+")")
		}
	}
	return either(choices)
}

func (e *encoder) parameters() string { return "var1 i, var1 j, var2 " + sets("X", e.width) }

func (e *encoder) call(name, from, to, prefix string) string {
	return fmt.Sprintf("%s(%s,%s,%s)", name, from, to, sets(prefix, e.width))
}

func (e *encoder) satisfies(at string, predicate *ast.Node) string {
	var states []model.State
	for s := range model.State(e.model.Len()) {
		if reference.Satisfies(e.model, predicate, s) {
			states = append(states, s)
		}
	}
	return member(at, "X", e.width, states)
}

func (e *encoder) define(body string) string {
	name := fmt.Sprint("f", e.Len())
	fmt.Fprintf(e, "pred %s(%s) = %s;\n", name, e.parameters(), body)
	return name
}

// predicate defines a formula, once, and returns its name.
func (e *encoder) predicate(n *ast.Node) string {
	if e.names[n] == "" {
		e.names[n] = e.define(e.body(n))
	}
	return e.names[n]
}

func (e *encoder) body(n *ast.Node) string {
	var args []string
	for _, operand := range n.Operands() {
		args = append(args, e.call(e.predicate(operand), "i", "j", "X"))
	}
	switch h := n.Head(); h.Op {
	case ast.True, ast.False:
		return n.String()
	case ast.Not:
		return "~" + args[0]
	case ast.And, ast.Or, ast.Implies, ast.Iff:
		return strings.Join(args, [...]string{" & ", " | ", " => ", " <=> "}[h.Op-ast.And])
	case ast.First:
		return e.satisfies("i", n.Arg())
	case ast.Last:
		return e.satisfies("j", n.Arg())
	case ast.All:
		return "all1 k: i<=k & k<=j => " + e.satisfies("k", n.Arg())
	case ast.Some:
		return "ex1 k: i<=k & k<=j & " + e.satisfies("k", n.Arg())
	case ast.Len:
		return fmt.Sprintf("j+1 %s i+%d", strings.Replace(h.Cmp.String(), "!", "~", 1), h.Bound)
	case ast.Match:
		return e.match(n.Arg())
	case ast.Diamond, ast.Box:
		negate := map[ast.Op]string{ast.Box: "~"}[h.Op]
		name := e.define(negate + args[0])
		for range h.Times {
			name = e.define(e.diamond(h.Rel, name))
		}
		return negate + e.call(name, "i", "j", "X")
	}
	return "all1 k: i<=k & k<=j => " + e.satisfies("k", n)
}

// ends gives, for each relation, the ends of the other interval and what is
// required of them.
var ends = [ast.NumRelations]struct{ from, to, condition string }{
	ast.A: {"j", "v", "j<=v"}, ast.Abar: {"u", "i", "u<=i"},
	ast.B: {"i", "v", "i<=v & v<j"}, ast.Bbar: {"i", "v", "j<v"},
	ast.E: {"u", "j", "i<u & u<=j"}, ast.Ebar: {"u", "j", "u<i"},
	ast.D: {"u", "v", "i<u & u<=v & v<j"}, ast.Dbar: {"u", "v", "u<i & j<v"},
	ast.L: {"u", "v", "j<u & u<=v"}, ast.Lbar: {"u", "v", "u<=v & v<i"},
	ast.O: {"u", "v", "i<u & u<j & j<v"}, ast.Obar: {"u", "v", "u<i & i<v & v<j"},
	ast.Dp: {"u", "v", "i<=u & u<=v & v<=j & (i<u | v<j)"}, ast.G: {"u", "v", "i<=u & u<=v & v<=j"},
}

func (e *encoder) diamond(r ast.Relation, operand string) string {
	end := ends[r]
	future := ast.SetOf(r)&ast.Future != 0
	bound := strings.Trim(strings.NewReplacer("i", "", "j", "").Replace(end.from+","+end.to), ",")
	switch {
	case e.setting == reference.Branching && ast.SetOf(r)&ast.Past != 0:
		// The past may be any trace, anywhere, that ends in the first state.
		order := map[ast.Relation]string{ast.Abar: "v=w", ast.Lbar: "v<w"}[r]
		return fmt.Sprintf("ex1 u,v,w: ex2 %s: u<=v & %s & %s & %s & %s",
			sets("Y", e.width), order, e.same("i", "w"), e.call("path", "u", "w", "Y"), e.call(operand, "u", "v", "Y"))
	case future && e.setting == reference.Word:
		end.condition += " & v<=e"
	case future:
		kept := "all1 k: k<=j => " + e.same("k", "k")
		if e.setting == reference.Branching && (r == ast.A || r == ast.L) {
			kept = e.same("j", "j")
		}
		return fmt.Sprintf("ex2 %s: (%s) & ex1 %s: %s & %s & %s",
			sets("Y", e.width), kept, bound, end.condition, e.call("path", "j", "v", "Y"), e.call(operand, end.from, end.to, "Y"))
	}
	return fmt.Sprintf("ex1 %s: %s & %s", bound, end.condition, e.call(operand, end.from, end.to, "X"))
}

// same says that X has at one position the state that Y has at another.
func (e *encoder) same(inX, inY string) string {
	parts := make([]string, e.width)
	for i := range parts {
		parts[i] = fmt.Sprintf("(%s in X%d <=> %s in Y%[2]d)", inX, i, inY)
	}
	return strings.Join(parts, " & ")
}
