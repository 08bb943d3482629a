package text

import (
	"iter"
	"strings"
)

// Statements yields each statement of a property file with the number of its
// first line. A line that starts with white space continues a statement, and
// blank lines and comments do not end one.
func Statements(source string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number, at := 0, 0   // the number and the offset of the line in hand
		first, start := 0, 0 // those of the statement in hand; first is 0 before there is one
		for line := range strings.Lines(source) {
			number++
			content := strings.TrimLeftFunc(line, IsSpace)
			isBlank := content == "" || content[0] == '#'
			isIndented := len(content) < len(line)
			if !isBlank && (first == 0 || !isIndented) {
				if first > 0 && !yield(first, source[start:at]) {
					return
				}
				first, start = number, at
			}
			at += len(line)
		}
		if first > 0 {
			yield(first, source[start:])
		}
	}
}

// SkipBlanks returns s from its first character that is neither white space nor
// in a comment.
func SkipBlanks(s string) string {
	for s = strings.TrimLeftFunc(s, IsSpace); strings.HasPrefix(s, "#"); s = strings.TrimLeftFunc(s, IsSpace) {
		_, s, _ = strings.Cut(s, "\n")
	}
	return s
}
