package aiger

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A netlist knows the names of a circuit. It implements [system.Netlist].
type netlist struct {
	pool    *system.Pool
	signals map[string]*system.Expr // by symbol
	// places has the names such as i0, which every signal answers to unless a symbol is spelt so.
	places map[string]*system.Expr
	// names lists the symbols, and the places of the signals that have none.
	names []string
	// inputNames lists the inputs that have a symbol.
	inputNames []string
	// definitions and operands cache the methods of those names.
	definitions map[string]*system.Definition
	operands    map[string]*system.Operand
	// own has the propositions in the circuit's own properties.
	own map[ast.Head]system.Proposition
	// labels has the name of each such property in a witness, such as b0 or j1.
	labels map[*ast.Node]string

	inputVariables, latchVariables []*system.Variable
}

func newNetlist(p *system.Pool) *netlist {
	return &netlist{
		pool:        p,
		signals:     map[string]*system.Expr{},
		places:      map[string]*system.Expr{},
		definitions: map[string]*system.Definition{},
		operands:    map[string]*system.Operand{},
		own:         map[ast.Head]system.Proposition{},
		labels:      map[*ast.Node]string{},
	}
}

// define gives a signal its symbols, and returns the first that is its own, or else its place. Of two signals
// with one name the first keeps it.
func (n *netlist) define(place string, symbols []string, value *system.Expr) (name string) {
	n.places[place] = value
	for _, symbol := range symbols {
		if n.signals[symbol] == nil {
			n.signals[symbol] = value
			n.names = append(n.names, symbol)
		}
		if name == "" && n.signals[symbol] == value {
			name = symbol
		}
	}
	if name == "" {
		n.names = append(n.names, place)
		return place
	}
	if place[0] == 'i' {
		n.inputNames = append(n.inputNames, name)
	}
	return name
}

// signal returns the bit of a name, or nil.
func (n *netlist) signal(name string) *system.Expr { return cmp.Or(n.signals[name], n.places[name]) }

// condition returns an expression as a condition that has no faults.
func (n *netlist) condition(e *system.Expr) system.Condition {
	return system.Condition{Holds: e, Fault: n.pool.False}
}

// BitsOf returns the names v[0], v[1] and so on, for as long as the circuit has them. A signal v takes precedence.
func (n *netlist) BitsOf(name string) (names []string) {
	if n.signal(name) != nil {
		return nil
	}
	for {
		bit := fmt.Sprintf("%s[%d]", name, len(names))
		if n.signals[bit] == nil {
			return names
		}
		names = append(names, bit)
	}
}

// bits returns the bits of a signal or a vector, lowest first, or nil.
func (n *netlist) bits(name string) (bits []*system.Expr) {
	if e := n.signal(name); e != nil {
		return []*system.Expr{e}
	}
	for _, bit := range n.BitsOf(name) {
		bits = append(bits, n.signals[bit])
	}
	return bits
}

// widestNumber bounds the vectors whose value is one expression. The ranges of expressions are kept in an
// int64.
const widestNumber = 61

// definition returns the definition of a signal or a vector.
func (n *netlist) definition(name string) *system.Definition {
	if n.definitions[name] != nil {
		return n.definitions[name]
	}
	bits := n.bits(name)
	d := &system.Definition{Name: name}
	if len(bits) > widestNumber {
		d.Condition = n.condition(n.pool.Or(bits...))
		d.Bits = bits
	} else {
		number := bits[0]
		for i := 1; i < len(bits); i++ {
			weight := n.pool.Ite(bits[i], n.pool.Const(1<<i), n.pool.False)
			number = n.pool.Binary(system.BitOr, system.Word{}, number, weight)
		}
		d.Condition = n.condition(number)
		d.Type = system.Variable{Range: system.Range{Hi: 1<<len(bits) - 1}, Boolean: n.signal(name) != nil}
	}
	n.definitions[name] = d
	return d
}

