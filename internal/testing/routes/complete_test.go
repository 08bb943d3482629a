package routes

import (
	"fmt"
	goast "go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// constants lists the names of those in a folder that are declared in a block with the given type.
func constants(folder, typeName string) (names []string) {
	for _, path := range abort.Must(filepath.Glob(filepath.Join(root, folder, "*.go"))) {
		for _, declaration := range abort.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0)).Decls {
			block, isBlock := declaration.(*goast.GenDecl)
			if !isBlock || block.Tok != token.CONST || fmt.Sprint(block.Specs[0].(*goast.ValueSpec).Type) != typeName {
				continue
			}
			for _, spec := range block.Specs {
				names = append(names, spec.(*goast.ValueSpec).Names[0].Name)
			}
		}
	}
	return names
}

func TestEveryKindOfNodeIsAsked(t *testing.T) {
	// No formula that is given has the first three. TestSpecifications has the last.
	unwritten := []ast.Op{ast.Param, ast.Drop, ast.Reaches, ast.Statement}
	for op, name := range constants("internal/syntax/ast", "Op") {
		if !slices.Contains(unwritten, ast.Op(op)) && !slices.ContainsFunc(allSamples(), func(s sample) bool { return s.has(ast.Op(op)) }) {
			t.Errorf("no formula has ast.%s: add one to the atoms", name)
		}
	}
	for kind, name := range constants("internal/syntax/ast", "Aggregate")[:ast.NumAggregates] {
		if !slices.ContainsFunc(allSamples(), func(s sample) bool { return s.aggregates(ast.Aggregate(kind)) }) {
			t.Errorf("no formula has ast.%s: add one to the atoms", name)
		}
	}
	tenses := map[ast.Tense]bool{}
	for _, s := range allSamples() {
		if s.isLTL() && s.Args()[1].Op() == ast.Temporal {
			tenses[s.Args()[1].Head().Tense] = true
		}
	}
	if names := constants("internal/syntax/ast", "Tense"); len(tenses) != len(names) {
		t.Errorf("only %d of the tenses %v are asked", len(tenses), names)
	}
}

// covered names the test for each constant that chooses a route.
var covered = map[[2]string]map[string]func(*testing.T){
	{"emptiness", "Backend"}: {"Auto": TestModels, "Explicit": TestModels, "Symbolic": TestModels, "SAT": TestModels},
	{"compile", "Semantics"}: {"StateBased": TestModels, "ComputationTree": TestModels, "Linear": TestModels},
	{"logs", "Kind"}:         {"Find": TestLogs, "Check": TestLogs, "Evaluate": TestLogs, "Max": TestLogs, "Min": TestLogs},
	{"emptiness", "Format"}: {
		"DOT": TestAutomata, "JSON": TestAutomata, "ATT": TestAutomata, "Mata": TestAutomata, "HOA": TestAutomata,
		"Never": TestNeverClaimsInSPIN, "Verilog": TestVerilogInIcarus, "AIGER": TestCircuitsInABC, "AIGERText": TestCircuitsInABC,
		"CSV": nil, "JSONLines": nil, "VCD": nil, "AIGERWitness": nil, // These hold runs, and no formula.
	},
}

// commandsCovered is the same for the commands.
var commandsCovered = map[string]func(*testing.T){
	"check": TestModels, "empty": TestModels, "measure": TestModels, "eval": TestTraces, "compile": TestTraces, "find": TestLogs, "sat": TestSatisfiability, "equiv": TestComparisons,
	"simulate": nil, "info": nil, "convert": nil, "gen": nil, // These give a formula no meaning.
}

func TestEveryRouteIsTaken(t *testing.T) {
	require := func(names []string, tests map[string]func(*testing.T)) {
		slices.Sort(names)
		if known := slices.Sorted(maps.Keys(tests)); !slices.Equal(names, known) {
			t.Errorf("the product has %v, and the tests %v", names, known)
		}
	}
	for place, tests := range covered {
		require(constants(place[0], place[1]), tests)
	}
	var names []string
	program := string(abort.Must(os.ReadFile(root + "/internal/cli/hs2nfa/program.go")))
	for _, command := range regexp.MustCompile(`Name: +"(\w+)",\s+Operands`).FindAllStringSubmatch(program, -1) {
		names = append(names, command[1])
	}
	require(names, commandsCovered)
}
