package testtool

import (
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
)

// Node parses a formula for the examples beside the internal packages, which have no testing.TB.
func Node(source string) *ast.Node { return (*ast.Node)(abort.Must(formula.Parse(source))) }

// Read reads a model for such an example. A program gets no states.
func Read(source string) *model.Model {
	return abort.Must(format.Read(strings.NewReader(source), "model", format.Options{}))
}

// Plan compiles a formula for such an example. The model may be nil.
func Plan(m *model.Model, source string, semantics engine.Semantics) *engine.Plan {
	return compiler.Compile(budget.Job{}, m, Node(source), compiler.Options{Semantics: semantics})
}

// Link is a small model for such examples: a message is sent until it is not lost.
const Link = `
init idle
idle {} -> request
request {req} -> send
send {busy} -> lost done
lost {busy loss} -> send
done {ack} -> idle
`

// Counter is a small program for such examples.
const Counter = `
MODULE main
IVAR push : boolean;
VAR n : 0..3;
ASSIGN init(n) := 0; next(n) := push & n < 3 ? n + 1 : n;
SPEC AG EF n = 3
SPEC AF n = 3
`
