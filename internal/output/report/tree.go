package report

import "github.com/hs2nfa/hs2nfa/internal/engine/explain"

// A Tree is an explanation as JSON has it.
type Tree struct {
	// Paths lists the names of the states of each path.
	Paths [][]string `json:"paths"`
	Node
}

// A Node is a claim as JSON has it.
type Node struct {
	Formula string         `json:"formula"`
	Holds   bool           `json:"holds"`
	Path    explain.PathID `json:"path"`
	From    int            `json:"from"`
	To      int            `json:"to"`
	Note    string         `json:"note,omitempty"`
	For     string         `json:"for,omitempty"`
	Because []Node         `json:"because,omitempty"`
}

// maxFormulaBytes bounds a formula in a tree: with its lets expanded it may be
// exponentially long.
const maxFormulaBytes = 64 << 10

// NewTree returns an explanation for JSON.
func NewTree(e *explain.Explanation) *Tree {
	tree := &Tree{Node: newNode(e.Root)}
	for _, path := range e.Paths {
		tree.Paths = append(tree.Paths, e.Model.Names(path))
	}
	return tree
}

func newNode(c *explain.Claim) Node {
	n := Node{
		Formula: c.Formula.Print(maxFormulaBytes),
		Holds:   c.Holds,
		Path:    c.Interval.Path,
		From:    c.Interval.From,
		To:      c.Interval.To,
		Note:    c.Note,
		For:     c.Binding,
	}
	for _, reason := range c.Because {
		n.Because = append(n.Because, newNode(reason))
	}
	return n
}
