package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/corpus"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/mona"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// A problem is one property of one model.
type problem struct {
	name, model string
	formula     *formula.Formula
	length      int // of a shortest counterexample; 0 if it holds, -1 if not known
}

// A choice names a property of the corpus.
type choice struct {
	family   string
	size     int
	property string
}

var (
	// MONA finishes these.
	race = []choice{
		{"window", 17, "window"}, {"universality", 16, "universality"}, {"scheduler", 24, "two_served"},
		{"qbf", 11, "qbf"}, {"philosophers", 7, "handover"}, {"philosophers", 7, "can_eat"},
	}
	beyond = []choice{
		{"window", 64, "window"}, {"universality", 64, "universality"}, {"qbf", 32, "qbf"}, {"qbf", 40, "qbf"}, {"snsat", 8, "snsat"},
		{"tiling", 5, "solvable"}, {"tiling", 5, "unsolvable"}, {"tiling", 6, "solvable"}, {"tiling", 8, "solvable"},
	}
)

const irregularProblems = 8

func (c choice) problem() (problem, error) {
	instance, err := corpus.Generate(c.family, c.size)
	if err != nil {
		return problem{}, err
	}
	var text strings.Builder
	if err := instance.WriteModel(&text); err != nil {
		return problem{}, err
	}
	answers, err := reference.Answers(instance.Properties)
	if err != nil {
		return problem{}, err
	}
	a := answers[slices.IndexFunc(answers, func(a reference.Answer) bool { return a.Name == c.property })]
	name := fmt.Sprint(c.family, " ", c.size)
	if len(answers) > 1 {
		name += ", " + c.property
	}
	return problem{name, text.String(), a.Formula, a.Length}, nil
}

// irregular returns a random formula of some 200 operators on a random model.
func irregular(seed int) (problem, error) {
	s := sample.New(seed)
	s.Relations = ast.SetOf(ast.A, ast.B, ast.Bbar, ast.E, ast.D, ast.O)
	text := s.Model(16+s.IntN(14), sample.Cubic)
	s.Relations &^= ast.SetOf(ast.A)
	f, err := formula.Parse("[E](len > 9 -> " + s.Dense(5) + ")")
	return problem{fmt.Sprint("irregular, seed ", seed), text, f, -1}, err
}

// ours times the check, and returns the length of its counterexample.
func (b bench) ours(p problem) (timing, int, error) {
	if err := b.write("m.kripke", p.model); err != nil {
		return timing{}, 0, err
	}
	if err := b.write("m.hsl", p.source()); err != nil {
		return timing{}, 0, err
	}
	t, err := b.time(b.binary, checkArgs...)
	if err != nil || !t.finished {
		return t, -1, err
	}
	got, err := lengths(t.output)
	if err == nil && (len(got) != 1 || p.length >= 0 && got[0] != p.length) {
		err = fmt.Errorf("%s: counterexamples of lengths %v, not %d", p.name, got, p.length)
	}
	if err != nil {
		return t, -1, err
	}
	return t, got[0], nil
}

var checkArgs = []string{"check", "--json", "m.kripke", "-F", "m.hsl"}

// source writes the formula with a let for each subformula, which keeps it as
// small as its graph.
func (p problem) source() string {
	var text strings.Builder
	var pool ast.Pool
	names := map[*ast.Node]*ast.Node{}
	for i, n := range ast.Walk((*ast.Node)(p.formula), (*ast.Node).Operands) {
		if names[n] = n; n.Operands() != nil {
			names[n] = pool.Make(ast.Head{Op: ast.Prop, Text: fmt.Sprint("_", i)})
			fmt.Fprintf(&text, "let %v = %v\n", names[n], pool.Map(n, func(arg *ast.Node) *ast.Node { return names[arg] }))
		}
	}
	return text.String() + names[(*ast.Node)(p.formula)].String() + "\n"
}

func (b bench) theirs(p problem) (timing, error) {
	m, err := kripke.Read(strings.NewReader(p.model), p.name, kripke.Options{})
	if err != nil {
		return timing{}, err
	}
	program, err := mona.Check((*model.Model)(m), (*ast.Node)(p.formula), reference.Branching)
	if err == nil {
		err = b.write("m.mona", program)
	}
	if err != nil {
		return timing{}, err
	}
	return b.time("mona", "-q", "m.mona")
}

func (b bench) formulas(seed int) error {
	fmt.Println("| Problem | hs2nfa | MONA | Ratio |\n|---|--:|--:|--:|")
	logSum := 0.0
	for i := range len(race) + irregularProblems {
		p, err := irregular(seed + i - len(race))
		if i < len(race) {
			p, err = race[i].problem()
		}
		if err != nil {
			return err
		}
		ours, length, err := b.ours(p)
		if err != nil {
			return err
		}
		theirs, err := b.theirs(p)
		if err != nil {
			return err
		}
		if want, err := mona.Length(theirs.output); theirs.finished && ours.finished && (err != nil || want != length) {
			return fmt.Errorf("%s: we find a counterexample of %d states, and MONA says %.200s", p.name, length, theirs.output)
		}
		logSum += math.Log(theirs.over(ours))
		fmt.Printf("| %s | %v | %v | %.1f |\n", p.name, ours, theirs, theirs.over(ours))
	}
	fmt.Printf("| geometric mean | | | %.1f |\n\n", math.Exp(logSum/float64(len(race)+irregularProblems)))

	fmt.Println("| Problem | Time | Memory |\n|---|--:|--:|")
	for _, c := range beyond {
		p, err := c.problem()
		if err != nil {
			return err
		}
		ours, _, err := b.ours(p)
		megabytes := math.NaN()
		if err == nil && ours.finished {
			megabytes, err = b.peak(b.binary, checkArgs...)
		}
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %v | %.0f MB |\n", p.name, ours, megabytes)
	}
	fmt.Println()
	return nil
}