// grouped returns the definitions of some names, with the bits of a vector as one.
func (n *netlist) grouped(names []string) (list []*system.Definition) {
	isListed := map[*system.Definition]bool{}
	members := map[string][]string{}
	for _, name := range names {
		if open := strings.LastIndexByte(name, '['); open > 0 {
			vector := name[:open]
			if _, isKnown := members[vector]; !isKnown {
				members[vector] = n.BitsOf(vector)
			}
			if slices.Contains(members[vector], name) {
				name = vector
			}
		}
		if d := n.definition(name); !isListed[d] {
			isListed[d] = true
			list = append(list, d)
		}
	}
	return list
}

func (n *netlist) Definitions() []*system.Definition { return n.grouped(n.names) }

func (n *netlist) Leaves(matters func(*system.Variable) bool, onlyNamedInputs bool) []*system.Definition {
	names := slices.Clone(n.inputNames)
	if !onlyNamedInputs {
		names = nil
		for _, v := range slices.Concat(n.latchVariables, n.inputVariables) {
			names = append(names, v.Name)
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		v := n.signal(name).Var
		return v == nil || !matters(v)
	})
	return n.grouped(names)
}

func (n *netlist) Ports() (inputs, latches []*system.Variable) {
	return n.inputVariables, n.latchVariables
}

func (n *netlist) Label(spec *ast.Node) string { return cmp.Or(n.labels[spec], "b0") }

// Blame is never called, since a circuit has no faults.
func (n *netlist) Blame(_, _ int64, where string) error { return errors.New(where) }

// proposed returns an expression as a proposition that mentions the signal of a name, if there is one.
func (n *netlist) proposed(name string, e *system.Expr) (p system.Proposition) {
	p.Condition = n.condition(e)
	if n.bits(name) != nil {
		p.Mentions.Definitions = []*system.Definition{n.definition(name)}
	}
	return p
}

func (n *netlist) Proposition(h ast.Head) (p system.Proposition, isOwn bool, err error) {
	if p, isOwn := n.own[h]; isOwn {
		return p, true, nil
	}
	if e := n.signal(h.Text); h.Op == ast.Prop && e != nil {
		return n.proposed(h.Text, e), true, nil
	}
	return p, false, nil
}

// Operand takes the bits of a vector for an unsigned number, of any width.
func (n *netlist) Operand(name string) (*system.Operand, error) {
	if n.operands[name] != nil {
		return n.operands[name], nil
	}
	bits := n.bits(name)
	switch {
	case bits == nil:
		names := n.names
		return nil, value.Unknown(func() string { return "the circuit has no signal " + ast.VariableName(name) + suggest(name, names) })
	case n.signal(name) == nil && slices.ContainsFunc(n.names, func(other string) bool { return isBitAbove(other, name, len(bits)) }):
		return nil, fmt.Errorf("%s is no number, as the circuit lacks its bit %d", ast.VariableName(name), len(bits))
	}
	n.operands[name] = &system.Operand{
		Variable: value.Vector(name, len(bits), false),
		Bits:     bits,
		Fault:    n.pool.False,
		Mentions: n.proposed(name, bits[0]).Mentions,
	}
	return n.operands[name], nil
}

// isBitAbove reports whether a name is that of a bit of the vector, beyond a gap at the given width.
func isBitAbove(name, vector string, width int) bool {
	rest, isBit := strings.CutPrefix(name, vector+"[")
	index, err := strconv.Atoi(strings.TrimSuffix(rest, "]"))
	return isBit && err == nil && index > width
}

// suggest returns "; did you mean X?" for the nearest signal or vector, or "".
func suggest(name string, names []string) string {
	candidates := map[string]bool{}
	for _, other := range names {
		candidates[other] = true
		if vector, isLowest := strings.CutSuffix(other, "[0]"); isLowest {
			candidates[vector] = true
		}
	}
	return text.Suggest(name, slices.Sorted(maps.Keys(candidates)), ast.VariableName)
}
