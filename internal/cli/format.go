package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// images are the extensions of files that must never get text.
var images = []string{"svg", "png", "pdf", "jpg", "jpeg", "gif"}

// knownExtensions are those that name a format, whether or not any command writes it.
var knownExtensions = slices.Concat(
	images,
	strings.Fields("dot json att mata kripke hoa hsl smv aut tra drn smt2 tl csv vcd aiger aiw verilog"),
)

// otherExtensions gives the format for each extension that is not its name.
var otherExtensions = map[string]string{
	"gv":     "dot",
	"jsonl":  "json",
	"ndjson": "json",
	"v":      "verilog",
	"sv":     "verilog",
	"aig":    "aiger",
	"aag":    "aiger",
}

// usualExtensions gives the one to advise, where that is not the name of the format.
var usualExtensions = map[string]string{"verilog": "v", "aiger": "aig"}

// Extension returns the format that the ending of a path names, or "" if it names none.
func Extension(path string) string {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	extension = cmp.Or(otherExtensions[extension], extension)
	if !slices.Contains(knownExtensions, extension) {
		return ""
	}
	return extension
}

// IsImage reports whether a format is that of a picture.
func IsImage(format string) bool { return slices.Contains(images, format) }

// WrongExtension is the error for an output whose name promises a format that it would not have.
func WrongExtension[T ~string](path string, offered []T) error {
	choices := []string{".txt"}
	for _, format := range offered {
		if slices.Contains(knownExtensions, string(format)) {
			choices = append(choices, "."+cmp.Or(usualExtensions[string(format)], string(format)))
		}
	}
	return fmt.Errorf("-o %s: this would be no %s file; end the name in %s", text.Visible(path),
		strings.ToLower(filepath.Ext(path)), strings.Join(choices, ", "))
}
