package table

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// sampledRows is the number of rows that decide the separator and the header. It is enough for the rows to
// outvote a few titles.
const sampledRows = 30

// A layout is a guess at a CSV file.
type layout struct {
	separator byte
	header    int // the line, from 1
	names     []string
	// fitting counts the sampled rows, from the header on, that have its number of cells. Others have not.
	fitting, others int
}

// findLayout takes the separator with which most rows agree. A comma comes last, as it may be a decimal one.
func findLayout(head []byte, separators string) layout {
	best := layout{separator: separators[len(separators)-1]}
	for _, separator := range []byte(separators) {
		l := layoutWith(head, separator)
		if len(l.names) > 1 && l.fitting > best.fitting {
			best = l
		}
	}
	return best
}

// layoutWith returns the layout that the start of a file has with a separator.
func layoutWith(head []byte, separator byte) layout {
	in := csv.NewReader(bytes.NewReader(head))
	in.Comma = rune(separator)
	in.FieldsPerRecord = -1
	in.LazyQuotes = true
	in.TrimLeadingSpace = separator != '\t'
	var rows [][]string
	var lines []int         // where each row starts
	widths := map[int]int{} // how many rows have each number of cells
	usual := 0              // the commonest number of cells
	fullest := 0            // the most cells in a row that are not blank
	for len(rows) < sampledRows {
		row, err := in.Read()
		if err != nil {
			break
		}
		if filled(row) > 0 {
			line, _ := in.FieldPos(0)
			rows = append(rows, row)
			lines = append(lines, line)
			fullest = max(fullest, filled(row))
			widths[len(row)]++
			if widths[len(row)] >= widths[usual] {
				usual = len(row)
			}
		}
	}
	if rows == nil {
		return layout{}
	}
	// Lines are titles only if a likely header follows them.
	at := slices.IndexFunc(rows, func(row []string) bool {
		isTitle := fullest > 1 && filled(row[1:]) == 0 || strings.HasPrefix(row[0], "# ")
		return len(row) == usual && !isTitle
	})
	if at < 0 || hasNumber(rows[at]) {
		at = 0
	}
	l := layout{separator: separator, header: lines[at], names: rows[at]}
	for _, row := range rows[at:] {
		if len(row) == len(l.names) {
			l.fitting++
		} else {
			l.others++
		}
	}
	return l
}

// filled counts the cells that are not blank.
func filled(row []string) int {
	return len(slices.DeleteFunc(slices.Clone(row), func(s string) bool { return strings.TrimSpace(s) == "" }))
}

// hasNumber reports whether some cell is a number or a time, which a header would not have.
func hasNumber(row []string) bool {
	return slices.ContainsFunc(row, func(s string) bool {
		b := []byte(strings.TrimSpace(s))
		_, isNumber := cell.ParseNumber(b, cell.PointOrComma)
		_, isTime := new(cell.Calendar).Parse(b)
		return isNumber || isTime
	})
}

const separators = "\t;|,"

// looksLikeCSV wants a header of short names, and more than four rows in five that fit it.
func looksLikeCSV(head []byte) bool {
	l := findLayout(head, separators)
	isOdd := func(name string) bool { return len(name) > 60 || strings.ContainsAny(name, "{}") || digitFirst(name) }
	hasHeader := !hasNumber(l.names) && !slices.ContainsFunc(l.names, isOdd)
	return bytes.HasPrefix(head, []byte("sep=")) || hasHeader && l.fitting > 4*l.others
}

func digitFirst(s string) bool { return s != "" && text.IsDigit(s[0]) }
