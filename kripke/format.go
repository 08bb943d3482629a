package kripke

import (
	"bytes"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A Format is a way to write a model in a file.
type Format string

// The formats. The zero Format is found from the file's name or content.
const (
	Native    Format = "kripke"
	JSON      Format = "json"
	Aldebaran Format = "aut" // mCRL2, CADP, LTSmin; read only
	PRISM     Format = "tra" // PRISM and Storm; read only
	DRN       Format = "drn" // Storm's own export; read only
	HOA       Format = "hoa"
	DOT       Format = "dot"
)

// splitName cuts the extension, and a ".gz" after it, from a file name.
func splitName(name string) (base, extension string) {
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	extension = filepath.Ext(name)
	return name[:len(name)-len(extension)], strings.ToLower(strings.TrimPrefix(extension, "."))
}

func formatOfName(name string) Format {
	switch _, extension := splitName(name); Format(extension) {
	case Native, JSON, Aldebaran, PRISM, DRN, HOA, DOT:
		return Format(extension)
	case "pexp":
		return PRISM
	case "gv":
		return DOT
	}
	return ""
}

func formatOfContent(in *text.Decoder) Format {
	const enough = 1024 // bytes after the comments
	head, more := in.Peek()
	for more && len(skipComments(head)) < enough {
		head, more = in.Peek()
	}
	head = skipComments(head)
	head = head[:min(len(head), enough)]
	for _, mark := range []struct {
		format  Format
		pattern string
	}{
		{JSON, `^[{\[]`},
		{Aldebaran, `^(?i:des)\s*\(`},
		{DRN, `^@type\s*:`},
		{HOA, `^HOA:`},
		{DOT, `^(?i:strict\s+(di)?graph\b|digraph\b|graph\b[^{]*\{[^}]*--)`},
		{PRISM, `^(\d+(:\d+)?([ \t]+\d+){1,3}[ \t]*(\n|$)|(?i:dtmc|ctmc|mdp|ma)[ \t]*\n\s*\d+[ \t]+[\d!\pL_])`},
	} {
		if regexp.MustCompile(mark.pattern).Match(head) {
			return mark.format
		}
	}
	return Native
}

// skipComments passes over the comments of every format.
func skipComments(b []byte) []byte {
	for {
		b = bytes.TrimLeftFunc(b, text.IsSpace)
		switch {
		case bytes.HasPrefix(b, []byte("#")), bytes.HasPrefix(b, []byte("//")):
			_, b, _ = bytes.Cut(b, []byte("\n"))
		case bytes.HasPrefix(b, []byte("/*")):
			b = b[2:]
			for depth := 1; depth > 0 && len(b) > 0; b = b[1:] {
				if bytes.HasPrefix(b, []byte("/*")) {
					depth, b = depth+1, b[1:]
				} else if bytes.HasPrefix(b, []byte("*/")) {
					depth, b = depth-1, b[1:]
				}
			}
		default:
			return b
		}
	}
}
