package kripke

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// sketch writes a model on one line, in an order that the file's does not change.
func sketch(m *Model) string {
	names := func(states []State) string {
		return strings.Join(slices.Sorted(slices.Values(m.flat().Names(states))), ",")
	}
	var states []string
	for s := range State(m.NumStates()) {
		states = append(states, fmt.Sprintf("%s{%s}>%s", m.Name(s), strings.Join(slices.Sorted(slices.Values(m.Labels(s))), ","), names(m.Next(s))))
	}
	return "init " + names(m.Initial()) + " | " + strings.Join(slices.Sorted(slices.Values(states)), " ")
}

const hoaHead = `HOA: v1 Start: 0 AP: 2 "p" "q" Acceptance: 0 t `

// samples have no extension to go by, so they test the detection too.
var samples = []struct {
	format       Format
	source, want string
	opts         Options
}{
	{Native, "# a model\nprops z\nb {q, \"a b\" x = -1} -> a, b b # back\n\ninit a\n\ta{café}->b\n\"init\"\n", "init a | a{café}>b b{a b,q,x=-1}>a,b init{}>", Options{}},
	{Native, "init s1\ns1 -> s01 s1x 7 s999999999 s1234567890\ns01\ns1x\n7\ns999999999\ns1234567890", "init s1 | 7{}> s01{}> s1234567890{}> s1x{}> s1{}>7,s01,s1234567890,s1x,s999999999 s999999999{}>", Options{}},
	{Native, "init a\na -> b\nb", "init b | a{}>b b{}>b", Options{Init: []string{"b"}, Deadlocks: LoopDeadlocks}},
	{JSON, `{"states": [{"next": ["b", 3], "name": "a", "labels": ["caf\u0065\u0301"]}, {"name": "b"}, {"name": 3, "labels": null}], "init": ["a"]}`, "init a | 3{}> a{café}>3,b b{}>", Options{}},
	{Aldebaran, " des ( 1 , 3,3 )\n(1, \"a, \"é\"\\n\" ,0)\n(0,b,2)\n(2,b,2)", `init 1 | 1{}>a, "é"\n@0 a, "é"\n@0{a, "é"\n}>b@2 b@2{b}>b@2`, Options{}},
	{Aldebaran, "des (0 1/2 1,1,2)\n(0,a,0 1/3 1)", "init 0,1 | 0{}>a@0,a@1 1{}> a@0{a}>a@0,a@1 a@1{a}>", Options{}},
	{Aldebaran, "des (0,2,2)\n(0,a,1)\n(1,b,0)", "init 1 | 1{}>b@0 a@1{a}>b@0 b@0{b}>a@1", Options{Init: []string{"1"}}},
	{PRISM, "3 4\n0 1 .5 go\n0 2 0\n1 1 1e-400\n2 0 1/2", "init 0 | 0{}>1 1{}>1 2{}>0", Options{}},
	{PRISM, "# Transitions (IMDP)\n2 2 3\n0 0 0 [0, 0.4] a\n0 0 1 [0,0] a\n1 0 0 [1,1]\n\n# States\n(x,b)\n0:(0,true)\n1:(-1,false)\n# Labels\n0=\"init\" 1=\"end\"\n1: 0 1\n# Reward structure \"r\"\n# State rewards\n2 1\n0 7", "init 1 | 0{b=true,x=0}>0 1{b=false,end,init,x=-1}>0", Options{}},
	{PRISM, "2 2 2\n0 0 1 go\n1 0 0", "init 0 | 0{}>1 1{}>0", Options{}},
	{PRISM, "2 2 2 2\n- - 1 - 0\n0 0 1 1 1 go\n1 0 0 1 0", "init 1 | 0{}>1 1{}>0", Options{}},
	{PRISM, "3 3\n- 1 -\n0 0.5:1 0.5:2 go\n1 1:1\n2", "init 1 | 0{}>1,2 1{}>1 2{}>", Options{}},
	{PRISM, "MDP\n0 0 1 1\n1 0 0 0.5\n1 1 1 1", "init 0 | 0{}>1 1{}>0,1", Options{}},
	{HOA, "/* a /* b */ c */ HOA: v1 name: \"é\" Alias: @p 0 Start: 7 Start: 0 AP: 2 \"p\"\n\"q\" Acceptance: 0 t --BODY--\nState: [@p & !1] 7 \"note\" {} 0 State: [!(@p | 1)] 0 0 7--END--", "init 0,7 | 0{}>0,7 7{p}>0", Options{}},
	{HOA, hoaHead + "--BODY-- State: [0 | 1] 0 1 State: [!0&!1] 1 0 --END--", "init 0.0,0.1,0.2 | 0.0{p}>1 0.1{q}>1 0.2{p,q}>1 1{}>0.0,0.1,0.2", Options{}},
	{DOT, `// é
digraph { i [shape=point]; i -> a; a [label="a\n{p, x = 1}"]; b [props="p \"q r\""]; c [label="one\ltwo"]; a -> {b c} -> d }`, "init a | a{p,x = 1}>b,c b{p,q r}>d c{one,two}>d d{d}>", Options{}},
	{DOT, `digraph { __start0 -> a; a [label="{ A | p__q }"]; b [label="s|out"]; c [label="0 / beep", init=true]; d [label=<x<br/>&lt;y>] }`, "init a,c | a{p,q}> b{out}> c{beep}> d{<y,x}>", Options{}},
	{DOT, `digraph { { node [style=invis]; i } i -> 0; 0 -> n; n [shape=point]; n -> 0; n -> 1 }`, "init 0 | 0{0}>0,1 1{1}>", Options{}},
	{DOT, `digraph { __start0 -> a; a -> b [label="x/y"]; b -> b [label="x/y"] }`, "init a | a{a}>x/y@b x/y@b{b,x/y}>x/y@b", Options{Actions: true}},
	{DOT, `strict digraph DiskGraph { subgraph cluster_graph { -1 [label="/\\ s = { 1,\n   2 }\n/\\ t = \"a\"",style = filled]
		2 [label="x = 1",style=filled,fillcolor=lightyellow]; -1 -> 2 } subgraph cluster_legend { node [style=filled] A } }`, `init -1 | -1{s={ 1, 2 },t="a"}>2 2{x=1}>`, Options{}},
	{Aldebaran, "des (0,1,2)\n(0,a,0 1 / 2 1)", "init 0 | 0{}>a@0,a@1 a@0{a}>a@0,a@1 a@1{a}>", Options{}},
	{PRISM, "ma\n0 !\n* 1 2\n* 2 0\n1 go 5\n* 0 1\n1 stay\n* 1 1", "init 0 | 0{}>1 1{}>0,1 2{}>", Options{}},
	{DRN, "// é\n@type: Markov Automaton\n@parameters\n\n@reward_models\nr s\n@nr_states\n2\n@model\nstate 0 !2 [1, [0, 2]] goal \"a b\"\n//[x=1]\n\taction {a,b} [0, 0]\n\t\t0 : 1/2\n\t\t1 : 0\nstate 1 {3} init\n\taction 0\n\t\t0 : [0, 0.5]",
		"init 1 | 0{a b,goal}>0 1{init}>0", Options{}},
	{DRN, "@type: DTMC\n@parameters\np\n@placeholders\n$0 : (p)/(1)\n$1 : 0\n@model\nstate 0 init\naction 0\n0 : $1\n1 : $0\nstate 1\naction 0\n0 : 1 - p", "init 0 | 0{init}>1 1{}>0", Options{}},
	{HOA, `HOA: v1 Start: 0 AP: 1 "p" _own: 1 Acceptance: 1 (Inf(0) | Fin(0)) & (f | t) --BODY-- State: [0] 0 {0} 0 {0} --END--`, "init 0 | 0{p}>0", Options{}},
	{DOT, `DiGraph "g" { # why
		s [shape=point] s -> a:n:e; a -> b, c [x=1; y=2][z="3"] /* é */ b [label="p" + "q"]; subgraph g { node [label=r] d e } c -> subgraph g { f } }`,
		"init a | a{a}>b,c b{pq}> c{c}>d,e,f d{r}> e{r}> f{r}>", Options{}},
	{DOT, `digraph { 0 [label="0: {goal}"]; 1 [label="1: {init, safe}"]; 2 [peripheries=2]; 1 -> 0 }`, "init 1 | 0{goal}> 1{init,safe}>0 2{2}>", Options{}},
	{DOT, `digraph { a [peripheries=2]; b [shape=doublecircle]; a -> a [label="x:1.0"]; a -> b [label="x:0.0"]; b -> a [label="x:0"] }`, "init a | a{a}>a b{accepting,b}>a", Options{}},
	{DOT, `digraph { a [init=true label="{p, go}"]; b [label=q]; a -> b [label=go] }`, "init a | a{p}>go@b go@b{go,q}>", Options{Actions: true}},
	{DOT, `strict digraph DiskGraph { 1 [label="/\\ x = 0\n/\\ s = \"a  \\\"  b\"",style=filled] 1 -> 2 2 [label="/\\ x = 1"] 2 -> 3 1 -> 3 3 [label="s = 7"]
		3 -> 4 4 [label="x = 2",tooltip="/\\ x = 2\n/\\ s = 8"] subgraph cluster_legend { I!Go:a:b:c [label="}"] {#} } }`,
		`init 1 | 1{s="a  \"  b",x=0}>2,3 2{s="a  \"  b",x=1}>3 3{s=7,x=1}>4 4{s=8,x=2}>`, Options{}},
}

