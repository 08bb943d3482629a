package manual

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// layers orders the packages from syntax to verdict, and on to the commands. A
// package may import its own layer and those before it.
var layers = []string{
	"internal/base", "nfa", "internal/syntax", "formula", "internal/model", "kripke", "internal/engine",
	"knfa", "compile", "emptiness", "internal/query", "internal/output/picture", "dotout", "corpus", "internal/output",
	"internal/timeline", "internal/cli", "cmd", "internal/testing",
}

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return strings.HasPrefix(path+"/", module+"/"+layer+"/") })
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

// A message of the library names an exported option, and the commands know its flag.
func TestLibraryMessagesNameOptions(t *testing.T) {
	quoted, flag := regexp.MustCompile(`"[^"\n]*"`), regexp.MustCompile(`\B--[a-z]+`)
	option := regexp.MustCompile(`\b(?:kripke|compile|nfa)\.[A-Z][\w.]*\w`)
	names := string(must(os.ReadFile(record)))
	eachSource(t, func(path, source string) {
		if strings.HasPrefix(path, "internal/cli/") || strings.HasPrefix(path, "cmd/") {
			return
		}
		for _, message := range quoted.FindAllString(source, -1) {
			if flag.MatchString(message) {
				t.Errorf("%s names a flag: %s", path, message)
			}
			for _, name := range option.FindAllString(message, -1) {
				if !strings.Contains(names, name+" ") || !strings.HasPrefix(cli.Reason(errors.New(name)), "--") {
					t.Errorf("%s names %s, which is not exported or has no flag", path, name)
				}
			}
		}
	})
}
