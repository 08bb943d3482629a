package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A jsonReader checks each object whole, and keeps the members that are selected.
type jsonReader struct {
	table    *Table
	selected []string // by column: the path of its member, as in "user.groups[0]"
	isSeen   []bool   // by column: some row has had it
	// With every set, each member that is no object or array selects itself.
	every    map[string]Column
	written  []byte // the current row
	path     []byte // of the value that is being read
	framing  framing
	template template
}

var errCutOff = errors.New("the line ends inside its object")

// mostMembers bounds the columns that are found without being asked for.
const mostMembers = 1000

func newJSON(t *Table) *jsonReader {
	r := &jsonReader{table: t}
	r.findFraming()
	// The first rows tell which columns there are. A fault among them is reported when its turn comes.
	const sampledBytes = 64 << 10
	head := &Table{in: text.NewDecoder(strings.NewReader("")), rest: t.rest, opts: Options{SkipBad: true}}
	sample := &jsonReader{table: head, every: map[string]Column{}, framing: r.framing}
	_ = abort.Do(func() {
		for len(t.rest)-len(head.rest) < sampledBytes {
			if !sample.next() {
				break
			}
		}
	})
	t.Columns = sample.selected
	return r
}

// SelectAll selects every column, and returns the names of the cells. With JSON lines, call it again for those found since.
func (t *Table) SelectAll() []string {
	switch r := t.reader.(type) {
	case *jsonReader:
		if r.every == nil {
			r.every = map[string]Column{}
			for c, name := range r.selected {
				r.every[name] = Column(c)
			}
		}
		return r.selected
	case *csvReader:
		if len(r.selected) < len(t.Columns) {
			r.selected = r.selected[:0]
			for c := range t.Columns {
				r.selected = append(r.selected, Column(c))
			}
		}
	case *vcdReader:
		return nil
	}
	return t.Columns
}

func (r *jsonReader) raw() []byte { return r.written }

func (r *jsonReader) column(name string) (Column, bool) {
	if !slices.Contains(r.selected, name) {
		r.selected = append(r.selected, name)
		r.isSeen = append(r.isSeen, slices.Contains(r.table.Columns, name))
		r.table.Cells = append(r.table.Cells, nil)
		r.template.isUsable = false
	}
	return Column(slices.Index(r.selected, name)), true
}

// nextFilled takes the next line that is not blank.
func (r *jsonReader) nextFilled() bool {
	for {
		line, ok := r.table.nextLine()
		r.written = source.Trim(line)
		if !ok || len(r.written) > 0 {
			return ok
		}
	}
}

func (r *jsonReader) next() bool {
	if r.framing.isFree {
		return r.nextObject()
	}
	for r.nextFilled() {
		r.table.Line = r.table.lines
		end, err := r.parse(r.written)
		if err == nil && end < len(r.written) {
			err = unexpected(r.written, skipBlanks(r.written, end), "the end of the line")
		}
		switch {
		case err == nil:
			return true
		case err == errCutOff && r.isAtEnd():
			r.table.NoteAt(r.table.Line, "skipped the last line, which is cut off")
		case bytes.IndexByte(r.written, 0) >= 0:
			r.table.reject(r.table.Line, "this row has %s", strayByte)
		default:
			r.table.reject(r.table.Line, "%v", err)
		}
	}
	return false
}

// parse reads the object that some text starts with into the cells, and returns where it ends.
func (r *jsonReader) parse(b []byte) (end int, err error) {
	if len(b) == 0 || b[0] != '{' {
		return 0, unexpected(b, 0, "an object")
	}
	clear(r.table.Cells)
	t := &r.template
	if t.isUsable {
		if end, fits := t.fill(b, r.table.Cells); fits {
			return end, nil
		}
		clear(r.table.Cells)
	}
	// The object is parsed in full, and becomes the new template.
	r.path = r.path[:0]
	t.holes = t.holes[:0]
	t.isUsable = r.every == nil
	end, err = r.container(b, 0, 1)
	t.text = append(t.text[:0], b[:end]...)
	t.isUsable = t.isUsable && err == nil
	return end, err
}

// container reads an object or an array, and returns where it ends.
func (r *jsonReader) container(b []byte, at, depth int) (end int, err error) {
	if depth > deepestJSON {
		return 0, errors.New("this value nests deeper than the limit of 1,000")
	}
	closer := byte('}')
	if b[at] == '[' {
		closer = ']'
	}
	outer := len(r.path)
	at = skipBlanks(b, at+1)
	if at < len(b) && b[at] == closer {
		return at + 1, nil
	}
	for index := 0; ; index++ {
		if closer == ']' {
			r.path = append(r.path, '[')
			r.path = strconv.AppendInt(r.path, int64(index), 10)
			r.path = append(r.path, ']')
		} else {
			at, err = r.key(b, at)
		}
		if err == nil {
			at, err = r.value(b, at, depth)
		}
		r.path = r.path[:outer]
		at = skipBlanks(b, at)
		switch {
		case err != nil:
			return 0, err
		case at < len(b) && b[at] == closer:
			return at + 1, nil
		case at == len(b) || b[at] != ',':
			return 0, unexpected(b, at, fmt.Sprintf("',' or '%c'", closer))
		}
		at = skipBlanks(b, at+1)
	}
}

// key reads the name of a member and its colon, and adds the name to the path.
func (r *jsonReader) key(b []byte, at int) (next int, err error) {
	if at == len(b) || b[at] != '"' {
		return 0, unexpected(b, at, "the name of a member, in quotes")
	}
	name, at, err := readString(b, at)
	at = skipBlanks(b, at)
	if err == nil && (at == len(b) || b[at] != ':') {
		err = unexpected(b, at, "':'")
	}
	if len(r.path) > 0 {
		r.path = append(r.path, '.')
	}
	r.path = append(r.path, name...)
	return skipBlanks(b, min(at+1, len(b))), err
}

// value reads the value at the current path, and puts it in its cell if that is selected.
func (r *jsonReader) value(b []byte, at, depth int) (end int, err error) {
	var content []byte
	isContainer := at < len(b) && (b[at] == '{' || b[at] == '[')
	if isContainer {
		end, err = r.container(b, at, depth+1)
		content = b[at:max(at, end)]
	} else {
		content, end, err = readScalar(b, at)
	}
	if r.every != nil {
		r.keepAny(content, isContainer)
		return end, err
	}
	column := unselected
	for c, name := range r.selected {
		if name == string(r.path) {
			column = Column(c)
			r.table.Cells[c] = content
			r.isSeen[c] = true
		}
	}
	if !isContainer {
		r.template.holes = append(r.template.holes, hole{at, end, column})
	} else if column != unselected {
		r.template.isUsable = false
	}
	return end, err
}

// keepAny puts a value in its cell, and first makes a column for it if there is none.
func (r *jsonReader) keepAny(content []byte, isContainer bool) {
	c, isKnown := r.every[string(r.path)]
	if !isKnown && !isContainer && len(r.every) < mostMembers {
		c, isKnown = r.column(string(r.path))
		r.every[string(r.path)] = c
	}
	if isKnown {
		r.table.Cells[c] = content
		r.isSeen[c] = true
	}
}
