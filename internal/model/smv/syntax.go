package smv

import (
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A nodeKind is a kind of expression. The comments show what each has.
type nodeKind uint8

const (
	nName     nodeKind = iota // text
	nNumber                   // text
	nWord                     // text
	nField                    // args[0].text
	nIndex                    // args[0][args[1]]
	nBits                     // args[0][args[1]:args[2]]
	nCall                     // text(args)
	nPrefix                   // text args[0]
	nInfix                    // text between the args; only & and | have more than two
	nCase                     // conditions and results in turn; ?: has a last result with no condition
	nSet                      // {args}
	nArray                    // [args]
	nTemporal                 // head
)

// A node is an expression as it is written.
type node struct {
	kind       nodeKind
	isTemporal bool // some part is an operator of LTL or CTL
	text       string
	args       []*node
	head       *ast.Head
	place      place // of its operator
	start, end int   // of the whole
}

// source returns the text of an expression, for a message.
func (n *node) source() string {
	return text.Clip(n.place.file.oneLine(n.start, min(n.end, n.start+400)), 50)
}

type typeKind uint8

const (
	booleanType typeKind = iota
	rangeType
	enumType
	wordType
	arrayType
	moduleType
)

// A typeSyntax is the right side of a declaration.
type typeSyntax struct {
	kind typeKind
	// The operands are the bounds, the values, the width or the arguments.
	operands        []*node
	element         *typeSyntax
	module          string
	signed, process bool
	place           place
}

// A statement is one item of a section.
type statement struct {
	section string // its keyword, or for an assignment "init", "next" or "ASSIGN"
	// The target is what it declares, defines or assigns, or else the name of a
	// specification, or the first half of COMPASSION.
	target, value *node
	scope         *node // of a specification with IN
	declared      *typeSyntax
	place         place
}

// A module is a MODULE as it is written.
type module struct {
	name       string
	parameters []token
	statements []statement
	place      place
}
