package aiger

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A netlist knows the names of a circuit. It implements [system.Netlist].
type netlist struct {
	pool    *system.Pool
	signals map[string]*system.Expr
	// places has the names such as i0, which every signal answers to unless a symbol is spelt so.
	places map[string]*system.Expr
	// names lists the symbols, and the places of the signals that have none.
	names       []string
	inputNames  []string
	definitions map[string]*system.Definition
	own         map[ast.Head]system.Proposition
	labels      map[*ast.Node]string

	inputVariables, latchVariables []*system.Variable
}

func newNetlist(p *system.Pool) *netlist {
	return &netlist{
		pool: p, signals: map[string]*system.Expr{}, places: map[string]*system.Expr{}, definitions: map[string]*system.Definition{},
		own: map[ast.Head]system.Proposition{}, labels: map[*ast.Node]string{},
	}
}

// define gives a signal its symbols, and returns the first that is its own, or else its place. Of two signals with one name the first keeps it.
func (n *netlist) define(place string, symbols []string, value *system.Expr) (name string) {
	n.places[place] = value
	for _, symbol := range symbols {
		if n.signals[symbol] == nil {
			n.signals[symbol], n.names = value, append(n.names, symbol)
		}
		if name == "" && n.signals[symbol] == value {
			name = symbol
		}
	}
	if name == "" {
		n.names = append(n.names, place)
		return place
	} else if place[0] == 'i' {
		n.inputNames = append(n.inputNames, name)
	}
	return name
}

func (n *netlist) signal(name string) *system.Expr { return cmp.Or(n.signals[name], n.places[name]) }

func (n *netlist) condition(e *system.Expr) system.Condition {
	return system.Condition{Holds: e, Fault: n.pool.False}
}

func (n *netlist) BitsOf(name string) (names []string) {
	for n.signal(name) == nil && n.signals[fmt.Sprintf("%s[%d]", name, len(names))] != nil {
		names = append(names, fmt.Sprintf("%s[%d]", name, len(names)))
	}
	return names
}

// bits returns those of a signal or a vector, or nil.
func (n *netlist) bits(name string) (bits []*system.Expr) {
	if e := n.signal(name); e != nil {
		return []*system.Expr{e}
	}
	for _, bit := range n.BitsOf(name) {
		bits = append(bits, n.signals[bit])
	}
	return bits
}

// widestNumber bounds the vectors that a witness shows as numbers.
const widestNumber = 61

// definition returns that of a signal or a vector, or nil if that is too wide.
func (n *netlist) definition(name string) *system.Definition {
	bits := n.bits(name)
	if n.definitions[name] != nil || len(bits) > widestNumber {
		return n.definitions[name]
	}
	value := bits[0]
	for i := 1; i < len(bits); i++ {
		value = n.pool.Binary(system.BitOr, system.Word{}, value, n.pool.Ite(bits[i], n.pool.Const(1<<i), n.pool.False))
	}
	n.definitions[name] = &system.Definition{Name: name, Condition: n.condition(value), Type: system.Variable{Range: system.Range{Hi: 1<<len(bits) - 1}, Boolean: n.signal(name) != nil}}
	return n.definitions[name]
}

// grouped returns the definitions of some names, with the bits of a vector as one.
func (n *netlist) grouped(names []string) (list []*system.Definition) {
	isListed, members := map[*system.Definition]bool{}, map[string][]string{}
	for _, name := range names {
		if open := strings.LastIndexByte(name, '['); open > 0 {
			vector := name[:open]
			if _, isKnown := members[vector]; !isKnown {
				members[vector] = n.BitsOf(vector)
			}
			if len(members[vector]) <= widestNumber && slices.Contains(members[vector], name) {
				name = vector
			}
		}
		if d := n.definition(name); !isListed[d] {
			isListed[d], list = true, append(list, d)
		}
	}
	return list
}

func (n *netlist) Definitions() []*system.Definition { return n.grouped(n.names) }

func (n *netlist) NamedInputs(matters func(*system.Variable) bool) []*system.Definition {
	return n.grouped(slices.DeleteFunc(slices.Clone(n.inputNames), func(name string) bool { return !matters(n.signals[name].Var) }))
}

