// Package guard writes Boolean functions as short formulas. The text depends on
// the function and the names of its variables alone, and not on their order in
// the diagrams, so it is the same however a formula orders its operands.
package guard

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// maxProducts bounds the sum of products that is written for one guard.
const maxProducts = 1 << 14

// A Writer writes the Boolean functions of one manager.
type Writer struct {
	budget       *budget.Budget
	diagrams     *diagram.Manager
	names        []string      // by variable
	ranks        []diagram.Var // by variable: its place in the order of the names
	ranked       []diagram.Var // by rank: the variable
	isComparison []bool        // by variable
	constraints  []constraint

	// These have the results of factorize, sort and write.
	factors map[diagram.Ref][]diagram.Ref
	sorted  map[diagram.Ref]diagram.Ref
	written map[diagram.Ref]formula
}

// NewWriter returns a writer for which variable i is atoms[i]. A nil atom is a
// variable that no guard tests.
func NewWriter(b *budget.Budget, m *diagram.Manager, atoms []*ast.Node, variables Variables) *Writer {
	w := &Writer{
		budget:       b,
		diagrams:     m,
		names:        make([]string, len(atoms)),
		ranks:        make([]diagram.Var, len(atoms)),
		isComparison: make([]bool, len(atoms)),
		factors:      map[diagram.Ref][]diagram.Ref{},
		sorted:       map[diagram.Ref]diagram.Ref{},
		written:      map[diagram.Ref]formula{},
	}
	order := make([]int, len(atoms))
	for v, atom := range atoms {
		order[v] = v
		if atom != nil {
			w.names[v], w.isComparison[v] = atom.AsTyped()
		}
	}
	// p2 comes before p10.
	slices.SortFunc(order, func(a, b int) int {
		x, y := w.names[a], w.names[b]
		byStem := strings.Compare(strings.TrimRight(x, digits), strings.TrimRight(y, digits))
		return cmp.Or(byStem, len(x)-len(y), strings.Compare(x, y))
	})
	for rank, v := range order {
		w.ranks[v] = diagram.Var(rank)
		w.ranked = append(w.ranked, diagram.Var(v))
	}
	w.constrain(variables, atoms)
	return w
}

const digits = "0123456789"

// A formula is the text of a function.
type formula struct {
	text     string
	operator string      // the outermost, or "" for a literal
	first    diagram.Var // the lowest rank in it
}

// join puts formulas between an operator, in the order of their first variables.
func join(operator string, parts []formula) formula {
	if len(parts) == 1 {
		return parts[0]
	}
	slices.SortStableFunc(parts, func(a, b formula) int { return cmp.Compare(a.first, b.first) })
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = part.text
		bindsTighter := part.operator == "" || part.operator == and && operator == or
		if part.operator != operator && !bindsTighter {
			texts[i] = "(" + part.text + ")"
		}
	}
	return formula{strings.Join(texts, operator), operator, parts[0].first}
}

const (
	and = " & "
	or  = " | "
	iff = " <-> "
)

// Text returns the formula of a function.
func (w *Writer) Text(f diagram.Ref) string {
	if w.constraints != nil {
		f = w.simplify(f)
	}
	if f.IsConstant() {
		return strconv.FormatBool(f == diagram.True)
	}
	return w.write(f).text
}

// write takes f apart into functions of separate variables as far as it can. That
// can be done in only one way (Ashenhurst, 1957).
func (w *Writer) write(f diagram.Ref) formula {
	result, known := w.written[f]
	if known {
		return result
	}
	var parts []formula
	if factors := w.factorize(f); len(factors) > 1 {
		for _, factor := range factors {
			parts = append(parts, w.write(factor))
		}
		result = join(and, parts)
	} else if factors := w.factorize(f.Not()); len(factors) > 1 {
		for _, factor := range factors {
			parts = append(parts, w.write(factor.Not()))
		}
		result = join(or, parts)
	} else if v, low, high := w.diagrams.Decision(f); low.IsConstant() && high.IsConstant() {
		result = w.literal(diagram.Literal{Var: w.ranks[v], Positive: high == diagram.True}, false)
	} else {
		result = w.writePrime(w.sort(f))
	}
	w.budget.Spend(1 + len(result.text)/8)
	w.written[f] = result
	return result
}

