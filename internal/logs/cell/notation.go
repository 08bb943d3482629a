package cell

import "bytes"

// A Notation says what the points and the commas in a number mean.
type Notation uint8

const (
	Point           Notation = iota // 1.5
	PointOrComma                    // 1.5 and 1,5
	GroupedByCommas                 // 1,200.5
	GroupedByPoints                 // 1.200,5
)

// plain returns a number without the marks between its thousands, and whether a comma in it is a decimal one.
func (n Notation) plain(b []byte) (_ []byte, comma bool) {
	if n == Point || n == PointOrComma {
		return b, n == PointOrComma
	}
	return n.ungrouped(b), n == GroupedByPoints
}

func (n Notation) ungrouped(b []byte) []byte {
	mark := byte(',')
	if n == GroupedByPoints {
		mark = '.'
	}
	if !IsGrouped(b, mark) {
		return b
	}
	return bytes.ReplaceAll(b, []byte{mark}, nil)
}

// IsGrouped reports whether a cell starts with digits that a mark divides into thousands.
func IsGrouped(b []byte, mark byte) bool {
	b = bytes.TrimLeft(b, "+-")
	at := bytes.IndexByte(b, mark)
	if at < 1 || at > 3 || digits(b, 0, at) < 0 || b[0] == '0' {
		return false
	}
	for b = b[at:]; len(b) > 0 && b[0] == mark; b = b[4:] {
		if digits(b, 1, 3) < 0 {
			return false
		}
	}
	return len(b) == 0 || b[0] == '.' || b[0] == ','
}
