package value

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Source is a model or a log, as far as names go.
type Source interface {
	// IsProposition reports whether the source has a proposition with just this name, be there a sign of
	// equality in it or not.
	IsProposition(name string) bool
	// Variable returns the variable of a name. The error is an *UnknownError if the source lacks it.
	Variable(name string) (*Variable, error)
}

// An UnknownError is about a name or a value that the source lacks.
type UnknownError struct {
	// Describe is called only if the message is needed, since finding the nearest name takes time.
	Describe func() string
}

// Unknown returns the error with a message.
func Unknown(describe func() string) error { return &UnknownError{describe} }

// IsUnknown reports whether an error is about something that the source lacks.
func IsUnknown(err error) bool { return errors.As(err, new(*UnknownError)) }

func (e *UnknownError) Error() string { return e.In(option.Option.String) }

// In implements [option.Worded].
func (e *UnknownError) In(v option.Vocabulary) string {
	return option.Sayf("%s (%v makes it false)", e.Describe(), option.AllowUnknown).In(v)
}

// A Resolver finds the meaning of names in a source.
type Resolver struct {
	Source Source
	// AllowUnknown takes what the source lacks for something with no value. Otherwise that is an error.
	AllowUnknown bool
	// Later, unless nil, gives a variable that the source does not have yet, but may come to have.
	Later func(name string) *Variable
}

// Test returns the meaning of a node for which IsName holds.
func (r Resolver) Test(h ast.Head) (*Test, error) {
	t, err := r.test(h)
	if r.AllowUnknown && IsUnknown(err) {
		return &Test{Kind: Never}, nil
	}
	return t, err
}

func (r Resolver) test(h ast.Head) (*Test, error) {
	switch h.Op {
	case ast.State:
		return &Test{Kind: IsState, Name: h.Text}, nil
	case ast.Pattern:
		return &Test{Kind: Match, Name: h.Value, Pattern: h.CellPattern()}, nil
	case ast.Compare:
		return r.comparison(ast.Variable(h.Text), h.Cmp, constantOrWord(h.Value))
	case ast.Test:
		// Only x = 7 can be taken for a proposition that a model has failed to declare.
		r.AllowUnknown = r.AllowUnknown || h.Other.Head().Op == ast.NumberTerm
		return r.comparison(h.Term, h.Cmp, h.Other)
	case ast.Prop:
		return r.proposition(h.Text)
	default:
		panic("value: this is no name")
	}
}

// constantOrWord returns the term for the right side of a comparison of the form x = v.
func constantOrWord(written string) ast.Term {
	v := Read(written)
	switch {
	case v.Kind == Number:
		return ast.MakeTerm(ast.TermHead{Op: ast.NumberTerm, Text: written})
	case text.IsName(written, false):
		return ast.MakeTerm(ast.TermHead{Op: ast.WordTerm, Text: written})
	}
	return v.AsTerm()
}

// IsEquation reports whether a proposition is one that the parser makes of x = v, and returns the x.
func IsEquation(proposition string) (variable string, ok bool) {
	variable, written, _ := strings.Cut(proposition, "=")
	variable = strings.TrimSpace(variable)
	written = strings.TrimSpace(written)
	_, isQuoted := text.Literal(written)
	isDecimal := Read(written).Kind == Number && !strings.ContainsAny(written, "xXbB/")
	return variable, ast.VariableName(variable) == variable && (isQuoted || isDecimal || text.IsName(written, false))
}

// split divides a proposition such as "x=v". The name of the variable may have the sign in it too.
func (r Resolver) split(proposition string) (variable, written string, ok bool) {
	variable, written, ok = strings.Cut(proposition, "=")
	for at := len(variable) + 1; at < len(proposition); at++ {
		if proposition[at] == '=' && r.has(proposition[:at]) && !r.has(variable) {
			variable = proposition[:at]
			written = proposition[at+1:]
		}
	}
	if !r.has(variable) {
		variable = strings.TrimSpace(variable)
	}
	return variable, strings.TrimSpace(written), ok && variable != ""
}

func (r Resolver) has(variable string) bool {
	_, err := r.Source.Variable(variable)
	return err == nil
}

func (r Resolver) variable(name string) (*Variable, error) {
	v, err := r.Source.Variable(name)
	if IsUnknown(err) && r.Later != nil {
		return r.Later(name), nil
	}
	return v, err
}

// proposition resolves a bare name, or the proposition that the parser makes of x = v. A proposition of
// the source wins, unless both sides of the equation are variables.
func (r Resolver) proposition(name string) (*Test, error) {
	variable, written, isEquation := r.split(name)
	namesTwo := isEquation && text.IsName(written, false) && r.has(variable) && r.has(written)
	switch {
	case r.Source.IsProposition(name) && !namesTwo:
		return &Test{Kind: Proposition, Name: name}, nil
	case isEquation && !r.has(name):
		return r.comparison(ast.Variable(variable), ast.Eq, constantOrWord(written))
	}
	v, err := r.variable(name)
	if err != nil {
		return nil, err
	}
	isTruth := func(v Value) bool { return v.Kind == Truth }
	switch {
	case v.Values != nil && !slices.ContainsFunc(v.Values, isTruth):
		return nil, Unknown(func() string {
			return fmt.Sprintf("the model has no proposition %s, but a variable of that name; compare it, as in %s = %s",
				ast.PropName(name), name, text.Clip(v.Values[0].String(), 30))
		})
	case v.Values != nil:
		return &Test{Kind: Comparison, A: &Term{Kind: Lookup, Variable: v}, B: &Term{Value: Read("true")}}, nil
	}
	return &Test{Kind: IsTrue, A: &Term{Kind: Lookup, Variable: v}}, nil
}

