package spec

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

const camera = "var x { a [1, inf) -> b; b (0, 3] -> a; }\n"

func TestDomainErrors(t *testing.T) {
	for source, want := range map[string]string{
		"":                                  "d:1:1: the domain has no variable",
		"semantics past;":                   "d:1:11: expected 'future' or 'standard', found 'past'",
		camera + camera:                     "d:2:5: duplicate variable x",
		camera + "semantics future;":        "d:2:1: expected 'var' or 'rule'",
		"var x { }":                         "d:1:9: expected a value, found '}'",
		"var x { a [1, 2]; a [1, 2]; }":     "d:1:19: duplicate value a",
		"var x { a [1, 2] -> a, a; }":       "d:1:24: duplicate successor a",
		"var x { on [1, 2] -> onn; }":       "d:1:22: unknown value onn of the variable x; did you mean on?",
		"var x { a [2, 1]; }":               "d:1:11: the interval [2, 1] is empty",
		"var x { a (1, 1]; }":               "the interval (1, 1] is empty",
		"var x { a [1, inf]; }":             "d:1:18: expected ')'",
		"var x { a [1, 2.5]; }":             "expected a whole number",
		"var x { a [1, 99999999999]; }":     "larger than the limit",
		"var in { a [1, 2]; }":              "expected the name of a variable, found 'in'",
		"var x { a [1, 2] }":                "expected '->' or ';', found '}'",
		"rule r: exists t(x = a);" + camera: "d:1:18: unknown variable x",

		"var x { a [-1, 2]; }":                                        "d:1:11: a length of time cannot be negative",
		camera + "horizon 5;":                                         "d:2:1: the horizon stands once",
		camera + "rule r: exists t(x = a) where t inside t;":          "d:2:33: expected '.start', '.end' or a relation",
		camera + "rule r: exists t(x = a) where t met-with t;":        "expected 'by'",
		camera + "rule r: exists t(x = a) where t during u;":          "unbound token name u",
		camera + "rule r: exists t(x = a) where t.end in [-inf, 0];":  "expected '(' before -inf",
		camera + "rule r: exists t(x = a) where t.end in (-1, -inf);": "expected a whole number",
		camera + "rule r: exists t(x = a) where t.end in [-1, -2];":   "the interval [-1, -2] is empty",
		camera + "rule r: exists t(x = a); rule r: exists t(x = a);":  "duplicate rule r",
		camera + "rule r: exists t(x = a) where u.end in [0, 1];":     "d:2:31: unbound token name u",
		camera + "rule r: exists t(x = a) or t.end in [0, 1];":        "unbound token name t",
		camera + "rule r: forall t(x = a) => exists t(x = b);":        "the token name t is already bound",
		camera + "rule r: exists t(x = a) where 3 - 1 in [0, 5];":     "this atom mentions no token",
		camera + "rule r: exists t(x = a) where t.middle in [0, 5];":  "expected 'start' or 'end'",
		camera + "rule r: exists t(x = a)":                            "expected ',', 'where', 'or' or ';', found the end of the input",
	} {
		if _, err := ReadDomain(strings.NewReader(source), "d"); err == nil || !strings.Contains(err.Error(), want) || !strings.HasSuffix(err.Error(), "^") {
			t.Errorf("%s\ngot %v\nwant %s, and a caret", source, err, want)
		}
	}
}

func mustRead(t testing.TB) *Domain {
	d, err := ReadDomain(strings.NewReader(camera), "d")
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestPrecedence(t *testing.T) {
	d, expand := mustRead(t), strings.NewReplacer("p", "start(x = a)", "q", "end(x = b)")
	for source, want := range map[string]string{
		"!p U q & p | q -> p -> q": "((((!p) U q) & p) | q) -> (p -> q)",
		"p U q U[1, 2] p":          "p U (q U[1, 2] p)",
		"F p U G q":                "(F[0, inf) p) U (!F !q)",
		"F(1, 2) (p)":              "F(1, 2) p",
		"¬p ∧ q → F[0, ∞) p":       "!p & q -> F p",
	} {
		got, wanted := d.ParseFormula(expand.Replace(source)), d.ParseFormula(expand.Replace(want))
		if got.Err != nil || !reflect.DeepEqual(got.Formula, wanted.Formula) {
			t.Errorf("%s is not read as %s: %v", source, want, got.Err)
		}
	}
	if err := d.ParseFormula(strings.Repeat("!", 20_000) + "true").Err; err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("deep nesting gives %v", err)
	}
}

