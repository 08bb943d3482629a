package record

import (
	"bufio"
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

// VCD writes a waveform with one nanosecond for each step. Dots in names give the scopes. A number that
// may be negative is a real, since a vector has no sign, and a symbol is a string, as GTKWave has them.
func VCD(w *bufio.Writer, run query.Run) {
	signals := signalsOf(run)
	slices.SortStableFunc(signals, func(a, b signal) int { return slices.Compare(scopesOf(a.name), scopesOf(b.name)) })
	declare(w, signals)
	previous := make([]string, len(signals))
	time := 0
	for step := range run.Steps {
		fmt.Fprintf(w, "#%d\n", time)
		for i, s := range signals {
			if value := s.value(step); time == 0 || value != previous[i] {
				previous[i] = value
				w.WriteString(s.change(value) + code(i) + "\n")
			}
		}
		time++
	}
}

// declare writes the header for some signals, which are sorted by their scopes.
func declare(w *bufio.Writer, signals []signal) {
	w.WriteString("$version hs2nfa $end\n$timescale 1ns $end\n")
	var open []string
	for i, s := range signals {
		scopes := scopesOf(s.name)
		for len(open) > len(scopes) || !slices.Equal(open, scopes[:len(open)]) {
			w.WriteString("$upscope $end\n")
			open = open[:len(open)-1]
		}
		for _, scope := range scopes[len(open):] {
			fmt.Fprintf(w, "$scope module %s $end\n", identifier(scope))
		}
		open = scopes
		name := s.name
		if len(scopes) > 0 {
			name = name[strings.LastIndexByte(name, '.')+1:]
		}
		fmt.Fprintf(w, "$var %s %s %s $end\n", s.declaration(), code(i), identifier(name))
	}
	w.WriteString(strings.Repeat("$upscope $end\n", len(open)) + "$enddefinitions $end\n")
}

// declaration returns the type and the size of a signal.
func (s signal) declaration() string {
	switch s.kind {
	case bit:
		return "wire 1"
	case signed:
		return "real 64"
	case symbol:
		return "string 1"
	}
	return fmt.Sprint("wire ", s.width)
}

// scopesOf returns the parts of a name before its last dot. One with an empty part has no scopes.
func scopesOf(name string) []string {
	parts := strings.Split(name, ".")
	if slices.Contains(parts, "") {
		return nil
	}
	return parts[:len(parts)-1]
}

// identifier makes a name one word that is no keyword.
func identifier(name string) string {
	name = text.OneWord(name)
	if name == "" || name[0] == '$' || name[0] == '\\' {
		return `\` + name
	}
	return name
}

// code numbers the signals by letters, so that no code can be taken for anything else.
func code(n int) string {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	if n < len(letters) {
		return letters[n : n+1]
	}
	return code(n/len(letters)) + code(n%len(letters))
}

// change writes a new value as it stands before the code of the signal.
func (s signal) change(value string) string {
	switch {
	case s.kind == bit && value == yes:
		return "1"
	case s.kind == bit && value == no:
		return "0"
	case s.kind == bit:
		return "x"
	case s.kind == signed:
		return "r" + cmp.Or(value, "NaN") + " "
	case s.kind == symbol:
		var b strings.Builder
		for _, c := range []byte(value) {
			if c <= ' ' || c > '~' || c == '\\' || c == '"' {
				fmt.Fprintf(&b, `\%03o`, c)
			} else {
				b.WriteByte(c)
			}
		}
		return "s" + b.String() + " "
	case value == "":
		return "bx "
	}
	n, _ := new(big.Int).SetString(value, 10)
	return "b" + n.Text(2) + " "
}
