package formula_test

import (
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
)

// lastOf reads a property file, and returns its last formula as it is printed.
func lastOf(source string) (string, error) {
	properties, err := new(formula.Scope).Read(strings.NewReader(source), "f.hsl")
	if err != nil {
		return "", err
	}
	if err := properties[len(properties)-1].Err; err != nil {
		return "", err
	}
	return properties[len(properties)-1].Formula.String(), nil
}

func TestMeasuresAndParametersAreRead(t *testing.T) {
	for source, want := range map[string]string{
		"count(a) + 1 > 2 * rises(b)":             "count(a) - 2 * rises(b) > -1",
		"3 <= len":                                "-len <= -3",
		"share(a) in 25%..1/2":                    "share(a) in 25%..1/2",
		"first(n in 2..5) & phase(pc in {a, b})":  "first(n in 2..5) & phase(pc in {a, b})",
		"duration >= 1.5h":                        "duration >= 1.5h",
		"forall i in 1..2: some(c$i.req)":         "some(c1.req) & some(c2.req)",
		"let w(x, n) = len = n -> x\nw(p, 3)":     "len = 3 -> p",
		"let r = {a ; b}\n{r^2.. ; c}":            "{(a ; b)^2.. ; c}",
		"let count(x) = <D>x\ncount(p)":           "<D>p",
		"let phase(x) = <B>x\nphase(p)":           "<B>p",
		"count & share & phase & forall & rises":  "count & share & phase & forall & rises",
		"first(duration < 5) & \"$x\" & last(in)": "first(duration < 5) & \"$x\" & last(in)",
	} {
		got, err := lastOf(source)
		if again, _ := lastOf(got); err != nil || got != want || again != got {
			t.Errorf("%q is %q, and then %q (%v); want %q", source, got, again, err, want)
		}
	}
}

func TestFaultyMeasures(t *testing.T) {
	for source, want := range map[string]string{
		"share(a) > 50":              "for a percentage write 50%",
		"share(a) > 1/0":             "expected a share",
		"len in 5..3":                "range is empty",
		"1 < 2":                      "expected a measure",
		"first(count(a) > 1)":        "1:7",
		"count(a) > 1000001":         "limit",
		"forall i in 0..999999: p$i": "",
		"p$i":                        "1:",
	} {
		if _, err := lastOf(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}