func TestRelationsStandForAtoms(t *testing.T) {
	// The words of the relations are still names.
	read := func(atoms string) *Domain {
		atoms = strings.NewReplacer("A", "during", "B", "before").Replace(atoms)
		d, err := ReadDomain(strings.NewReader(camera+"rule horizon: exists during(x = a), before(x = b) where "+atoms+";"), "d")
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	for short, long := range map[string]string{
		"A before B":          "B.start - A.end in [0, inf)",
		"A before (-2, 3] B":  "B.start - A.end in (-2, 3]",
		"B after (-inf, 3] A": "B.start - A.end in (-inf, 3]",
		"A meets B":           "B.start - A.end in [0, 0]",
		"B met-by A":          "B.start - A.end in [0, 0]",
		"A during B":          "A.start - B.start in [0, inf) and B.end - A.end in [0, inf)",
		"B contains A":        "A.start - B.start in [0, inf) and B.end - A.end in [0, inf)",
		"A starts B":          "A.start - B.start in [0, 0] and B.end - A.end in [0, inf)",
		"A finishes B":        "A.start - B.start in [0, inf) and B.end - A.end in [0, 0]",
		"A equals B":          "A.start - B.start in [0, 0] and B.end - A.end in [0, 0]",
		"A overlaps B":        "B.start - A.start in [0, inf) and A.end - B.start in [0, inf) and B.end - A.end in [0, inf)",
	} {
		if !reflect.DeepEqual(read(short), read(long)) {
			t.Errorf("%s is not read as %s", short, long)
		}
	}
}

func TestSimplified(t *testing.T) {
	d, expand := mustRead(t), strings.NewReplacer("p", "start(x = a)", "q", "end(x = b)")
	for source, want := range map[string]string{
		"p | true": "true", "F[1, 2] p -> q | F[1, 2] p": "true", "G (p & !p -> q)": "true", "p & (q & p) & !false": "p & q",
		"F[0, 0] !!p": "p", "p U[0, 0] q": "false", "F[0, 3] true": "true", "F[1, 3] true": "F[1, 3] true", "p U true": "p U true",
	} {
		if got := d.ParseFormula(expand.Replace(source)).Formula.Simplified(); !reflect.DeepEqual(got, d.ParseFormula(expand.Replace(want)).Formula) {
			t.Errorf("%s does not become %s", source, want)
		}
	}
}

func TestSplit(t *testing.T) {
	d, err := ReadDomain(strings.NewReader(camera+"var y { c [1, 2]; } var z { d [1, 2]; } var w { e [1, 2]; } rule r: forall t(w = e) => exists u(y = c);"), "d")
	if err != nil {
		t.Fatal(err)
	}
	for formula, groups := range map[string]int{"G (start(x = a) -> F end(x = b))": 3, "!end(z = d) U start(x = a)": 2, "F[1, 2] !start(x = a)": 1} {
		if got := len(d.Split(d.ParseFormula(formula).Formula)); got != groups {
			t.Errorf("%s leaves %d groups, not %d", formula, got, groups)
		}
	}
}

func requirePlaced(t *testing.T, err error) {
	_, syntax := errors.AsType[*Error](err)
	if _, decoding := errors.AsType[*text.DecodeError](err); err != nil && !syntax && !decoding {
		t.Fatalf("an error with no place: %v", err)
	}
}

func FuzzDomain(f *testing.F) {
	f.Add("horizon 9;" + camera + "rule r: exists t(x = a), u(x = b) where t before (-inf, -1] u and u met-by t;")
	f.Add("semantics future;" + camera + "rule r: forall t(x = a) => exists u(x = b) where u.start - t.end in [2, inf) or 3 - t.end in (0, 1];")
	f.Fuzz(func(t *testing.T, source string) {
		d, err := ReadDomain(strings.NewReader(source), "d")
		if requirePlaced(t, err); err != nil {
			return
		}
		for _, r := range d.Rules {
			for _, s := range r.Statements {
				for _, a := range s.Atoms {
					if d.Value(s.Names[a.Left.Name]) == nil || d.Value(s.Names[a.Right.Name]) == nil || a.In.High != Infinity && a.In.High < a.In.Low {
						t.Fatalf("a malformed atom: %+v", a)
					}
				}
			}
		}
	})
}

func FuzzFormulas(f *testing.F) {
	f.Add("safe: G (end(x = a) ->\n  F[2, 5) start(x = b)) # why\n!true U(0, inf) false")
	d := mustRead(f)
	f.Fuzz(func(t *testing.T, source string) {
		properties, err := d.ReadFormulas(strings.NewReader(source), "f")
		requirePlaced(t, err)
		for _, p := range properties {
			if requirePlaced(t, p.Err); p.Err == nil && !reflect.DeepEqual(d.ParseFormula(p.Text).Formula, p.Formula) {
				t.Fatalf("the text %q is not the formula", p.Text)
			}
		}
	})
}
