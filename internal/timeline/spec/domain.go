// Package spec holds and parses what a user writes: domains and MITL formulas.
// docs/timelines.md describes both.
package spec

type (
	// A VarID numbers a variable of a domain.
	VarID int
	// A ValueID numbers a value of a variable.
	ValueID int
	// A NameID numbers a token name of a statement. A trigger is name 0.
	NameID int
)

// A Domain is a set of state variables with synchronisation rules.
type Domain struct {
	Future  bool   // the future semantics, rather than the standard one
	Horizon *int64 // the time by which every timeline ends, if there is one
	// EndsSooner is set if the horizon itself is too late. No file says that, but the search for a shortest plan does.
	EndsSooner bool
	Vars       []Variable
	Rules      []Rule
}

// Times returns the times at which a token may end.
func (d *Domain) Times() Interval {
	if d.Horizon == nil {
		return Always
	}
	return Interval{High: *d.Horizon, HighOpen: d.EndsSooner}
}

// A Variable takes one value after another.
type Variable struct {
	Name   string
	Values []Value
}

// A Value lasts for some time in Duration, and is followed by one of Next.
type Value struct {
	Name     string
	Duration Interval
	Next     []ValueID
}

// A Kind is a value of a variable: what a token is of.
type Kind struct {
	Var   VarID
	Value ValueID
}

// Value returns the value of a kind.
func (d *Domain) Value(k Kind) *Value { return &d.Vars[k.Var].Values[k.Value] }

// A Rule needs one true statement: once, or for each token of its trigger.
type Rule struct {
	Name       string
	Trigger    *Kind
	Statements []Statement
}

// A Statement is true if tokens can be chosen for its names so that its atoms hold.
type Statement struct {
	Names []Kind
	Atoms []Atom
}

// An Atom says that Left minus Right lies in an interval.
type Atom struct {
	Left, Right Term
	In          Interval
}

// A Side says what a term stands for.
type Side uint8

const (
	Constant Side = iota
	Start
	End
)

// A Term is an end of a named token, or a constant time.
type Term struct {
	Side Side
	Name NameID
	Time int64
}

// IsInterval reports whether the atom relates two ends of tokens.
func (a Atom) IsInterval() bool { return a.Left.Side != Constant && a.Right.Side != Constant }

// An Op is the kind of a formula.
type Op uint8

const (
	True Op = iota
	Event
	Not
	And
	Or
	Until      // strict
	Eventually // not strict
)

// A Formula is a formula of MITL. False, G and -> are written with Not.
type Formula struct {
	Op   Op
	Args []*Formula
	In   Interval // of Until and Eventually
	// An Event is the start or the end of a token of a kind.
	Side Side
	Kind Kind
}
