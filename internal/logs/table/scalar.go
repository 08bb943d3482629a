package table

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// skipBlanks returns the first offset from at on that has no blank. The first comparison settles most
// bytes.
func skipBlanks(b []byte, at int) int {
	for at < len(b) && b[at] <= ' ' && (b[at] == ' ' || b[at] == '\t' || b[at] == '\n') {
		at++
	}
	return at
}

// unexpected returns the error for what stands at an offset.
func unexpected(b []byte, at int, wanted string) error {
	if at >= len(b) {
		return errCutOff
	}
	found, _, _ := bytes.Cut(b[at:min(len(b), at+80)], []byte("\n"))
	place := fmt.Sprint("byte ", at-bytes.LastIndexByte(b[:at], '\n'))
	if breaks := bytes.Count(b[:at], []byte("\n")); breaks > 0 {
		place += fmt.Sprint(" of line ", breaks+1, " of this object")
	}
	return fmt.Errorf("expected %s, found %s at %s", wanted, text.Quote(text.Clip(string(found), 20)), place)
}

// readString reads the string that starts at an offset. One without escapes is not copied.
func readString(b []byte, at int) (content []byte, end int, err error) {
	if size := bytes.IndexByte(b[at+1:], '"'); size >= 0 && bytes.IndexByte(b[at+1:at+1+size], '\\') < 0 {
		return b[at+1 : at+1+size], at + size + 2, nil
	}
	for i := at + 1; i < len(b); i++ {
		switch b[i] {
		case '\\':
			i++
		case '"':
			var s string
			if json.Unmarshal(b[at:i+1], &s) != nil {
				return nil, 0, unexpected(b, at, "a string with the escapes of JSON")
			}
			return []byte(text.Normal(s)), i + 1, nil
		}
	}
	return nil, 0, errCutOff
}

// readScalar reads a string, a number or a literal. The content is nil for one that is no value.
func readScalar(b []byte, at int) (content []byte, end int, err error) {
	if at < len(b) && b[at] == '"' {
		return readString(b, at)
	}
	content, err = readWord(b, at)
	return cell.OrNone(content), at + len(content), err
}

// readWord reads a number or a literal. Python writes NaN and Infinity too.
func readWord(b []byte, at int) ([]byte, error) {
	end := at
	for end < len(b) && text.IsDigit(b[end]) {
		end++
	}
	digits := end - at
	for end < len(b) && b[end] != ',' && b[end] != '}' && b[end] != ']' && b[end] > ' ' {
		end++
	}
	switch word := b[at:end]; {
	case end == len(b):
		return nil, errCutOff
	case digits > 0 && digits == len(word), string(word) == "true", string(word) == "false", string(word) == "null", string(word) == "NaN":
		return word, nil
	default:
		if _, ok := cell.ParseNumber(word, cell.Point); ok {
			return word, nil
		}
	}
	return nil, unexpected(b, at, "a value")
}
