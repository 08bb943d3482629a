package text

// These are for the inner loops of readers, which work on bytes. Each is small enough to be inlined.

// IsDigit reports whether a byte is one of 0 to 9.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsLetter reports whether a byte is a letter of ASCII.
func IsLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// IsPrinting reports whether a byte is a character of ASCII that is neither a blank nor a control.
func IsPrinting(c byte) bool { return '!' <= c && c <= '~' }

// EqualsFold reports whether a byte is the given small letter of ASCII, or its capital.
func EqualsFold(c, small byte) bool { return c == small || c == small-'a'+'A' }
