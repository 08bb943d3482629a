package hs2nfa

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
)

// extendSymbols adds the names of one of OpenFst's symbol tables to that in a file, so that the automata which were
// written before can still be read with it. A file that is missing, or is no such table, is replaced.
func extendSymbols(path, table string) error {
	var kept []symbol
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		old, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		kept = parseSymbols(string(old))
	}
	hasName := map[string]bool{}
	hasNumber := map[int]bool{}
	for _, s := range kept {
		hasName[s.name] = true
		hasNumber[s.number] = true
	}
	free := 1
	for _, s := range parseSymbols(table) {
		if hasName[s.name] {
			continue
		}
		for hasNumber[s.number] {
			s.number = free
			free++
		}
		hasNumber[s.number] = true
		kept = append(kept, s)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		out := bufio.NewWriter(w)
		for _, s := range kept {
			fmt.Fprintf(out, "%s\t%d\n", s.name, s.number)
		}
		return out.Flush()
	})
}

// A symbol is a line of a symbol table.
type symbol struct {
	name   string
	number int
}

// parseSymbols returns nil if the text is no symbol table that starts with the empty word.
func parseSymbols(table string) (symbols []symbol) {
	for line := range strings.Lines(table) {
		fields := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t\r\n", r) })
		if len(fields) == 0 {
			continue
		}
		number, err := strconv.Atoi(fields[len(fields)-1])
		if err != nil || len(fields) != 2 {
			return nil
		}
		symbols = append(symbols, symbol{fields[0], number})
	}
	if len(symbols) == 0 || symbols[0] != (symbol{"<eps>", 0}) {
		return nil
	}
	return symbols
}
