package manual

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// layers orders the packages from syntax to verdict, and on to the commands. A
// package may import its own layer and those before it.
var layers = []string{
	"internal/base", "nfa", "internal/syntax", "formula", "internal/model", "kripke", "internal/engine", "knfa", "internal/engine/compiler", "internal/engine/circuit",
	"internal/logs", "internal/query", "internal/output", "compile", "emptiness", "logs", "dotout", "corpus", "internal/timeline", "internal/cli", "cmd", "web", "internal/testing",
}

// layerOf returns the layer with the longest name that a path lies in, or -1.
func layerOf(path string) int {
	found := -1
	for i, layer := range layers {
		if strings.HasPrefix(path+"/", module+"/"+layer+"/") && (found < 0 || len(layer) > len(layers[found])) {
			found = i
		}
	}
	return found
}

// The command and the playground are clients of the library like any other program.
func TestTheCommandUsesOnlyThePublicPackages(t *testing.T) {
	for path := range strings.FieldsSeq(run(t, root, nil, "go", "list", "-buildvcs=false", "-f", `{{join .Imports " "}}`, "./internal/cli", "./internal/cli/batch", "./internal/cli/hs2nfa", "./web/internal/ask")) {
		if layer := layerOf(path); layer > 0 && strings.HasPrefix(layers[layer], "internal/") && layers[layer] != "internal/cli" {
			t.Errorf("the command imports %s", path)
		}
	}
}

func TestNoSettingTravelsInAContext(t *testing.T) {
	eachSource(t, func(path, source string) {
		if strings.Contains(source, "context.WithValue") {
			t.Errorf("%s puts a value in a context", path)
		}
	})
}

func TestImportsRunOneWay(t *testing.T) {
	for line := range strings.Lines(run(t, root, nil, "go", "list", "-buildvcs=false", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
		paths := strings.Fields(line)
		own := layerOf(paths[0])
		if own < 0 {
			t.Errorf("%s is in no layer", paths[0])
			continue
		}
		for _, path := range paths[1:] {
			if other := layerOf(path); other > own || layers[own] == "internal/timeline" && other > 0 && other != own {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
}

// eachSource visits the Go files of the product.
func eachSource(t *testing.T, visit func(path, source string)) {
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") && !strings.HasPrefix(path, "internal/testing/") {
			visit(path, string(must(os.ReadFile(filepath.Join(root, path)))))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyPackageAbortRecovers(t *testing.T) {
	eachSource(t, func(path, source string) {
		if strings.Contains(source, "recover()") != (path == "internal/base/abort/abort.go") {
			t.Errorf("%s is not as package abort describes", path)
		}
	})
}

// A message of the library names a setting by an option.Option, and never spells out a flag or a field.
func TestLibraryMessagesNameOptions(t *testing.T) {
	quoted, spelt := regexp.MustCompile(`"[^"\n]*"`), regexp.MustCompile(`\B--[a-z]+|\b(?:kripke|compile|nfa|emptiness)\.[A-Z]`)
	eachSource(t, func(path, source string) {
		for _, message := range quoted.FindAllString(source, -1) {
			if spelt.MatchString(message) && !strings.HasPrefix(path, "internal/cli/") && !strings.HasPrefix(path, "cmd/") && path != "internal/base/option/option.go" {
				t.Errorf("%s: %s", path, message)
			}
		}
	})
	names := string(must(os.ReadFile(record)))
	for o := range option.Count {
		if !strings.Contains(names, o.String()+" ") || !strings.HasPrefix(cli.Text(option.Sayf("%v", o)), "--") {
			t.Errorf("%v is not exported, or has no flag", o)
		}
	}
}