// savings are the ways in which people and programs save a text.
var savings = map[string]func(string) string{
	"as it is":     strings.Clone,
	"CRLF":         strings.NewReplacer("\n", "\r\n").Replace,
	"CR":           strings.NewReplacer("\n", "\r").Replace,
	"blank lines":  func(s string) string { return "\n \n" + strings.ReplaceAll(s, "\n", " \t\n\n") + "\n\n" },
	"mark":         func(s string) string { return "\ufeff" + s },
	"decomposed":   norm.NFD.String,
	"UTF-16LE":     encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16BE":     encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"UTF-32":       encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	"Windows-1252": encoded(charmap.Windows1252),
	"gzip":         zipped,
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string {
		out, err := e.NewEncoder().String(s)
		if err != nil {
			panic(err)
		}
		return out
	}
}

func zipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write([]byte(s))
	w.Close()
	return b.String()
}

func TestRead(t *testing.T) {
	for _, s := range samples {
		for name, save := range savings {
			m, err := Read(iotest.OneByteReader(strings.NewReader(save(s.source))), "model", s.opts)
			if err != nil {
				t.Fatalf("%s, %s: %v", s.source, name, err)
			} else if got := sketch(m); got != s.want {
				t.Fatalf("%s, %s\ngot  %s\nwant %s", s.source, name, got, s.want)
			}
			if guessed := name == "Windows-1252" && strings.Contains(s.source, "é"); guessed != strings.Contains(fmt.Sprint(m.Warnings()), name) {
				t.Errorf("%s, %s: warnings %q", s.source, name, m.Warnings())
			}
		}
	}
}

