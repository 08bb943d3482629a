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
	deepest       = 200_000
)

// A literal is twice a variable, plus one for its negation.
type literal uint32

// An item is a literal with its line.
type item struct {
	literal
	line int
}

type latch struct {
	item
	next, init literal
}

type gate struct {
	line        int
	left, right literal
}

// A file is a circuit as it is written.
type file struct {
	reader   *source.Reader
	rest     []byte
	isBinary bool
	greatest int // variable

	inputs                              []item
	latches                             []latch
	outputs, bad, constraints, fairness []item
	justice                             [][]item
	gates                               map[literal]gate // for text
	ordered                             []gate           // for binary
	symbols                             map[string][]string
}

// Read reads a circuit, and lists none of its states.
func Read(r *source.Reader) {
	f := &file{reader: r, rest: r.Binary, symbols: map[string][]string{}}
	for chunk := []byte{}; r.Binary == nil && chunk != nil; chunk = r.Chunk() {
		f.rest = append(f.rest, chunk...)
	}
	r.Line = 0
	f.readSections()
	f.build()
}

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

func (f *file) literals(what string, least, most int) (list []literal) {
	for _, n := range f.numbers(f.line(what), what, least, most) {
		if n/2 > f.greatest {
			f.reader.Fail("the literal %d is beyond the %d variables of the header", n, f.greatest)
		}
		list = append(list, literal(n))
	}
	return list
}

func (f *file) items(what string, n int) (list []item) {
	for range n {
		list = append(list, item{f.literals(what, 1, 1)[0], f.reader.Line})
	}
	return list
}

func (f *file) readSections() {
	const header = "a header such as aag M I L O A"
	kind, line, _ := strings.Cut(strings.TrimSpace(f.line(header)), " ")
	if kind != "aag" && (kind != "aig" || f.reader.Binary == nil) {
		f.reader.Fail("expected %s", header)
	}
	counts := append(f.numbers(line, header, 5, 9), 0, 0, 0, 0)
	inputs := counts[1]
	latches := counts[2]
	outputs := counts[3]
	gates := counts[4]
	bad := counts[5]
	constraints := counts[6]
	justice := counts[7]
	fairness := counts[8]
	f.isBinary = kind == "aig"
	f.greatest = counts[0]
	switch listed := latches + outputs + gates + bad + constraints + justice + fairness; {
	case 2*listed > len(f.rest)+1 || !f.isBinary && 2*(listed+inputs) > len(f.rest)+1:
		f.reader.Fail("the header counts more than the %d bytes after it can hold", len(f.rest))
	case f.greatest < inputs+latches+gates || f.isBinary && f.greatest != inputs+latches+gates:
		f.reader.Fail("the header has %d variables for %d inputs, latches and gates", f.greatest, inputs+latches+gates)
	case f.greatest > mostVariables || inputs > mostInputs:
		f.reader.Fail("the circuit is above the limit of %d variables, or of %d inputs", mostVariables, mostInputs)
	case f.isBinary:
		for i := range inputs {
			f.inputs = append(f.inputs, item{literal(2 + 2*i), 1})
		}
	default:
		f.inputs = f.items("an input", inputs)
	}
	for i := range latches {
		var fields []literal
		if f.isBinary {
			fields = append([]literal{literal(2 * (1 + inputs + i))}, f.literals("the next value of a latch", 1, 2)...)
		} else {
			fields = f.literals("a latch and its next value", 2, 3)
		}
		l := latch{item{fields[0], f.reader.Line}, fields[1], append(fields, 0)[2]}
		if l.init > 1 && l.init != l.literal {
			f.reader.Fail("a latch starts as 0, as 1, or as its own literal for either, and not as %d", l.init)
		}
		f.latches = append(f.latches, l)
	}
	f.outputs, f.bad, f.constraints = f.items("an output", outputs), f.items("a bad state", bad), f.items("a constraint", constraints)
	var sizes []int
	for range justice {
		sizes = append(sizes, f.numbers(f.line("the size of a justice property"), "the size of a justice property", 1, 1)...)
	}
	for _, size := range sizes {
		f.justice = append(f.justice, f.items("a literal of a justice property", size))
	}
	f.fairness = f.items("a condition of fairness", fairness)
	if f.isBinary {
		f.readBinaryGates(gates)
	} else {
		f.readGates(gates)
	}
	f.readSymbols(map[byte]int{'i': inputs, 'l': latches, 'o': outputs, 'b': bad, 'c': constraints, 'j': justice, 'f': fairness})
}

func (f *file) readGates(n int) {
	f.gates = map[literal]gate{}
	for range n {
		fields := f.literals("a gate and its two operands", 3, 3)
		if _, isTaken := f.gates[fields[0]]; isTaken || fields[0] < 2 || fields[0]%2 == 1 {
			f.reader.Fail("the literal %d cannot be defined here: it is odd, constant, or defined before", fields[0])
		}
		f.gates[fields[0]] = gate{f.reader.Line, fields[1], fields[2]}
	}
}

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

func (f *file) readSymbols(counts map[byte]int) {
	for len(f.rest) > 0 {
		line := strings.TrimSpace(f.line("a symbol"))
		place, names, _ := strings.Cut(line, " ")
		if line == "c" || place == "c" || strings.HasPrefix(line, "c") && line[1]-'0' > 9 { // ABC writes more on the line of the comment.
			return
		} else if line == "" {
			continue
		}
		index, ok := source.Natural([]byte(place[1:]), 1<<32)
		if !ok || int(index) >= counts[place[0]] || names == "" {
			f.reader.Fail("expected a symbol of an input, a latch or a property that the header counts, such as i0 NAME; found %s",
				text.Quote(text.Clip(line, 40)))
		}
		place = fmt.Sprint(place[:1], index)
		f.symbols[place] = append(f.symbols[place], strings.Fields(text.Normal(strings.ToValidUTF8(names, "\ufffd")))...)
	}
}
