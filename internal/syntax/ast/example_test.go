package ast_test

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// A pool stores equal nodes once, so a formula is a graph.
func ExamplePool() {
	var pool ast.Pool
	p := pool.Make(ast.Head{Op: ast.Prop, Text: "p"})
	f := pool.Apply(ast.And, pool.Modal(ast.Diamond, ast.B, 2, p), pool.Apply(ast.Not, pool.Modal(ast.Diamond, ast.B, 2, p)))
	fmt.Println(f, "has", len(ast.Walk(f, (*ast.Node).Args)), "nodes")
	// Output: <B>^2 p & !<B>^2 p has 4 nodes
}

// LTL is read on intervals of one state, and looks ahead with <A>.
func ExamplePool_Translate() {
	fmt.Println(new(ast.Pool).Translate(ast.Until.Head(), testtool.Node("p"), testtool.Node("q")))
	// Output: <A>(<A>(len = 1 & q) & [B]<A>(len = 1 & p))
}

func ExampleFold() {
	isTrue := map[string]bool{"p": true}
	fmt.Println(ast.Fold(testtool.Node("p -> q"), ast.Algebra[bool]{
		Name: func(n *ast.Node) bool { return isTrue[n.Head().Text] },
		Not:  func(b bool) bool { return !b },
		And:  func(all ...bool) bool { return !slices.Contains(all, false) },
	}))
	// Output: false
}
