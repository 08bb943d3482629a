package table

import (
	"bytes"
	"regexp"
	"slices"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A framing says how the objects of a JSON log are laid out. With the zero value, each has a line.
type framing struct {
	// isFree is set if an object may take several lines, or share one.
	isFree bool
	// closers has the brackets that are yet to close around the objects.
	closers string
	// lineStart is what comes before the first object in its line, with the line end, if that is only blanks.
	lineStart []byte
}

// arrayStart matches the start of an array of objects, or of an object whose first member is one.
var arrayStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\x{FEFF}?\s*(?:(\[)\s*(?:\{\s*["}]|\]|\z)|\{\s*"[^"\\]*"\s*:\s*(\[)\s*\{)`)
})

func startsArray(head []byte) bool { return arrayStart().Match(head) }

// mostAhead is how much of an object that starts with an array is read, to see whether it has other members.
// One that is longer is taken to hold the rows.
const mostAhead = 1 << 20

// findFraming looks at the first value, and takes what comes before the first row.
func (r *jsonReader) findFraming() {
	r.table.in.MayBreak = func([]byte) bool { return true }
	// On a live stream the first lines may have come alone.
	isOpening := regexp.MustCompile(`^\s*(\[\s*\{?|\{\s*("[^"\\]*"\s*:\s*\[?)?)\s*\z`)
	for isOpening.Match(r.table.rest) {
		if !r.table.extend() {
			break
		}
	}
	// The first group of the pattern is the bracket of a bare array, and the second that of a member.
	switch found := arrayStart().FindSubmatchIndex(r.table.rest); {
	case found != nil && found[2] >= 0:
		r.framing.isFree = true
		r.framing.closers = "]"
		r.take(found[3])
	case found != nil && r.isOnlyMember(found[4]):
		r.framing.isFree = true
		r.framing.closers = "]}"
		r.take(found[5])
	default:
		r.framing.isFree = r.ignoresLines()
	}
	if !r.framing.isFree {
		r.table.keepLinesWhole()
	}
	blanks := r.table.rest[:skipBlanks(r.table.rest, 0)]
	if at := bytes.LastIndexByte(blanks, '\n'); at >= 0 || r.framing.closers == "" {
		r.framing.lineStart = append([]byte("\n"), blanks[at+1:]...)
	}
}

// ignoresLines reports whether the first object takes several lines, or shares its line with another.
// A first line that is only cut off does neither.
func (r *jsonReader) ignoresLines() bool {
	probe := &jsonReader{table: new(Table)}
	line, _, _ := bytes.Cut(bytes.TrimSpace(r.table.rest), []byte("\n"))
	end, err := probe.parse(line)
	if err != errCutOff {
		return err == nil && bytes.HasPrefix(source.Trim(line[end:]), []byte("{"))
	}
	for len(r.table.rest) <= longestRow {
		_, err = probe.parse(bytes.TrimSpace(r.table.rest))
		if err != errCutOff || !r.table.extend() {
			break
		}
	}
	return err == nil
}

// isOnlyMember reports whether the array at an offset is the only member of the only object.
func (r *jsonReader) isOnlyMember(at int) bool {
	probe := &jsonReader{table: new(Table)}
	for {
		end, err := probe.container(r.table.rest, at, 1)
		after := bytes.TrimSpace(r.table.rest[end:])
		switch {
		case err == nil && len(after) > 0 && string(after) != "}":
			return false
		case err != nil && err != errCutOff, len(r.table.rest) > mostAhead:
			return true
		case !r.table.extend():
			return true
		}
	}
}

// take passes over some bytes.
func (r *jsonReader) take(size int) {
	r.table.lines += bytes.Count(r.table.rest[:size], []byte("\n"))
	r.table.rest = r.table.rest[size:]
}

// isAtEnd passes over blanks, and reports whether nothing follows.
func (r *jsonReader) isAtEnd() bool {
	for r.table.fill() {
		r.take(skipBlanks(r.table.rest, 0))
		if len(r.table.rest) > 0 {
			return false
		}
	}
	return true
}

// nextObject reads a row where the framing is free.
func (r *jsonReader) nextObject() bool {
	f := &r.framing
	for !r.isAtEnd() {
		r.table.Line = r.table.lines + 1
		switch c := r.table.rest[0]; {
		case f.closers != "" && c == f.closers[0]:
			f.closers = f.closers[1:]
			r.take(1)
		case f.closers == "}":
			r.table.FailAt(r.table.Line, "the array of the rows is followed by another member, and must be the only one")
		case c == ',' && f.closers != "":
			r.take(1)
		case c == '[' && f.closers == "": // Files have been joined.
			f.closers = "]"
			r.take(1)
		case r.readObject():
			return true
		}
	}
	if r.framing.closers != "" {
		r.table.NoteAt(r.table.Line, "the array of the rows is cut off")
	}
	return false
}

// readObject reports whether a good row is next. If not, it passes over what is there.
func (r *jsonReader) readObject() (ok bool) {
	end, err := r.parse(r.table.rest)
	for err == errCutOff {
		if len(r.table.rest) > longestRow {
			r.table.FailAt(r.table.Line, "this row is longer than the limit of %d MB", longestRow>>20)
		}
		if !r.table.extend() {
			r.table.NoteAt(r.table.Line, "skipped the last row, which is cut off")
			r.framing.closers = ""
			r.table.rest = nil
			return false
		}
		end, err = r.parse(r.table.rest)
	}
	switch {
	case err == nil:
		r.written = r.table.rest[:end]
		r.take(end)
		return true
	case r.framing.lineStart == nil:
		r.table.FailAt(r.table.Line, "%v", err) // Nothing tells where the next row starts.
	}
	r.table.reject(r.table.Line, "%v", err)
	r.skipToObject()
	return false
}

// skipToObject passes over all before the next line that starts as that of the first object did.
func (r *jsonReader) skipToObject() {
	start := append(slices.Clip(r.framing.lineStart), '{')
	for !bytes.Contains(r.table.rest, start) {
		r.take(max(0, len(r.table.rest)-len(start)))
		if !r.table.extend() {
			r.framing.closers = ""
			r.table.rest = nil
			return
		}
	}
	r.take(bytes.Index(r.table.rest, start))
}
