package text

// A Palette colours text for a terminal, if it is true.
type Palette bool

func (p Palette) paint(code, s string) string {
	if !p {
		return s
	}
	return "\x1b[" + code + "m" + s + "\x1b[0m"
}

// Truth paints green or red.
func (p Palette) Truth(good bool, s string) string {
	if good {
		return p.paint("32", s)
	}
	return p.paint("31", s)
}

// Doubt paints yellow.
func (p Palette) Doubt(s string) string { return p.paint("33", s) }
