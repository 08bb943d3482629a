package text

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf16"
)

// JSON writes a value on one line. It leaves < > & readable, and escapes what
// a terminal would hide or obey. The value must be one that JSON can hold.
func JSON[T any](value T) string {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	if err := enc.Encode(value); err != nil {
		panic(err)
	}
	line := strings.TrimSuffix(buf.String(), "\n")
	if strings.IndexFunc(line, isHidden) < 0 {
		return line
	}
	buf.Reset()
	for _, r := range line {
		if !isHidden(r) {
			buf.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&buf, `\u%04x`, unit)
		}
	}
	return buf.String()
}
