// Package system is a transition system over finite variables: what is left of
// a program once its modules, arrays and sets are expanded. It knows no engine.
//
// Every value is an int64. A Boolean is 0 or 1, a word is the number that it
// stands for, and a symbol is FirstSymbol plus its index. Every expression is
// total. Where the program may go wrong, as in a division by zero, a second
// expression says when it does; see [Condition].
package system

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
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

	observers map[*Expr]*Expr          // see Observing
	frozen    map[string]*Operand      // see Freezer
	meanings  map[ast.Head]Proposition // caches meaning
}

// Shared is what a system has in common with those derived from it. The lock
// guards the pool and the source, which grow as formulas name new expressions.
type Shared struct {
	sync.Mutex
	Pool   *Pool
	Source Source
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

// At returns a new evaluator for a state, or for the step from it to a next one unless that is nil.
func (s *System) At(now, next Valuation) *Evaluator { return (&Evaluator{System: s}).At(now, next) }
