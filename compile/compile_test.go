package compile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func TestLTLCarriesItsSemantics(t *testing.T) {
	m := testtool.Model(t, "init a\na {req} -> a b\nb {ack} -> a")
	for source, want := range map[string][2]emptiness.Verdict{
		"G(req -> F ack)": {emptiness.Violated, emptiness.Nonempty},
		"G F req":         {emptiness.Holds, emptiness.Nonempty},
		"F G ack":         {emptiness.Violated, emptiness.Empty},
	} {
		f, err := formula.ParseLTL(source)
		if err != nil {
			t.Fatal(err)
		}
		for semantics := range compile.Linear + 1 {
			a, err := compile.Compile(t.Context(), m, f, compile.Options{Semantics: semantics})
			if err != nil {
				t.Fatal(err)
			}
			onAll, _ := emptiness.Check(t.Context(), a, nfa.Limits{})
			onSome, _ := emptiness.Search(t.Context(), a, knfa.FromInit, nfa.Limits{})
			onNone, _ := emptiness.Check(t.Context(), knfa.Complement(a), nfa.Limits{})
			if got := [2]emptiness.Verdict{onAll.Verdict, onSome.Verdict}; got != want || (onNone.Verdict == emptiness.Holds) != (want[1] == emptiness.Empty) {
				t.Errorf("%s under %d: got %v, and %v for the complement", source, semantics, got, onNone.Verdict)
			}
		}
		if word, err := emptiness.Satisfy(t.Context(), f, nfa.Limits{}); err != nil || len(word.Letters) != 1 {
			t.Errorf("%s has a word of one letter, and the answer is %v, %v", source, word, err)
		}
	}
}

func TestOnlyThreeSemantics(t *testing.T) {
	for _, m := range []*kripke.Model{nil, testtool.Model(t, "init a\na {p} -> a")} {
		for _, semantics := range []compile.Semantics{3, 4, 255} {
			if _, err := compile.Compile(t.Context(), m, testtool.Formula(t, "p"), compile.Options{Semantics: semantics}); err == nil {
				t.Errorf("the semantics %d is accepted", semantics)
			}
		}
	}
}

func TestComparisons(t *testing.T) {
	m := testtool.Model(t, `init a
		a {n=0 pc=idle "st=\"idle\"" left=TRUE up=false "a[2]=on" r=0.50 "x = 1" "x=1,y=2"}
		b {n=10 pc=busy "st=\"a b\"" left=FALSE up=false "a[2]=off" "r=1/3" "x = 2"}
		c {n=-1 pc=idle "big=9007199254740993"}
		d {}`)
	for source, want := range map[string]string{
		"n < 10": "ac", "n <= 10": "abc", "n > -1": "ab", "n >= 0.5": "b", "n != 0": "bc", "n != 7": "abc", "!(n != 0)": "ad",
		"pc != idle": "b", `pc = "idle"`: "ac", `pc != "idle"`: "b", "st = idle": "a", `st = "a b"`: "b", "st != idle": "b",
		"left": "a", "!left": "bcd", "left = true": "a", "left != true": "b", "up": "", "up != true": "ab",
		"a[2] = on": "a", "a[2] != on": "b", "r < 0.5": "b", "x = 1": "a", "x > 1": "b", "x != 2": "a", "big > 9007199254740992": "c",
		"pc < 3":      "pc is used as a number, and takes the value idle, which is no number",
		"pc != bussy": "pc never has the value bussy; did you mean busy?",
		"r != 0.5":    "b",
		"pcc != idle": "the model has no variable pcc; did you mean pc?",
		"pc":          "the model has no proposition pc, but a variable of that name; compare it, as in pc = idle",
	} {
		got := ""
		a, err := compile.Compile(t.Context(), m, testtool.Formula(t, "first("+source+")"), compile.Options{})
		for s := range kripke.State(m.NumStates()) {
			if holds, _ := a.Accepts(t.Context(), []kripke.State{s}, knfa.FromAny, nfa.Limits{}); holds {
				got += m.Name(s)
			}
		}
		if err != nil {
			got, _, _ = strings.Cut(err.Error(), " (")
		}
		if got != want {
			t.Errorf("%s\ngot  %s\nwant %s", source, got, want)
		}
	}
	if word, err := emptiness.Satisfy(t.Context(), testtool.Formula(t, "n < 3"), nfa.Limits{}); err != nil || fmt.Sprint(word.Letters) != "[[n=2]]" {
		t.Errorf("a comparison with no model: %v, %v", word, err)
	}
}
