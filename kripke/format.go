package kripke

import (
	"bufio"
	"bytes"
	"regexp"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/aldebaran"
	"github.com/hs2nfa/hs2nfa/internal/model/dot"
	"github.com/hs2nfa/hs2nfa/internal/model/hoa"
	"github.com/hs2nfa/hs2nfa/internal/model/json"
	"github.com/hs2nfa/hs2nfa/internal/model/native"
	"github.com/hs2nfa/hs2nfa/internal/model/prism"
	"github.com/hs2nfa/hs2nfa/internal/model/source"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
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

// A codec reads one format, and writes it unless write is nil.
type codec struct {
	read  func(*source.Reader)
	write func(*bufio.Writer, *model.Model) error
}

var codecs = map[Format]codec{
	Native:    {native.Read, native.Write},
	JSON:      {json.Read, json.Write},
	Aldebaran: {read: aldebaran.Read},
	PRISM:     {read: prism.Read},
	DRN:       {read: prism.ReadDRN},
	HOA:       {hoa.Read, hoa.Write},
	DOT:       {dot.Read, dot.Write},
}

func formatOfName(name string) Format {
	switch _, extension := source.SplitName(name); {
	case codecs[Format(extension)].read != nil:
		return Format(extension)
	case extension == "pexp":
		return PRISM
	case extension == "gv":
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
