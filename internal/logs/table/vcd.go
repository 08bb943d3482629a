package table

import (
	"bytes"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// WaveTime is the column of a waveform that has the time.
const WaveTime Column = 0

// A wire is what one code of a waveform stands for.
type wire struct {
	probes []*probe
	// value is as it is written, with its letter: b0101, r2.5 or stext. It is kept only if there are probes.
	value   []byte
	isEvent bool
}

// idleEvent is the value of an event at a time when it does not fire.
const idleEvent = "b0"

// A vcdReader reads a value change dump. It has a row for each time, or with a clock, for each rising edge
// of that.
type vcdReader struct {
	table   *Table
	signals []Signal
	wires   map[string]*wire // by code
	short   [256]*wire       // those with a code of one character
	probes  []*probe
	stale   []*probe // those that have changed since the cells were written
	clock   *probe   // or nil
	fired   []*wire  // the events of the current time
	// isListing is set inside $dumpvars and its like, which name every event whether or not it fires.
	isListing bool

	// The time whose changes are being read.
	written []byte
	time    cell.Time
	line    int
	isOver  bool
}

// newVCD reads the head of a waveform. The clock is the name of a signal, or empty.
func newVCD(t *Table, clock string) (*vcdReader, error) {
	r := &vcdReader{table: t, wires: map[string]*wire{}}
	t.Cells = make([][]byte, 1)
	if at := bytes.IndexByte(t.rest, 0); at >= 0 {
		return nil, t.Fault(1+bytes.Count(t.rest[:at], []byte("\n")), "this line has %s", strayByte)
	}
	// No part of a waveform can be left out, so from here on a stray byte is an error of the decoder.
	t.in.MarksStrays = false
	t.in.HasStrays = false
	r.readDefinitions()
	if clock != "" {
		c, ok := r.column(clock)
		if !ok || c == WaveTime {
			return nil, option.Sayf("%v: %s has no signal %s%s", option.Clock, t.Name, clock, t.Suggest(clock))
		}
		r.clock = r.probes[c-1]
	}
	return r, nil
}

func (r *vcdReader) column(name string) (Column, bool) {
	if at := slices.IndexFunc(r.probes, func(p *probe) bool { return p.name == name }); at >= 0 {
		return r.probes[at].column, true
	}
	p := r.probeOf(name)
	if p == nil {
		return WaveTime, name == "time"
	}
	p.column = Column(len(r.table.Cells))
	r.table.Cells = append(r.table.Cells, nil)
	r.probes = append(r.probes, p)
	for _, w := range p.wires {
		w.probes = append(w.probes, p)
		r.touch(w)
	}
	return p.column, true
}

// raw writes the row as in "#10 valid=1 data=x", since a waveform has no line for it.
func (r *vcdReader) raw() (b []byte) {
	b = append(b, '#')
	b = append(b, r.table.Cells[WaveTime]...)
	for _, p := range r.probes {
		if p == r.clock {
			continue
		}
		value := r.table.Cells[p.column]
		if len(value) == 0 {
			value = []byte("x")
		}
		b = append(b, ' ')
		b = append(b, p.name...)
		b = append(b, '=')
		b = append(b, value...)
	}
	return b
}

// word returns the next word, or nil at the end.
func (r *vcdReader) word() []byte {
	for len(r.table.rest) > 0 || r.table.fill() {
		rest := r.table.rest
		start := 0
		for ; start < len(rest) && rest[start] <= ' '; start++ {
			if rest[start] == '\n' {
				r.table.lines++
			}
		}
		end := start
		for end < len(rest) && rest[end] > ' ' {
			end++
		}
		r.table.rest = rest[end:]
		if end > start {
			return rest[start:end]
		}
	}
	return nil
}

func (r *vcdReader) next() bool {
	for !r.isOver {
		wasLow := false
		if r.clock != nil { // A flip-flop sees the values of the time before.
			r.refresh()
			wasLow = string(r.table.Cells[r.clock.column]) == "0"
		}
		for _, w := range r.fired {
			w.value = append(w.value[:0], idleEvent...)
			r.touch(w)
		}
		r.fired = r.fired[:0]
		if !r.readTime() {
			return false
		}
		if r.clock == nil {
			r.refresh()
			return true
		}
		var buffer [24]byte
		if wasLow && r.clock.isStale && string(r.clock.read(buffer[:0])) == "1" {
			return true
		}
	}
	return false
}

// refresh writes the cells of the probes that have changed.
func (r *vcdReader) refresh() {
	for _, p := range r.stale {
		p.buffer = p.read(p.buffer[:0])
		p.isStale = false
		r.table.Cells[p.column] = cell.OrNone(p.buffer)
	}
	r.stale = r.stale[:0]
}

// readTime reads the changes of one time, and the mark of the next.
func (r *vcdReader) readTime() bool {
	for {
		word := r.word()
		switch {
		case word == nil:
			r.table.Cells[WaveTime] = r.written
			r.table.Line = r.line
			r.isOver = true
			return r.written != nil
		case word[0] == '#':
			if r.startTime(word) {
				return true
			}
		case word[0] != '$':
			r.change(word)
		case bytes.HasPrefix(word, []byte("$dump")) || string(word) == "$end":
			r.isListing = string(word) != "$end"
		default:
			r.section(string(word))
		}
	}
}

// startTime reads a mark such as "#10", and reports whether that ends the row of an earlier time.
func (r *vcdReader) startTime(mark []byte) (endsRow bool) {
	time, ok := cell.PlainTime(mark[1:], cell.Point)
	if !ok {
		r.fail("expected a time after #", mark)
		return false
	}
	if time == r.time && r.written != nil {
		return false
	}
	r.table.Cells[WaveTime] = r.written
	r.table.Line = r.line
	r.written = mark[1:]
	r.time = time
	r.line = r.table.lines + 1
	return r.table.Cells[WaveTime] != nil
}

// fail aborts at a bad word. It returns if the word is the last one, since the file may be still in writing.
func (r *vcdReader) fail(wanted string, word []byte) {
	line := r.table.lines + 1
	if !r.table.fill() {
		r.table.NoteAt(line, "skipped the last word, which is cut off")
		return
	}
	r.table.FailAt(line, "%s, found %s", wanted, text.Quote(text.Clip(string(word), 20)))
}

// levels maps each digit of Verilog and VHDL to 0, 1 or x.
var levels = [256]byte{
	'0': '0', 'l': '0', 'L': '0', '1': '1', 'h': '1', 'H': '1',
	'x': 'x', 'X': 'x', 'z': 'x', 'Z': 'x', 'u': 'x', 'U': 'x', 'w': 'x', 'W': 'x', '-': 'x',
}

// change reads a new value of a wire: "1!" for one bit, or two words such as "b0101 !".
func (r *vcdReader) change(word []byte) {
	var letter byte
	var code []byte
	value := word[1:]
	switch word[0] {
	case 'b', 'B':
		letter = 'b'
	case 'r', 'R':
		letter = 'r'
	case 's', 'S':
		letter = 's'
	default:
		if levels[word[0]] == 0 {
			r.fail("expected a time or a change of a value", word)
			return
		}
		letter = 'b'
		value = word[:1]
		code = word[1:]
	}
	if len(code) == 0 {
		code = r.word()
	}
	var w *wire
	if len(code) == 1 {
		w = r.short[code[0]]
	} else {
		w = r.wires[string(code)]
	}
	if w == nil {
		r.fail("expected the code of a declared signal", code)
		return
	}
	if w.probes == nil || w.isEvent && r.isListing {
		return
	}
	if letter == 'b' && slices.ContainsFunc(value, func(digit byte) bool { return levels[digit] == 0 }) {
		r.table.FailAt(r.table.lines+1, "expected binary digits, found %s", text.Quote(text.Clip(string(word), 20)))
	}
	w.value = append(w.value[:0], letter)
	w.value = append(w.value, value...)
	if w.isEvent {
		r.fired = append(r.fired, w)
	}
	r.touch(w)
}

// touch marks the probes of a wire that has changed.
func (r *vcdReader) touch(w *wire) {
	for _, p := range w.probes {
		if !p.isStale {
			p.isStale = true
			r.stale = append(r.stale, p)
		}
	}
}
