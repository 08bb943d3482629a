package hs2nfa

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
)

// A property is a formula to run, with its place for messages.
type property struct {
	formula.Property
	place string
	// title, unless empty, stands for the name in the answer for people.
	title string
	// other is, for equiv, the property that this one is compared with.
	other formula.Property
}

// readProperties reads -F and -f, and reports each fault. A faulty property
// stays in the list, so that it does not move the others to other shards.
func (a *app) readProperties() (properties []property, status cli.Status) {
	fail := func(err error) {
		a.console.Fail(err)
		status = cli.Failed
	}
	scope := a.scope
	scope.LTL = a.ltl
	for _, path := range a.files {
		in, name, err := cli.ReadText(path, func(note string) { a.note(note) })
		if err != nil {
			fail(err)
			continue
		}
		read, err := scope.Read(in, name)
		if err != nil {
			fail(err)
		}
		for _, p := range read {
			if p.Err != nil {
				fail(p.Err)
			}
			if len(a.formulas) == 0 {
				properties = append(properties, property{Property: p, place: fmt.Sprintf("%s:%d", name, p.Line)})
			}
		}
	}
	for _, source := range a.formulas {
		p := formula.Property{Name: source, Text: source}
		p.Formula, p.Err = parseFlag(scope, "-f", source)
		if p.Err != nil {
			fail(p.Err)
		}
		properties = append(properties, property{Property: p, place: "-f '" + text.Clip(text.Visible(source), 40) + "'"})
	}
	if err := cmp.Or(a.readFairness(scope), a.readMeasure(scope), a.readAssumptions()); err != nil {
		fail(err)
		return nil, status
	}
	names := make([]string, len(properties))
	for i, p := range properties {
		names[i] = p.Name
		properties[i].Semantics = cmp.Or(p.Semantics, a.semantics)
	}
	a.note(cli.RepeatedNames(names)...)
	return properties, status
}

// parseFlag parses the value of a flag, whose name stands for the file in a syntax error.
func parseFlag(scope *formula.Scope, flag, source string) (*formula.Formula, error) {
	f, err := scope.Parse(source)
	if syntax, ok := errors.AsType[*formula.SyntaxError](err); ok {
		syntax.File = flag
	}
	return f, err
}

func (a *app) readAssumptions() error {
	for _, source := range a.assumed {
		f, err := parseFlag(a.scope, "--assume", source)
		if err != nil {
			return err
		}
		a.assumptions = append(a.assumptions, f)
	}
	return nil
}

// readFairness reads --fair and --strong-fair, which see the lets of the files.
func (a *app) readFairness(scope *formula.Scope) error {
	scope.LTL = false
	for _, source := range a.weakFairness {
		b, err := parsePredicate(scope, "--fair", source)
		if err != nil {
			return err
		}
		a.fairness = a.fairness.Weak(b)
	}
	for _, source := range a.strongFairness {
		b, c, err := parsePredicates(scope, "--strong-fair", source)
		if err != nil {
			return err
		}
		a.fairness = a.fairness.Strong(b, c)
	}
	return nil
}

func parsePredicate(scope *formula.Scope, flag, source string) (*formula.Formula, error) {
	f, err := parseFlag(scope, flag, source)
	if err == nil && !f.Classify().Predicate {
		err = fmt.Errorf("%s takes a state predicate, with no modality, length or regular expression, and not %s",
			flag, text.Quote(text.Clip(source, 70)))
	}
	return f, err
}

// parsePredicates reads "B,C". A comma may stand in a name, a pattern or a call too, so each is tried.
func parsePredicates(scope *formula.Scope, flag, source string) (b, c *formula.Formula, err error) {
	err = fmt.Errorf("%s takes two state predicates with a comma between them, and not %s", flag, text.Quote(text.Clip(source, 70)))
	for at := range len(source) {
		if source[at] != ',' {
			continue
		}
		b, errB := parsePredicate(scope, flag, source[:at])
		c, errC := parsePredicate(scope, flag, source[at+1:])
		err = cmp.Or(errB, errC)
		if err == nil {
			return b, c, nil
		}
	}
	return nil, nil, err
}

// ownProperties returns the specifications of a program.
func ownProperties(path string, specs []formula.Property) (properties []property) {
	for _, s := range specs {
		p := property{Property: s, place: fmt.Sprintf("%s:%d", path, s.Line)}
		if strings.Contains(s.Name, fmt.Sprint(":", s.Line)) { // The file gives it no name.
			p.title = fmt.Sprintf("line %d: %s", s.Line, text.Clip(s.Text, 200))
		}
		properties = append(properties, p)
	}
	return properties
}

// choose applies --only to the one list of properties that there is.
func (a *app) choose(properties []property) ([]property, error) {
	found := map[string]bool{}
	properties = a.chosen(properties, found)
	return properties, a.requireChosen(found)
}

// chosen applies --only, and notes the names that it finds.
func (a *app) chosen(properties []property, found map[string]bool) []property {
	return slices.DeleteFunc(slices.Clone(properties), func(p property) bool {
		names := []string{p.Name}
		if p.title != "" { // A specification with no name answers to all that is printed of it.
			names = append(names, p.title, fmt.Sprint("line ", p.Line), p.Text)
		}
		for _, name := range names {
			found[name] = true
		}
		return a.only != nil && !slices.ContainsFunc(names, func(name string) bool { return slices.Contains(a.only, name) })
	})
}

// requireChosen finds a name of --only that no property has.
func (a *app) requireChosen(found map[string]bool) error {
	for _, name := range a.only {
		if !found[name] {
			hint := text.Suggest(name, slices.Sorted(maps.Keys(found)), strings.Clone)
			return errors.New(text.Visible("--only: no property is called " + name + hint))
		}
	}
	return nil
}