// Lines and line ends must survive the cuts between chunks.
func TestLongFiles(t *testing.T) {
	var source strings.Builder
	const n = 9000
	for i := range n {
		fmt.Fprintf(&source, "s%d {p%s} -> s%d\n", i, strings.Repeat("x", i%7), (i+1)%n)
	}
	source.WriteString("init s0\nlast {" + strings.Repeat("é ", 40_000) + "} -> s0\n")
	want, err := Read(strings.NewReader(source.String()), "m", Options{})
	if err != nil || want.NumStates() != n+1 {
		t.Fatal(err)
	}
	for name, save := range savings {
		if m, err := Read(strings.NewReader(save(source.String())), "m", Options{}); err != nil || sketch(m) != sketch(want) {
			t.Errorf("%s: a different model, or %v", name, err)
		}
		_, err := Read(strings.NewReader(save(source.String()+"?")), "m", Options{})
		if name != "blank lines" && !strings.HasPrefix(fmt.Sprint(err), fmt.Sprintf("m:%d: ", n+3)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][3]string{
		{"m", "", "m:1: the model is empty"},
		{"m", "s0 -> s0", "m:1: no initial state"},
		{"m", "init s0\ns0 -> s1\ns2", "m:2: the successor s1 is not defined"},
		{"m", "s0\ninit so", "m:2: the initial state so is not defined as a state; did you mean s0?"},
		{"m", "init a\na\n\na", "m:4: state a is defined twice: first on line 2"},
		{"m", "init a\na {p", "m:2: expected a proposition or '}'"},
		{"m", "init a\na b", "m:2: expected '{', '->' or the end of the line, found 'b'"},
		{"m", "init {p}", "a state called init needs quotes"},
		{"m", "init a\n\"a", "m:2: the quote"},
		{"m", "i\x00n\x00", "m:1: a NUL byte"},
		{"m", "init é\né -> \xe9", "m:2: byte 0xE9 is not UTF-8"},
		{"m", zipped("init a\na")[:20], "the gzip data ends too early"},
		{"m.json", "{\"states\": [\n{\"name\": \"a\",\n\"nxt\": []}]}", `m.json:3: unknown key "nxt" in a state, which takes name, labels, next; did you mean "next"?`},
		{"m.json", "{\"init\": [\"a\"],\n\"states\": [{\"name\": \"a\"},]}", "m.json:2: not JSON"},
		{"m.json", `{"states": [{"labels": []}]}`, `no "name"`},
		{"m.json", `{"states": [`, "ends too early"},
		{"m.json", `{} {}`, "expected the end of the file"},
		{"m.aut", "(0,a,1)", "m.aut:1: expected the header"},
		{"m.aut", "des (0,1,2)\n(0,a)", "m.aut:2: expected a transition"},
		{"m.aut", "des (0,1,2)\n(0,a,1 2)", "m.aut:2: expected a state, or states with a probability"},
		{"m.tra", "2 1\n0 2 1", "m.tra:2: there is no state 2"},
		{"m.tra", "2 1\n0 1 -1", "m.tra:2: expected a probability"},
		{"m.tra", "ma\n0 0 1 1", "m.tra:2: expected a row 'state action'"},
		{"m.tra", "ma\n* 0 1", "m.tra:2: expected a row 'state action'"},
		{"m.tra", "pomdp\n0 0 1 1", "m.tra:1: expected a header"},
		{"m.tra", "0 1 1\n1 0 1", "m.tra:1: the header is missing"},
		{"m.tra", "1 2 0.5\n1 0 0.5", "m.tra:1: the header is missing"},
		{"m.tra", "# Transitions (SMG)\n2 2 2", "m.tra:1: this is a game"},
		{"m", "2:2 2 2\n0:0 0 1 1", "m:1: this is a game"},
		{"m.drn", "state 0", "m.drn:1: expected a header"},
		{"m.drn", "@type: DTMC\n@nr_states\n2", "m.drn:3: the file ends before @model"},
		{"m.drn", "@type: DTMC\n@model\n0 : 1", "m.drn:3: expected 'state'"},
		{"m.drn", "@type: DTMC\n@model\nstate 0\n0 : p", "m.drn:4: expected a probability"},
		{"m.drn", "@type: DTMC\n@model\nstate 0\nstate 0", "m.drn:4: state 0 is defined twice"},
		{"m.drn", "@type: DTMC\n@model\nstate 0\n1 : 1", "m.drn:4: the file ends after 1 state of 2"},
		{"m.aut.xz", "\xfd7zXZ\x00\x00", "compressed with xz"},
		{"m.bz2", "BZh91AY&SY\x01", "compressed with bzip2"},
		{"m.zst", "\x28\xb5\x2f\xfd\x00", "compressed with zstd"},
		{"m.hoa", hoaHead + "--BODY-- State: [0] 0 1\nState: [f] 1 --END--", "m.hoa:2: state 1 has the label [f] and no edges: that is how Spot writes a dead end"},
		{"m.hoa", "HOA: v1 Acceptance: 2 Inf(0) | Fin(1) --BODY--", "this acceptance condition"},
		{"m.hoa", "HOA: v1 Acceptance: 0 t & f --BODY--", "this acceptance condition"},
		{"m.hoa", hoaHead + "--BODY-- State: [t] 0 {0} --END--", "the acceptance mark 0"},
		{"m.hoa", hoaHead + "Other: 1 --BODY--", "the header Other: is not supported"},
		{"m.dot", "digraph {\na [init=true]\nb [label=\"x\n\n", "m.dot:3: DOT syntax error: the quote is never closed"},
		{"m.dot", "digraph {\na [label=\"x\ny\"]\n/* \n", "m.dot:4: DOT syntax error: the comment is never closed"},
		{"m.dot", "digraph {\na -> b\n\n", "m.dot:2: DOT syntax error: expected a node, an edge, a subgraph or '}', found the end of the file"},
		{"m.dot", "digraph {\na -> node }", "m.dot:2: DOT syntax error: expected a node or a subgraph after '->', found 'node', which needs quotes"},
		{"m.dot", "digraph {\na [bold] }", "m.dot:2: DOT syntax error: expected '=' after the attribute 'bold'"},
		{"m.dot", "digraph {\na\nb -- c }", "m.dot:3: the digraph has an undirected edge"},
		{"m.dot", "digraph {\na\nb [props=\"\\\"p\"] }", "m.dot:3: the quote in the propositions"},
		{"m.dot", "digraph { a }\ndigraph { b }", "m.dot:2: the file holds several graphs"},
		{"m.dot", "digraph {\n" + strings.Repeat("{", 2000), "m.dot:2: subgraphs are nested deeper"},
		{"m.dot", "digraph { a [peripheries=2]; b [peripheries=2] }", "no initial state"},
		{"m.lab", "0=\"init\"", "name that one"},
		{"m.hoa", hoaHead + "--BODY--\nState: 0\n[0] 0 --END--", "m.hoa:3: edge labels"},
		{"m.hoa", hoaHead + "--BODY-- State: 0 0 0 0 0 --END--", "implicit edge labels"},
		{"m.hoa", "HOA: v1\nAcceptance: 1 Inf(0) --BODY--", "m.hoa:2: this acceptance condition"},
		{"m.hoa", "HOA: v1 Start: 0&1", "alternation"},
		{"m.hoa", hoaHead + "--BODY-- State: [t] 0 --END--\nHOA: v1", "m.hoa:2: the file is a stream of several automata"},
		{"m.hoa", hoaHead + "--BODY-- State: [t] 0\n1 --END--", "m.hoa:2: state 1 has no 'State:' entry"},
		{"m.hoa", hoaHead + "--BODY-- State: [2] 0 --END--", "uses proposition 2"},
		{"m.hoa", `HOA: v1 AP: 17 "a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "l" "m" "n" "o" "p" "q" Acceptance: 0 t --BODY-- State: [t] 0`, "more than 16 propositions open"},
		{"m.dot", "digraph {\na -> b\nc -> -> d }", "m.dot:3: DOT syntax error"},
		{"m.dot", "digraph { a -> b; c -> b }", "give kripke.Options.Init; likely candidates: a, c"},
		{"m.dot", "graph { a -- b }", "undirected"},
	} {
		_, err := Read(strings.NewReader(c[1]), c[0], Options{})
		if _, ok := errors.AsType[*ParseError](err); !ok || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q\ngot  %v\nwant %s", c[1], err, c[2])
		}
	}
}

