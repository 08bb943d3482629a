package value

import "strings"

// A Letter is a state that is given by its propositions, such as "busy" and "n=3".
// As on a model or a log, busy and busy=true say the same.
type Letter []string

// ValueOf returns the value of a variable.
func (l Letter) ValueOf(v *Variable) Value {
	for _, proposition := range l {
		if proposition == v.Name {
			return Read("true")
		}
		if name, written, assigns := strings.Cut(proposition, "="); assigns && strings.TrimSpace(name) == v.Name {
			return Read(strings.TrimSpace(written))
		}
	}
	return Value{}
}

// Satisfies decides a test.
func (l Letter) Satisfies(t *Test) bool {
	if t.Kind != Proposition {
		return t.HoldsIn(l.ValueOf)
	}
	isTrue := Test{Kind: IsTrue, A: &Term{Kind: Lookup, Variable: &Variable{Name: t.Name}}}
	return isTrue.HoldsIn(l.ValueOf)
}

// OnLetters returns the resolver for letters that are yet to come, in which any name may be a variable.
func OnLetters() Resolver {
	return Resolver{Source: free{}, Later: func(name string) *Variable { return &Variable{Name: name} }}
}
