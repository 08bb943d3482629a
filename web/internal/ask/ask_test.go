package ask

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestAnswers(t *testing.T) {
	example := func(name string) string {
		data, err := os.ReadFile("../../../examples/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	link, tank, peterson := example("link.kripke"), example("tank.csv"), example("peterson.smv")
	for _, c := range []struct {
		Request
		want string
	}{
		{Request{Task: Parse, Formula: "let a = p\na & & q"}, "Line:2 Column:5"},
		{Request{Task: Parse, Formula: "p\nq"}, "there are 2"},
		{Request{Task: Check, Input: link, Formula: "all(!loss)"}, "Verdict:violated"},
		{Request{Task: Check, Input: link, Formula: "<A>some(ack)", Semantics: "st"}, "Verdict:holds"},
		{Request{Task: Check, Input: link, Formula: "<A>some(ack)", Semantics: "lin"}, "Verdict:violated"},
		{Request{Task: Check, Input: link, Formula: "all(!los)"}, "loss"},
		{Request{Task: Check, Input: peterson, Formula: "let waits = p0.pc = wait\n[G](waits -> len < 2)"}, "holds: waits := p0.pc = wait"},
		{Request{Task: Find, Input: tank, Formula: "level < 50 & duration >= 1h"}, "rows 5..11"},
		{Request{Task: Check, Input: tank, Formula: "all(level > 45)"}, "SVG:<svg"},
		{Request{Task: Find, Formula: "{a ; b} & <E>!b"}, "Verdict:unsat"},
		{Request{Task: Find, Formula: "{a ; b}"}, "SVG:<svg"},
		{Request{Task: Check, Formula: "p"}, "no model"},
		{Request{Task: Draw, Input: link, Formula: "first(req) -> <A><E>ack", Part: []int{1}}, "DOT:digraph"},
		{Request{Task: Draw, Input: tank, Formula: "len = 500 | level < 3", Part: []int{0}}, "501 states"},
		{Request{Task: Draw, Formula: "p", Part: []int{0}}, "no such part"},
	} {
		if got := fmt.Sprintf("%+v", Answer(t.Context(), c.Request)); !strings.Contains(got, c.want) {
			t.Errorf("%s of %q lacks %q: %s", c.Task, c.Formula, c.want, got)
		}
	}
}
