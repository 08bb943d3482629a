// Package sweep evaluates a formula on all intervals of a recorded run, in one pass over its rows.
//
// After row j, each subformula stands for the set of starts i such that [i, j] satisfies it. No such
// set is ever listed: it is only asked for its earliest or its latest member in a range. Many are
// cuts, which hold for all starts before some point. With count(p) >= 3 that point is just after the
// third p from the end, so a bound costs nothing. <E>f is the cut at the latest start of f, and <B>f
// the union of the earlier sets of f. A regular expression is the compiler's automaton, with a set
// of starts for each live state.
//
// Starts that no future can tell apart are thinned out, which bounds the memory; see thin.go.
// A modality that looks ahead only so far has a further run go ahead; see scout.go. Any other takes a pass in the
// other direction first; see passes.go.
package sweep

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Bit numbers the truth values that each row comes with.
type Bit int32

// A Column is a term, among the values that each row comes with.
type Column struct {
	Index    int
	HasValue Bit
}

// A Vocabulary gives a meaning to what a formula says of single rows.
// Its methods may abort, as at a column that the log lacks, and the compilation then does too.
type Vocabulary interface {
	// Bit returns the bit of a state predicate.
	Bit(predicate *ast.Node) Bit
	// Changed returns the bit of the rows at which the variable of a changes(x) differs from the row before.
	// It is not ok if x is a state predicate.
	Changed(summand *ast.Node) (_ Bit, ok bool)
	// Column returns that of a term. Unless it must be a number, its values are equal just if == says so.
	Column(t ast.Term, isNumeric bool) Column
	// Span converts a time such as 90s to the units of the rows.
	Span(written string) *big.Rat
}

// Tuning holds thresholds. None of them changes an answer.
type Tuning struct {
	// LargeCount is the count from which a repetition becomes a bound on the length, where it can.
	LargeCount int
	// A run is thinned when it has Growth times the slots that it kept last time, and SpareSlots more.
	Growth, SpareSlots int
	// MostScouts bounds those of one run, with their own. Lets could make them exponentially many.
	MostScouts int
}

// DefaultTuning is what the product uses.
var DefaultTuning = Tuning{
	LargeCount: 6,    // A few live states cost less than the further nodes would.
	Growth:     3,    // A thinning costs by the slots, so a geometric schedule makes it constant for each row.
	SpareSlots: 2048, // So many slots still fit the processor's cache.
	MostScouts: 64,
}

// A kind says how a node keeps its set of starts.
type kind uint8

// The kinds up to isCut are cuts, which are true before the slot Run.cuts[id].
const (
	never      kind = iota
	last            // the bit holds at this row
	goesOn          // the bit holds at the next row
	meets           // <A>, from a pass in the other direction
	lacks           // some row lacks the bit
	has             // some row has it
	head            // the start is not after that of the latest stretch with the bit
	atLeast         // a counter has gained the bound
	lasts           // the duration has reached the span
	grown           // a spread, or the number of distinct values, has reached the number
	somewhere       // <G>
	contains        // <D>
	finishedBy      // <E>; this cut and the next are found on demand
	notAfter        // the negation of <Ebar>
	first           // the bit holds at the start
	metBy           // <Abar>
	startedBy       // <B>
	starts          // <Bbar>, from a pass in the other direction
	match           // a regular expression
	balance         // a counter stands in a relation to the bound
	weighs          // a ledger stands in a relation to the number
	same            // one column has at the start what another has at this row
	and             // a conjunction; a disjunction is a negated one

	isCut = contains
)

// A ref is twice the number of a node, plus one for its negation.
type ref int32

const (
	falsehood ref = 0
	truth     ref = 1
)

func (r ref) not() ref       { return r ^ 1 }
func (r ref) id() int        { return int(r >> 1) }
func (r ref) positive() bool { return r&1 == 0 }

// A node is a subformula. Its kind says which of the other fields it has.
type node struct {
	kind    kind
	bit     Bit
	operand ref
	// The operands of a conjunction. Its cuts only narrow the range in which the others are searched.
	cuts, others []ref
	// index is that of the node's own set, automaton, tree, window or register in a run.
	index int
	// source is the index of the counter, the ledger or the other pass that it reads, which nodes may share.
	source int

	// A counter is compared with the bound, and a ledger or a window with the number.
	cmp    ast.Cmp
	bound  int64
	number cell.Decimal
	// isUnbounded is set while a search for an extreme has no number to beat yet.
	isUnbounded bool
	// The span is the least duration that reaches the one that is written, or exceeds it if cmp is Gt.
	span    cell.Time
	written string

	aggregate ast.Aggregate
	columns   [2]Column
	// uses counts the nodes that search this one. The result for one with several is remembered.
	uses int
}

