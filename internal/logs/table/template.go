package table

import "bytes"

// A template is the last object that was parsed in full, with holes for its strings and numbers. Most rows
// differ from the one before only there. They then have the same members, and need no names looked up.
type template struct {
	text  []byte
	holes []hole
	// isUsable is not set if a selected member is an object or an array.
	isUsable bool
}

// A hole is the place of a value in the text, and the cell that it goes to.
type hole struct {
	start, end int
	column     Column
}

const unselected Column = -1

// fill reads an object into the cells if it fits the template, and returns where it ends.
func (t *template) fill(b []byte, cells [][]byte) (end int, ok bool) {
	at := 0   // in b
	done := 0 // in the template
	for _, h := range t.holes {
		between := t.text[done:h.start]
		if !bytes.HasPrefix(b[at:], between) {
			return 0, false
		}
		content, next, err := readScalar(b, at+len(between))
		if err != nil {
			return 0, false
		}
		at = next
		done = h.end
		if h.column != unselected {
			cells[h.column] = content
		}
	}
	return at + len(t.text) - done, bytes.HasPrefix(b[at:], t.text[done:])
}