func (n *netlist) Ports() (inputs, latches []*system.Variable) {
	return n.inputVariables, n.latchVariables
}
func (n *netlist) Label(spec *ast.Node) string { return cmp.Or(n.labels[spec], "b0") }

// Blame is never called, since a circuit has no faults.
func (n *netlist) Blame(_, _ int64, where string) error { return errors.New(where) }

func (n *netlist) TypeOf(name string) (system.Variable, bool) {
	if n.bits(name) == nil || n.definition(name) == nil {
		return system.Variable{}, false
	}
	return n.definition(name).Type, true
}

func (n *netlist) proposed(name string, e *system.Expr) (p system.Proposition) {
	p.Condition = n.condition(e)
	if n.bits(name) != nil && n.definition(name) != nil {
		p.Mentions.Definitions = []*system.Definition{n.definition(name)}
	}
	return p
}

func (n *netlist) Resolve(h ast.Head) (p system.Proposition, err error) {
	if p, isOwn := n.own[h]; isOwn {
		return p, nil
	} else if h.Op == ast.State || h.Op == ast.Pattern {
		return p, errors.New("the states of a circuit have no names or labels for @state or /pattern/ to match: name its signals")
	}
	name, value := h.Text, h.Value
	if at := strings.LastIndexByte(name, '='); h.Op == ast.Prop && at > 0 && n.signal(name) == nil {
		name, value = strings.TrimSpace(name[:at]), strings.TrimSpace(name[at+1:])
	}
	bits := n.bits(name)
	number, isNumber := new(big.Rat).SetString(model.AsNumber(value))
	switch {
	case bits == nil:
		return p, option.Sayf("the circuit has no signal %s%s (%v)", ast.VariableName(name), n.suggest(name), system.ErrUndefined)
	case len(bits) > 1 && value == "":
		return p, fmt.Errorf("%s has %d bits: compare it with a number, or take one, as in %[1]s[0]", ast.VariableName(name), len(bits))
	case !isNumber:
		return p, fmt.Errorf("%s is compared with %s, which is no number", ast.VariableName(name), text.Visible(value))
	case n.signal(name) == nil && slices.ContainsFunc(n.names, func(other string) bool { return isBitAbove(other, name, len(bits)) }):
		return p, fmt.Errorf("%s is no number, as the circuit lacks its bit %d", ast.VariableName(name), len(bits))
	}
	return n.proposed(name, n.compare(bits, h.Cmp, number)), nil
}

func isBitAbove(name, vector string, width int) bool {
	rest, isBit := strings.CutPrefix(name, vector+"[")
	index, err := strconv.Atoi(strings.TrimSuffix(rest, "]"))
	return isBit && err == nil && index > width
}

func (n *netlist) suggest(name string) string {
	candidates := map[string]bool{}
	for _, other := range n.names {
		candidates[other] = true
		if vector, isLowest := strings.CutSuffix(other, "[0]"); isLowest {
			candidates[vector] = true
		}
	}
	return text.Suggest(name, slices.Sorted(maps.Keys(candidates)), ast.VariableName)
}

// compare takes the bits for an unsigned number, of any width.
func (n *netlist) compare(bits []*system.Expr, relation ast.Cmp, number *big.Rat) *system.Expr {
	p, floor := n.pool, new(big.Int).Div(number.Num(), number.Denom())
	less, equal := p.False, p.True // than the floor
	for i, bit := range bits {
		if floor.Bit(i) == 1 {
			less, equal = p.Or(p.Not(bit), less), p.And(bit, equal)
		} else {
			less, equal = p.And(p.Not(bit), less), p.And(p.Not(bit), equal)
		}
	}
	switch {
	case floor.Sign() < 0:
		less, equal = p.False, p.False
	case floor.BitLen() > len(bits):
		less, equal = p.True, p.False
	case !number.IsInt():
		less, equal = p.Or(less, equal), p.False
	}
	return map[ast.Cmp]*system.Expr{ast.Eq: equal, ast.Ne: p.Not(equal), ast.Lt: less, ast.Ge: p.Not(less), ast.Le: p.Or(less, equal), ast.Gt: p.Not(p.Or(less, equal))}[relation]
}