// A Program is a formula that is ready to be run in one direction.
type Program struct {
	compiler   *Compiler
	isBackward bool
	nodes      []node // each after its operands
	root       ref
	stepped    []int // the nodes that Advance updates
	settled    []int // those that are updated after a row, the outermost first

	// What the nodes refer to.
	counters []counter
	ledgers  []ledger
	automata []*automaton
	passes   []pass
	// How many of each a run needs.
	sets, trees, windows, registers int
	// Usage says what the program, with its other passes, needs of the rows.
	Usage Usage

	refs  map[*ast.Node]ref // of the subformulas that have been translated
	known map[string]ref    // of the nodes, by their descriptions
	// operand is the formula that a scout's program is for.
	operand ref
	gauge   gauge
	sought  int     // the node whose bound SetBound sets
	scratch scratch // for the thinning of any of its runs
}

// Size returns the number of nodes, which is about the work for one row.
func (p *Program) Size() int { return len(p.nodes) }

// Usage says what a program needs of the rows.
type Usage struct {
	Times      bool
	NextRow    bool
	LooksAhead bool
	// previous is set if a run must keep the bits of the row before.
	previous bool
}

// A Compiler makes programs that share their passes. It and its programs are for one goroutine.
// They and their runs abort at a limit.
type Compiler struct {
	Vocabulary Vocabulary
	Tuning     Tuning
	Job        budget.Job
	Budget     *budget.Budget

	pool     ast.Pool
	programs map[directed]*Program
	scouts   map[scouted]*Program
	all      []*Program
}

type directed struct {
	formula    *ast.Node
	isBackward bool
}

// Compile returns the program for a formula. An operator of LTL has its meaning on the intervals of one row.
func (c *Compiler) Compile(formula *ast.Node) *Program { return c.compile(directed{formula, false}) }

func (c *Compiler) compile(d directed) *Program {
	if c.programs == nil {
		c.programs = map[directed]*Program{}
	}
	if c.programs[d] == nil {
		p := c.newProgram(d.isBackward)
		p.root = p.formula(d.formula)
		c.programs[d] = p
	}
	return c.programs[d]
}

func (c *Compiler) newProgram(isBackward bool) *Program {
	p := &Program{compiler: c, isBackward: isBackward, nodes: []node{{kind: never}}, refs: map[*ast.Node]ref{}, known: map[string]ref{}}
	c.all = append(c.all, p)
	return p
}

// add returns the reference to a node, and gives it its places in a run unless an equal one has them.
func (p *Program) add(n node) ref {
	p.compiler.Budget.Spend(64)
	key := fmt.Sprint(n)
	if r, isKnown := p.known[key]; isKnown {
		return r
	}
	id := len(p.nodes)
	for _, operand := range slices.Concat(n.others, []ref{n.operand}) {
		p.nodes[operand.id()].uses++
	}
	switch n.kind {
	case first, metBy, startedBy, starts:
		n.index = p.sets
		p.sets++
	case balance:
		n.index = p.trees
		p.trees++
	case grown:
		n.index = p.windows
		p.windows++
	case same:
		n.index = p.registers
		p.registers++
	}
	if n.kind == startedBy || n.kind == contains {
		p.settled = slices.Insert(p.settled, 0, id)
	} else if n.kind != and && n.kind != balance && n.kind != weighs {
		p.stepped = append(p.stepped, id)
	}
	p.nodes = budget.Append(p.compiler.Budget, p.nodes, n)
	p.known[key] = ref(2 * id)
	return ref(2 * id)
}

// and returns a flat conjunction. The references are sorted, so one that stands beside its own negation shows at once.
func (p *Program) and(operands ...ref) ref {
	var all []ref
	for _, r := range operands {
		if n := p.nodes[r.id()]; n.kind == and && r.positive() {
			all = append(all, n.cuts...)
			all = append(all, n.others...)
		} else if r != truth {
			all = append(all, r)
		}
	}
	slices.Sort(all)
	all = slices.Compact(all)
	n := node{kind: and}
	for i, r := range all {
		switch {
		case r == falsehood || i > 0 && all[i-1] == r.not():
			return falsehood
		case len(all) == 1:
			return r
		case p.nodes[r.id()].kind <= isCut:
			n.cuts = append(n.cuts, r)
		default:
			n.others = append(n.others, r)
		}
	}
	if all == nil {
		return truth
	}
	return p.add(n)
}

func (p *Program) or(operands ...ref) ref {
	negated := make([]ref, len(operands))
	for i, r := range operands {
		negated[i] = r.not()
	}
	return p.and(negated...).not()
}
