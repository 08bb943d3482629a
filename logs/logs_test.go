package logs_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/logs"
)

// matches returns the intervals of a formula, or the error.
func matches(t testing.TB, name, content, source string, opts logs.Options) (string, error) {
	return matchesIn(t, name, strings.NewReader(content), source, opts)
}

func matchesIn(t testing.TB, name string, content io.Reader, source string, opts logs.Options) (string, error) {
	var found []string
	answer := logs.New(content, name, opts).Ask(t.Context(), logs.Question{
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
	{"a.vcd", "$var event 1 ! e $end $var integer 4 # n $end $enddefinitions $end #0 $dumpvars 1! b111 # $end #1 1! #2 b1110 # #3 1!\n", "e | n = -2", "1..1 2..3", logs.Options{}},

	// Times.
	{"a.csv", "ts\n1700000000000\n1700000000400\n", "duration = 400ms & duration = 400", "0..1", logs.Options{}},
	{"a.csv", "ts\n1700000000000000001\n1700000000000000004\n", "duration = 3ns", "0..1", logs.Options{}},
	{"a.csv", "ts\n9700000000000\n9700000000400\n", "duration = 400s", "0..1", logs.Options{}},
	{"a.csv", "date\n19991231\n20000101\n", "duration = 1d", "0..1", logs.Options{}},
	{"a.csv", "ts\n20240229T2359\n2024-03-01 01:00:00 +0100 CET m=+1.5\n", "duration = 1m", "0..1", logs.Options{}},
	{"a.csv", "Time,Date\n23:00,2024/01/01\n1:00,2024/01/02\n", "duration = 2h", "0..1", logs.Options{}},
	{"a.csv", "d,h\n1.2.24,23\n2.2.24,01\n", "duration = 2h", "0..1", logs.Options{Time: "d", MoreTime: []string{"h"}, TimeFormat: "%d.%m.%y %H"}},
	{"syslog", "Feb 28 12:00:00 a\nFeb 29 12:00:00 b\nMar  1 12:00:00 c\n", "duration = 2d", "0..2", logs.Options{}},
	{"syslog", "Dec 31 12:00:00 a\nFeb 28 12:00:00 b\nMar  1 12:00:00 c\n", "duration = 60d", "0..2", logs.Options{}},
	{"syslog", "Mar  1 12:00:00 a\nFeb 29 12:00:00 b\nJan  1 12:00:00 c\nDec 31 12:00:00 d\n", "duration = 61d", "3..0", logs.Options{Sort: true}},
	{"a.txt", "title\n<34>1 2024-01-01T00:00:00Z a\n  at [2030-01-01]\n2024-01-01 00:00:02 -10 degrees\n", "duration = 2s", "0..3", logs.Options{}},
	{"a.log", "[Sun Dec 04 04:47:44 2005] a\n[Sun Dec 04 04:47:45 2005] b\n", "duration = 1s", "0..1", logs.Options{}},
	{"a.log", "081109 203615 a\n081109 203616 b\n", "duration = 1s", "0..1", logs.Options{TimeFormat: "%y%m%d %H%M%S"}},
	{"a.log", "1 a\n5 b\n  a\n", "len = 2 & duration = 4s", "0..2", logs.Options{Fields: `^(?<time>\d)? +(?<k>\w)`, By: []string{"k"}}},

	// Framings of JSON.
	{"a", `[{"v":1},{"v":0} , {"v":1}]` + "\n" + `[{"v":1}]`, "v", "0..0 2..3", logs.Options{}},
	{"a", `{"v":1}{"v":0}` + "\n" + `{"v":1}`, "v", "0..0 2..2", logs.Options{}},
	{"a", "{\n \"rows\": [\n  {\"v\": 0},\n  {\"v\": 1}\n ]\n}\n", "v", "1..1", logs.Options{}},
	{"a", `{"rows":[{"v":0}]}` + "\n" + `{"rows":[{"v":1}]}`, "rows[0].v", "1..1", logs.Options{}},
	{"a", `{"rows":[{"v":0}],"v":1}`, "v", "0..0", logs.Options{}},
	{"a", "[\n {\n  \"v\": 1\n },\n {\n  \"v\": oops\n },\n {\n  \"v\": 1\n },\n {\n  \"v", "v", "0..1", logs.Options{SkipBad: true}},
	{"a", `{"v":""}` + "\n" + `{"v":null}` + "\n" + `{"v":"null"}`, "v != a", "0..0 2..2", logs.Options{}},

	// Dirt.
	{"a.csv", "x,y\n1,é\n1,\xff\n1,\"b\n1,c\noops,d\n1,\x00\n1,e\n", "x > 0", "0..2", logs.Options{SkipBad: true}},
	{"a.csv", "x,y\n1,a\nx,y\n1,b\n1,\"c", "x", "0..1", logs.Options{}},
	{"a.csv", "x;y\n1.200,5;a\n1,200;b\n", "x > 1200", "0..0", logs.Options{Decimal: ","}},
	{"a.tsv", "x\ty\n\"5 inch\t1\n\"a\"\t1\n\"b\tc\"\t1\n", `{x = /"5.*/ ; x = a ; y}`, "0..2", logs.Options{}},
	{"a.csv", "time,x\n1,1\n9,1\n2,0\nsoon,0\n8,1\n", "x", "0..1", logs.Options{Lateness: "1", SkipBad: true}},

	{"a.csv", "x,y\n1,é\n1,\xff\n", "x", "a.csv:3: this row has a NUL byte, or one that is not UTF-8", logs.Options{}},
	{"a.csv", "x\na\nb\n", "x > 1", "a.csv:2: every row is bad", logs.Options{SkipBad: true}},
	{"a.csv", "time\n1\n", "true", "%m and %m give the same part", logs.Options{TimeFormat: "%F %H:%m"}},
	{"a.csv", "time\n1\n", "true", "Lateness is a time such as 10s", logs.Options{Lateness: "-1s"}},
	{"a.log", "2005-06-03-15.42.50 a\n", "duration > 1s", "none is found in the lines", logs.Options{}},
	{"a.log", "Feb 28 12:00:00\nMar  1 12:00:00\nFeb 29 12:00:00\n", "true", "a.log:3: the times have no year", logs.Options{Sort: true}},
	{"a.json", "[\n {\n  \"v\": oops\n }\n]\n", "v", "a.json:2: expected a value, found \"oops\" at byte 8 of line 2", logs.Options{}},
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
		r.opts.SkipBad = r.opts.SkipBad || int(which) >= 2*len(readings)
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

// However the bytes of a log arrive, it is read the same.
func TestReadingsInPieces(t *testing.T) {
	for _, r := range readings {
		// A stream is not waited for to guess its format or its separator.
		if r.name != "a" && r.name != "a.json" && r.name != "syslog" && !strings.HasSuffix(r.name, ".log") {
			continue
		}
		want, wantErr := matches(t, r.name, r.content, r.formula, r.opts)
		got, err := matchesIn(t, r.name, iotest.OneByteReader(strings.NewReader(r.content)), r.formula, r.opts)
		if got != want || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Errorf("%s on %q: got %q (%v), want %q (%v)", r.formula, r.content, got, err, want, wantErr)
		}
	}
}

func TestAnArrayMayBeLongerThanAnyLine(t *testing.T) {
	const rows = 20 << 10
	padded := `{"v":1,"pad":"` + strings.Repeat("é}", 340) + `"}`
	for _, form := range []string{"[%s]", `{"Records":[%s]}`} {
		content := fmt.Sprintf(form, strings.Repeat(padded+",", rows-1)+padded)
		if got, err := matches(t, "a.json", content, "len = 1 & !<A>(len = 2 & v)", logs.Options{}); got != fmt.Sprint(rows-1, "..", rows-1) {
			t.Errorf("%s: got %.40q, %v", form, got, err)
		}
	}
}

func TestLogsAreToldFromModels(t *testing.T) {
	for content, want := range map[string]bool{
		"Jan  5 10:00:00 host a -> b\n": true, "server starts\nserver stops\n": true, `[{"a":1}]`: true, "{\n \"a\": 1\n}\n": true, `{"Records":[{"a":1}]}`: true,
		"a {p} -> b\nb -> a\n": false, "-- a comment\n-- another\n": false, `{"states":[{"name":"a"}]}`: false, "{\n \"init\": [0],\n": false, "2 2\n0 1\n": false,
	} {
		if got, _ := logs.Detect(strings.NewReader(content), "input"); got != want {
			t.Errorf("%q: a log is %v", content, got)
		}
	}
}

// The key a never has another row, and the writer never ends the log unless the alert is out.
func TestASilentKeyIsSettledByTheOthers(t *testing.T) {
	r, w := io.Pipe()
	go io.WriteString(w, "time,id,ev\n0,a,req\n1,b,req\n2,b,ack\n400,c,req\n")
	var alerts []string
	logs.New(r, "live.csv", logs.Options{By: []string{"id"}, Lateness: "10s"}).Ask(t.Context(), logs.Question{
		Property: formula.Property{Formula: testtool.Formula(t, "{ev = req} & !<A>(duration <= 5m & last(ev = ack))")},
		Found: func(m *logs.Match) {
			alerts = append(alerts, fmt.Sprint(m.Key, m.Open))
			w.Close()
		},
	})
	if got := fmt.Sprint(alerts); got != "[[a] false [c] true]" {
		t.Error(got)
	}
}

func FuzzTimes(f *testing.F) {
	f.Add("%b %e %T", "Feb 29 10:00:00\nDec 31 23:59:60")
	f.Add("", "2024-01-01T10:00:00.5+01:00\n20240101 100000 Z")
	f.Fuzz(func(t *testing.T, pattern, times string) {
		for _, format := range []logs.Format{logs.CSV, logs.Text} {
			opts := logs.Options{Format: format, TimeFormat: pattern, Lateness: "1h", SkipBad: true}
			if _, err := matches(t, "a", "time\n"+times, "!<A>(duration <= 1s & len > 1)", opts); errors.As(err, new(*abort.Bug)) {
				t.Fatal(err)
			}
		}
	})
}

func TestALongLineMayStartLikeAnArray(t *testing.T) {
	line := `{"rows":[{"v":0}],"more":[` + strings.Repeat("{},", 50<<10) + `{}],"v":1}` + "\n"
	if got, err := matches(t, "a", line+line, "v", logs.Options{}); got != "0..1" {
		t.Errorf("got %q, %v", got, err)
	}
}
