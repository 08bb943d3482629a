package logs_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/logs"
)

// matches returns the intervals of a formula, or the error.
func matches(t testing.TB, name, content, source string, opts logs.Options) (string, error) {
	var found []string
	answer := logs.New(strings.NewReader(content), name, opts).Ask(t.Context(), logs.Question{
		Property: formula.Property{Formula: testtool.Formula(t, source)}, Rows: true,
		Found: func(m *logs.Match) { found = append(found, fmt.Sprint(m.From, "..", m.To)) },
	})[0]
	return strings.Join(found, " "), answer.Err
}

const wave = "$timescale 10 ns $end $scope module tb $end $var wire 1 # clk $end $var wire 4 $ d [3:0] $end $scope module u $end $var wire 1 # clk $end " +
	"$var real 1 % v $end $var wire 1 a e [0] $end $var wire 1 b e [1] $end $upscope $end $upscope $end $enddefinitions $end\n" +
	"$dumpvars 0# bx $ $end #0 r1.5 % #5 1# b10 $ 1a 1b\n#10 0# #10 b1 $ #15 1# bz1 $\n"

var readings = []struct {
	name, content, formula, want string
	opts                         logs.Options
}{
	{"a.csv", "x;y\n1,5;a\n2,5;b\n", "x > 2", "1..1", logs.Options{}},
	{"a.csv", "sep=|\nTitle\n\nx|y\n|\n1|a\n", "y = a", "0..0", logs.Options{}},
	{"a.csv", "x,y\n\"a\"\"\n,b\" , 1\n b ,2\n", `x = /a"\n,b/ | x = b`, "0..0 1..1", logs.Options{}},
	{"a.csv", "id\n9007199254740993\n9007199254740992\n", "id = 9007199254740993", "0..0", logs.Options{}},
	{"a.csv", "x\n1.0\n1e0\nNA\n01\n", "x = 1 & changes(x) = 0", "0..1 3..3", logs.Options{}},
	{"a.csv", "x,y\nYes,\nno,1\n,1\nTRUE,1\n", "x | y != 1", "0..0 3..3", logs.Options{}},
	{"a.csv", "time,x\n0.1,1\n0.3,1\n0.6,1\n", "duration = 0.2", "0..1", logs.Options{}},
	{"a.csv", "time,duration\n0,7\n5,1\n", "duration > 3", "0..0", logs.Options{}},
	{"a.csv", "ts\n2024-03-31T01:59:59.5+01:00\n2024-03-31 01:00Z\n", "duration = 500ms", "0..1", logs.Options{}},
	{"a.csv", "at\n1 Feb 24 11:30 PM\n2 February 24 12:30 am\n", "duration = 1h", "0..1", logs.Options{Time: "at", TimeFormat: "%d %b %y %I:%M %p"}},
	{"a.csv", "time\n5\n1\n3\n", "len = 2", "1..2 2..0", logs.Options{Sort: true}},
	{"a", `{"a":{"b":[1,{"c":"\u00e9"}]},"n":null}` + "\n{}\n" + `{"a":{"b":[2`, "a.b[0] = 1 & a.b[1].c = é", "0..0", logs.Options{}},
	{"a.jsonl", "{\"k\":1,\"p\":true}\n{\"p\":true}\n{\"k\":1,\"p\":true}\n", "p", "0..2", logs.Options{By: []string{"k"}}},
	{"a.log", "1 ok\n2 ERROR x\n  at y\n9 ok\n", "first(/.*ERROR.*/) & duration < 1s", "1..2", logs.Options{Fields: `^(?P<time>\d+)`}},
	{"a", wave, "d = 2 & v = 1.5 & e = 3 & duration = 50ns", "1..1", logs.Options{}},
	{"a.vcd", wave, "d[0] & all(!d[1])", "2..3", logs.Options{}},
	{"a.vcd", wave, "d = 1", "1..1", logs.Options{Clock: "clk"}},

	{"a.csv", "x,y\n1,2\n1\n", "x", "a.csv:3: this row has 1 cell", logs.Options{}},
	{"a.csv", "x,y\n1,\"2\n1,1\n", "x", "a.csv:2: a quote in this row is never closed", logs.Options{}},
	{"a.csv", "x,x\n1,2\n", "x", "several columns are called", logs.Options{}},
	{"a.csv", "x\n2\n", "x", "a.csv:2: x is \"2\", which is neither true nor false", logs.Options{}},
	{"a.csv", "time\n2023-02-29\n", "duration > 1s", "a.csv:2: the time", logs.Options{}},
	{"a.csv", "time\n1\n2024-01-01\n", "duration > 1s", "a.csv:3: \"2024-01-01\" is no time of the kind", logs.Options{}},
	{"a.csv", "x\n" + strings.Repeat("1", 17<<20), "x", "a.csv:2: this line is longer than the limit", logs.Options{}},
	{"a.jsonl", "{\"level\":1}\n", "!levl", "did you mean level?", logs.Options{}},
	{"a.jsonl", "{\"a\":1}\n{\"a\":tru}\n", "a", "a.jsonl:2: expected a value", logs.Options{}},
	{"a.jsonl", `{"a":` + strings.Repeat("[", 1001), "a", "limit of 1,000", logs.Options{}},
	{"a.vcd", wave + "1?\n#20\n", "clk", "a.vcd:4: expected the code of a declared signal", logs.Options{}},
	{"a.vcd", wave, "d[4]", "has the bits 3 to 0", logs.Options{}},
}

