package kripke

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestDOTLabels(t *testing.T) {
	for attributes, want := range map[string]string{
		`label="p || q"`:                            "p || q",
		`label="x > 0 | y"`:                         "x > 0 | y",
		`label="x = n / 2"`:                         "x = n / 2",
		`label="f(a|b)"`:                            "f(a|b)",
		`label="idle\nx = n / 2"`:                   "idle;x = n / 2",
		`label="idle\na|b"`:                         "a|b;idle",
		`label="s0|a|b"`:                            "a;b",
		`label="0 / a / b"`:                         "a / b",
		`label="x=0,y=1"`:                           "x=0;x=0,y=1;y=1",
		`label="{x=0 y=1}"`:                         "x=0;x=0 y=1;y=1",
		`label="send(a,b)"`:                         "send(a,b)",
		`label="x = {1, 2}"`:                        "x = {1, 2}",
		`label="{send(a,b), c}"`:                    "c;send(a,b)",
		`label="{\"a b\", x = 1}"`:                  "a b;x = 1",
		`label="{p}\n{q r}"`:                        "p;q;r",
		`label="0: {p, q\nr}"`:                      "p;q;r",
		`label="0\np & !q & \"a b\""`:               `0;a b;p;p & !q & "a b"`,
		`label=<p &amp; !q>`:                        "p;p & !q",
		`label="send & wait for it"`:                "send & wait for it",
		`shape=record label="<f0> s0|<f1> p|{q|r}"`: "p;q;r",
		`shape=Mrecord label="{s0|{p q}|a \| b}"`:   "a | b;p;q",
	} {
		m, err := Read(strings.NewReader("digraph { a [init=true "+attributes+"] }"), "m.dot", Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(slices.Sorted(slices.Values(m.Labels(0))), ";"); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", attributes, got, want)
		}
		if strings.Contains(attributes, "!q") && !slices.Contains(m.Props(), "q") {
			t.Errorf("%s: q is not declared", attributes)
		}
	}
}

func TestNotes(t *testing.T) {
	const stuck = `digraph DiskGraph { 1 [label="x = 0", style=filled] 1 -> 2 2 [label="x = 9"] }`
	for _, c := range []struct {
		source, want string
		opts         Options
	}{
		{stuck, "1 dead end ({x=9}) kept", Options{}},
		{stuck, "unless it is run with -deadlock", Options{}},
		{stuck, "unless it is run with -deadlock", Options{Deadlocks: LoopDeadlocks}},
		{`digraph DiskGraph { 1 [label="/\\ x = 0\n/\\ y = 0", style=filled] 1 -> 2 2 [label="x = 9"] }`, "-difftrace: in 1 state", Options{}},
		{`digraph { a [init=true] a -> a [label=go] }`, "1 edge label ignored", Options{}},
		{`digraph { a [init=true] a -> a [label="go:0.0"] }`, "1 edge of probability 0.0", Options{}},
		{`digraph { a [init=true] a -> a [label=a] }`, "a names both an action and", Options{Actions: true}},
		{"digraph { a [init=true]\nb [init=yes] }", "m:2: init='yes' is ignored", Options{}},
		{"digraph { a [init=true]\na -> 2b }", "m:2: '2b' is read as a number and then a name", Options{}},
		{"2 1\n0 1 1", "no .lab file", Options{}},
	} {
		m, err := Read(strings.NewReader(c.source), "m", c.opts)
		if err != nil || !strings.Contains(strings.Join(m.Warnings(), "\n"), c.want) {
			t.Errorf("%s\ngot  %q, %v\nwant %s", c.source, m.Warnings(), err, c.want)
		}
	}
}

func TestADeadEndOfDOTHasItsLine(t *testing.T) {
	for _, actions := range []bool{false, true} {
		_, err := Read(strings.NewReader("digraph {\na [init=true]\n\na -> b }"), "m", Options{Deadlocks: RefuseDeadlocks, Actions: actions})
		if !strings.HasPrefix(fmt.Sprint(err), "m:4: ") {
			t.Errorf("got %v", err)
		}
	}
}
