// Package text is where bytes become text and text becomes output: decoding,
// names, error display and escaping.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// A DecodeError is a fault in the bytes of a file.
type DecodeError struct {
	Line  int
	Cause error
}

func (e *DecodeError) Error() string { return fmt.Sprintf("%d: %v", e.Line, e.Cause) }
func (e *DecodeError) Unwrap() error { return e.Cause }

// An encoding is what the bytes beyond ASCII are taken for.
type encoding uint8

const (
	undecided encoding = iota // only ASCII so far
	utf8Text
	windows1252
)

const (
	firstChunk = 16 << 10 // small files should not pay for a large buffer
	liveChunk  = 64 << 10 // what a pipe holds
	fullChunk  = 1 << 20
)

// A Decoder turns a file into UTF-8 in normal form C, with "\n" line ends.
// It reads gzip, UTF-16 and UTF-32 with a byte-order mark, UTF-8 with or
// without one, and Windows-1252. Between the last two, the first stretch that
// is not ASCII decides; a file that mixes them is an error.
type Decoder struct {
	// Live makes it hand on each line as soon as that has come, without waiting for a buffer to fill.
	Live bool
	// LongestLine, unless zero, is a limit in bytes.
	LongestLine int
	// MarksStrays makes it pass on each NUL, and give one for each byte that is not UTF-8 where other text is.
	// HasStrays is set once it has done so.
	MarksStrays, HasStrays bool
	// MayBreak, unless nil, is asked about the start of a long line. If it agrees, the line is handed on in
	// pieces that end with '}'.
	MayBreak func(start []byte) bool

	src      io.Reader
	opened   bool
	encoding encoding
	size     int    // of the next read
	carry    []byte // the start of an unfinished line
	ahead    []byte // decoded by Peek and not yet taken
	lines    int    // decoded so far
	err      error
}

// NewDecoder returns a decoder that reads from r.
func NewDecoder(r io.Reader) *Decoder { return &Decoder{src: r, size: firstChunk} }

// ReadAll decodes the whole of r, which is called name in errors.
func ReadAll(r io.Reader, name string) (string, error) { return NewDecoder(r).ReadAll(name) }

// ReadAll returns all the text that is left. The file is called name in errors.
func (d *Decoder) ReadAll(name string) (string, error) {
	data, err := io.ReadAll(d)
	if err != nil {
		return "", fmt.Errorf("%s:%w", name, err)
	}
	return string(data), nil
}

// otherCompressors lists the marks of the compressed formats that are not read.
var otherCompressors = []struct{ name, mark string }{
	{"xz", "\xfd7zXZ\x00"}, {"zstd", "\x28\xb5\x2f\xfd"}, {"zip", "PK\x03\x04"}, {"7z", "7z\xbc\xaf\x27\x1c"},
	{"lz4", "\x04\x22\x4d\x18"}, {"lzip", "LZIP\x01"}, {"lzma", "\x5d\x00\x00"}, {"compress", "\x1f\x9d"},
}

// otherCompressor names the format of a file that starts with head, if it is one of those.
func otherCompressor(head []byte) string {
	if bytes.HasPrefix(head, []byte("BZh")) && bytes.HasSuffix(head, []byte("1AY&SY")) {
		return "bzip2"
	}
	for _, c := range otherCompressors {
		if bytes.HasPrefix(head, []byte(c.mark)) {
			return c.name
		}
	}
	return ""
}

// open looks at the first bytes, and puts what unpacks or transcodes the file in front of the source.
func (d *Decoder) open() error {
	in := bufio.NewReader(d.src)
	size := 10 // the longest mark, that of bzip2
	if d.Live {
		// A live source may never send that much, so only its first read is waited for.
		in.Peek(1)
		size = min(size, in.Buffered())
	}
	head, _ := in.Peek(size) // a failure to read shows again at the first chunk
	if name := otherCompressor(head); name != "" {
		return fmt.Errorf("the file is compressed with %s, and only gzip is read: unpack it first", name)
	}
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return fmt.Errorf("damaged gzip data: %w", err)
		}
		in = bufio.NewReader(unzipped)
		head, _ = in.Peek(4)
	}
	d.src = in
	d.encoding = utf8Text
	switch mark := string(head[:min(len(head), 4)]); {
	case mark == "\xff\xfe\x00\x00", mark == "\x00\x00\xfe\xff":
		d.src = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM).NewDecoder().Reader(in)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		d.src = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Reader(in)
	case !bytes.HasPrefix(head, []byte("\ufeff")):
		d.encoding = undecided
	}
	return nil
}

// LegacyNote is the note for a file that was taken for Windows-1252.
const LegacyNote = "not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8"

// GuessedLegacy reports whether the text was taken for Windows-1252, which any
// other old code page would be as well.
func (d *Decoder) GuessedLegacy() bool { return d.encoding == windows1252 }

// Peek returns the next lines without taking them: some thousands of bytes,
// and twice as many at each further call. It reports whether more may follow.
func (d *Decoder) Peek() ([]byte, bool) {
	for want := 2 * len(d.ahead); d.err == nil && len(d.ahead) <= want; {
		d.ahead = append(d.ahead, d.chunk()...)
	}
	return d.ahead, d.err == nil
}

// Next returns some whole lines, which the caller may keep, or io.EOF.
func (d *Decoder) Next() ([]byte, error) {
	chunk := d.ahead
	d.ahead = nil
	for len(chunk) == 0 {
		if d.err != nil {
			return nil, d.err
		}
		chunk = d.chunk()
	}
	return chunk, nil
}