// factorize returns the finest conjunction of functions of separate variables
// that equals f. A factor of both cofactors is a factor of f, and what is left
// of them forms one more, with the variable at the top.
func (w *Writer) factorize(f diagram.Ref) []diagram.Ref {
	factors, known := w.factors[f]
	if known || f.IsConstant() {
		return factors
	}
	m := w.diagrams
	switch v, low, high := m.Decision(f); {
	case low == diagram.False:
		factors = append(slices.Clip(w.factorize(high)), m.Var(v))
	case high == diagram.False:
		factors = append(slices.Clip(w.factorize(low)), m.Var(v).Not())
	default:
		lows := w.factorize(low)
		highs := w.factorize(high)
		low, high = diagram.True, diagram.True
		for _, factor := range lows {
			w.budget.Spend(len(highs))
			if slices.Contains(highs, factor) {
				factors = append(factors, factor)
			} else {
				low = m.And(low, factor)
			}
		}
		for _, factor := range highs {
			if !slices.Contains(factors, factor) {
				high = m.And(high, factor)
			}
		}
		factors = append(factors, m.Branch(v, low, high))
	}
	w.budget.Spend(len(factors))
	w.factors[f] = factors
	return factors
}

// sort returns f with each variable replaced by its rank.
func (w *Writer) sort(f diagram.Ref) diagram.Ref {
	if f.IsConstant() {
		return f
	}
	result, known := w.sorted[f]
	if !known {
		m := w.diagrams
		v, low, high := m.Decision(f)
		test := m.Var(w.ranks[v])
		result = m.Or(m.And(test, w.sort(high)), m.And(test.Not(), w.sort(low)))
		w.sorted[f] = result
	}
	return result
}

// literal writes one whose variable is a rank, or its negation.
func (w *Writer) literal(l diagram.Literal, negated bool) formula {
	switch v := w.ranked[l.Var]; {
	case l.Positive != negated:
		return formula{text: w.names[v], first: l.Var}
	case w.isComparison[v]:
		return formula{text: "!(" + w.names[v] + ")", first: l.Var}
	default:
		return formula{text: "!" + w.names[v], first: l.Var}
	}
}

// writePrime takes a function over ranks. It writes a parity as a chain of
// equivalences, and anything else as the shorter of a sum of products and a
// product of sums.
func (w *Writer) writePrime(f diagram.Ref) formula {
	var chain []formula
	for rest := f; !rest.IsConstant(); {
		v, low, high := w.diagrams.Decision(rest)
		if low != high.Not() {
			break
		}
		chain = append(chain, w.literal(diagram.Literal{Var: v, Positive: high != diagram.False}, false))
		rest = high
		if rest.IsConstant() {
			return join(iff, chain)
		}
	}
	best, ok := w.twoLevels(f, false)
	if dual, isDualOK := w.twoLevels(f, true); isDualOK && (!ok || len(dual.text) < len(best.text)) {
		return dual
	}
	if !ok {
		w.budget.Exceed("limit of 16384 products in one guard")
	}
	return best
}

// twoLevels writes a function over ranks as a sum of products. Its dual, a product of sums, is the
// negation of that for the complement. It is not ok if there would be too many.
func (w *Writer) twoLevels(f diagram.Ref, isDual bool) (_ formula, ok bool) {
	outer, inner := or, and
	if isDual {
		f = f.Not()
		outer, inner = and, or
	}
	products, ok := w.diagrams.Cover(f, maxProducts)
	if !ok {
		return formula{}, false
	}
	parts := make([]formula, len(products))
	for i, product := range products {
		literals := make([]formula, len(product))
		for j, l := range product {
			literals[j] = w.literal(l, isDual)
		}
		parts[i] = join(inner, literals)
	}
	return join(outer, parts), true
}
