// Package corpus holds small examples and scalable families of problems, each
// with its known answers.
//
// The examples, and the reductions from tiling, QBF and SNSAT, follow A.
// Molinari, "Model Checking: the Interval Way" (University of Udine, 2019).
package corpus

import (
	"bufio"
	"embed"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Family is a kind of problem. Both sizes are zero for a fixed example.
type Family struct {
	Name, Summary    string
	MinSize, MaxSize int

	make func(size int) *Instance
}

// An Instance is a model with properties.
type Instance struct {
	// Properties is the text of a property file. A comment after each property
	// gives its verdict under the state-based semantics: "# holds", or
	// "# violated, N states" with the length of a shortest counterexample. A
	// property whose verdict would take too long to work out has none.
	Properties string

	write func(*bufio.Writer)
}

// WriteModel writes the model: in SMV if it is from [GenerateSMV], and else in the native format.
func (i *Instance) WriteModel(w io.Writer) error {
	if i == nil || i.write == nil || w == nil {
		return errors.New("corpus: the writer is nil, or the instance is not from Generate")
	}
	out := bufio.NewWriterSize(w, 64<<10)
	i.write(out)
	return out.Flush()
}

// Families lists the examples and the families.
func Families() []Family {
	return []Family{
		example("k2", "two states, each with an edge to both"),
		example("scheduler3", "the scheduler of three processes; also 'gen scheduler'"),
		example("vending", "a vending machine that tells the three semantics apart"),
		example("printer", "a printer, where only a regular atom can say 'one sheet'"),
		{"philosophers", "N dining philosophers", 3, 18, philosophers},
		{"scheduler", "a scheduler of N processes", 3, 1000, scheduler},
		{"window", "a request N states from the end", 2, 1_000_000, window},
		{"universality", "an expression whose naive DFA has 2^N states", 1, 1_000_000, universality},
		{"tiling", "domino tilings with rows of 2^N cells", 1, 60, tiling},
		{"qbf", "a quantified Boolean formula with N variables", 3, 1000, func(n int) *Instance { return randomQBF(n, 0).instance() }},
		{"snsat", "N sequentially nested SAT problems", 1, 100, func(n int) *Instance { return randomSNSAT(n, 0).instance() }},
	}
}

// Generate returns the instance of the given size, the same on every run. The
// size of a fixed example is zero.
func Generate(name string, size int) (*Instance, error) {
	if name == "scheduler" && size == 0 {
		name = "scheduler3"
	}
	return generate(Families(), "the corpus has no family", name, size)
}

// GenerateSMV is Generate for the families that can be written in SMV, with sizes from
// 3 to 10,000. They are "philosophers" and "arbiter", a ring of cells with a token.
func GenerateSMV(name string, size int) (*Instance, error) {
	families := []Family{
		{Name: "philosophers", MinSize: 3, MaxSize: 10_000, make: philosophersInSMV},
		{Name: "arbiter", MinSize: 3, MaxSize: 10_000, make: arbiter},
	}
	return generate(families, "philosophers and arbiter can be written in SMV, and not", name, size)
}

// generate finds a family and makes an instance. Missing starts the error for a name that is not among
// them.
func generate(families []Family, missing, name string, size int) (*Instance, error) {
	i := slices.IndexFunc(families, func(f Family) bool { return strings.EqualFold(f.Name, name) })
	if i < 0 {
		var names []string
		for _, f := range families {
			names = append(names, f.Name)
		}
		return nil, fmt.Errorf("%s %s%s", missing, text.Name(name), text.Suggest(name, names, strings.Clone))
	}
	switch f := families[i]; {
	case f.MaxSize == 0 && size != 0:
		return nil, fmt.Errorf("%s is a fixed example, and takes no size", name)
	case size < f.MinSize || size > f.MaxSize:
		return nil, fmt.Errorf("%s takes a size from %d to %d", name, f.MinSize, f.MaxSize)
	}
	return families[i].make(size), nil
}

//go:embed examples
var examples embed.FS

// example returns a family of one instance, which is in the folder of examples.
func example(name, summary string) Family {
	read := func(extension string) string {
		data, err := examples.ReadFile("examples/" + name + extension)
		if err != nil {
			panic(err) // it is embedded
		}
		return string(data)
	}
	return Family{Name: name, Summary: summary, make: func(int) *Instance { return fixed(read(".kripke"), read(".hsl")) }}
}

func fixed(model, properties string) *Instance {
	return &Instance{properties, func(w *bufio.Writer) { w.WriteString(model) }}
}

// verdict writes the comment for a shortest counterexample; zero means none.
func verdict(length int) string {
	if length == 0 {
		return "  # holds\n"
	}
	return "  # violated, " + text.Count(length, "state") + "\n"
}

// joined writes item(i) for i from first to last, between separators. It leaves out empty items.
func joined(first, last int, separator string, item func(i int) string) string {
	var items []string
	for i := first; i <= last; i++ {
		if s := item(i); s != "" {
			items = append(items, s)
		}
	}
	return strings.Join(items, separator)
}

// numbered lists a prefix with each number from first to last, but for the one to skip.
func numbered(prefix string, first, last, skip int) string {
	return joined(first, last, " ", func(i int) string {
		if i == skip {
			return ""
		}
		return fmt.Sprint(prefix, i)
	})
}
