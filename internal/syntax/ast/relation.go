package ast

// A Relation leads from one interval to others.
type Relation uint8

const (
	// Package formula has the same constants, with the ends of each.
	A Relation = iota
	Abar
	B
	Bbar
	E
	Ebar
	D
	Dbar
	L
	Lbar
	O
	Obar
	Dp
	G
	NumRelations
)

var relationNames = [NumRelations]struct{ letter, word string }{
	A:    {"A", "meets"},
	Abar: {"Abar", "met-by"},
	B:    {"B", "started-by"},
	Bbar: {"Bbar", "starts"},
	E:    {"E", "finished-by"},
	Ebar: {"Ebar", "finishes"},
	D:    {"D", "contains"},
	Dbar: {"Dbar", "during"},
	L:    {"L", "before"},
	Lbar: {"Lbar", "after"},
	O:    {"O", "overlaps"},
	Obar: {"Obar", "overlapped-by"},
	Dp:   {"Dp", "Dp"},
	G:    {"G", "G"},
}

func (r Relation) String() string { return relationNames[r].letter }

// Word returns Allen's name for the relation.
func (r Relation) Word() string { return relationNames[r].word }

// RelationNamed finds a relation by its letter or its word.
func RelationNamed(name string) (Relation, bool) {
	for r := range NumRelations {
		if name == r.String() || name == r.Word() {
			return r, true
		}
	}
	return 0, false
}

// Relations is a set of relations.
type Relations uint16

const (
	// Future holds the relations that look past the end of an interval.
	Future Relations = 1<<A | 1<<Bbar | 1<<Dbar | 1<<L | 1<<O
	// Past holds the relations that look before its start.
	Past Relations = 1<<Abar | 1<<Ebar | 1<<Dbar | 1<<Lbar | 1<<Obar
	// Outward holds the relations that leave the interval.
	Outward = Future | Past
)

// SetOf returns the set of the given relations.
func SetOf(relations ...Relation) Relations {
	var set Relations
	for _, r := range relations {
		set |= 1 << r
	}
	return set
}

// List returns the members in a fixed order.
func (set Relations) List() []Relation {
	var list []Relation
	for r := range NumRelations {
		if set&SetOf(r) != 0 {
			list = append(list, r)
		}
	}
	return list
}

// A Route takes a relation in two steps by basic relations. For example, <D>f is <E><B>f, and <L>f is
// <A>(len > 1 & <A>f).
type Route struct {
	Outer, Inner Relation
	Long         bool // the interval between the steps has more than one state
}

// Route returns the two steps of D, L, O and their inverses.
func (r Relation) Route() (Route, bool) {
	switch r {
	case D:
		return Route{Outer: E, Inner: B}, true
	case Dbar:
		return Route{Outer: Bbar, Inner: Ebar}, true
	case L:
		return Route{Outer: A, Inner: A, Long: true}, true
	case Lbar:
		return Route{Outer: Abar, Inner: Abar, Long: true}, true
	case O:
		return Route{Outer: E, Inner: Bbar, Long: true}, true
	case Obar:
		return Route{Outer: B, Inner: Ebar, Long: true}, true
	}
	return Route{}, false
}
