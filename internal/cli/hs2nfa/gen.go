package hs2nfa

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/corpus"
	"github.com/hs2nfa/hs2nfa/internal/base/atomicfile"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// generatedMark stands in a comment at the top of each generated file, and lets gen replace it later.
const generatedMark = "hs2nfa gen "

func (a *app) gen(operands []string) (cli.Status, error) {
	isAlone := a.to != ""
	if err := a.settle(toKripke, toSMV, toHSL); err != nil {
		return cli.Failed, err
	}
	if len(operands) == 0 {
		return cli.Good, a.deliver(listCorpus)
	}
	size := 0
	if len(operands) > 1 {
		var err error
		size, err = strconv.Atoi(operands[1])
		if err != nil || len(operands) > 2 {
			return cli.Failed, errors.New("gen takes the name of a family and one whole number")
		}
	}
	instance, extension, err := a.generate(operands[0], size)
	if err != nil {
		return cli.Failed, err
	}
	comment := "# "
	if extension == toSMV {
		comment = "-- "
	}
	header := generatedMark + strings.Join(operands, " ")
	writeProperties := func(w io.Writer) error {
		_, err := io.WriteString(w, "# "+header+" --to hsl\n"+instance.Properties)
		return err
	}
	if a.to == toHSL {
		return cli.Good, a.deliver(writeProperties)
	}
	beside, err := a.propertiesBeside(strings.Join(operands, "-")+"."+string(extension), isAlone)
	if err != nil {
		return cli.Failed, err
	}
	err = a.deliver(func(w io.Writer) error {
		fmt.Fprintf(w, "%s%s\n%[1]sAdd --to hsl for the properties of this model.\n", comment, header)
		return instance.WriteModel(w)
	})
	if err != nil || beside == "" || a.console.Err() != nil {
		return cli.Good, err
	}
	if err := atomicfile.Write(beside, writeProperties); err != nil {
		return cli.Failed, err
	}
	a.note(text.Visible("wrote " + a.output + " and " + beside))
	return cli.Good, nil
}

// generate returns an instance, with the format of its model. That is the native one,
// unless SMV is asked for, or no format is and the family has no other.
func (a *app) generate(family string, size int) (*corpus.Instance, target, error) {
	if a.to == toSMV || a.to == "" && strings.EqualFold(family, "arbiter") {
		instance, err := corpus.GenerateSMV(family, size)
		return instance, toSMV, err
	}
	instance, err := corpus.Generate(family, size)
	if err != nil && a.to == toHSL {
		// The properties alone are wanted, so it does not matter that only SMV has this family or size.
		if inSMV, err := corpus.GenerateSMV(family, size); err == nil {
			return inSMV, toSMV, nil
		}
	}
	return instance, toKripke, err
}

// propertiesBeside returns the file for the properties, if the model goes to a file and is not
// wanted alone. If the output is a folder, the model is put there under the given name.
func (a *app) propertiesBeside(name string, isAlone bool) (string, error) {
	info, err := os.Stat(a.output)
	switch {
	case err == nil && info.IsDir():
		a.output = filepath.Join(a.output, name)
	case a.output == "" || a.output == "-" || isAlone || err == nil && !info.Mode().IsRegular():
		return "", nil
	}
	beside := strings.TrimSuffix(a.output, filepath.Ext(a.output)) + ".hsl"
	if old, err := os.ReadFile(beside); err == nil && !strings.HasPrefix(string(old), "# "+generatedMark) {
		return "", fmt.Errorf("%s exists and was not generated; move it, or write the model alone with --to kripke", beside)
	}
	return beside, nil
}

func listCorpus(w io.Writer) error {
	for _, f := range corpus.Families() {
		usage := f.Name
		sizes := ""
		if f.MaxSize > 0 {
			usage = f.Name + " N"
			sizes = fmt.Sprintf(" (%d to %d)", f.MinSize, f.MaxSize)
		}
		fmt.Fprintf(w, "%-16s%s%s\n", usage, f.Summary, sizes)
	}
	fmt.Fprintf(w, "%-16s%s\n", "arbiter N", "a bus arbiter of N cells, in SMV (3 to 10000)")
	fmt.Fprintln(w, "With --to smv there may be up to 10000 philosophers.")
	return nil
}
