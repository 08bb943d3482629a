package cell

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"time"
)

// A Layout is a pattern of strftime.
type Layout struct {
	// pattern has its abbreviations spelt out, and directives lists the letters that follow a % in it.
	pattern, directives string
}

const directives = "YymdejHIMSfpbBaAzZs%"

// rivals lists the directives that give the same part of a time, so that a pattern may have only one of each list.
var rivals = []string{"Yys", "mbBjs", "dejs", "HIs", "Ms", "Ss"}

// NewLayout checks a pattern.
func NewLayout(pattern string) (*Layout, error) {
	abbreviations := strings.NewReplacer(
		"%%", "%%",
		"%T", "%H:%M:%S",
		"%F", "%Y-%m-%d",
		"%D", "%m/%d/%y",
		"%R", "%H:%M",
		"%h", "%b",
		"%-", "%",
	)
	l := &Layout{pattern: abbreviations.Replace(pattern)}
	if !strings.Contains(pattern, "%") {
		return nil, fmt.Errorf("expected a pattern of strftime, such as %q", "%d/%m/%Y %H:%M")
	}
	for rest := l.pattern; strings.Contains(rest, "%"); rest = rest[1:] {
		_, rest, _ = strings.Cut(rest, "%")
		if rest == "" || !strings.Contains(directives, rest[:1]) {
			return nil, fmt.Errorf("after %% comes one of the letters %sTFDR", directives[:len(directives)-1])
		}
		for _, list := range rivals {
			if at := strings.IndexAny(l.directives, list); at >= 0 && strings.Contains(list, rest[:1]) {
				return nil, fmt.Errorf("%%%c and %%%c give the same part of the time (%%m is the month, and %%M the minute)",
					l.directives[at], rest[0])
			}
		}
		l.directives += rest[:1]
	}
	if l.has("H") && l.has("p") {
		return nil, errors.New("%H counts to 24, so it does not go with AM and PM: write %I")
	}
	return l, nil
}

func (l *Layout) String() string { return l.pattern }

// has reports whether the pattern has one of some directives.
func (l *Layout) has(letters string) bool { return strings.ContainsAny(l.directives, letters) }

// LacksYear reports whether the pattern has a month and no year.
func (l *Layout) LacksYear() bool { return l.has("mbB") && !l.has("Yy") }

// A reading is the rest of a cell, and the fields that have been read from it.
type reading struct {
	rest                         []byte
	year, month, day, dayOfYear  int
	hour                         int
	hourOfHalf, half             int // as in 11 PM, where the half is 1
	minute, second, offsetOfZone int
	sinceEpoch, fraction         int64
}

// Prefix reads a time in seconds since 1970, and returns what follows it. With no year, it is that of [Years.Place].
func (l *Layout) Prefix(b []byte, years *Years) (t Time, rest []byte, ok bool) {
	r := reading{rest: b, year: leapYear, month: 1, day: 1, dayOfYear: 1}
	for i := 0; i < len(l.pattern); i++ {
		switch c := l.pattern[i]; {
		case c == ' ':
			r.rest = bytes.TrimLeft(r.rest, " \t")
		case c == '%' && l.pattern[i+1] != '%':
			i++
			if !r.field(l.pattern[i], l) {
				return t, b, false
			}
		case len(r.rest) == 0 || r.rest[0] != c:
			return t, b, false
		default:
			r.rest = r.rest[1:]
			if c == '%' {
				i++
			}
		}
	}
	seconds, ok := midnight(r.year, r.month, r.day)
	ok = ok && r.hour <= 24 && r.hourOfHalf <= 12 && r.minute < 60 && r.second <= 60
	if ok && l.LacksYear() {
		seconds, ok = years.Place(seconds)
	}
	hours := (r.dayOfYear-1)*24 + r.hour + r.hourOfHalf%12 + 12*r.half
	seconds += int64(hours*3600 + r.minute*60 + r.second - r.offsetOfZone)
	seconds += r.sinceEpoch
	return Time{seconds, r.fraction}, r.rest, ok
}

// field reads what a directive stands for.
func (r *reading) field(directive byte, l *Layout) (ok bool) {
	size := len(r.rest)
	switch directive {
	case 'Y':
		r.year = r.number(4)
		return size-len(r.rest) == 4
	case 'y':
		// As in POSIX, 69 is 1969 and 68 is 2068.
		r.year = 1969 + (r.number(2)+31)%100
	case 'm':
		r.month = r.number(2)
	case 'b', 'B':
		r.month = 1 + r.word(12, func(i int) string { return time.Month(i + 1).String() })
	case 'e':
		r.rest = bytes.TrimPrefix(r.rest, []byte(" "))
		r.day = r.number(2)
	case 'd':
		r.day = r.number(2)
	case 'j':
		r.dayOfYear = r.number(3)
	case 'a', 'A':
		r.word(7, func(i int) string { return time.Weekday(i).String() })
	case 'H':
		r.hour = r.number(2)
	case 'I':
		r.hourOfHalf = r.number(2)
	case 'p':
		r.half = r.word(2, func(i int) string { return [...]string{"AM", "PM"}[i] })
	case 'M':
		r.minute = r.number(2)
	case 'S':
		r.second = r.number(2)
		if len(r.rest) > 1 && r.rest[0] == '.' && !l.has("f") {
			r.fraction, r.rest = fraction(r.rest[1:])
		}
	case 'f':
		r.fraction, r.rest = fraction(r.rest)
	case 'z', 'Z':
		r.offsetOfZone, r.rest = zone(r.rest)
	case 's':
		r.year = 1970
		for ; digits(r.rest, 0, 1) >= 0 && r.sinceEpoch < mostWhole/100; r.rest = r.rest[1:] {
			r.sinceEpoch = r.sinceEpoch*10 + int64(r.rest[0]-'0')
		}
	}
	return len(r.rest) < size
}

// number reads up to so many digits.
func (r *reading) number(most int) (value int) {
	for ; most > 0 && digits(r.rest, 0, 1) >= 0; most-- {
		value = value*10 + digits(r.rest, 0, 1)
		r.rest = r.rest[1:]
	}
	return value
}

// word reads one of n names, or its first three letters, and returns which.
func (r *reading) word(n int, name func(int) string) int {
	for i := range n {
		for _, w := range []string{name(i), name(i)[:min(3, len(name(i)))]} {
			if len(r.rest) >= len(w) && strings.EqualFold(string(r.rest[:len(w)]), w) {
				r.rest = r.rest[len(w):]
				return i
			}
		}
	}
	return 0
}
