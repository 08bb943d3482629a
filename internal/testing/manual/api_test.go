package manual

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/hs2nfa/hs2nfa"
	record = root + "/docs/api.txt"
)

// exported lists every exported name of the public packages, with its type.
func exported(t *testing.T) (lines []string) {
	archives := map[string]string{}
	var public []string
	for line := range strings.Lines(run(t, root, nil, "go", "list", "-buildvcs=false", "-export", "-f", "{{.ImportPath}} {{.Export}}", "./...")) {
		path, archive, _ := strings.Cut(strings.TrimSpace(line), " ")
		if archives[path] = archive; strings.HasPrefix(path, module) && !strings.Contains(path, "/internal/") && !strings.Contains(path, "/cmd/") {
			public = append(public, path)
		}
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(archives[path]) })
	for _, path := range public {
		pkg := must(imports.Import(path))
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				lines = append(lines, describe(pkg.Name()+"."+name, object)...)
			}
		}
	}
	return lines
}

func describe(name string, object types.Object) (lines []string) {
	// The names of parameters and results are no part of what a program depends on.
	parameter, oneResult := regexp.MustCompile(`(\(|, )\w+ `), regexp.MustCompile(`\) \(([^,()]*)\)$`)
	spell := func(t types.Type) string {
		unnamed := parameter.ReplaceAllString(types.TypeString(t, (*types.Package).Name), "$1")
		return oneResult.ReplaceAllString(unnamed, ") $1")
	}
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %v", name, spell(object.Type()), object.Val())}
	case *types.TypeName:
		if fields, ok := object.Type().Underlying().(*types.Struct); ok {
			lines = []string{name + " type struct"}
			for field := range fields.Fields() {
				if field.Exported() {
					lines = append(lines, name+"."+field.Name()+" field "+spell(field.Type()))
				}
			}
		} else {
			lines = []string{name + " type " + spell(object.Type().Underlying())}
		}
		for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
			if method.Obj().Exported() {
				lines = append(lines, name+"."+method.Obj().Name()+" "+spell(method.Type()))
			}
		}
		return lines
	}
	return []string{name + " " + spell(object.Type())}
}

func TestAPIKeepsItsRecord(t *testing.T) {
	now := exported(t)
	recorded := strings.Split(strings.TrimSpace(string(must(os.ReadFile(record)))), "\n")
	for _, line := range recorded {
		if line != "" && !slices.Contains(now, line) {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
	if *update && !t.Failed() {
		write(t, record, strings.Join(now, "\n")+"\n")
		return
	}
	for _, line := range now {
		if !slices.Contains(recorded, line) {
			t.Errorf("not in the record; if users need it for good, add it with -update: %s", line)
		}
	}
}
