package formula_test

import (
	"strings"
	"testing"
)

func TestValuesAreRead(t *testing.T) {
	for _, source := range []string{
		"level <= limit", "abs(x - y) > 2", "a[1] >= a[0]", "x[7:4] = 0xF", "signed(x) < -1", "a = (b)", "(a + b) * c != 0b101",
		"{x + 1 > y ; p+ ; q*}", "first(d) = last(q)", "last(x) - first(x) > 20", "sum(cost) <= 3 * len", "mean(speed) <= 70.5",
		"max(x) - min(x) < 2", "distinct(user) >= 10", "abs(last(v) - first(v)) > 20", "sum > mean & min < 3",
	} {
		got, err := lastOf(source)
		if again, _ := lastOf(got); err != nil || got != source || again != got {
			t.Errorf("%q is %q, and then %q (%v)", source, got, again, err)
		}
	}
	if got, err := lastOf("let sum(x) = <D>x\nsum(p)"); got != "<D>p" {
		t.Errorf("a let of sum gives %q, %v", got, err)
	}
}

func TestFaultyValues(t *testing.T) {
	for source, want := range map[string]string{
		"sum(cost) <= limit":  "first(limit)",
		"mean(x) + len > 3":   "1:1",
		"mean(x) > first(y)":  "number",
		"x[2:5] = 1":          "1:2",
		"first(x + ) = 1":     "1:9",
		"first(sum(x) > 1)":   "1:7",
		"max(x) - min(y) > 1": "number",
	} {
		if got, err := lastOf(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %q, %v; want an error with %q", source, got, err, want)
		}
	}
}
