package table

import (
	"bytes"
	"encoding/json"
	"io"
	"regexp"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// FormatOfName returns the format that the extension of a file names, if any.
func FormatOfName(name string) Format {
	switch _, extension := source.SplitName(name); extension {
	case "csv", "tsv":
		return CSV
	case "jsonl", "ndjson":
		return JSONLines
	case "vcd":
		return VCD
	}
	return ""
}

// guess returns the format of a log, by the options, the name of its file and the start of its text.
func guess(name string, head []byte, opts Options) Format {
	_, extension := source.SplitName(name)
	head = bytes.TrimSpace(head)
	switch {
	case opts.Fields != "":
		return Text
	case FormatOfName(name) != "":
		return FormatOfName(name)
	case len(head) > 0 && head[0] == '$' && regexp.MustCompile(`^\$(date|version|timescale|scope|var|comment)\s`).Match(head):
		return VCD
	case bytes.HasPrefix(head, []byte("{")) || startsArray(head):
		return JSONLines
	case extension != "log" && looksLikeCSV(head):
		return CSV
	}
	return Text
}

// IsLog tells a log from a model, by the name of its file and the start of its text. In doubt it is a model.
func IsLog(in io.Reader, name string, isLive bool) bool {
	d := newDecoder(in, isLive)
	head, _ := d.Peek()
	_, extension := source.SplitName(name)
	if regexp.MustCompile(`(?m)^\s*(init\s|props\s|MODULE\s|HOA:|des\s*\(|(strict\s+)?digraph\b|@type|a[ai]g \d)`).Match(head) {
		return false
	}
	switch guess(name, head, Options{}) {
	case Text:
		return extension == "log" || hasTimes(head) || !d.HasStrays && !mayBeModel(head)
	case JSONLines:
		line, rest, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
		isObjectPerLine := json.Valid(line) && len(rest) > 0
		hasRows := FormatOfName(name) != "" || startsArray(head) || bytes.Contains(head, []byte(`":`))
		isModel := regexp.MustCompile(`"states"\s*:|^\s*\{\s*("(init|props)"\s*:|\}?\s*$)`).Match(head)
		return isObjectPerLine || hasRows && !isModel
	case CSV:
		return FormatOfName(name) != "" || !bytes.Contains(head, []byte("->"))
	}
	return true
}

// hasTimes reports whether some line starts with a time.
func hasTimes(head []byte) bool {
	var stamps cell.Stamps
	for line := range bytes.Lines(head) {
		if _, _, ok := stamps.InLine(line); ok {
			return true
		}
	}
	return false
}

// mayBeModel reports whether a text is too short to tell, or has a line that a model could have: a comment, a
// state, or only numbers.
func mayBeModel(head []byte) bool {
	const lineOfModel = `(?mi)^\s*(#|--|//|/\*|/--|@|(init|props|dtmc|ctmc|mdp|graph|var|assign)\b|("[^"]*"|[^\s"]+)\s*(\{|->)|[\d.: \t]+$)`
	return bytes.Count(bytes.TrimSpace(head), []byte("\n")) == 0 || regexp.MustCompile(lineOfModel).Match(head)
}
