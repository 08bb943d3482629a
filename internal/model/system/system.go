// Package system is a transition system over finite variables: what is left of
// a program once its modules, arrays and sets are expanded. It knows no engine.
//
// Every value is an int64. A Boolean is 0 or 1, a word is the number that it
// stands for, and a symbol is FirstSymbol plus its index. Every expression is
// total. Where the program may go wrong, as in a division by zero, a second
// expression says when it does; see [Condition].
package system

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// FirstSymbol is the value of the first symbol. No integer is as large.
const FirstSymbol = 1 << 62

// A VarID numbers a variable, in the order of declaration.
type VarID int32

// A Variable takes the values in its range, or only those that it lists.
type Variable struct {
	Name string
	ID   VarID
	Range
	Values  []int64 // sorted, or nil
	Word    Word
	Boolean bool
	// An input belongs to the step that leaves a state, and is no part of the state.
	Input bool
	// Hidden marks one that the program does not declare, and traces do not show.
	Hidden bool
}

// Last returns the highest index of a value.
func (v *Variable) Last() uint64 {
	if v.Values != nil {
		return uint64(len(v.Values) - 1)
	}
	return v.Span()
}

// Bits returns the number of bits in an index.
func (v *Variable) Bits() int { return bits.Len64(v.Last()) }

// Bits adds up the bits of the variables that pass a test, or of all if that is nil.
func (s *System) Bits(counts func(*Variable) bool) (total int) {
	for _, v := range s.Variables {
		if counts == nil || counts(v) {
			total += v.Bits()
		}
	}
	return total
}

// At returns the value with an index.
func (v *Variable) At(index uint64) int64 {
	if v.Values != nil {
		return v.Values[index]
	}
	return v.Lo + int64(index)
}

// Index returns the index of a value, and whether the variable can take it.
func (v *Variable) Index(value int64) (uint64, bool) {
	if v.Values != nil {
		i, found := slices.BinarySearch(v.Values, value)
		return uint64(i), found
	}
	return uint64(value - v.Lo), v.Lo <= value && value <= v.Hi
}

// A Valuation gives each variable a value: a state, and the inputs of a step from it.
type Valuation []int64

// A Condition is a Boolean expression, with the one that says when it cannot be
// evaluated. The value of Holds means nothing where Fault is true.
type Condition struct{ Holds, Fault *Expr }

// A Fairness condition keeps the paths on which Then holds infinitely often, if If does.
type Fairness struct{ If, Then Condition }

// Uses tells what the condition depends on.
func (f Fairness) Uses() Uses { return f.If.Uses() | f.Then.Uses() }

// Uses tells what the condition depends on.
func (c Condition) Uses() Uses { return c.Holds.Uses | c.Fault.Uses }

// A Spec is a specification of the program's own. [System.Predicate] gives the
// meaning of its propositions.
type Spec struct {
	Name, Text string
	Line       int
	Formula    *ast.Node
}

// A Definition is a name for an expression with a single value.
type Definition struct {
	Name string
	// Holds is the value, which need not be Boolean.
	Condition Condition
	// Type says how the value is written. It is no variable of the system.
	Type Variable
	// Bits has those of a vector that is too wide for one value, the lowest first. Holds then only tells what
	// it depends on.
	Bits []*Expr
}

// Mentions is what an expression names as it is written. Folding may take an input out of
// "i <= 1 -> x", but that is still about steps.
type Mentions struct {
	Uses        Uses // UsesInput and UsesNext
	Definitions []*Definition
}

// Add joins what another expression names.
func (m *Mentions) Add(other Mentions) {
	const mostDefinitions = 64 // more would not be read in a trace
	m.Uses |= other.Uses
	for _, d := range other.Definitions {
		if len(m.Definitions) < mostDefinitions && !slices.Contains(m.Definitions, d) {
			m.Definitions = append(m.Definitions, d)
		}
	}
}

// A Proposition is the meaning of a name in a formula.
type Proposition struct {
	Condition Condition
	Mentions  Mentions
	// Remark is as in value.Test.
	Remark string
}

// A Source knows the text that a system was made from.
type Source interface {
	// Proposition returns the meaning of a name, if the source has one of its own for it. Any other is left to
	// package value.
	Proposition(name ast.Head) (_ Proposition, isOwn bool, _ error)
	// Operand returns what a name stands for in a term. The error is a *value.UnknownError if nothing has that name.
	Operand(name string) (*Operand, error)
	// Blame returns the error for a fault at a site. The value is that of the site's operand.
	Blame(site int64, value int64, where string) error
	// Definitions lists the definitions that have a single value.
	Definitions() []*Definition
}

// A Netlist is the source of a circuit. Its variables are single bits, and people know them by its definitions.
type Netlist interface {
	Source
	// BitsOf returns the names of the bits of a vector, the lowest first, or nil.
	BitsOf(name string) []string
	// Leaves returns the definitions of the latches and the inputs that pass a test, or only of the inputs that have names.
	Leaves(matters func(*Variable) bool, onlyNamedInputs bool) []*Definition
	// Ports returns the inputs and the latches, in the order of the file.
	Ports() (inputs, latches []*Variable)
	// Label returns what a witness calls a specification, such as b0.
	Label(spec *ast.Node) string
}

