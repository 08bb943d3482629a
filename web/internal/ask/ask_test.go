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
		{Request{Task: Draw, Input: tank, Formula: "duration >= 1h"}, "no automaton of its own"},
		{Request{Task: Draw, Logic: "ltl", Formula: "G(a -> X b)"}, "3 states, on finite words"},
		{Request{Task: Draw, Formula: "<D>p"}, "Text:HOA: v1"},
		{Request{Task: Parse, Formula: "G(a -> X b)"}, "the logic “LTL”"},
		{Request{Task: Find, Input: "time,p\n2,1\n1,1\n", Formula: "duration > 0s"}, "the order “by time”"},
		{Request{Task: Find, Input: "time,p\n2,1\n1,1\n", Formula: "duration > 0s", Order: "time"}, "from line 3, 1 to 2"},
		{Request{Task: Check, Input: link, Formula: "[G](phase(busy) -> len < 2)", Semantics: "st"}, "Verdict:violated"},
		{Request{Task: Min, Input: link, Formula: "first(req) & last(ack)", Measure: "len"}, "the least len is"},
		{Request{Task: Max, Input: tank, Formula: "level < 50", Measure: "len"}, "Verdict:greatest: 7"},
		{Request{Task: Max, Input: link, Formula: "true", Measure: "le("}, "in the measure"},
		{Request{Task: Equiv, Formula: "<L>p", Other: "<A><A>p"}, "Verdict:stronger"},
		{Request{Task: Equiv, Formula: "p", Other: "p &"}, "in the other formula"},
		{Request{Task: Specs, Input: "MODULE main VAR p : boolean;\nINVARSPEC p\nINVARSPEC p | !p"}, "1 of 2 hold"},
		{Request{Task: Specs, Input: link}, "no specification"},
		{Request{Task: Draw, Formula: "p", Part: []int{0}}, "no such part"},
	} {
		if got := fmt.Sprintf("%+v", Answer(t.Context(), c.Request)); !strings.Contains(got, c.want) {
			t.Errorf("%s of %q lacks %q: %s", c.Task, c.Formula, c.want, got)
		}
	}
}