func TestReadings(t *testing.T) {
	for _, r := range readings {
		got, err := matches(t, r.name, r.content, r.formula, r.opts)
		if err == nil && got != r.want || err != nil && !strings.Contains(err.Error(), r.want) {
			t.Errorf("%s on %.200q: got %q (%v), want %q", r.formula, r.content, got, err, r.want)
		}
	}
}

func FuzzReaders(f *testing.F) {
	for i, r := range readings {
		f.Add(uint8(i), r.content[:min(len(r.content), 2000)])
	}
	f.Fuzz(func(t *testing.T, which uint8, content string) {
		r := readings[int(which)%len(readings)]
		logs.Detect(strings.NewReader(content), r.name)
		_, err := matches(t, r.name, content, r.formula, r.opts)
		_, other := logs.New(strings.NewReader(content), r.name, r.opts).Summary(t.Context())
		if errors.As(errors.Join(err, other), new(*abort.Bug)) {
			t.Fatal(err, other)
		}
	})
}

// The writer goes on only once the match is out, so the test would hang if that waited for more input.
func TestAMatchIsReportedWhileTheLogIsOpen(t *testing.T) {
	r, w := io.Pipe()
	go io.WriteString(w, "who,p\na,1\nb,0\na,1\n")
	answer := logs.New(r, "live.csv", logs.Options{By: []string{"who"}}).Ask(t.Context(), logs.Question{
		Property: formula.Property{Formula: testtool.Formula(t, "{p ; p}")}, Found: func(*logs.Match) { w.Close() },
	})[0]
	if answer.Err != nil || answer.Count != 1 {
		t.Errorf("got %+v", answer)
	}
}

func TestShardsDivideTheKeys(t *testing.T) {
	content, total := "k,p\n", 0
	for key := range 40 {
		content += fmt.Sprint(key, ",1\n")
	}
	for shard := 1; shard <= 3; shard++ {
		found, err := matches(t, "a.csv", content, "p", logs.Options{By: []string{"k"}, Shard: shard, Shards: 3})
		if total += len(strings.Fields(found)); err != nil || found == "" {
			t.Errorf("shard %d has %q (%v)", shard, found, err)
		}
	}
	if total != 40 {
		t.Errorf("the shards have %d keys of 40", total)
	}
}
