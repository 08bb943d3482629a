package cell

import (
	"bytes"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
)

// usualLayouts are those of C's ctime, of syslog with a year and without, and of web servers.
var usualLayouts = sync.OnceValue(func() (layouts []*Layout) {
	for _, pattern := range []string{"%a %b %e %H:%M:%S %Y", "%b %e %H:%M:%S", "%b %e %Y %H:%M:%S", "%d/%b/%Y:%H:%M:%S %z"} {
		layouts = append(layouts, abort.Must(NewLayout(pattern)))
	}
	return layouts
})

// Stamps reads the dates and times of one log. The first that it finds decides how all are written.
type Stamps struct {
	// Layout is nil for ISO 8601. IsDecided is set once it is not to be guessed.
	Layout    *Layout
	IsDecided bool
	Years     Years

	calendar Calendar
}

// InCell reads a cell that has only a time.
func (s *Stamps) InCell(b []byte) (t Time, ok bool) {
	if s.IsDecided && s.Layout == nil { // This is the commonest case.
		return s.calendar.Parse(b)
	}
	return s.byAnyLayout(func(l *Layout) (Time, bool) {
		if l == nil {
			return s.calendar.Parse(b)
		}
		t, rest, ok := l.Prefix(b, &s.Years)
		return t, ok && len(rest) == 0
	})
}

// InLine finds the time of a line of text: the one that starts it, or else the one after its first bracket.
func (s *Stamps) InLine(line []byte) (t Time, written []byte, ok bool) {
	// Syslog may put a priority and a version first, as in "<34>1 ".
	if end := bytes.IndexByte(line[:min(len(line), len("<191>"))], '>'); end > 1 && line[0] == '<' {
		line = bytes.TrimPrefix(line[end+1:], []byte("1 "))
	}
	// at reads a time at the start of some text, and notes how that is written.
	at := func(start []byte, l *Layout) (t Time, ok bool) {
		var rest []byte
		if l == nil {
			t, rest, ok = s.calendar.Prefix(start)
		} else {
			t, rest, ok = l.Prefix(start, &s.Years)
		}
		written = start[:len(start)-len(rest)]
		return t, ok
	}
	t, ok = s.byAnyLayout(func(l *Layout) (Time, bool) {
		if t, ok := at(line, l); ok {
			return t, true
		}
		// Only a web server puts other fields first. In any other log, a time further on is part of the message.
		before, inside, _ := bytes.Cut(line, []byte("["))
		if len(before) > 0 && (l == nil || !l.has("z")) {
			return Time{}, false
		}
		return at(inside, l)
	})
	if !ok {
		return t, nil, false
	}
	return t, written, true
}

// byAnyLayout reads a time by the log's layout, or while that is undecided, by the first usual one that fits.
func (s *Stamps) byAnyLayout(read func(*Layout) (Time, bool)) (t Time, ok bool) {
	t, ok = read(s.Layout)
	if ok || s.IsDecided {
		s.IsDecided = true
		return t, ok
	}
	for _, l := range usualLayouts() {
		t, ok = read(l)
		if ok {
			s.Layout = l
			s.IsDecided = true
			break
		}
	}
	return t, ok
}
