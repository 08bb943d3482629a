package system

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A Freezer adds frozen variables to a system. Each starts with any value and keeps it, and traces do not show it.
// They change no path: every path of the system is one of the new system, with each choice of their values.
type Freezer struct{ system *System }

// NewFreezer returns one that has added nothing.
func NewFreezer(s *System) *Freezer { return &Freezer{s} }

// System returns the system with the variables so far.
func (f *Freezer) System() *System { return f.system }

// Freeze adds a variable that can take each value of a term, and returns the term for that value.
func (f *Freezer) Freeze(t *value.Term) ast.Term {
	f.system.Lock()
	defer f.system.Unlock()
	d := *f.system
	d.Variables = slices.Clip(d.Variables)
	d.Trans = slices.Clip(d.Trans)
	d.meanings = nil
	d.frozen = map[string]*Operand{}
	maps.Copy(d.frozen, f.system.frozen)
	name := fmt.Sprintf("(frozen %d)", len(d.frozen))
	f.system = &d
	if t.Kind == value.Lookup {
		if o := d.resolved(t.Variable); o.Expr != nil {
			// The new variable has the very type of the old one, which may have symbols.
			copied := d.addFrozen(name, o.Type)
			d.frozen[name] = d.NewOperand(name, Condition{copied, d.Pool.False}, o.Type)
			return ast.Variable(name)
		}
	}
	// The variable counts the steps above the least value.
	r := t.Range()
	o := &Operand{Variable: value.Vector(name, max(r.Steps().BitLen(), 1), false), Fault: d.Pool.False}
	if _, isNarrow := d.measure(new(big.Rat).SetInt(r.Denominator), t); isNarrow {
		o.Type = Variable{Range: Range{0, r.Steps().Int64()}}
		o.Expr = d.addFrozen(name, o.Type)
	} else {
		for i := range o.Variable.Width {
			bit := d.addFrozen(fmt.Sprintf("%s[%d]", name, i), Variable{Range: boolean, Boolean: true})
			o.Bits = append(o.Bits, bit)
		}
	}
	d.frozen[name] = o
	step := new(big.Rat).SetFrac(big.NewInt(1), r.Denominator)
	return ast.Term{}.Plus(step, ast.Variable(name)).Shifted(r.Least)
}

// addFrozen adds a hidden variable with the type of v that never changes, and returns its value.
func (s *System) addFrozen(name string, v Variable) *Expr {
	v.Name = name
	v.ID = VarID(len(s.Variables))
	v.Input = false
	v.Hidden = true
	s.Variables = append(s.Variables, &v)
	s.Trans = append(s.Trans, Condition{s.Pool.Eq(s.Pool.Next(&v), s.Pool.Now(&v)), s.Pool.False})
	return s.Pool.Now(&v)
}