func TestFilesBeside(t *testing.T) {
	folder := t.TempDir()
	load := func(files ...string) (*Model, error) {
		for i := 0; i < len(files); i += 2 {
			if err := os.WriteFile(filepath.Join(folder, files[i]), []byte(files[i+1]), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		return Load(filepath.Join(folder, files[0]), Options{})
	}
	m, err := load("m.tra.gz", zipped("dtmc\n0 1 1\n1 0 1\n"), "m.lab", "#DECLARATION init\ndone never #END\n1 init done\n", "m.sta.gz", zipped("(x)\n0:(0)\n1:(1)\n"))
	if err != nil || sketch(m) != "init 1 | 0{x=0}>1 1{done,init,x=1}>0" || !slices.Contains(m.Props(), "never") {
		t.Fatalf("got %v, %v", m, err)
	}
	if _, err = load("m.tra", "2 1\n0 1 1\n", "m.lab", "0=\"init\"\n1: 3\n"); err == nil || !strings.HasSuffix(err.Error(), "m.lab:2: the label '3' is not declared") {
		t.Errorf("got %v", err)
	}
}

func TestHeadersAllocateNothing(t *testing.T) {
	for _, source := range []string{
		"des (0,1000000000,1000000000)\n(0,a,999999999)\n(999999999,a,0)",
		"1000000000 1000000000\n0 999999999 1\n999999999 0 1",
		"HOA: v1 States: 1000000000 Start: 999999999 Acceptance: 0 t --BODY-- State: [t] 999999999 999999999 --END--",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m, err := Read(strings.NewReader(source), "m", Options{})
		runtime.ReadMemStats(&after)
		if err != nil || after.TotalAlloc-before.TotalAlloc > 1<<20 || !strings.Contains(strings.Join(m.Warnings(), ""), "promises 1000000000") {
			t.Errorf("%s: %v, after %d bytes", source, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func requireRoundTrips(t *testing.T, m *Model, mayRefuse bool) {
	for _, format := range []Format{Native, JSON, DOT, HOA} {
		var written bytes.Buffer
		if err := m.Write(&written, format); err != nil {
			if !mayRefuse || format == JSON || written.Len() > 0 {
				t.Fatalf("%s: %v", format, err)
			}
			continue
		}
		again, err := Read(bytes.NewReader(written.Bytes()), "copy", Options{})
		if err != nil || sketch(again) != sketch(m) || !slices.Equal(again.Props(), m.Props()) {
			t.Fatalf("%q\nwritten as\n%s\ndoes not read back: %v", sketch(m), &written, err)
		}
	}
}

func TestWriteReadsBack(t *testing.T) {
	for _, s := range samples {
		m, err := Read(strings.NewReader(s.source), "model", s.opts)
		if err != nil {
			t.Fatal(err)
		}
		requireRoundTrips(t, m, false)
	}
	for name, mayRefuse := range map[string]bool{
		``: false, `init`: false, `__start0`: false, `a\\`: false, `\"\\n\\N\t&lt;<b>{|}#“世界”`: false, `\u001b[31m`: false,
		`a\nb`: true, `a\rb`: true, `\u0000`: true,
	} {
		source := strings.ReplaceAll(`{"init":["@"],"props":["unused"],"states":[{"name":"@","labels":["@"],"next":["@"]}]}`, "@", name)
		m, err := Read(strings.NewReader(source), "model", Options{})
		if err != nil {
			t.Fatal(err)
		}
		requireRoundTrips(t, m, mayRefuse)
	}
}

func fuzz(f *testing.F, format Format) {
	for _, s := range samples {
		if s.format == format {
			f.Add([]byte(s.source))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Read(bytes.NewReader(data), "model", Options{Format: format, MaxMemory: 1 << 30})
		if _, placed := errors.AsType[*ParseError](err); err != nil && !placed && !errors.Is(err, budget.ErrLimit) {
			t.Fatalf("an error with no place: %v", err)
		} else if err == nil && m.NumEdges()+m.NumStates() < 2000 {
			requireRoundTrips(t, m, true)
		}
	})
}

func FuzzNative(f *testing.F)    { fuzz(f, Native) }
func FuzzJSON(f *testing.F)      { fuzz(f, JSON) }
func FuzzAldebaran(f *testing.F) { fuzz(f, Aldebaran) }
func FuzzPRISM(f *testing.F)     { fuzz(f, PRISM) }
func FuzzDRN(f *testing.F)       { fuzz(f, DRN) }
func FuzzHOA(f *testing.F)       { fuzz(f, HOA) }
func FuzzDOT(f *testing.F)       { fuzz(f, DOT) }