// A System never changes once it is built, so goroutines may share it.
type System struct {
	Name      string // of its file
	Variables []*Variable
	Symbols   []string
	// Init has the conjuncts of the initial states, and Trans those of the steps.
	// Both take a fault as possible: they let a valuation pass if no conjunct is
	// false of it without a fault. Reaching one with a fault is an error.
	Init, Trans []Condition
	// Invariants tells which of those are one condition on every state.
	Invariants []Invariant
	Fairness   []Fairness
	Specs      []Spec
	// Scheduler, if not nil, is the input that chooses the process that moves.
	Scheduler *Variable
	// LoopDeadEnds gives each state with no step one to itself, on any input.
	LoopDeadEnds bool
	// OnLoop constrains the hidden inputs of such a step.
	OnLoop []*Expr

	*Shared
	// Compared has conditions that a question will ask about. The order of the bits in a diagram takes heed of them.
	Compared []*Expr

	observers map[*Expr]*Expr     // see Observing
	frozen    map[string]*Operand // see Freezer
	meanings  map[ast.Head]Proposition
}

// Shared is what a system has in common with those derived from it. The lock
// guards the pool and the source, which grow as formulas name new expressions.
type Shared struct {
	sync.Mutex
	Pool   *Pool
	Source Source
}

// Predicate returns the meaning of a state predicate. With lenient set, a name
// that the program lacks is false.
func (s *System) Predicate(n *ast.Node, lenient bool) (c Condition, err error) {
	s.Lock()
	defer s.Unlock()
	defer abort.Catch(&err)
	p := s.Pool
	return ast.Fold(n, ast.Algebra[Condition]{
		Not: p.Negation, And: p.Conjunction,
		Name: func(name *ast.Node) Condition {
			c, err := s.meaning(name.Head())
			if lenient && value.IsUnknown(err) {
				return Condition{p.False, p.False}
			} else if err != nil {
				abort.With(err)
			}
			return Condition{cmp.Or(s.observers[c.Condition.Holds], c.Condition.Holds), cmp.Or(s.observers[c.Condition.Fault], c.Condition.Fault)}
		},
	}), nil
}

// Mentions returns what the propositions of a formula name. It passes over those that have no meaning.
func (s *System) Mentions(formula *ast.Node) (m Mentions) {
	s.Lock()
	defer s.Unlock()
	for _, name := range formula.Names() {
		if p, err := s.meaning(name.Head()); err == nil {
			m.Add(p.Mentions)
		}
	}
	return m
}

// Definitions is that of the [Source].
func (s *System) Definitions() []*Definition {
	s.Lock()
	defer s.Unlock()
	return s.Source.Definitions()
}

// Netlist returns the source of a circuit, or nil. Its methods need the lock.
func (s *System) Netlist() Netlist {
	n, _ := s.Source.(Netlist)
	return n
}

// ExpressionsUsing lists the expressions of a formula's propositions, and of their faults, that depend on the given things.
func (s *System) ExpressionsUsing(formula *ast.Node, uses Uses) (exprs []*Expr) {
	for _, name := range formula.Names() {
		c, err := s.Predicate(name, true)
		for _, e := range []*Expr{c.Holds, c.Fault} {
			if err == nil && e.Uses&uses != 0 && !slices.Contains(exprs, e) {
				exprs = append(exprs, e)
			}
		}
	}
	return exprs
}

// Observing returns the system with a hidden input for each of the Boolean
// expressions, which has its value on each step. Its predicates use that input,
// so they need not speak of the next state. A fault must still tell where it
// comes from, so it gets an input for each next value that it reads.
func (s *System) Observing(exprs []*Expr) *System {
	s.Lock()
	defer s.Unlock()
	d := *s
	d.observers = map[*Expr]*Expr{}
	d.Variables = slices.Clip(s.Variables)
	d.Trans = slices.Clip(s.Trans)
	p := s.Pool
	staying := p.Substitution(UsesNext, func(leaf *Expr) *Expr { return p.Now(leaf.Var) })
	observe := func(e *Expr, v Variable) *Expr {
		if d.observers[e] == nil {
			v.Name = "(observer)"
			v.ID = VarID(len(d.Variables))
			v.Input = true
			v.Hidden = true
			d.Variables, d.observers[e] = append(d.Variables, &v), p.Now(&v)
			d.Trans, d.OnLoop = append(d.Trans,
				Condition{p.Eq(d.observers[e], e), p.False}), append(d.OnLoop,
				p.Eq(d.observers[e], staying.Apply(e)))
		}
		return d.observers[e]
	}
	byLeaves := p.Substitution(UsesNext, func(leaf *Expr) *Expr { return observe(leaf, *leaf.Var) })
	for _, e := range exprs {
		if e.Uses&UsesSite != 0 {
			d.observers[e] = byLeaves.Apply(e)
		} else {
			observe(e, Variable{Range: Range{0, 1}, Boolean: true})
		}
	}
	return &d
}

