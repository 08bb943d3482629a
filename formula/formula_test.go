package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
)

func TestSpellings(t *testing.T) {
	for source, want := range map[string]string{
		"a <-> b <-> c -> d -> e | f & !g": "(a <-> b) <-> (c -> (d -> (e | (f & (!g)))))",
		"<B>[E]!p & q":                     "(<B>([E](!p))) & q",
		"<B>^0 p # why":                    "p",
		"⟨Ā⟩p ∧ ¬⟨B̄⟩⊥ ∨ [E̅]⊤ → q ↔ ⟨A\u0304⟩r": "<Abar>p & !<Bbar>false | [Ebar]true -> q <-> <Abar>r",
		"~[B']p && q || r => s <=> len == 2":     "![Bbar]p & q | r -> s <-> len = 2",
		"<overlapped-by>[during]< meets >p":      "<Obar>[Dbar]<A>p",
		"len\u00a0≤ 3 | len≥4 | len ≠ 5 | len<6": "len <= 3 | len >= 4 | len != 5 | len < 6",
		"len<3-><B>p":                              "(len < 3) -> <B>p",
		"{!p* · q & r+ ∪ ε}":                       "{(((!p)*) ; ((q & r)+)) | eps}",
		"{(p -> q)^2..3? ; !(p | q)}":              "{((p -> q)^2..3)? ; (!(p | q))}",
		"big = 4 & pc=idle & x = -0.50 & b = true": `"big=4" & "pc=idle" & "x=-0.50" & "b=true"`,
		`“a b” & "\n\"\\"`:                         `"a b" & "\\n\"\\"`,
		"len & first & A & first(first)":           `"len" & "first" & "A" & first("first")`,
		"e\u0301te\u0301 & नमस्ते & a.b_1":         `"été" & "नमस्ते" & "a.b_1"`,
		`st = "a \"b" & a[2].x[-1] = on & b[i]`:    `"st=\"a \\\"b\"" & "a[2].x[-1]=on" & "b[i]"`,
		`n<-1->"len"≥+2.5 | "a b"≠"c"`:             `(n < -1) -> (("len" >= 2.5) | ("a b" != "c"))`,
		`@12 | @s3 | @"some state" | /a\/#b/`:      `@"12" | @"s3" | @"some state" | /a\/#b/`,
	} {
		var scope Scope
		got, err := scope.Parse(source)
		if wanted, _ := scope.Parse(want); err != nil || got != wanted {
			t.Errorf("%s\ngot  %v, %v\nwant %v", source, got, err, wanted)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	for source, want := range map[string]string{
		"":                           "1:1: expected a formula",
		"<B>(p & ":                   "1:8: expected a formula",
		"p q":                        "1:3: expected '&', '|', '->', '<->' or the end",
		"<X>p":                       "1:2: expected the relation of a modality",
		"[B p":                       "1:3: expected ']'",
		"{p q}":                      "1:4: expected ';'",
		"{p -> q}":                   "1:4: expected ';'",
		"{!(p ; q)}":                 "1:2: inside a regular expression",
		"{p* & q}":                   "1:5: inside a regular expression",
		"{p^3..2}":                   "1:7: expected an upper bound of at least 3",
		"first(<B>p)":                "1:7: expected a state predicate, found a modality",
		"all(len = 1)":               "1:5: expected a state predicate",
		"eps":                        "1:1: expected a formula",
		"let":                        "needs quotes",
		"r1(d1)":                     "1:1: no let called r1",
		`p & "q`:                     "1:5: expected a closing quote",
		"/a)(b/":                     "1:1: error parsing regexp",
		"p <B>q":                     "1:3: expected '&'",
		"p[B]q":                      "1:2: expected '&'",
		"x = 3y":                     "1:5: expected a value",
		"len = 1000001":              "1:7: this count is larger than the limit",
		"p &\n  é ∧ )":               "2:7: expected a formula",
		"p\x1b[31m":                  `found '\x1b'`,
		"<B>^99999999999999999999 p": "limit",
	} {
		_, err := Parse(source)
		if _, ok := errors.AsType[*SyntaxError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q\ngot  %v\nwant %s", source, err, want)
		}
	}
	if _, err := Parse("世界 & )"); !strings.HasSuffix(err.Error(), "\n  世界 & )\n         ^") {
		t.Errorf("the caret is not under the place:\n%v", err)
	}
}

func TestDepthLimit(t *testing.T) {
	for name, nest := range map[string]func(int) string{
		"parentheses": func(n int) string { return strings.Repeat("(", n) + "p" + strings.Repeat(")", n) },
		"modalities":  func(n int) string { return strings.Repeat("<B>", n) + "first(p)" },
		"arrows":      func(n int) string { return strings.Repeat("p -> ", n) + "p" },
		"equivalence": func(n int) string { return strings.Repeat("last(p) <-> ", n) + "p" },
	} {
		if _, err := Parse(nest(maxHeight)); err != nil {
			t.Errorf("%s at the limit: %.100v", name, err)
		}
		if _, err := Parse(nest(maxHeight + 1)); err == nil || len(err.Error()) > 400 {
			t.Errorf("%s past the limit: %.500v", name, err)
		}
	}
	if _, err := Parse(strings.Repeat("p & ", 100_000) + "p"); err != nil {
		t.Errorf("a flat chain: %.100v", err)
	}
}

func requireRoundTrip(t *testing.T, scope *Scope, f *Formula) {
	t.Helper()
	if again, err := scope.Parse(f.String()); err != nil || again != f {
		t.Fatalf("%v\nreads back as\n%v, %v", f, again, err)
	}
}

func TestPrintingAndParsingAreInverse(t *testing.T) {
	for seed := range 3000 {
		s, scope := sample.New(seed), new(Scope)
		s.Names = true
		f, err := scope.Parse(s.Formula(seed % 6))
		if err != nil {
			t.Fatal(err)
		}
		requireRoundTrip(t, scope, f)
	}
}

func TestPropertyFile(t *testing.T) {
	const file = `# A comment.
let busy = p1 | p2
let served(x) = <D>x
let both(x, y) = {x ; y}
no-jam: [G](len >= 7 ->  # why

    served(p1) & first(busy))
both(busy, q)
bad: both(<B>p, q)
let broken = (
broken & p
let loop = loop
let busy = p
served(p, q)
"last one": busy
`
	var scope Scope
	properties, err := scope.Read(strings.NewReader(file), "f")
	want := []string{
		"no-jam = [G](len >= 7 -> served(p1) & first(busy)) = [G](len >= 7 -> <D>p1 & first(p1 | p2))",
		"f:8 = both(busy, q) = {(p1 | p2) ; q}",
		"f:9:6: argument 1 of both must be a state predicate",
		"f:10:15: expected a formula",
		"f:11:1: the definition of broken on line 10 has an error",
		"f:12:12: a let cannot be recursive",
		"f:13:5: busy is already defined on line 2",
		"f:14:1: served takes 1 argument, not 2",
		"last one = busy = p1 | p2",
	}
	if err != nil || len(properties) != len(want) {
		t.Fatalf("got %v, %v", properties, err)
	}
	for i, p := range properties {
		got := fmt.Sprint(p.Err)
		if p.Err == nil {
			got = fmt.Sprint(p.Name, " = ", p.Text, " = ", p.Formula)
		}
		if !strings.HasPrefix(got, want[i]) {
			t.Errorf("got  %s\nwant %s", got, want[i])
		}
	}
	if f, err := scope.Parse("served(q)"); err != nil || f.String() != "<D>q" {
		t.Errorf("a later formula does not see the lets: %v, %v", f, err)
	}
}

func TestLetsAreShared(t *testing.T) {
	doubling, exploding := "let f0 = p\n", "let g0(x) = x\n"
	for i := 1; i <= 40; i++ {
		doubling += fmt.Sprintf("let f%d = f%d & [B]f%[2]d\n", i, i-1)
		exploding += fmt.Sprintf("let g%d(x) = g%d(<B>x) & g%[2]d(<E>x)\n", i, i-1)
	}
	properties, _ := new(Scope).Read(strings.NewReader(doubling+"f40"), "f")
	root := (*ast.Node)(properties[0].Formula)
	if nodes := len(ast.Walk(root, (*ast.Node).Args)); nodes != 81 || !strings.HasSuffix(root.Label(70), "…") {
		t.Errorf("forty doublings make %d nodes, and the label %s", nodes, root.Label(70))
	}
	if properties, _ = new(Scope).Read(strings.NewReader(exploding), "f"); len(properties) == 0 || !strings.Contains(properties[0].Err.Error(), "limit") {
		t.Errorf("2^40 distinct subformulas are not refused")
	}
}

func TestLTLPrecedence(t *testing.T) {
	for source, want := range map[string]string{
		"!a U b U c & d -> GF e":      "(((!a) U (b U c)) & d) -> G(F e)",
		"[]<>a ~> ○b xor c | d":       "G(GF a -> F(!(X b <-> c) | d))",
		"a V b & F<=2 G[1..3] X[2] c": "(a R b) & F[0,2] G[1,3] X^2 c",
		"G(S -> X T) & Y S p & O":     `G("S" -> X "T") & ("Y" S p) & "O"`,
		"Y S & H Z(p) & F <= 2":       `Y("S") & H(Z p) & "F" <= 2`,
		"Y U V M xor":                 `"Y" U ("V" M "xor")`,
		`F "G" | F = 1`:               `F("G") | "F=1"`,
	} {
		scope := Scope{LTL: true}
		got, err := scope.Parse(source)
		if wanted, _ := scope.Parse(want); err != nil || got != wanted {
			t.Errorf("%s is not read as %s: %v", source, want, err)
		}
	}
	weak, _ := ParseLTL("a W b")
	if release, _ := ParseLTL("b R (a | b)"); weak.String() != release.String() {
		t.Errorf("a W b is translated into %v", weak)
	}
	for _, source := range []string{"<B>p", "{p}", "first(p)", "U p", "p U", "F[3,2] p", "X[1,2] p", "p S"} {
		if _, err := ParseLTL(source); err == nil {
			t.Errorf("%s is taken for LTL", source)
		}
	}
}

func TestMarksAndFairnessInAFile(t *testing.T) {
	properties, _ := new(Scope).Read(strings.NewReader(`let served = G(req -> F ack)
fair
fair & p
fair: p
fair p | q
one [ct]: p
strong fair p, !q
two [ltl]: served
three: served
four [lint]: p
fair <A>p
five: p`), "f")
	var got []string
	for _, p := range properties {
		got = append(got, fmt.Sprint(p.Name, " ", p.Semantics, " ", len((*ast.Fairness)(p.Fairness).List()), " ", p.Err == nil))
	}
	want := []string{"f:2  0 true", "f:3  0 true", "fair  0 true", "one ct 1 true", "two  2 true", "three  2 false", "f:10  2 false", "f:11  2 false", "five  2 false"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestClassify(t *testing.T) {
	for source, want := range map[string]string{
		"p & !q":               "{propositional false coNP-complete 0 0 0}",
		"{p ; q}":              "{propositional true PSPACE-complete 0 0 0}",
		"<B>^3 [B]p":           "{B false coNP-complete 4 4 0}",
		"<A>[Abar]p":           "{A Abar false P^NP[O(log n)]-hard, in P^NP[O(log^2 n)] 2 0 0}",
		"<A><E>p":              "{A E false P^NP[O(log n)]-hard, in P^NP[O(log^2 n)] 2 0 1}",
		"<A>(len = 2)":         "{A B false P^NP-complete 1 0 0}",
		"<Abar><E>p":           "{Abar E false P^NP-complete 2 0 1}",
		"<Bbar>p":              "{Bbar false PSPACE-complete 1 0 0}",
		"[D]<D>p":              "{D false PSPACE-complete 2 2 2}",
		"<B><Ebar>p":           "{B Ebar false PSPACE-hard, in AEXPpol 2 1 0}",
		"<O>last(p)":           "{Bbar E true AEXPpol-complete 1 0 1}",
		"[G](<B>p -> <Bbar>q)": "{B Bbar E false EXPSPACE-hard, nonelementary upper bound 2 2 1}",
	} {
		f, err := Parse(source)
		if err != nil {
			t.Fatal(err)
		}
		c := f.Classify()
		if got := fmt.Sprintf("{%v %v %v %v %v %v}", c.Fragment, c.Regular, c.Complexity, c.ModalDepth, c.BDepth, c.EDepth); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", source, got, want)
		}
	}
}

func TestLTLHasItsOwnComplexity(t *testing.T) {
	if f, err := ParseLTL("G(req -> F ack)"); err != nil || f.Classify().Complexity != "PSPACE-complete" {
		t.Errorf("got %+v, %v", f.Classify(), err)
	}
}

func TestComparisonsPrintAndReadBack(t *testing.T) {
	var scope Scope
	f, err := scope.Parse(`!(n < 3) & {(a[1] != "x y")* ; "len" > -1} & <B>("true" >= 0.5)`)
	if err != nil {
		t.Fatal(err)
	}
	requireRoundTrip(t, &scope, f)
}

func FuzzParse(f *testing.F) {
	f.Add(`[G](first(/r1\(.*\)/) & len > 20 -> ⟨B̄⟩^2 {!p* ; (q | @"s 1")^1..2} <-> x = -1)`)
	f.Add("let f(x) = <D>x\nname: f(p) &\n  \"a\\\"b\"\nG(p U q)")
	f.Fuzz(func(t *testing.T, source string) {
		for _, ltl := range []bool{false, true} {
			properties, _ := (&Scope{LTL: ltl}).Read(strings.NewReader(source), "f")
			for _, p := range properties {
				if p.Err != nil {
					if !strings.HasSuffix(p.Err.Error(), "^") {
						t.Fatalf("an error with no caret: %v", p.Err)
					}
				} else if n := (*ast.Node)(p.Formula).InHS(); n.Height() < maxHeight && len(n.Print(1<<16)) <= 1<<16 {
					var scope Scope
					printed, err := scope.Parse(n.String())
					if err != nil || printed.String() != n.String() {
						t.Fatalf("%v\nreads back as\n%v, %v", n, printed, err)
					}
				}
			}
		}
	})
}
