package spec

// relations gives each of Allen's relations as atoms on the tokens a and b. All allow ties.
// "before" is not here, as it takes an interval.
var relations = map[string]func(a, b NameID) []Atom{
	"meets":    func(a, b NameID) []Atom { return []Atom{delay(endOf(a), startOf(b), Zero)} },
	"during":   func(a, b NameID) []Atom { return inside(a, b, Always, Always) },
	"starts":   func(a, b NameID) []Atom { return inside(a, b, Zero, Always) },
	"finishes": func(a, b NameID) []Atom { return inside(a, b, Always, Zero) },
	"equals":   func(a, b NameID) []Atom { return inside(a, b, Zero, Zero) },
	"overlaps": func(a, b NameID) []Atom {
		return []Atom{delay(startOf(a), startOf(b), Always), delay(startOf(b), endOf(a), Always), delay(endOf(a), endOf(b), Always)}
	},
}

// converses names the relation that each of these words is, read from right to left.
var converses = map[string]string{"after": "before", "met-by": "meets", "contains": "during"}

func startOf(n NameID) Term { return Term{Side: Start, Name: n} }
func endOf(n NameID) Term   { return Term{Side: End, Name: n} }

func delay(from, to Term, in Interval) Atom { return Atom{to, from, in} }

func inside(a, b NameID, lead, trail Interval) []Atom {
	return []Atom{delay(startOf(b), startOf(a), lead), delay(endOf(a), endOf(b), trail)}
}

// relation reads "a during b" or the like, and returns the atoms that it stands for.
func (p *domainParser) relation() []Atom {
	a := p.boundName("a term such as a.start, a.end or 0")
	word := p.tok.text
	if word == "met" {
		p.advance()
		p.expect("-")
		if p.tok.text != "by" {
			p.expected("'by'")
		}
		word = "met-by"
	}
	converse, isConverse := converses[word]
	if isConverse {
		word = converse
	}
	if word != "before" && relations[word] == nil {
		p.expected("'.start', '.end' or a relation: before, after, meets, met-by, during, contains, starts, finishes, equals or overlaps")
	}
	in := Always
	p.advance()
	if word == "before" && (p.tok.text == "[" || p.tok.text == "(") {
		in = p.interval()
	}
	b := p.boundName("a token name")
	if isConverse {
		a, b = b, a
	}
	if word == "before" {
		return []Atom{delay(endOf(a), startOf(b), in)}
	}
	return relations[word](a, b)
}
