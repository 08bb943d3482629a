package aig

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// Write writes the circuit in the format AIGER 1.9, as text or in binary. It leaves out the gates that nothing uses.
func (c *Circuit) Write(out io.Writer, isBinary bool, badName string) error {
	numbers, gates := c.numberForAIGER()
	number := func(l Lit) Lit { return numbers[l.Node()] | l&1 }

	w := bufio.NewWriter(out)
	magic := "aag"
	if isBinary {
		magic = "aig"
	}
	const outputs, badStates = 0, 1
	nodes := len(c.Inputs) + len(c.Latches) + len(gates)
	fmt.Fprintln(w, magic, nodes, len(c.Inputs), len(c.Latches), outputs, len(gates), badStates, len(c.Constraints))

	// The binary format leaves out the numbers that follow from the order.
	if !isBinary {
		for _, l := range c.Inputs {
			fmt.Fprintln(w, number(l))
		}
	}
	for _, l := range c.Latches {
		if !isBinary {
			fmt.Fprint(w, number(l.Lit), " ")
		}
		fmt.Fprintln(w, number(l.Next), number(l.Init))
	}
	for _, l := range append([]Lit{c.Bad}, c.Constraints...) {
		fmt.Fprintln(w, number(l))
	}
	for _, n := range gates {
		a := number(c.gates[n][0])
		b := number(c.gates[n][1])
		high, low := max(a, b), min(a, b)
		if isBinary {
			w.Write(binary.AppendUvarint(nil, uint64(numbers[n]-high)))
			w.Write(binary.AppendUvarint(nil, uint64(high-low)))
		} else {
			fmt.Fprintln(w, numbers[n], high, low)
		}
	}
	c.writeSymbols(w, badName)
	return w.Flush()
}

// numberForAIGER returns the literal that each node has in the file, and the gates that are written.
// The format wants the inputs first, then the latches, and then the gates, with no gaps.
func (c *Circuit) numberForAIGER() (numbers []Lit, gates []Node) {
	numbers = make([]Lit, c.Len())
	last := False
	enter := func(n Node) {
		last += 2
		numbers[n] = last
	}
	for _, l := range c.Inputs {
		enter(l.Node())
	}
	roots := append([]Lit{c.Bad}, c.Constraints...)
	for _, l := range c.Latches {
		enter(l.Lit.Node())
		roots = append(roots, l.Next)
	}
	isUsed := c.Reads(roots)
	for n, gate := range c.gates {
		if isUsed[n] && gate[0] != False {
			gates = append(gates, Node(n))
			enter(Node(n))
		}
	}
	return numbers, gates
}

// writeSymbols gives each name once and as one word, since ABC needs the first, and a blank would start another name.
func (c *Circuit) writeSymbols(w io.Writer, badName string) {
	taken := map[string]bool{}
	write := func(kind string, index int, name string) {
		name = text.OneWord(name)
		if name != "" && !taken[name] {
			taken[name] = true
			fmt.Fprintf(w, "%s%d %s\n", kind, index, name)
		}
	}
	for i, l := range c.Inputs {
		write("i", i, c.Names[l])
	}
	for i, l := range c.Latches {
		write("l", i, c.Names[l.Lit])
	}
	write("b", 0, badName)
}

// WriteWitness writes a run in the format of the hardware model checking competition. The property is b0, j1 or the like.
func WriteWitness(out io.Writer, property string, latches []bool, inputs [][]bool) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "1\n%s\n", property)
	for _, values := range append([][]bool{latches}, inputs...) {
		for _, value := range values {
			w.WriteByte('0' + byte(Constant(value)))
		}
		w.WriteByte('\n')
	}
	w.WriteString(".\n")
	return w.Flush()
}
