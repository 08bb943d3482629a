package value

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Variable is what a source knows of one.
type Variable struct {
	Name string
	// IsInteger is set if it is sure to have a whole number, where it has a value. True and false then stand for 1 and 0.
	IsInteger bool
	// Least and Most bound such a number, unless they are nil.
	Least, Most *big.Int
	// Width is the number of bits of a vector or a word, or AnyWidth. It is 0 for any other variable.
	Width int
	// LowestBit is the number by which its least significant bit goes. If IsAscending is set, the others have
	// lower numbers.
	LowestBit   int
	IsAscending bool
	// Values lists all that it can take, unless it is nil. Others lists further constants that its source has.
	Values, Others []Value
}

// AnyWidth is the Width of a vector whose width is left to another tool.
const AnyWidth = -1

// Vector returns a variable of so many bits.
func Vector(name string, width int, isSigned bool) *Variable {
	least, most := boundsOfBits(width, isSigned)
	return &Variable{Name: name, IsInteger: true, Least: least, Most: most, Width: width}
}

func boundsOfBits(width int, isSigned bool) (least, most *big.Int) {
	least = new(big.Int)
	most = new(big.Int).Lsh(big.NewInt(1), uint(width))
	if isSigned {
		most.Rsh(most, 1)
		least.Neg(most)
	}
	return least, most.Sub(most, big.NewInt(1))
}

// A TermKind is the operator of a term.
type TermKind uint8

const (
	Constant TermKind = iota // Value
	Lookup                   // the value of Variable
	Add                      // A and B, as do the next two
	Subtract
	Multiply
	Abs    // of A
	Bits   // Width bits of A in two's complement, from the bit Low upwards, as an unsigned number
	Signed // the lowest Width bits of A, as a number in two's complement
)

// A Term has a value in a state, or none if one of its variables has none.
type Term struct {
	Kind       TermKind
	Value      Value
	Variable   *Variable
	A, B       *Term
	Low, Width int
}

// A TestKind is the kind of a test.
type TestKind uint8

const (
	Never       TestKind = iota // it stands for something that the source lacks, and may
	Proposition                 // the state has the proposition Name
	IsState                     // the state is called Name
	Match                       // the value of the variable Name matches Pattern; with no name, some proposition does
	IsTrue                      // A is true
	Comparison                  // A stands in the relation Cmp to B
	// Among holds if A has a value, and is equal to one of the Options. If Cmp is Ne, it must be equal to none.
	Among
)

// A Test is the meaning of a name in a formula.
type Test struct {
	Kind          TestKind
	Name, Pattern string
	Cmp           ast.Cmp
	A, B          *Term
	Options       []*Term
	// Remark, unless empty, tells of something that the author may not have meant.
	Remark string
}

// Variables lists those of a test, each once.
func (t *Test) Variables() (variables []*Variable) {
	for _, term := range append([]*Term{t.A, t.B}, t.Options...) {
		variables = term.AppendVariables(variables)
	}
	return variables
}

// AppendVariables adds those of a term that the list lacks. The term may be nil.
func (t *Term) AppendVariables(variables []*Variable) []*Variable {
	if t == nil {
		return variables
	}
	if t.Kind == Lookup && !slices.ContainsFunc(variables, func(v *Variable) bool { return v.Name == t.Variable.Name }) {
		return append(variables, t.Variable)
	}
	variables = t.A.AppendVariables(variables)
	return t.B.AppendVariables(variables)
}

// IsPlain reports whether a term is a constant or a variable. Only those can be text.
func (t *Term) IsPlain() bool { return t.Kind == Constant || t.Kind == Lookup }

// AgainstConstant returns the two sides of a test that compares a variable with a constant.
func (t *Test) AgainstConstant() (_ *Variable, _ Value, ok bool) {
	if t.Kind != Comparison || t.A.Kind != Lookup || t.B.Kind != Constant {
		return nil, Value{}, false
	}
	return t.A.Variable, t.B.Value, true
}
