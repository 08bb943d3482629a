package table

import (
	"bytes"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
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

// A probe is a selected signal.
type probe struct {
	name    string
	wires   []*wire
	bit     int     // counted from the right
	signal  *Signal // nil for one bit
	column  Column
	isStale bool
	buffer  []byte
}

const wholeVector = -1

type vcdReader struct {
	table   *Table
	signals []Signal
	wires   map[string]*wire
	short   [256]*wire // those with a code of one character
	probes  []*probe
	stale   []*probe // those that have changed since the cells were written
	clock   *probe
	wasLow  bool
	fired   []*wire // the events of the current time
	// isListing is set inside $dumpvars and its like, which name every event whether or not it fires.
	isListing bool

	// The time whose changes are being read.
	written []byte
	time    cell.Time
	line    int
	isOver  bool
}

func newVCD(t *Table, clock string) *vcdReader {
	r := &vcdReader{table: t, wires: map[string]*wire{}}
	t.Cells = make([][]byte, 1)
	if at := bytes.IndexByte(t.rest, 0); at >= 0 {
		t.FailAt(1+bytes.Count(t.rest[:at], []byte("\n")), "this line has %s", strayByte)
	}
	t.in.MarksStrays, t.in.HasStrays = false, false
	r.readDefinitions()
	if clock != "" {
		c, ok := r.column(clock)
		if !ok || c == WaveTime {
			abort.With(option.Sayf("%v: %s has no signal %s%s", option.Clock, t.Name, clock, t.Suggest(clock)))
		}
		r.clock = r.probes[c-1]
	}
	return r
}

// Suggest returns a hint at the column whose name is nearest to one that the log lacks.
func (t *Table) Suggest(name string) string {
	names := slices.Clone(t.Columns)
	for i := 0; t.Format == VCD && i < len(t.Columns); i++ {
		names = append(names, t.Columns[i][strings.LastIndexByte(t.Columns[i], '.')+1:])
	}
	if hint := text.Suggest(name, names, ast.VariableName); hint != "" || len(t.Columns) == 0 {
		return hint
	}
	return "; it has " + text.Clip(strings.Join(t.Columns, ", "), 100)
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

func (r *vcdReader) raw() (b []byte) {
	b = append(append(b, '#'), r.table.Cells[WaveTime]...)
	for _, p := range r.probes {
		if p != r.clock {
			b = append(append(append(append(b, ' '), p.name...), '='), r.table.Cells[p.column]...)
			if len(r.table.Cells[p.column]) == 0 {
				b = append(b, 'x')
			}
		}
	}
	return b
}

// word returns the next word, or nil at the end.
func (r *vcdReader) word() []byte {
	for len(r.table.rest) > 0 || r.table.fill() {
		rest, start := r.table.rest, 0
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
		if r.clock != nil { // A flip-flop sees the values of the time before.
			r.refresh()
			r.wasLow = string(r.table.Cells[r.clock.column]) == "0"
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
		if r.wasLow && r.clock.isStale && string(r.clock.read(buffer[:0])) == "1" {
			return true
		}
	}
	return false
}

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
			time, ok := cell.PlainTime(word[1:], cell.Point)
			if !ok {
				r.fail("expected a time after #", word)
			} else if time != r.time || r.written == nil {
				r.table.Cells[WaveTime] = r.written
				r.table.Line = r.line
				r.written = word[1:]
				r.time = time
				r.line = r.table.lines + 1
				if r.table.Cells[WaveTime] != nil {
					return true
				}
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

func (r *vcdReader) fail(wanted string, word []byte) {
	if line := r.table.lines + 1; !r.table.fill() { // The file may be still in writing.
		r.table.NoteAt(line, "skipped the last word, which is cut off")
		return
	}
	r.table.FailAt(r.table.lines+1, "%s, found %s", wanted, text.Quote(text.Clip(string(word), 20)))
}

// levels maps each digit of Verilog and VHDL to 0, 1 or x.
var levels = [256]byte{
	'0': '0', 'l': '0', 'L': '0', '1': '1', 'h': '1', 'H': '1',
	'x': 'x', 'X': 'x', 'z': 'x', 'Z': 'x', 'u': 'x', 'U': 'x', 'w': 'x', 'W': 'x', '-': 'x',
}

func (r *vcdReader) change(word []byte) {
	letter := word[0] | 0x20
	value := word[1:]
	code := []byte(nil)
	switch {
	case levels[word[0]] != 0:
		letter = 'b'
		value = word[:1]
		code = word[1:]
	case letter != 'b' && letter != 'r' && letter != 's':
		r.fail("expected a time or a change of a value", word)
		return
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
	} else if w.probes == nil || w.isEvent && r.isListing {
		return
	}
	for i := 0; letter == 'b' && i < len(value); i++ {
		if levels[value[i]] == 0 {
			r.table.FailAt(r.table.lines+1, "expected binary digits, found %s", text.Quote(text.Clip(string(word), 20)))
		}
	}
	w.value = append(append(w.value[:0], letter), value...)
	if w.isEvent {
		r.fired = append(r.fired, w)
	}
	r.touch(w)
}

// touch marks the probes of a wire that has changed.
func (r *vcdReader) touch(w *wire) {
	for _, p := range w.probes {
		if !p.isStale {
			p.isStale, r.stale = true, append(r.stale, p)
		}
	}
}

// read appends the value of the probe, as a cell has it.
func (p *probe) read(out []byte) []byte {
	value := p.wires[0].value
	if len(p.wires) > 1 {
		value = []byte{'b'}
		for _, w := range p.wires {
			value = append(value, append(slices.Clip(w.value), "xx"...)[1])
		}
	}
	switch {
	case len(value) < 2:
		return out
	case value[0] == 's':
		if s, err := strconv.Unquote(`"` + string(value[1:]) + `"`); err == nil {
			return append(out, s...)
		}
		return append(out, value[1:]...)
	case value[0] == 'r':
		return append(out, value[1:]...)
	}
	digits := value[1:]
	switch at := len(digits) - 1 - p.bit; {
	case p.bit == wholeVector && p.signal.isSigned && len(digits) == p.signal.Width && levels[digits[0]] == '1':
		n, isKnown := new(big.Int).SetString(string(appendUnsigned(nil, digits)), 10)
		if !isKnown {
			return out
		}
		return n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(len(digits)))).Append(out, 10)
	case p.bit == wholeVector:
	case at >= 0:
		digits = digits[at : at+1]
	case levels[digits[0]] == 'x': // A short vector is filled up with x if it starts with one, and else with 0.
		return out
	default:
		return append(out, '0')
	}
	return appendUnsigned(out, digits)
}

func appendUnsigned(out, digits []byte) []byte {
	var n uint64
	for _, d := range digits {
		if levels[d] == 'x' {
			return out
		}
		n = n<<1 | uint64(levels[d]&1)
	}
	switch {
	case len(digits) == 1:
		return append(out, levels[digits[0]])
	case len(digits) <= 64:
		return strconv.AppendUint(out, n, 10)
	}
	wide, _ := new(big.Int).SetString(strings.Map(func(d rune) rune { return rune(levels[d]) }, string(digits)), 2)
	return append(out, wide.String()...)
}
