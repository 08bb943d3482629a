// Package aiger reads circuits in the format AIGER 1.9, as text or in binary.
package aiger

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// The limits keep a short file from asking for much. Only a binary one can declare inputs that it does not list.
const (
	mostVariables = 1 << 27
	mostInputs    = 1 << 20
	// deepest bounds the nesting of gates, which are walked by recursion.
	deepest = 200_000
)

// A literal is twice a variable, plus one for its negation.
type literal uint32

func (l literal) isNegated() bool { return l%2 == 1 }

// An item is a literal with its line.
type item struct {
	literal literal
	line    int
}

// A latch is the item that it defines, with its next and its initial value.
// If it may start with either value, init is its own literal.
type latch struct {
	item
	next, init literal
}

// A gate is the conjunction of two literals.
type gate struct {
	line        int
	left, right literal
}

// A file is a circuit as it is written.
type file struct {
	reader   *source.Reader
	rest     []byte // what is still to be read
	isBinary bool
	greatest int // the number of the last variable

	inputs                              []item
	latches                             []latch
	outputs, bad, constraints, fairness []item
	justice                             [][]item
	gates                               map[literal]gate    // of a text file, by the literal that each defines
	ordered                             []gate              // of a binary file, where each reads only those before it
	symbols                             map[string][]string // by place, such as "i0"
}

// counts are the sizes of the sections, as the header gives them.
type counts struct {
	inputs, latches, outputs, gates     int
	bad, constraints, justice, fairness int
}

// Read reads a circuit, and lists none of its states. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	f := &file{reader: r, rest: r.Binary, symbols: map[string][]string{}}
	if r.Binary == nil {
		for chunk := r.Chunk(); chunk != nil; chunk = r.Chunk() {
			f.rest = append(f.rest, chunk...)
		}
	}
	r.Line = 0
	f.readSections(f.readHeader())
	f.build()
}

// line reads the next line. Here and below, what says for a message what should be there.
func (f *file) line(what string) string {
	f.reader.Line++
	if len(f.rest) == 0 {
		f.reader.Fail("the file ends where %s should be", what)
	}
	line, rest, _ := bytes.Cut(f.rest, []byte("\n"))
	f.rest = rest
	f.reader.Builder.Budget.Spend(8)
	return string(line)
}

// numbers returns those of a line, which must have from least to most of them.
func (f *file) numbers(line, what string, least, most int) (numbers []int) {
	for word := range strings.FieldsSeq(line) {
		n, ok := source.Natural([]byte(word), 1<<32-1)
		if !ok || len(numbers) == most {
			f.reader.Fail("expected %s, found %s", what, text.Quote(text.Clip(line, 40)))
		}
		numbers = append(numbers, int(n))
	}
	if len(numbers) < least {
		f.reader.Fail("expected %s, found %s", what, text.Quote(text.Clip(line, 40)))
	}
	return numbers
}

// literals reads a line of literals.
func (f *file) literals(what string, least, most int) (list []literal) {
	for _, n := range f.numbers(f.line(what), what, least, most) {
		if n/2 > f.greatest {
			f.reader.Fail("the literal %d is beyond the %d variables of the header", n, f.greatest)
		}
		list = append(list, literal(n))
	}
	return list
}

// items reads n lines with one literal each.
func (f *file) items(what string, n int) (list []item) {
	for range n {
		l := f.literals(what, 1, 1)[0]
		list = append(list, item{l, f.reader.Line})
	}
	return list
}

// readHeader reads the first line, and checks it against the size of the file before anything is allocated.
func (f *file) readHeader() counts {
	const header = "a header such as aag M I L O A"
	kind, line, _ := strings.Cut(strings.TrimSpace(f.line(header)), " ")
	if kind != "aag" && (kind != "aig" || f.reader.Binary == nil) {
		f.reader.Fail("expected %s", header)
	}
	// The last four counts may be left out.
	var given [9]int
	copy(given[:], f.numbers(line, header, 5, 9))
	f.isBinary = kind == "aig"
	f.greatest = given[0]
	n := counts{
		inputs: given[1], latches: given[2], outputs: given[3], gates: given[4],
		bad: given[5], constraints: given[6], justice: given[7], fairness: given[8],
	}

	// Whatever is listed takes two bytes at least, but for a last line with no end.
	listed := n.latches + n.outputs + n.gates + n.bad + n.constraints + n.justice + n.fairness
	if !f.isBinary {
		listed += n.inputs
	}
	defined := n.inputs + n.latches + n.gates
	switch {
	case 2*listed > len(f.rest)+1:
		f.reader.Fail("the header counts more than the %d bytes after it can hold", len(f.rest))
	case f.greatest < defined || f.isBinary && f.greatest != defined:
		f.reader.Fail("the header has %d variables for %d inputs, latches and gates", f.greatest, defined)
	case f.greatest > mostVariables || n.inputs > mostInputs:
		f.reader.Fail("the circuit is above the limit of %d variables, or of %d inputs", mostVariables, mostInputs)
	}
	return n
}

