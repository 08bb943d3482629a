package cell

import (
	"bytes"
	"fmt"
	"strings"
	"time"
)

// A Layout is a pattern of strftime, with its abbreviations spelt out.
type Layout string

const directives = "YymdejHIMSfpbBaAzZs%"

// NewLayout checks a pattern.
func NewLayout(pattern string) (Layout, error) {
	pattern = strings.NewReplacer("%%", "%%", "%T", "%H:%M:%S", "%F", "%Y-%m-%d", "%D", "%m/%d/%y", "%R", "%H:%M", "%h", "%b", "%-", "%").Replace(pattern)
	if !strings.Contains(pattern, "%") {
		return "", fmt.Errorf("expected a pattern of strftime, such as %q", "%d/%m/%Y %H:%M")
	}
	for rest := pattern; strings.Contains(rest, "%"); rest = rest[1:] {
		_, rest, _ = strings.Cut(rest, "%")
		if rest == "" || !strings.Contains(directives, rest[:1]) {
			return "", fmt.Errorf("after %% comes one of the letters %sTFDR", directives[:len(directives)-1])
		}
	}
	return Layout(pattern), nil
}

// A reading is the rest of a cell, and the fields that have been read from it, by their directives.
type reading struct {
	rest     []byte
	fields   [128]int
	fraction int64
}

// Parse reads a time in seconds since 1970. With no year, that is 2000, which has every day.
func (l Layout) Parse(b []byte) (t Time, ok bool) {
	r := reading{rest: b}
	f := &r.fields
	f['Y'], f['m'], f['d'], f['j'] = 2000, 1, 1, 1
	for i := 0; i < len(l); i++ {
		switch {
		case l[i] == ' ':
			r.rest = bytes.TrimLeft(r.rest, " \t")
		case l[i] == '%' && l[i+1] != '%':
			i++
			if !r.field(l[i], strings.Contains(string(l), "%f")) {
				return t, false
			}
		case len(r.rest) == 0 || r.rest[0] != l[i]:
			return t, false
		default:
			r.rest = r.rest[1:]
			if l[i] == '%' {
				i++
			}
		}
	}
	if strings.Contains(string(l), "%s") {
		f['Y'] = 1970
	}
	seconds, ok := midnight(f['Y'], f['m'], f['d'])
	seconds += int64((f['j']-1)*86400 + (f['H']+f['I']%12+f['p'])*3600 + f['M']*60 + f['S'] + f['s'] - f['z'])
	return Time{seconds, r.fraction}, ok && len(r.rest) == 0 && f['H'] <= 24 && f['I'] <= 12 && f['M'] < 60 && f['S'] <= 60
}

func (r *reading) field(directive byte, hasFraction bool) (ok bool) {
	size := len(r.rest)
	switch directive {
	case 'f':
		r.fraction, r.rest = fraction(r.rest)
	case 'z', 'Z':
		r.fields['z'], r.rest = zone(r.rest)
	case 'p':
		r.fields['p'] = 12 * r.word(2, func(i int) string { return [...]string{"AM", "PM"}[i] })
	case 'b', 'B':
		r.fields['m'] = 1 + r.word(12, func(i int) string { return time.Month(i + 1).String() })
	case 'a', 'A':
		r.word(7, func(i int) string { return time.Weekday(i).String() })
	case 'Y':
		r.fields['Y'] = r.number(4)
		return size-len(r.rest) == 4
	case 'y':
		r.fields['Y'] = 1969 + (r.number(2)+31)%100
	case 'e':
		r.rest = bytes.TrimPrefix(r.rest, []byte(" "))
		r.fields['d'] = r.number(2)
	case 'j':
		r.fields['j'] = r.number(3)
	case 's':
		r.fields['s'] = r.number(18)
	default:
		r.fields[directive] = r.number(2)
		if directive == 'S' && !hasFraction && len(r.rest) > 1 && r.rest[0] == '.' {
			r.fraction, r.rest = fraction(r.rest[1:])
		}
	}
	return len(r.rest) < size
}

func (r *reading) number(most int) (value int) {
	for ; most > 0 && digits(r.rest, 0, 1) >= 0; most-- {
		value, r.rest = value*10+digits(r.rest, 0, 1), r.rest[1:]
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
