package formula

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// Fairness is a list of conditions on infinite paths. It never changes, and the
// nil *Fairness is the empty list.
type Fairness ast.Fairness

// Weak returns the list with one more condition: the state predicate b holds
// infinitely often.
func (f *Fairness) Weak(b *Formula) *Fairness { return f.Strong(nil, b) }

// Strong returns the list with one more condition: if the state predicate b
// holds infinitely often, so does c.
func (f *Fairness) Strong(b, c *Formula) *Fairness {
	return (*Fairness)((*ast.Fairness)(f).With(ast.Condition{If: (*ast.Node)(b), Then: (*ast.Node)(c)}))
}

// assumptions are the fairness statements of a file so far.
type assumptions struct {
	fairness   *Fairness
	faultyLine int // of the last statement that had an error, or 0
}

// atFairness tells "fair p" from a formula about a proposition called fair.
func (p parser) atFairness() bool {
	switch next := p.peek(); {
	case p.tok.kind != tName:
		return false
	case p.tok.text == "strong":
		return next.kind == tName && next.text == "fair"
	case p.tok.text != "fair" || next.isConnective():
		return false
	}
	// What reads as a formula, such as "fair = 1", is one. The receiver is a copy, so this moves nothing.
	_, err := attempt(p.whole)
	return err != nil
}

// assume reads "fair B" or "strong fair B, C".
func (p *parser) assume(a *assumptions) {
	// The line counts as faulty until it has been read, since a fault abandons this function.
	earlier := a.faultyLine
	a.faultyLine = p.firstLine
	p.ltl = false
	var request *ast.Node
	if p.advance().text == "strong" {
		p.advance()
		request = p.predicate(p.formula)
		p.expect(tComma, "',' and a second state predicate")
	}
	a.fairness = a.fairness.Strong((*Formula)(request), (*Formula)(p.predicate(p.whole)))
	a.faultyLine = earlier
}
