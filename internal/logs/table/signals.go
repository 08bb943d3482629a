package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A Signal is a name in a waveform.
type Signal struct {
	Path  string
	Width int
	// A vector that is dumped bit by bit has a wire for each, the most significant first. Any other signal has one.
	wires []*wire
	// The bits are numbered from left to right as in [left:right].
	left, right int
	// isBits is set unless it is a real or a string.
	isBits, isSigned bool
}

// Signals returns those of a waveform.
func (t *Table) Signals() []Signal {
	if r, ok := t.reader.(*vcdReader); ok {
		return r.signals
	}
	return nil
}

// section returns the words up to $end.
func (r *vcdReader) section(keyword string) (words []string) {
	line := r.table.lines + 1
	size := 0
	for {
		word := r.word()
		size += len(word) + 1
		switch {
		case word == nil || size > longestRow:
			r.table.FailAt(line, "this %s has no $end", keyword)
		case string(word) == "$end":
			return words
		}
		words = append(words, string(word))
	}
}

// readDefinitions reads the head of a waveform, up to $enddefinitions.
func (r *vcdReader) readDefinitions() {
	var scopes []string
	indexed := regexp.MustCompile(`^(.+?)\[(-?\d{1,9})(?::(-?\d{1,9}))?\]$`)
	for {
		keyword := string(r.word())
		line := r.table.lines + 1
		if keyword == "" {
			r.table.FailAt(line, "the waveform ends before $enddefinitions")
		}
		if keyword[0] != '$' {
			r.table.FailAt(line, "expected a keyword of VCD such as $var or $enddefinitions, found %s", text.Quote(text.Clip(keyword, 20)))
		}
		switch words := r.section(keyword); keyword {
		case "$enddefinitions":
			r.joinBits()
			return
		case "$scope":
			// The first word is the kind of the scope, such as "module".
			name := strings.Join(words[min(1, len(words)):], " ")
			scopes = append(scopes, strings.TrimPrefix(name, `\`))
			if len(scopes) > deepestJSON {
				r.table.FailAt(line, "the scopes nest deeper than the limit of 1,000")
			}
		case "$upscope":
			scopes = scopes[:max(0, len(scopes)-1)]
		case "$timescale":
			seconds, hasUnit, _ := ast.Seconds(strings.ToLower(strings.Join(words, "")))
			if !hasUnit || seconds.Sign() <= 0 {
				r.table.FailAt(line, "expected a timescale such as 1 ns")
			}
			r.table.Timescale = strings.Join(words, "")
			r.table.Unit = seconds
		case "$var":
			named := slices.DeleteFunc(slices.Clone(scopes), func(s string) bool { return s == "" })
			r.declare(line, named, words, indexed)
		}
	}
}

// declare adds the signal of a $var, whose words are as in "wire 8 ! data [7:0]". Indexed matches such a
// name with its bits.
func (r *vcdReader) declare(line int, scopes, words []string, indexed *regexp.Regexp) {
	if len(words) < 4 {
		r.table.FailAt(line, "expected a type, a width, a code and a name after $var")
	}
	width, err := strconv.Atoi(words[1])
	if err != nil || width < 0 || width > longestRow {
		r.table.FailAt(line, "expected the width of a signal, found %s", text.Quote(text.Clip(words[1], 20)))
	}
	kind := words[0]
	code := words[2]
	if r.wires[code] == nil {
		r.wires[code] = new(wire)
	}
	if len(code) == 1 {
		r.short[code[0]] = r.wires[code]
	}
	w := r.wires[code]
	s := Signal{
		Path:     strings.TrimPrefix(strings.Join(words[3:], ""), `\`),
		Width:    width,
		wires:    []*wire{w},
		left:     width - 1,
		isBits:   width > 0 && !strings.Contains(kind, "real") && kind != "string" && kind != "parameter",
		isSigned: kind == "integer" && width > 1,
	}
	if kind == "event" {
		w.isEvent = true
		w.value = []byte(idleEvent)
	}
	if parts := indexed.FindStringSubmatch(s.Path); parts != nil && parts[3] != "" {
		s.Path = parts[1]
		s.left, _ = strconv.Atoi(parts[2])
		s.right, _ = strconv.Atoi(parts[3])
	}
	s.Path = strings.Join(append(scopes, s.Path), ".")
	r.signals = append(r.signals, s)
}

// joinBits adds the vector x where only its bits x[0], x[1] and so on are declared.
func (r *vcdReader) joinBits() {
	bits := map[string]*wire{}
	declared := map[string]bool{}
	for _, s := range r.signals {
		declared[s.Path] = true
		if s.Width == 1 {
			bits[s.Path] = s.wires[0]
		}
	}
	for _, s := range r.signals {
		if path, isLowest := strings.CutSuffix(s.Path, "[0]"); isLowest && s.Width == 1 && !declared[path] {
			var wires []*wire
			for w := s.wires[0]; w != nil; w = bits[fmt.Sprintf("%s[%d]", path, len(wires))] {
				wires = append(wires, w)
			}
			slices.Reverse(wires)
			r.signals = append(r.signals, Signal{Path: path, Width: len(wires), wires: wires, left: len(wires) - 1, isBits: true})
			declared[path] = true
		}
	}
	for _, s := range r.signals {
		r.table.Columns = append(r.table.Columns, s.Path)
	}
}

// signal finds a signal by its path, or else by an end of that, and returns nil if there is none. It aborts if several fit.
func (r *vcdReader) signal(name string) *Signal {
	found := r.signalsWith(func(path string) bool { return path == name })
	if found == nil {
		end := "." + name
		found = r.signalsWith(func(path string) bool { return strings.HasSuffix(path, end) })
	}
	if found == nil {
		return nil
	}
	if len(found) > 1 {
		abort.With(option.Sayf("%s fits %d signals of %s, such as %s and %s: give more of its path",
			name, len(found), r.table.Name, found[0].Path, found[1].Path))
	}
	return found[0]
}

// signalsWith lists the signals whose paths pass a test. Of aliases, which have the same wires, it lists the first.
func (r *vcdReader) signalsWith(fits func(path string) bool) (found []*Signal) {
	// The index keeps this linear when a name fits very many signals.
	byLowestBit := map[*wire][]*Signal{}
	for i := range r.signals {
		s := &r.signals[i]
		if !fits(s.Path) {
			continue
		}
		lowest := s.wires[len(s.wires)-1]
		isAlias := slices.ContainsFunc(byLowestBit[lowest], func(t *Signal) bool { return slices.Equal(t.wires, s.wires) })
		if !isAlias {
			found = append(found, s)
			byLowestBit[lowest] = append(byLowestBit[lowest], s)
		}
	}
	return found
}

// TypeOf returns what the log declares of a column. Only a waveform declares anything.
// It aborts if the name fits several signals.
func (t *Table) TypeOf(name string) *value.Variable {
	if r, isWave := t.reader.(*vcdReader); isWave {
		switch s := r.signal(name); {
		case s == nil:
			return value.Vector(name, 1, false)
		case s.isBits:
			v := value.Vector(name, s.Width, s.isSigned)
			v.LowestBit = s.right
			v.IsAscending = s.left < s.right
			return v
		}
	}
	return &value.Variable{Name: name}
}

// probeOf returns the way to read a signal, or one bit of it.
func (r *vcdReader) probeOf(name string) *probe {
	if s := r.signal(name); s != nil {
		return &probe{name: name, wires: s.wires, bit: wholeVector, signal: s}
	}
	open := strings.LastIndexByte(name, '[')
	index, err := strconv.Atoi(strings.TrimSuffix(name[open+1:], "]"))
	if open <= 0 || err != nil {
		return nil
	}
	s := r.signal(name[:open])
	if s == nil {
		return nil
	}
	if index < min(s.left, s.right) || index > max(s.left, s.right) {
		abort.With(option.Sayf("%s has the bits %d to %d, so there is no %s", s.Path, s.left, s.right, name))
	}
	return &probe{name: name, wires: s.wires, bit: max(index-s.right, s.right-index)}
}
