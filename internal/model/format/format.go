// Package format tells the formats of models apart, and hands a file to the right one.
package format

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/aiger"
	"github.com/hs2nfa/hs2nfa/internal/model/aldebaran"
	"github.com/hs2nfa/hs2nfa/internal/model/dot"
	"github.com/hs2nfa/hs2nfa/internal/model/hoa"
	"github.com/hs2nfa/hs2nfa/internal/model/json"
	"github.com/hs2nfa/hs2nfa/internal/model/native"
	"github.com/hs2nfa/hs2nfa/internal/model/prism"
	"github.com/hs2nfa/hs2nfa/internal/model/smv"
	"github.com/hs2nfa/hs2nfa/internal/model/source"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Format is one of those of package kripke, by its name.
type Format string

const (
	Native    Format = "kripke"
	JSON      Format = "json"
	Aldebaran Format = "aut"
	PRISM     Format = "tra"
	DRN       Format = "drn"
	HOA       Format = "hoa"
	DOT       Format = "dot"
	SMV       Format = "smv"
	AIGER     Format = "aiger"
)

// A codec reads one format, and writes it unless Write is nil.
type codec struct {
	read  func(*source.Reader)
	Write func(*bufio.Writer, *model.Model) error
}

// Codecs has all formats.
var Codecs = map[Format]codec{
	Native:    {native.Read, native.Write},
	JSON:      {json.Read, json.Write},
	Aldebaran: {read: aldebaran.Read},
	PRISM:     {read: prism.Read},
	DRN:       {read: prism.ReadDRN},
	HOA:       {hoa.Read, hoa.Write},
	DOT:       {dot.Read, dot.Write},
	SMV:       {read: smv.Read},
	AIGER:     {read: aiger.Read},
}

// Options say how to read a file. The zero Format is found from its name or content.
type Options struct {
	source.Options
	Format Format
	Job    budget.Job
}

// Load reads the model in a file. That of a program has no states: they are yet to be listed.
func Load(path string, opts Options) (*model.Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, path, opts, true)
}

// Read is Load for a stream. The name is for messages.
func Read(in io.Reader, name string, opts Options) (*model.Model, error) {
	return read(in, name, opts, false)
}

// read is where the aborts of all readers are caught.
func read(in io.Reader, name string, opts Options, onDisk bool) (_ *model.Model, err error) {
	format := cmp.Or(opts.Format, formatOfName(name))
	switch {
	case !slices.Contains([]source.Deadlocks{"", source.KeepDeadlocks, source.LoopDeadlocks, source.RefuseDeadlocks}, opts.Deadlocks):
		return nil, errors.New("unknown policy for dead ends: " + text.Quote(string(opts.Deadlocks)))
	case format != "" && Codecs[format].read == nil:
		return nil, fmt.Errorf("unknown model format %q", format)
	}
	defer abort.Catch(&err)
	b := opts.Job.Start()
	b.Where = func() string { return "while reading " + text.Visible(name) }
	in, binary, err := readBinary(in, name, format, b)
	if err != nil {
		return nil, err
	}
	r := source.NewReader(in, name, opts.Options, b)
	if binary != nil {
		r.Binary = binary
		format = AIGER
	}
	r.OnDisk = onDisk
	if _, extension := source.SplitName(name); format == "" && (extension == "lab" || extension == "sta") {
		r.Fail("a .%s file is read with the .tra file beside it: name that one", extension)
	}
	if format == "" {
		format = formatOfContent(r.Decoder())
	}
	if opts.Actions && format != DOT && format != Aldebaran {
		r.Fail("%v reads the edge labels of DOT, and this file is in the %s format", option.Actions, format)
	}
	Codecs[format].read(r)
	return r.Model(), nil
}

// readBinary reads a file whole if it is binary AIGER, perhaps under gzip. Otherwise it returns a reader from the start.
func readBinary(in io.Reader, name string, format Format, b *budget.Budget) (whole io.Reader, binary []byte, err error) {
	if format != "" && format != AIGER {
		return in, nil, nil
	}
	buffered := bufio.NewReader(in)
	head, isZipped := peekThroughGzip(buffered, len("aig 0"))
	isBinary := len(head) == len("aig 0") && bytes.HasPrefix(head, []byte("aig ")) && text.IsDigit(head[4])
	if !isBinary {
		return buffered, nil, nil
	}
	in = buffered
	if isZipped {
		in, err = gzip.NewReader(buffered)
		if err != nil {
			return nil, nil, err
		}
	}
	var data bytes.Buffer
	_, err = io.Copy(b.Writer(&data), in)
	if err != nil && !errors.Is(err, budget.ErrLimit) {
		err = source.NewError(name, 1, option.Sayf("%v", err))
	}
	return buffered, data.Bytes(), err
}

// peekThroughGzip returns the first n bytes of a stream, unzipped if need be, and consumes nothing.
// It returns fewer if it cannot read them. The reason shows again when the stream is read.
func peekThroughGzip(in *bufio.Reader, n int) (head []byte, isZipped bool) {
	head, _ = in.Peek(n)
	if !bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		return head, false
	}
	start, _ := in.Peek(in.Size())
	unzipped, err := gzip.NewReader(bytes.NewReader(start))
	if err != nil {
		return nil, true
	}
	head = make([]byte, n)
	read, _ := io.ReadFull(unzipped, head)
	return head[:read], true
}

// formatOfName returns the format that the extension of a file stands for, or "".
func formatOfName(name string) Format {
	switch _, extension := source.SplitName(name); {
	case Codecs[Format(extension)].read != nil:
		return Format(extension)
	case extension == "pexp":
		return PRISM
	case extension == "aig" || extension == "aag":
		return AIGER
	case extension == "gv":
		return DOT
	}
	return ""
}

// formatOfContent guesses the format from how the text starts. It consumes nothing.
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
		{AIGER, `^aag( \d+){5,9}\s*(\n|$)`},
		{SMV, `^(MODULE\s+[A-Za-z_]|@TIME_DOMAIN\b)`},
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
		case bytes.HasPrefix(b, []byte("#")), bytes.HasPrefix(b, []byte("//")), bytes.HasPrefix(b, []byte("--")):
			_, b, _ = bytes.Cut(b, []byte("\n"))
		case bytes.HasPrefix(b, []byte("/--")):
			_, b, _ = bytes.Cut(b, []byte("--/"))
		case bytes.HasPrefix(b, []byte("/*")):
			b = afterNestedComment(b[2:])
		default:
			return b
		}
	}
}

// afterNestedComment returns what follows the "*/" that closes an open comment. Comments nest, as they do in HOA.
func afterNestedComment(b []byte) []byte {
	for depth := 1; depth > 0 && len(b) > 0; {
		switch {
		case bytes.HasPrefix(b, []byte("/*")):
			depth++
			b = b[2:]
		case bytes.HasPrefix(b, []byte("*/")):
			depth--
			b = b[2:]
		default:
			b = b[1:]
		}
	}
	return b
}