// IsObserving reports whether the system is one that Observing gave.
func (s *System) IsObserving() bool { return s.observers != nil }

// Format writes a value of a variable as the program would.
func (s *System) Format(v *Variable, value int64) string {
	switch w := v.Word; {
	case v.Boolean:
		return [...]string{"FALSE", "TRUE"}[value]
	case w.Width > 0 && !w.Signed:
		return fmt.Sprintf("0ud%d_%d", w.Width, uint64(value))
	case w.Width > 0 && value < 0:
		return fmt.Sprintf("-0sd%d_%d", w.Width, uint64(-value))
	case w.Width > 0:
		return fmt.Sprintf("0sd%d_%d", w.Width, value)
	case value >= FirstSymbol:
		return s.Symbols[value-FirstSymbol]
	}
	return strconv.FormatInt(value, 10)
}

// A Part selects variables.
type Part uint8

const (
	StatePart Part = 1 << iota
	InputPart
)

// In reports whether traces show the variable in a part.
func (v *Variable) In(part Part) bool {
	return !v.Hidden && (v.Input && part&InputPart != 0 || !v.Input && part&StatePart != 0)
}

// Assignments lists "variable=value" for a part of a valuation.
func (s *System) Assignments(values Valuation, part Part) (list []string) {
	for _, v := range s.Variables {
		if v.In(part) {
			list = append(list, v.Name+"="+s.Format(v, values[v.ID]))
		}
	}
	return list
}

// Describe names a part of a valuation.
func (s *System) Describe(values Valuation, part Part) string {
	return strings.Join(s.Assignments(values, part), ", ")
}

// Parse reads what Describe writes, in any order.
func (s *System) Parse(description string, part Part) (Valuation, error) {
	values := make(Valuation, len(s.Variables))
	given := map[string]string{}
	for item := range strings.SplitSeq(description, ",") {
		if name, value, _ := strings.Cut(item, "="); strings.TrimSpace(item) != "" {
			given[strings.TrimSpace(name)] = strings.TrimSpace(value)
		}
	}
	for _, v := range s.Variables {
		written, isGiven := given[v.Name]
		values[v.ID] = v.At(0)
		if !isGiven && v.In(part) {
			return nil, fmt.Errorf("%s has no value", v.Name)
		} else if !isGiven {
			continue
		}
		value, ok := s.parseValue(v, written)
		if _, inRange := v.Index(value); !ok || !inRange {
			return nil, fmt.Errorf("%s cannot be %s", v.Name, text.Quote(written))
		}
		values[v.ID] = value
		delete(given, v.Name)
	}
	if len(given) > 0 {
		return nil, fmt.Errorf("there is no variable %s", text.Quote(slices.Min(slices.Collect(maps.Keys(given)))))
	}
	return values, nil
}

func (s *System) parseValue(v *Variable, written string) (int64, bool) {
	if v.Boolean {
		at := slices.Index([]string{"FALSE", "TRUE"}, strings.ToUpper(written))
		return int64(at), at >= 0
	}
	for i, symbol := range s.Symbols { // a process may have the name of a constant
		if _, canTake := v.Index(FirstSymbol + int64(i)); symbol == written && canTake && v.Word.Width == 0 {
			return FirstSymbol + int64(i), true
		}
	}
	if prefix, digits, isWord := strings.Cut(written, "_"); isWord {
		magnitude, err := strconv.ParseUint(digits, 10, 64)
		value := int64(magnitude)
		if strings.HasPrefix(prefix, "-") {
			value = -value
		}
		return value, err == nil && s.Format(v, value) == written
	}
	value, err := strconv.ParseInt(written, 10, 64)
	return value, err == nil && value < FirstSymbol
}

// Named lists the definitions that a formula names, and then the variables that it reads other than through those.
func (s *System) Named(formula *ast.Node) (names []string) {
	var own, through []*Expr
	for _, d := range s.Mentions(formula).Definitions {
		names = append(names, d.Name)
		through = append(through, d.Condition.Holds)
	}
	for _, name := range formula.Names() {
		if c, err := s.Predicate(name, true); err == nil {
			own = append(own, c.Holds)
		}
	}
	var walker Walker
	hidden := slices.Clone(walker.Leaves(UsesState|UsesInput, through...))
	for _, leaf := range walker.Leaves(UsesState|UsesInput, own...) {
		if !slices.Contains(hidden, leaf) && !leaf.Var.Hidden {
			names = append(names, leaf.Var.Name)
		}
	}
	return names
}

// At returns a new evaluator for a state, or for the step from it to a next one unless that is nil.
func (s *System) At(now, next Valuation) *Evaluator { return (&Evaluator{System: s}).At(now, next) }
