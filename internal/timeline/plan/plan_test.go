package plan

import (
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

func TestRead(t *testing.T) {
	p, err := Read(strings.NewReader(`{"verdict": [1], "timelines": {"y": [{"end": "010/4", "start": 0, "value": "a", "note": 1}], "x": []}}`), "p")
	if got, want := text.JSON(p), `{"y":[{"value":"a","start":"0","end":"5/2"}],"x":[]}`; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	for source, want := range map[string]string{
		``:                                      "p:1:1: not JSON",
		`{"timelines": {}} x`:                   "p:1:19: not JSON",
		`{}`:                                    `expected the key "timelines"`,
		`{"timelines": []}`:                     "p:1:15: expected an object",
		`{"timelines": {"x": [], "x": []}}`:     "stands twice",
		`{"timelines": {"x": [{"value":"a"}]}}`: "a token needs",
		"{\"timelines\": {\"x\": [\n{\"end\": \"1/0\"}]}}": "p:2:9: expected a time",
		`{"timelines": {"x": [{"end": 4.5}]}}`:             "expected a time",
	} {
		if _, err := Read(strings.NewReader(source), "p"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(`{"timelines": {"x": [{"value": "a", "start": "0", "end": "9/2"}]}}`)
	f.Fuzz(func(t *testing.T, source string) {
		p, err := Read(strings.NewReader(source), "p")
		if err != nil {
			return
		}
		written, _ := p.MarshalJSON()
		if again, err := Read(strings.NewReader(`{"timelines":`+string(written)+"}"), "p"); err != nil || len(again) != len(p) || again.Horizon().Cmp(p.Horizon()) != 0 {
			t.Fatalf("%s reads back as %v, %v", written, again, err)
		}
	})
}
