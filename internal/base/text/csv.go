package text

import (
	"strconv"
	"strings"
)

// CSVRow writes a line of RFC 4180. A cell that a spreadsheet would take for a formula gets an apostrophe in front.
func CSVRow(cells ...string) string {
	var b strings.Builder
	for i, cell := range cells {
		if i > 0 {
			b.WriteByte(',')
		}
		if looksLikeFormula(cell) {
			cell = "'" + cell
		}
		cell = Visible(cell)
		if strings.ContainsAny(cell, `",;|`) || strings.TrimSpace(cell) != cell {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		b.WriteString(cell)
	}
	return b.String() + "\n"
}

// looksLikeFormula reports whether a cell starts with an operator and is no plain number, as -1.5 is.
func looksLikeFormula(cell string) bool {
	inner := strings.TrimLeft(cell, " \t\r\n")
	if inner == "" || !strings.ContainsRune("=+-@", rune(inner[0])) {
		return false
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil || strings.ContainsAny(cell, "iInN") // Go takes -Inf and +NaN for numbers.
}