func (d *Decoder) Read(p []byte) (int, error) {
	chunk, err := d.Next()
	n := copy(p, chunk)
	d.ahead = chunk[n:]
	return n, err
}

// chunk reads and decodes up to a line end.
func (d *Decoder) chunk() []byte {
	if !d.opened {
		d.opened = true
		if err := d.open(); err != nil {
			return d.fail(nil, err)
		}
	}
	raw, cut := d.carry, 0
	for cut == 0 {
		raw = d.readMore(raw)
		zero := bytes.IndexByte(raw, 0)
		most := d.LongestLine
		d.HasStrays = d.HasStrays || zero >= 0
		switch {
		case most > 0 && len(raw) > most && !bytes.ContainsAny(raw[:most+1], "\r\n"):
			return d.fail(nil, fmt.Errorf("this line is longer than the limit of %d MB", most>>20))
		case zero >= 0 && !d.MarksStrays:
			return d.fail(raw[:zero], errors.New("a NUL byte: the file is binary, or UTF-16 without a byte-order mark; save it as UTF-8"))
		case d.err == io.EOF:
			return d.decode(bytes.TrimSuffix(raw, []byte{0x1a})) // the end mark of DOS
		case errors.Is(d.err, io.ErrUnexpectedEOF):
			return d.fail(raw, errors.New("the gzip data ends too early"))
		case d.err != nil:
			return d.fail(raw, d.err)
		}
		cut = d.lastBreak(raw)
	}
	d.carry = bytes.Clone(raw[cut:])
	return d.decode(raw[:cut:cut])
}

// readMore appends to raw until its buffer is full, the source has ended, or a live line is complete.
func (d *Decoder) readMore(raw []byte) []byte {
	// A live reader hands on lines that share its buffer, so it starts a new one after each.
	if !d.Live || len(raw) == cap(raw) || len(raw) == len(d.carry) {
		raw = slices.Grow(raw, max(d.size, len(raw)))
	}
	largest := fullChunk
	if d.Live {
		largest = liveChunk
	}
	d.size = min(2*d.size, largest)
	for len(raw) < cap(raw) && d.err == nil {
		free := raw[len(raw):cap(raw)]
		var n int
		n, d.err = d.src.Read(free)
		raw = raw[:len(raw)+n]
		if d.Live && bytes.ContainsAny(free[:n], "\r\n") {
			break
		}
	}
	return raw
}

// lastBreak returns the length of the longest start of raw that can be handed on, or 0.
func (d *Decoder) lastBreak(raw []byte) int {
	if at := bytes.LastIndexByte(raw, '\n'); at >= 0 {
		return at + 1
	}
	// A "\r" in the last byte may be half of a line end.
	if at := bytes.LastIndexByte(raw[:len(raw)-1], '\r'); at >= 0 {
		return at + 1
	}
	if d.MayBreak != nil && d.MayBreak(raw) {
		return bytes.LastIndexByte(raw, '}') + 1
	}
	return 0
}

// fail ends the text with an error, which lies after the given bytes of this chunk.
func (d *Decoder) fail(before []byte, cause error) []byte {
	d.err = &DecodeError{d.lines + 1 + bytes.Count(before, []byte{'\n'}), cause}
	return nil
}

// decode turns whole lines into UTF-8 in normal form, with "\n" at their ends.
func (d *Decoder) decode(raw []byte) []byte {
	if bytes.IndexByte(raw, '\r') >= 0 {
		raw = bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n"))
		raw = bytes.ReplaceAll(raw, []byte("\r"), []byte("\n"))
	}
	if !isASCII(raw) {
		good, bad, firstBad := surveyUTF8(raw)
		if d.encoding == undecided {
			d.encoding = utf8Text
			if bad > good {
				d.encoding = windows1252
			}
		}
		switch {
		case d.encoding == utf8Text && bad > 0 && d.MarksStrays:
			raw = bytes.ToValidUTF8(raw, []byte{0})
			d.HasStrays = true
		case d.encoding == utf8Text && bad > 0:
			return d.fail(raw[:firstBad],
				fmt.Errorf("byte 0x%X is not UTF-8, though other text in the file is; save the file in one encoding", raw[firstBad]))
		case d.encoding == windows1252:
			raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw) // every byte has a meaning
		}
		// Files that were joined keep a mark at the start of a line.
		raw = bytes.ReplaceAll(bytes.TrimPrefix(raw, []byte("\ufeff")), []byte("\n\ufeff"), []byte("\n"))
		raw = norm.NFC.Bytes(raw)
	}
	d.lines += bytes.Count(raw, []byte{'\n'})
	return raw
}

func isASCII(b []byte) bool {
	var bits byte
	for ; len(b) >= 8; b = b[8:] {
		bits |= b[0] | b[1] | b[2] | b[3] | b[4] | b[5] | b[6] | b[7]
	}
	for _, c := range b {
		bits |= c
	}
	return bits < utf8.RuneSelf
}

// surveyUTF8 counts the valid sequences of several bytes, and the stray bytes.
func surveyUTF8(b []byte) (good, bad, firstBad int) {
	for i := 0; i < len(b); {
		r, size := utf8.DecodeRune(b[i:])
		if size > 1 {
			good++
		} else if r == utf8.RuneError {
			bad++
			if bad == 1 {
				firstBad = i
			}
		}
		i += size
	}
	return good, bad, firstBad
}