func (r Resolver) comparison(left ast.Term, relation ast.Cmp, right ast.Term) (*Test, error) {
	t := &Test{Kind: Comparison, Cmp: relation}
	isOrder := relation != ast.Eq && relation != ast.Ne
	resolve := r.Term
	if isOrder {
		resolve = r.Numeric
	}
	var err error
	if t.A, err = resolve(left); err != nil {
		return nil, err
	}
	if h := right.Head(); h.Op == ast.WordTerm {
		return r.withWord(t, h.Text)
	}
	if t.B, err = resolve(right); err != nil {
		return nil, err
	}
	if t.A.Kind == Constant && t.B.Kind == Lookup {
		// A constant goes to the right, so that back ends look for it only there.
		t.A, t.B = t.B, t.A
		t.Cmp = t.Cmp.Mirrored()
	}
	return t, r.check(t)
}

// isNumeric reports whether a term is sure to have a number, where it has a value.
func (t *Term) isNumeric() bool {
	return !t.IsPlain() || t.Kind == Constant && t.Value.Kind == Number || t.Kind == Lookup && t.Variable.IsInteger
}

// withWord completes a comparison whose right side is a bare name. That is a value, or the variable of that name.
func (r Resolver) withWord(t *Test, word string) (*Test, error) {
	constant := &Term{Value: Read(word)}
	other, err := r.variable(word)
	if constant.Value.Kind == Truth || err != nil && !t.A.isNumeric() {
		t.B = constant
		return t, r.check(t)
	}
	if err != nil {
		return nil, err
	}
	// In state = idle, where idle is also a variable, both readings count.
	t.Kind = Among
	t.Options = []*Term{{Kind: Lookup, Variable: other}}
	if !t.A.isNumeric() {
		t.Options = append(t.Options, constant)
	}
	return t, nil
}

// check fits the constant of a comparison to the other side, and looks for one that cannot be meant.
func (r Resolver) check(t *Test) error {
	if t.B.Kind != Constant {
		return nil
	}
	if c := t.B.Value; t.A.isNumeric() && c.Kind != Number {
		number := Read(c.Text).Number
		if number == nil {
			return fmt.Errorf("a number is compared with the text %s", text.Visible(text.Quote(c.Text)))
		}
		t.B = &Term{Value: Of(number)}
	}
	v, c, ok := t.AgainstConstant()
	if !ok {
		return nil
	}
	t.Remark = unreachable(v, t.Cmp, c)
	if r.AllowUnknown || !isMisspelt(v, t.Cmp, c) {
		return nil
	}
	return Unknown(func() string {
		var known []string
		for _, w := range v.Values {
			known = append(known, w.Text)
		}
		hint := text.Suggest(c.Text, known, strings.Clone)
		return text.Visible(fmt.Sprintf("%s never has the value %v%s", ast.VariableName(v.Name), c, hint))
	})
}

// isMisspelt reports whether a variable with listed values is tested for equality with one that its source lacks.
func isMisspelt(v *Variable, relation ast.Cmp, c Value) bool {
	if relation != ast.Eq && relation != ast.Ne || v.Values == nil || v.IsInteger {
		return false
	}
	isEqual := func(w Value) bool { return Equal(w, c) }
	if slices.ContainsFunc(v.Values, isEqual) || slices.ContainsFunc(v.Others, isEqual) {
		return false
	}
	// A number or a truth value among its like is no misspelling: all(n != 7) asks for just that.
	// But a model that lists its states declares its propositions, and x = 7 would be one of those.
	isAmongItsLike := !slices.ContainsFunc(v.Values, func(w Value) bool { return w.Kind != c.Kind })
	switch c.Kind {
	case Truth:
		return !isAmongItsLike
	case Number:
		return v.Others == nil && !(isAmongItsLike && relation == ast.Ne)
	case Text, None:
	}
	return true
}

// unreachable returns the remark for a constant that lies outside the type of a variable, or the empty text.
// The next number above is spared after an order, since n < 4 is a usual way to state a type.
func unreachable(v *Variable, relation ast.Cmp, c Value) string {
	if v.Least == nil || c.Number == nil {
		return ""
	}
	least := new(big.Rat).SetInt(v.Least)
	most := new(big.Rat).SetInt(v.Most)
	isEquality := relation == ast.Eq || relation == ast.Ne
	if !isEquality {
		most.Add(most, big.NewRat(1, 1))
	}
	if c.Number.Cmp(least) >= 0 && c.Number.Cmp(most) <= 0 && (c.Number.IsInt() || !isEquality) {
		return ""
	}
	remark := fmt.Sprintf("%s never reaches %s, as it is a whole number from %v to %v", ast.VariableName(v.Name), c.Text, v.Least, v.Most)
	if v.Width > 0 && v.Least.Sign() == 0 && c.Number.Sign() < 0 {
		remark += "; signed(" + ast.VariableName(v.Name) + ") reads it in two's complement"
	}
	return text.Visible(remark)
}
