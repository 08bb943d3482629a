package system

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// An Operand is what a name stands for in a term: a variable, a definition, or a vector of signals.
type Operand struct {
	// Variable is its type as package value sees it.
	Variable *value.Variable
	// Its value is Expr, with the type Type. If that is nil, it is the number that the Bits spell, the lowest first.
	Expr *Expr
	Type Variable
	Bits []*Expr

	Fault    *Expr
	Mentions Mentions
}

// NewOperand returns the operand for an expression that has a type. The caller has the pool.
func (s *System) NewOperand(name string, c Condition, t Variable) *Operand {
	o := &Operand{Expr: c.Holds, Type: t, Fault: c.Fault}
	if t.Word.Width > 0 {
		o.Variable = value.Vector(name, int(t.Word.Width), t.Word.Signed)
		return o
	}
	o.Variable = &value.Variable{Name: name}
	for _, v := range t.Values {
		o.Variable.Values = append(o.Variable.Values, s.valueOf(t, v))
	}
	switch {
	case t.Boolean:
		o.Variable.IsInteger = true
		o.Variable.Least = big.NewInt(0)
		o.Variable.Most = big.NewInt(1)
	case t.Hi < FirstSymbol:
		o.Variable.IsInteger = true
		o.Variable.Least = big.NewInt(t.Lo)
		o.Variable.Most = big.NewInt(t.Hi)
	default:
		for i := range s.Symbols {
			o.Variable.Others = append(o.Variable.Others, s.valueOf(t, FirstSymbol+int64(i)))
		}
	}
	return o
}

// valueOf returns a value of a type as package value sees it.
func (s *System) valueOf(t Variable, v int64) value.Value {
	switch {
	case t.Word.IsPattern():
		return value.Of(new(big.Rat).SetUint64(uint64(v)))
	case t.Word.Width == 0 && v >= FirstSymbol:
		return value.Value{Kind: value.Text, Text: s.Symbols[v-FirstSymbol]}
	}
	return value.Of(big.NewRat(v, 1))
}

// Operand is that of the [Source], or a frozen variable.
func (s *System) Operand(name string) (*Operand, error) {
	s.Lock()
	defer s.Unlock()
	return s.operand(name)
}

func (s *System) operand(name string) (*Operand, error) {
	if o := s.frozen[name]; o != nil {
		return o, nil
	}
	return s.Source.Operand(name)
}

// resolved returns the operand of a variable in a term. The resolver has looked it up before, so
// that cannot fail. The caller has the lock.
func (s *System) resolved(v *value.Variable) *Operand { return abort.Must(s.operand(v.Name)) }

// Definition returns that of a name, or nil.
func (s *System) Definition(name string) *Definition {
	o, err := s.Operand(name)
	if err != nil {
		return nil
	}
	d := &Definition{Name: name, Condition: Condition{o.Expr, o.Fault}, Type: o.Type}
	if o.Expr == nil {
		d = o.Mentions.Definitions[0]
	}
	return d
}

// names is a system as a source of package value. The caller has the lock.
type names struct{ system *System }

func (names) IsProposition(string) bool { return false }

func (n names) Variable(name string) (*value.Variable, error) {
	o, err := n.system.operand(name)
	if err != nil {
		return nil, err
	}
	return o.Variable, nil
}

// Resolve calls use with the resolver for the names of the system.
func (s *System) Resolve(use func(value.Resolver) (*value.Term, error)) (*value.Term, error) {
	s.Lock()
	defer s.Unlock()
	return use(value.Resolver{Source: names{s}})
}

// State returns the values of the operands on the evaluator's step.
func (x *Evaluator) State() value.State {
	return func(v *value.Variable) value.Value {
		o := abort.Must(x.System.Operand(v.Name))
		switch {
		case x.Holds(o.Fault):
			return value.Value{}
		case o.Expr != nil:
			return x.System.valueOf(o.Type, x.Value(o.Expr))
		}
		n := x.number(o.Bits)
		if v.Least.Sign() < 0 {
			n = (&value.Term{Kind: value.Signed, Width: len(o.Bits)}).Cut(n)
		}
		return value.Of(new(big.Rat).SetInt(n))
	}
}

// Remarks lists those on the names that were written in a formula.
func (s *System) Remarks(formula *ast.Node) (remarks []string) {
	s.Lock()
	defer s.Unlock()
	for _, name := range formula.WrittenNames() {
		if p, err := s.meaning(name.Head()); err == nil && p.Remark != "" && !slices.Contains(remarks, p.Remark) {
			remarks = append(remarks, p.Remark)
		}
	}
	return remarks
}

// meaning returns that of a name in a formula. The caller has the lock.
func (s *System) meaning(name ast.Head) (Proposition, error) {
	if p, isKnown := s.meanings[name]; isKnown {
		return p, nil
	}
	p, isOwn, err := s.Source.Proposition(name)
	if isOwn {
		return p, err
	}
	t, err := value.Resolver{Source: names{s}}.Test(name)
	if err != nil {
		return p, err
	}
	p, err = abort.Value(func() Proposition { return s.proposition(t) })
	if err != nil {
		return p, err
	}
	if s.meanings == nil {
		s.meanings = map[ast.Head]Proposition{}
	}
	s.meanings[name] = p
	return p, nil
}

// proposition returns the meaning of a test. It aborts, from deep in a term, if the test has none on a
// program.
func (s *System) proposition(t *value.Test) Proposition {
	p := Proposition{Condition: Condition{s.holds(t), s.Pool.False}, Remark: t.Remark}
	for _, v := range t.Variables() {
		o := s.resolved(v)
		p.Condition.Fault = s.Pool.Or(p.Condition.Fault, o.Fault)
		p.Mentions.Add(o.Mentions)
	}
	return p
}

// holds returns the expression of a test, leaving faults aside.
func (s *System) holds(t *value.Test) *Expr {
	switch t.Kind {
	case value.IsTrue:
		if v := t.A.Variable; v.Width > 1 {
			abort.With(fmt.Errorf("%s has %d bits: compare it with a number, or take one, as in %[1]s[0]", ast.VariableName(v.Name), v.Width))
		}
		return s.compare(t.A, ast.Eq, &value.Term{Value: value.Read("1")})
	case value.Comparison:
		return s.compare(t.A, t.Cmp, t.B)
	case value.Among:
		var equalities []*Expr
		for _, option := range t.Options {
			equalities = append(equalities, s.compare(t.A, ast.Eq, option))
		}
		if t.Cmp == ast.Ne {
			return s.Pool.Not(s.Pool.Or(equalities...))
		}
		return s.Pool.Or(equalities...)
	case value.IsState, value.Match:
		what := "an SMV model have no names or labels for @state or /pattern/ to match: compare its variables"
		if s.Netlist() != nil {
			what = "a circuit have no names or labels for @state or /pattern/ to match: name its signals"
		}
		abort.With(errors.New("the states of " + what))
	case value.Never, value.Proposition:
	}
	return s.Pool.False
}
