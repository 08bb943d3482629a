package system

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// Format writes a value of a variable as the program would.
func (s *System) Format(v *Variable, value int64) string {
	switch w := v.Word; {
	case v.Boolean && value == 0:
		return "FALSE"
	case v.Boolean:
		return "TRUE"
	case w.Width > 0 && !w.Signed:
		return fmt.Sprintf("0ud%d_%d", w.Width, uint64(value))
	case w.Width > 0 && value < 0:
		return fmt.Sprintf("-0sd%d_%d", w.Width, uint64(-value))
	case w.Width > 0:
		return fmt.Sprintf("0sd%d_%d", w.Width, value)
	case value >= FirstSymbol:
		return s.Symbols[value-FirstSymbol]
	}
	return strconv.FormatInt(value, 10)
}

// A Part selects variables.
type Part uint8

const (
	StatePart Part = 1 << iota
	InputPart
)

// In reports whether traces show the variable in a part.
func (v *Variable) In(part Part) bool {
	return !v.Hidden && (v.Input && part&InputPart != 0 || !v.Input && part&StatePart != 0)
}

// Assignments lists "variable=value" for a part of a valuation.
func (s *System) Assignments(values Valuation, part Part) (list []string) {
	for _, v := range s.Variables {
		if v.In(part) {
			list = append(list, v.Name+"="+s.Format(v, values[v.ID]))
		}
	}
	return list
}

// Describe names a part of a valuation.
func (s *System) Describe(values Valuation, part Part) string {
	return strings.Join(s.Assignments(values, part), ", ")
}

// Parse reads what Describe writes, in any order.
func (s *System) Parse(description string, part Part) (Valuation, error) {
	values := make(Valuation, len(s.Variables))
	given := map[string]string{}
	for item := range strings.SplitSeq(description, ",") {
		if name, value, _ := strings.Cut(item, "="); strings.TrimSpace(item) != "" {
			given[strings.TrimSpace(name)] = strings.TrimSpace(value)
		}
	}
	for _, v := range s.Variables {
		written, isGiven := given[v.Name]
		if !isGiven && v.In(part) {
			return nil, fmt.Errorf("%s has no value", v.Name)
		}
		if !isGiven {
			values[v.ID] = v.At(0)
			continue
		}
		value, ok := s.parseValue(v, written)
		if _, inRange := v.Index(value); !ok || !inRange {
			return nil, fmt.Errorf("%s cannot be %s", v.Name, text.Quote(written))
		}
		values[v.ID] = value
		delete(given, v.Name)
	}
	if len(given) > 0 {
		unknown := slices.Sorted(maps.Keys(given))
		return nil, fmt.Errorf("there is no variable %s", text.Quote(unknown[0]))
	}
	return values, nil
}

// parseValue reads what Format writes.
func (s *System) parseValue(v *Variable, written string) (int64, bool) {
	if v.Boolean {
		at := slices.Index([]string{"FALSE", "TRUE"}, strings.ToUpper(written))
		return int64(at), at >= 0
	}
	for i, symbol := range s.Symbols { // a process may have the name of a constant
		if _, canTake := v.Index(FirstSymbol + int64(i)); symbol == written && canTake && v.Word.Width == 0 {
			return FirstSymbol + int64(i), true
		}
	}
	if prefix, digits, isWord := strings.Cut(written, "_"); isWord {
		magnitude, err := strconv.ParseUint(digits, 10, 64)
		value := int64(magnitude)
		if strings.HasPrefix(prefix, "-") {
			value = -value
		}
		return value, err == nil && s.Format(v, value) == written
	}
	value, err := strconv.ParseInt(written, 10, 64)
	return value, err == nil && value < FirstSymbol
}
