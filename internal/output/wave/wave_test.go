package wave

import (
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// burst has a counter, and a signal that is up only at 2500 and 2501, inside the guilty interval.
func burst(name string) *Chart {
	return &Chart{
		Len: 5000, Axis: "position", Number: func(position int) int { return position },
		Lanes: []Lane{
			{Name: name, IsOwn: true, Value: func(at int) string { return map[bool]string{true: name}[at/2 == 1250] + "." }},
			{Name: "n", IsOwn: true, Value: strconv.Itoa},
		},
		Bars: []Bar{{From: 1000, To: 4000, Number: 1, Sentence: name, IsGuilty: true, IsEvidence: true}},
		Loop: 4500, Cycle: 500,
	}
}

func TestEvidenceIsShownAndTheRestFolded(t *testing.T) {
	drawn := burst("up").Text(text.Palette(false))
	for _, position := range []string{"1000", "2500", "2502", "4000", "4500", "up."} {
		if !strings.Contains(drawn, position) {
			t.Errorf("%s is not shown in\n%s", position, drawn)
		}
	}
	var width int
	_, root, _ := strings.Cut(SVG("", []*Chart{burst("up")}), `width="`)
	if fmt.Sscanf(root, "%d", &width); strings.Count(drawn, "\n") > 30 || width == 0 || width > 1300 {
		t.Errorf("the picture is %d pixels wide, and the text is\n%s", width, drawn)
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = "</text><script>\x1b[31m\x00&\uffff"
	if drawn := burst(hostile).Text(text.Palette(false)); strings.ContainsAny(drawn, "\x1b\x00") {
		t.Errorf("control characters in %q", drawn)
	}
	decoder := xml.NewDecoder(strings.NewReader(SVG(hostile, []*Chart{burst(hostile)})))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		}
		if element, isElement := token.(xml.StartElement); err != nil || isElement && element.Name.Local == "script" {
			t.Fatalf("%v, %v", token, err)
		}
	}
}
