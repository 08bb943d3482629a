package cell

import (
	"bytes"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Calendar reads the times of ISO 8601, in seconds since 1970. It remembers the last date, which the next row
// usually shares.
type Calendar struct {
	date     []byte // as it is written
	midnight int64  // at its start
}

// digits reads a number of n digits at an offset, or returns -1.
func digits(b []byte, at, n int) (value int) {
	if at+n > len(b) {
		return -1
	}
	for _, c := range b[at : at+n] {
		if !text.IsDigit(c) {
			return -1
		}
		value = value*10 + int(c-'0')
	}
	return value
}

// midnight returns the start of a day in seconds since 1970. It is not ok if there is no such day.
func midnight(year, month, day int) (seconds int64, ok bool) {
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date.Unix(), year >= 0 && date.Day() == day && int(date.Month()) == month
}

// Parse reads a date, and then perhaps a time of day and a zone. Dashes and colons may be left out, and the
// dashes may be slashes. Go adds the name of the zone, and perhaps a reading of its monotonic clock: "+0100 CET
// m=+0.5".
func (c *Calendar) Parse(b []byte) (t Time, ok bool) {
	t, rest, hasZone, ok := c.prefix(b)
	if !ok || len(rest) == 0 {
		return t, ok
	}
	name, _, _ := bytes.Cut(rest, []byte(" m="))
	isZoneName := len(name) > 2 && name[0] == ' ' && len(bytes.Trim(name[1:], "ABCDEFGHIJKLMNOPQRSTUVWXYZ+-0123456789")) == 0
	return t, hasZone && isZoneName
}

// Prefix reads the time that starts a line, and returns what follows. A date alone is not taken there
// if it has only digits, or if a digit is next but one: that may start a time of day that is written otherwise.
func (c *Calendar) Prefix(line []byte) (t Time, rest []byte, ok bool) {
	t, rest, _, ok = c.prefix(line)
	if size := len(line) - len(rest); ok && size == len(c.date) {
		ok = size > len("20240131") && digits(rest, 1, 1) < 0
	}
	return t, rest, ok && !startsWithWord(rest)
}

func startsWithWord(b []byte) bool {
	return len(b) > 0 && (text.IsDigit(b[0]) || text.IsLetter(b[0]))
}

// prefix reads a date, and as much of a time of day and a zone as follows.
func (c *Calendar) prefix(b []byte) (t Time, rest []byte, hasZone, ok bool) {
	if c.date == nil || !bytes.HasPrefix(b, c.date) {
		if !c.readDate(b) {
			return t, b, false, false
		}
	}
	b = b[len(c.date):]
	t, rest, hasTime := timeOfDay(b)
	if !hasTime {
		return Time{Whole: c.midnight}, b, false, true
	}
	offset, after := zone(rest)
	t.Whole += c.midnight - int64(offset)
	return t, after, len(after) < len(rest), true
}

// readDate reads and remembers the date that b starts with.
func (c *Calendar) readDate(b []byte) (ok bool) {
	size := len("20240131")
	month := 4
	day := 6
	if len(b) >= len("2024-01-31") && b[4] == b[7] && (b[4] == '-' || b[4] == '/') {
		size = len("2024-01-31")
		month = 5
		day = 8
	}
	if digits(b, 0, 4) < 0 {
		return false
	}
	seconds, ok := midnight(digits(b, 0, 4), digits(b, month, 2), digits(b, day, 2))
	if ok {
		c.date = append(c.date[:0], b[:size]...)
		c.midnight = seconds
	}
	return ok
}

// timeOfDay reads what follows a date: 10:00, 10:00:02.5 or 100002, after a T or a blank. The last may also follow at once.
func timeOfDay(b []byte) (t Time, rest []byte, ok bool) {
	hasT := len(b) > 0 && text.EqualsFold(b[0], 't')
	if hasT || len(b) > 0 && b[0] == ' ' {
		b = b[1:]
	}
	var hour, minute, second int
	hasSeconds := true
	switch colon := bytes.IndexByte(b[:min(len(b), 3)], ':'); {
	case colon > 0:
		hour = digits(b, 0, colon)
		minute = digits(b, colon+1, 2)
		b = b[min(len(b), colon+3):]
		hasSeconds = len(b) >= 3 && b[0] == ':'
		if hasSeconds {
			second = digits(b, 1, 2)
			b = b[3:]
		}
	case digits(b, 0, 6) >= 0:
		hour = digits(b, 0, 2)
		minute = digits(b, 2, 2)
		second = digits(b, 4, 2)
		b = b[6:]
	case hasT && digits(b, 0, 4) >= 0:
		hour = digits(b, 0, 2)
		minute = digits(b, 2, 2)
		hasSeconds = false
		b = b[4:]
	default:
		return t, b, false
	}
	if hasSeconds && len(b) > 1 && (b[0] == '.' || b[0] == ',') && text.IsDigit(b[1]) {
		t.Fraction, b = fraction(b[1:])
	}
	t.Whole = int64(hour*3600 + minute*60 + second)
	// The day may end at 24:00, and a minute with a leap second.
	return t, b, isUpTo(hour, 24) && isUpTo(minute, 59) && isUpTo(second, 60)
}

// isUpTo reports whether digits has read a number, and that is at most the limit.
func isUpTo(value, limit int) bool { return 0 <= value && value <= limit }

// zone reads Z, UTC or an offset such as +01:00, if one is next. The result is in seconds.
// After a blank, an offset needs its minutes or must end the text, since a message may start with a number.
func zone(b []byte) (offset int, rest []byte) {
	rest, hasBlank := bytes.CutPrefix(b, []byte(" "))
	switch {
	case len(rest) == 0:
		return 0, b
	case text.EqualsFold(rest[0], 'z'):
		rest = rest[1:]
	case bytes.HasPrefix(rest, []byte("UTC")) || bytes.HasPrefix(rest, []byte("GMT")):
		rest = rest[3:]
	case rest[0] != '+' && rest[0] != '-' || !isUpTo(digits(rest, 1, 2), 23):
		return 0, b
	default:
		isWest := rest[0] == '-'
		offset = 3600 * digits(rest, 1, 2)
		rest = rest[3:]
		afterColon := bytes.TrimPrefix(rest, []byte(":"))
		if minutes := digits(afterColon, 0, 2); isUpTo(minutes, 59) {
			offset += 60 * minutes
			rest = afterColon[2:]
		} else if hasBlank && len(rest) > 0 {
			return 0, b
		}
		if isWest {
			offset = -offset
		}
	}
	if startsWithWord(rest) {
		return 0, b
	}
	return offset, rest
}
