package gantt

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
)

// timeline takes values and their ends in turn.
func timeline(variable, tokens string) plan.Timeline {
	line, now := plan.Timeline{Variable: variable}, new(big.Rat)
	for pair := range slices.Chunk(strings.Fields(tokens), 2) {
		end, _ := new(big.Rat).SetString(pair[1])
		line.Tokens, now = append(line.Tokens, plan.Token{Value: pair[0], Start: now, End: end}), end
	}
	return line
}

func TestEveryTokenIsNamedHoweverShort(t *testing.T) {
	p := plan.Plan{timeline("x", "idle 100000 flash 100000 shoot 100001 idle 900000"), timeline("y", "wait 200001/2 blink 100001")}
	var chart, picture bytes.Buffer
	Text(&chart, p, big.NewRat(100001, 1))
	SVG(&picture, p, big.NewRat(100001, 1), "<title>")
	lines := strings.Split(chart.String(), "\n")
	column := func(line int, s string) int {
		return utf8.RuneCountInString(lines[line][:max(strings.Index(lines[line], s), 0)])
	}
	if !strings.Contains(lines[1], "│flash·│shoot") || !strings.Contains(lines[2], "│blink") || column(3, "▲") != column(0, "100001") {
		t.Errorf("got\n%s", &chart)
	}
	for _, want := range []string{">flash</text>", ">shoot</text>", ">blink</text>", "stroke-dasharray", "fails here"} {
		if !strings.Contains(picture.String(), want) {
			t.Errorf("the picture lacks %s", want)
		}
	}
	if err := xml.Unmarshal(picture.Bytes(), new(struct{})); err != nil {
		t.Error(err)
	}
}

func TestALongPlanIsFoldedAroundTheMark(t *testing.T) {
	for count, isCut := range map[int]bool{40: false, 4000: true} {
		tokens := ""
		for i := range count {
			tokens += fmt.Sprintf("step%d %d ", i, i+1)
		}
		var out bytes.Buffer
		Text(&out, plan.Plan{timeline("x", tokens), timeline("y", fmt.Sprint("long ", count))}, big.NewRat(int64(count/2), 1))
		chart, _, _ := strings.Cut(out.String(), "x:")
		if !strings.Contains(chart, fmt.Sprint("│step", count/2, "─")) || strings.Count(chart, "▲") != 1 || strings.Contains(chart, "only a part") != isCut {
			t.Errorf("got\n%s", chart)
		}
		for line := range strings.Lines(chart) {
			if utf8.RuneCountInString(line) > 81 {
				t.Errorf("too wide: %s", line)
			}
		}
	}
}

func TestEqualTokensLineUpAndNeighboursDiffer(t *testing.T) {
	token := func(value string, start, end int64) plan.Token {
		return plan.Token{Value: value, Start: big.NewRat(start, 1), End: big.NewRat(end, 1)}
	}
	p := plan.Plan{
		{Variable: "x", Tokens: []plan.Token{token("wait", 0, 1), token("blink", 1, 1), token("work", 1, 2)}},
		{Variable: "y", Tokens: []plan.Token{token("wait", 0, 1), token("work", 1, 2)}},
		{Variable: "z"},
	}
	for i := range int64(40) {
		p[2].Tokens = append(p[2].Tokens, token(fmt.Sprint("value", i*i%17), i, i+1))
	}
	var b strings.Builder
	SVG(&b, p, nil, "")
	places, last := map[string]string{}, make([]string, 5)
	for _, bar := range regexp.MustCompile(`<rect (x="[^"]*") (y="[^"]*") .* fill="(#\w+)".*<title>(.*)</title>`).FindAllStringSubmatch(b.String(), -1) {
		x, y, colour, title := bar[1], bar[2], bar[3], bar[4]
		if place, isKnown := places[title]; isKnown && place != x && strings.HasPrefix(title, "work") {
			t.Errorf("%s is at %s and at %s", title, place, x)
		}
		if y == last[2] && colour == last[3] {
			t.Errorf("%s and %s have one colour", last[4], title)
		}
		places[title], last = x, bar
	}
	if len(places) < 40 || strings.Count(b.String(), ">x</text>") != 1 {
		t.Errorf("bars are missing, or a row that has ended is drawn again:\n%s", b.String())
	}
}
