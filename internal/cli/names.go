package cli

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// RepeatedNames returns a note for each name that several properties share, as
// their answers cannot be told apart.
func RepeatedNames(names []string) (notes []string) {
	counts := map[string]int{}
	for _, name := range names {
		counts[name]++
	}
	for _, name := range names {
		if counts[name] > 1 {
			notes = append(notes,
				fmt.Sprintf("duplicate name: %d properties are called %s", counts[name], text.Clip(text.Visible(name), 70)))
			delete(counts, name)
		}
	}
	return notes
}
