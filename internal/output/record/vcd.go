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
	w.WriteString("$version hs2nfa $end\n$timescale 1ns $end\n")
	var open []string
	for i, s := range signals {
		scopes := scopesOf(s.name)
		for ; len(open) > len(scopes) || !slices.Equal(open, scopes[:len(open)]); open = open[:len(open)-1] {
			w.WriteString("$upscope $end\n")
		}
		for _, scope := range scopes[len(open):] {
			fmt.Fprintf(w, "$scope module %s $end\n", identifier(scope))
		}
		open = scopes
		declared := [...]string{bit: "wire 1", unsigned: fmt.Sprint("wire ", s.width), signed: "real 64", symbol: "string 1"}[s.kind]
		fmt.Fprintf(w, "$var %s %s %s $end\n", declared, code(i),
			identifier(s.name[len(strings.Join(append(slices.Clip(scopes), ""), ".")):]))
	}
	w.WriteString(strings.Repeat("$upscope $end\n", len(open)) + "$enddefinitions $end\n")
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

func (s signal) change(value string) string {
	switch {
	case s.kind == bit:
		return map[string]string{yes: "1", no: "0", "": "x"}[value]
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
