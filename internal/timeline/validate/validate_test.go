package validate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

const variables = "var x { u [0, inf) -> u, v; v (0, 5] -> v; } var y { n [0, inf) -> w; w [0, inf) -> w; }"

// check takes timelines as "u:1 v:3": each value with the time that it ends.
func check(t *testing.T, domain, x, y string) (*spec.Domain, *Checked, *Fault) {
	t.Helper()
	tokens := func(timeline string) string {
		var list []string
		now := "0"
		for token := range strings.FieldsSeq(timeline) {
			value, end, _ := strings.Cut(token, ":")
			list, now = append(list, fmt.Sprintf(`{"value":%q,"start":%q,"end":%q}`, value, now, end)), end
		}
		return strings.Join(list, ",")
	}
	d, err := spec.ReadDomain(strings.NewReader(domain), "domain")
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.Read(strings.NewReader(fmt.Sprintf(`{"timelines":{"x":[%s],"y":[%s]}}`, tokens(x), tokens(y))), "plan")
	if err != nil {
		t.Fatal(err)
	}
	checked, fault := Plan(budget.Unlimited(), d, p)
	return d, checked, fault
}

func TestRules(t *testing.T) {
	for _, c := range []struct {
		where, x, y      string
		future, standard bool
	}{
		{"where a.end - b.end in [0, inf)", "u:1 v:3", "w:2", false, true},
		{"where b.end - a.end in [0, inf)", "u:1 v:3", "w:4", false, true},
		{"", "v:1", "n:1", false, false},
		{"where b.start - a.end in [0, inf) and b.end in [0, 3]", "v:1", "n:2 w:9", false, false},
		{"where a.end - b.start in [0, inf)", "v:2", "w:3", true, true},
		{"where a.end - b.start in [0, 1]", "v:1 v:6", "w:1 w:7", false, false},
		{"where b.start - a.start in (0, 1)", "v:2", "n:1/3 w:1/3", true, true},
		{"where 4 - b.end in (0, 1]", "v:2", "w:1 w:3 w:4", true, true},
		{"where 4 - b.end in (0, 1)", "v:2", "w:1 w:3 w:4", false, false},
	} {
		for semantics, want := range map[string]bool{"future": c.future, "standard": c.standard} {
			_, _, fault := check(t, "semantics "+semantics+";"+variables+"rule r: forall a(x = v) => exists b(y = w) "+c.where+";", c.x, c.y)
			if (fault == nil) != want || fault != nil && (fault.Rule != "r" || fault.Variable != "x") {
				t.Errorf("%s, %+v: %+v", semantics, c, fault)
			}
		}
	}
}

func TestTimelines(t *testing.T) {
	for x, want := range map[string]string{
		"":         "the variable x has no token",
		"v:6":      "token 1 of x (v from 0 to 6) lasts 6, which is not in (0, 5]",
		"u:2 v:2":  "lasts 0",
		"u:2 u:1":  "lasts -1",
		"v:1 u:2":  "token 2 of x (u from 1 to 2) is no successor of v",
		"u:1 up:2": "has a value that the variable lacks",
	} {
		if _, _, fault := check(t, variables, x, "n:1"); fault == nil || !strings.Contains(fault.Reason, want) {
			t.Errorf("%s: got %+v, want %s", x, fault, want)
		}
	}
}

func TestFormulas(t *testing.T) {
	d, checked, fault := check(t, variables, "u:1 v:3", "n:0 w:1 w:9/2") // positions at 0, 1, 3 and 9/2
	if fault != nil {
		t.Fatal(fault)
	}
	for source, want := range map[string]bool{
		"start(y = n) & end(y = n) & start(y = w)": true,
		"F[0, 0] start(x = u)":                     true,
		"F[1, 2] start(x = u)":                     false,
		"true U start(x = u)":                      false,
		"false U start(x = v)":                     true,
		"false U end(x = v)":                       false,
		"end(x = u) U[3, 3] end(x = v)":            true,
		"G(1, 3) false":                            true,
		"G(1, 3] false":                            false,
		"F (end(x = v) & F(1, 2) end(y = w))":      true,
	} {
		if got := checked.Satisfies(d.ParseFormula(source).Formula); got != want {
			t.Errorf("%s = %v", source, got)
		}
	}
}