// readSections reads all that follows the header.
func (f *file) readSections(n counts) {
	if f.isBinary {
		// The inputs are not listed: they are the first variables.
		for i := range n.inputs {
			f.inputs = append(f.inputs, item{literal: literal(2 + 2*i), line: 1})
		}
	} else {
		f.inputs = f.items("an input", n.inputs)
	}
	for range n.latches {
		f.readLatch()
	}
	f.outputs = f.items("an output", n.outputs)
	f.bad = f.items("a bad state", n.bad)
	f.constraints = f.items("a constraint", n.constraints)
	f.readJustice(n.justice)
	f.fairness = f.items("a condition of fairness", n.fairness)
	if f.isBinary {
		f.readBinaryGates(n.gates)
	} else {
		f.readGates(n.gates)
	}
	f.readSymbols(n)
}

// readLatch reads "literal next init". A binary file leaves out the literal, and an init of 0 may be left out.
func (f *file) readLatch() {
	var fields []literal
	if f.isBinary {
		own := literal(2 * (1 + len(f.inputs) + len(f.latches)))
		fields = append([]literal{own}, f.literals("the next value of a latch", 1, 2)...)
	} else {
		fields = f.literals("a latch and its next value", 2, 3)
	}
	l := latch{item: item{fields[0], f.reader.Line}, next: fields[1]}
	if len(fields) == 3 {
		l.init = fields[2]
	}
	if l.init > 1 && l.init != l.literal {
		f.reader.Fail("a latch starts as 0, as 1, or as its own literal for either, and not as %d", l.init)
	}
	f.latches = append(f.latches, l)
}

// readJustice reads the sizes of n justice properties, and then the literals of each.
func (f *file) readJustice(n int) {
	const what = "the size of a justice property"
	var sizes []int
	for range n {
		sizes = append(sizes, f.numbers(f.line(what), what, 1, 1)...)
	}
	for _, size := range sizes {
		f.justice = append(f.justice, f.items("a literal of a justice property", size))
	}
}

func (f *file) readGates(n int) {
	f.gates = map[literal]gate{}
	for range n {
		fields := f.literals("a gate and its two operands", 3, 3)
		if _, isTaken := f.gates[fields[0]]; isTaken || fields[0] < 2 || fields[0].isNegated() {
			f.reader.Fail("the literal %d cannot be defined here: it is odd, constant, or defined before", fields[0])
		}
		f.gates[fields[0]] = gate{f.reader.Line, fields[1], fields[2]}
	}
}

// readBinaryGates reads two differences for each gate: from its own literal down to its first operand, and
// from there down to its second. The gates are not lines, so they all count as being on the line that
// follows.
func (f *file) readBinaryGates(n int) {
	f.reader.Line++
	f.ordered = budget.Make[gate](f.reader.Builder.Budget, n)
	for i := range f.ordered {
		operands := [3]uint64{uint64(2 * (f.greatest - n + 1 + i))}
		for k := range 2 {
			delta, size := binary.Uvarint(f.rest)
			if size <= 0 || delta > operands[k] || k == 0 && delta == 0 {
				f.reader.Fail("gate %d of %d is cut off, or reads a literal that does not come before it", i+1, n)
			}
			operands[k+1] = operands[k] - delta
			f.rest = f.rest[size:]
		}
		f.ordered[i] = gate{f.reader.Line, literal(operands[1]), literal(operands[2])}
	}
	f.reader.Line--
}

// readSymbols reads lines such as "i0 clk", up to the comment.
func (f *file) readSymbols(n counts) {
	sizes := map[byte]int{
		'i': n.inputs, 'l': n.latches, 'o': n.outputs,
		'b': n.bad, 'c': n.constraints, 'j': n.justice, 'f': n.fairness,
	}
	for len(f.rest) > 0 {
		line := strings.TrimSpace(f.line("a symbol"))
		place, names, _ := strings.Cut(line, " ")
		if startsComment(line) {
			return
		}
		if line == "" {
			continue
		}
		index, ok := source.Natural([]byte(place[1:]), 1<<32)
		if !ok || int(index) >= sizes[place[0]] || names == "" {
			f.reader.Fail("expected a symbol of an input, a latch or a property that the header counts, such as i0 NAME; found %s",
				text.Quote(text.Clip(line, 40)))
		}
		place = fmt.Sprint(place[:1], index)
		names = text.Normal(strings.ToValidUTF8(names, "\ufffd"))
		f.symbols[place] = append(f.symbols[place], strings.Fields(names)...)
	}
}

// startsComment tells the "c" that ends the symbols from the symbol of a constraint, such as "c0 ok".
// The format has it on a line of its own, but ABC writes more there.
func startsComment(line string) bool {
	rest, found := strings.CutPrefix(line, "c")
	return found && (rest == "" || !text.IsDigit(rest[0]))
}
