package table

import (
	"bytes"
	"encoding/json"
	"regexp"

	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// FormatOfName returns the format that the extension of a file names, if any.
func FormatOfName(name string) Format {
	_, extension := source.SplitName(name)
	return map[string]Format{"csv": CSV, "tsv": CSV, "jsonl": JSONLines, "ndjson": JSONLines, "vcd": VCD}[extension]
}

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
	case bytes.HasPrefix(head, []byte("{")):
		return JSONLines
	case extension != "log" && looksLikeCSV(head):
		return CSV
	}
	return Text
}

// IsLog tells a log from a model, by the name of its file and the start of its text. In doubt it is a model.
func IsLog(name string, head []byte) bool {
	_, extension := source.SplitName(name)
	if regexp.MustCompile(`(?m)^\s*(init\s|props\s|MODULE\s|HOA:|des\s*\(|(strict\s+)?digraph\b|@type)`).Match(head) {
		return false
	}
	switch guess(name, head, Options{}) {
	case Text:
		return extension == "log"
	case JSONLines:
		line, rest, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
		var members map[string]json.RawMessage
		return FormatOfName(name) != "" && !bytes.Contains(head, []byte(`"states"`)) ||
			json.Unmarshal(line, &members) == nil && (len(rest) > 0 || members["states"] == nil && extension != "json")
	case CSV:
		return FormatOfName(name) != "" || !bytes.Contains(head, []byte("->"))
	}
	return true
}
