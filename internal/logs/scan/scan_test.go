package scan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func askOf(csv string, opts Options, questions ...Question) []*Result {
	return abort.Must(Ask(budget.Job{}, abort.Must(table.Open(strings.NewReader(csv), "log.csv", table.Options{SkipBad: opts.SkipBad})), opts, questions))
}

func ltl(source string) *ast.Node { return (*ast.Node)(abort.Must(formula.ParseLTL(source))) }

// runs lists the key and the rows of each run.
func runs(csv string, opts Options) (list []string) {
	for _, run := range askOf(csv, opts, Question{Kind: Evaluate, Formula: testtool.Node("true")})[0].Runs {
		list = append(list, fmt.Sprintf("%s:%d-%d", strings.Join(run.Match.Key, "+"), run.Match.From, run.Match.To))
	}
	return list
}

func TestRowsAreJoinedByTheirWholeKey(t *testing.T) {
	const csv = "a,b\nab,c\na,bc\nab,d\n,c\nab,\nab,c\nc,ab\n"
	if got := fmt.Sprint(runs(csv, Options{By: []string{"a", "b"}})); got != "[ab+c:0-5 a+bc:1-1 ab+d:2-2 c+ab:6-6]" {
		t.Error(got)
	}
}

func TestShardsDivideTheKeys(t *testing.T) {
	csv := "k\n"
	for i := range 200 {
		csv += fmt.Sprintln("key", i%50)
	}
	var all []string
	for shard := 1; shard <= 3; shard++ {
		own := runs(csv, Options{By: []string{"k"}, Shard: shard, Shards: 3})
		if all = append(all, own...); own == nil {
			t.Errorf("shard %d has no key", shard)
		}
	}
	want := runs(csv, Options{By: []string{"k"}})
	if !slices.Equal(slices.Sorted(slices.Values(all)), slices.Sorted(slices.Values(want))) {
		t.Errorf("the shards have %v", all)
	}
}

func TestEachKeyHasItsOwnPast(t *testing.T) {
	const csv = "time,k,x\n5,a,1\n0,b,2\n6,a,1\n1,b,2\n"
	if r := askOf(csv, Options{By: []string{"k"}}, Question{Kind: Check, Formula: testtool.Node("changes(x) = 0 & duration <= 1s")})[0]; r.Err != nil || r.Interval != nil {
		t.Errorf("%+v", r)
	}
}

func TestTheEarliestFailureOfAnyKeyCounts(t *testing.T) {
	const csv = "k,p\na,0\nb,1\na,1\na,0\nb,0\nc,1\nc,0\n"
	for _, source := range []string{"[G]!phase(p)", "[G]!(p & <A>{p ; !p})", "all(!p)"} {
		if r := askOf(csv, Options{By: []string{"k"}}, Question{Kind: Check, Formula: testtool.Node(source)})[0]; r.Interval.To != 1 {
			t.Errorf("%s fails at %d", source, r.Interval.To)
		}
	}
}

func TestACellCostsOnlyTheQuestionsThatReadIt(t *testing.T) {
	const csv = "time,p,x\n0,1,1\n1,1,oops\nsoon,1,3\n3,0,4\n"
	var questions []Question
	for _, source := range []string{"all(p)", "all(x < 9)", "<A>last(x < 9)", "all(x < 1)", "duration < 9s", "some(x)", "all(x != 4)"} {
		questions = append(questions, Question{Kind: Check, Formula: testtool.Node(source)})
	}
	var got []string
	for _, r := range askOf(csv, Options{}, questions...) {
		if fault, isFault := errors.AsType[*source.Error](r.Err); isFault {
			got = append(got, fmt.Sprint("line ", fault.Line))
		} else {
			got = append(got, fmt.Sprint("row ", r.Interval.To))
		}
	}
	if want := []string{"row 3", "line 3", "line 3", "row 0", "line 4", "line 3", "row 3"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestLTLBlamesTheFirstRowAtWhichTheOperandFails(t *testing.T) {
	const csv = "req,ack\n0,0\n1,0\n0,1\n0,0\n1,0\n0,0\n"
	for source, want := range map[string]int64{
		"G(req -> F ack)": 4, "F ack & G !ack": 2, "G[2,4] !req": 4, "G X true": 5, "G(X true & !X[!] ack)": 1, "G(req -> Y ack)": 1,
	} {
		r := askOf(csv, Options{}, Question{Kind: Check, Formula: ltl(source), Explain: true})[0]
		if m := r.Interval; m == nil || m.From != want || m.To != want || m.View.Root.Holds || strings.Contains(m.View.Root.Formula.String(), "<A>") {
			t.Errorf("%s: %+v", source, r)
		}
	}
}

func TestNoLiveRowIsTakenThatIsNotNeeded(t *testing.T) {
	taken := 0
	rows := func(yield func([]string) bool) {
		for taken++; yield([]string{fmt.Sprint(taken % 10)}); {
			taken++
		}
	}
	for round := 1; round <= 50; round++ {
		Ask(budget.Job{}, table.OfRows("rows", []string{"n"}, rows, table.Options{}), Options{}, []Question{{Kind: Check, Formula: testtool.Node("all(n != 0)")}})
		if taken != 10*round {
			t.Fatalf("after %d rounds, %d rows have been taken", round, taken)
		}
	}
}

func TestABadRowIsLeftOutOnlyForTheQuestionsThatCannotReadIt(t *testing.T) {
	const csv = "p,x\n1,1\n1,oops\n1\n0,9\n"
	var got []string
	for _, r := range askOf(csv, Options{SkipBad: true}, Question{Kind: Check, Formula: testtool.Node("all(p)")}, Question{Kind: Check, Formula: testtool.Node("all(x < 9)")}) {
		got = append(got, fmt.Sprint(r.Interval.To, r.Notes))
	}
	want := []string{"2 [log.csv:4: left out 1 bad row; it is here]", "1 [log.csv:3: left out 2 bad rows; the first is here]"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// Numbers are given to new keys again, so they stay few just if the keys are forgotten.
func TestDeadKeysAreForgotten(t *testing.T) {
	const keys = 2000
	rows := func(yield func([]string) bool) {
		for i := 0; i < 2*keys && yield([]string{fmt.Sprint(i), fmt.Sprint(i / 2), fmt.Sprint(i % 2)}); {
			i++
		}
	}
	matches, most := 0, runNumber(0)
	found := func(m *Match) { matches, most = matches+1, max(most, m.run) }
	question := Question{Formula: testtool.Node("{ack} & !<A>(duration <= 5s & last(!ack))"), Found: found}
	Ask(budget.Job{}, table.OfRows("rows", []string{"time", "id", "ack"}, rows, table.Options{}), Options{By: []string{"id"}, Lateness: "2"}, []Question{question})
	if matches != keys || most > 50 {
		t.Errorf("%d matches, in runs up to %d", matches, most)
	}
}
