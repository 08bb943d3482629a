package text

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Visible escapes what a terminal or a picture would hide or obey: control
// characters, direction overrides and bytes that are not UTF-8.
func Visible(s string) string {
	if utf8.ValidString(s) && strings.IndexFunc(s, isHidden) < 0 {
		return s
	}
	var b strings.Builder
	for at := 0; at < len(s); {
		r, n := utf8.DecodeRuneInString(s[at:])
		if isHidden(r) || r == utf8.RuneError && n == 1 {
			quoted := strconv.QuoteToASCII(s[at : at+n])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(s[at : at+n])
		}
		at += n
	}
	return b.String()
}

func isHidden(r rune) bool {
	const nonJoiner, joiner = '\u200c', '\u200d' // part of the spelling in several scripts
	return !unicode.IsGraphic(r) && r != nonJoiner && r != joiner
}

// Width returns the number of terminal columns that s takes.
func Width(s string) int {
	total := 0
	for _, r := range s {
		total += runeWidth(r)
	}
	return total
}

func runeWidth(r rune) int {
	if r < utf8.RuneSelf {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Clip shortens s to at most the given columns, ending a cut with "…".
func Clip(s string, columns int) string {
	used, cut := 0, 0
	for at, r := range s {
		if used < columns {
			cut = at
		}
		used += runeWidth(r)
		if used > columns {
			return s[:cut] + "…"
		}
	}
	return s
}

// ClipMiddle shortens s to at most the given columns by a cut in its first third, since names often differ only at the end.
func ClipMiddle(s string, columns int) string {
	if Width(s) <= columns {
		return s
	}
	head := Clip(s, columns/3+1)
	room := columns - Width(head)
	start := len(s)
	for {
		r, size := utf8.DecodeLastRuneInString(s[:start])
		room -= runeWidth(r)
		if room < 0 {
			return head + s[start:]
		}
		start -= size
	}
}

// Pad fills s with spaces up to the given columns.
func Pad(s string, columns int) string {
	return s + strings.Repeat(" ", max(0, columns-Width(s)))
}

// Wrap breaks s into lines of at most the given columns, at spaces if it can.
func Wrap(s string, columns int) []string {
	var lines []string
	for {
		used := 0
		space := 0
		cut := len(s)
		for at, r := range s {
			if r == ' ' {
				space = at
			}
			used += runeWidth(r)
			if used > columns && at > 0 {
				cut = at
				break
			}
		}
		if cut == len(s) {
			return append(lines, s)
		}
		if space > 0 {
			cut = space
		}
		lines = append(lines, s[:cut])
		s = strings.TrimPrefix(s[cut:], " ")
	}
}

// Count writes "1 state" or "2 states".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Locate returns the line and the column, both from 1, of a byte offset, and the text of that line.
func Locate(source string, offset int) (line, column int, text string) {
	start := strings.LastIndexByte(source[:offset], '\n') + 1
	text, _, _ = strings.Cut(source[start:], "\n")
	return strings.Count(source[:start], "\n") + 1, utf8.RuneCountInString(source[start:offset]) + 1, text
}

// Caret writes an error as "FILE:LINE:COLUMN: cause", and points at the place.
func Caret(file string, line, column int, cause, source string) string {
	place := fmt.Sprintf("%d:%d", line, column)
	if file != "" {
		place = Visible(file) + ":" + place
	}
	return fmt.Sprintf("%s: %s\n%s", place, Visible(cause), Point(source, column))
}

// Point writes a line, or the part of it around a column, with a caret under that.
func Point(line string, column int) string {
	// With the indent and two ellipses these fit in 80 columns.
	const before, after = 48, 26
	runes := []rune(strings.ReplaceAll(line, "\t", " "))
	at := min(max(column-1, 0), len(runes))
	left := Visible(string(runes[max(0, at-before):at]))
	if at > before {
		left = "…" + left
	}
	right := Clip(Visible(string(runes[at:])), after+max(0, before-at))
	return fmt.Sprintf("  %s%s\n  %s^", left, right, strings.Repeat(" ", Width(left)))
}

var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `&`, `&amp;`)

// DOTLabel returns a quoted Graphviz label that shows the lines as they are.
func DOTLabel(lines ...string) string {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = dotEscaper.Replace(Visible(line))
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}

// Flow writes items after a heading, in lines of 80 columns.
func Flow(w io.Writer, heading string, items []string) {
	line := "  " + heading
	for _, item := range items {
		if Width(line)+1+Width(item) > 80 {
			fmt.Fprintln(w, line)
			line = "   "
		}
		line += " " + item
	}
	fmt.Fprintln(w, line)
}
