// Package smv reads the language of NuSMV 2.6, checks its types, and flattens a
// program into a transition system.
package smv

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// The limits on nesting let every later stage recurse.
const (
	maxNesting         = 10_000  // of an expression as it is written
	maxHeight          = 200_000 // of an expression with its definitions and cases
	maxInstanceNesting = 1000
	maxElements        = 1_000_000 // of an array; and all variables and instances
	maxSteps           = 1_000_000 // in the bounds of a temporal operator
	maxInteger         = 1 << 61   // which keeps sums below the symbols
)

// A flattener expands one program. It stays with the system, to give a meaning
// to the expressions in formulas.
type flattener struct {
	pool   *system.Pool
	system *system.System
	file   *file
	notes  []string

	modules     map[string]*module
	symbols     map[string]int64 // the number that stands for each constant of an enumeration
	ambiguous   map[string]bool  // the symbols that a member hides somewhere
	instances   []*instance      // depth first, in the order of declaration
	processes   []*process
	definitions []*definition
	frozen      map[*system.Variable]bool
	assignments map[*system.Variable][]assignment
	sites       []site // by the number in a Site expression

	formulas     ast.Pool
	propositions map[ast.Head]system.Proposition
	operands     map[string]*system.Operand
	mentions     system.Mentions // what the expression in hand has named so far

	shift    *system.Substitution // to the next state
	nextSets map[*set]*set        // caches the sets under shift
	walker   system.Walker
	depth    int // of the recursion
	count    int // of the variables and instances
}

// A definition is a DEFINE in one instance.
type definition struct {
	target     *node
	member     *member
	definition *system.Definition // nil unless it has been computed, and is a single value
}

// A site is a place where a fault may come about.
type site struct {
	place place
	cause string
}

// shownValue stands in a cause for the value that is to blame.
const shownValue = "\x00"

// faultIf returns the expression of a fault. Shown is the value that the cause speaks of, if any.
func (f *flattener) faultIf(bad *system.Expr, at place, cause string, shown *system.Expr) *system.Expr {
	if bad == f.pool.False {
		return bad
	}
	f.sites = append(f.sites, site{at, cause})
	return f.pool.And(bad, f.pool.Site(int64(len(f.sites)-1), cmp.Or(shown, f.pool.False)))
}

// Read reads a program, and lists none of its states. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	if len(r.Options.Init) > 0 {
		r.Fail("%v names states, and those of an SMV model have no names: add an INIT section", option.Init)
	}
	var program strings.Builder
	for chunk := r.Chunk(); chunk != nil; chunk = r.Chunk() {
		program.Write(chunk)
	}
	f := &flattener{
		pool:         system.NewPool(r.Builder.Budget),
		file:         &file{name: r.Path, text: program.String()},
		modules:      map[string]*module{},
		symbols:      map[string]int64{},
		ambiguous:    map[string]bool{},
		frozen:       map[*system.Variable]bool{},
		assignments:  map[*system.Variable][]assignment{},
		propositions: map[ast.Head]system.Proposition{},
		operands:     map[string]*system.Operand{},
		nextSets:     map[*set]*set{},
	}
	defer f.pool.Use(r.Builder.Budget)()
	f.system = &system.System{
		Name:         r.Path,
		LoopDeadEnds: r.Options.Deadlocks == source.LoopDeadlocks,
		Shared:       &system.Shared{Pool: f.pool, Source: f},
	}
	f.shift = f.pool.Shift()
	p := newParser(f.file, r.Builder.Budget)
	f.declareAll(p.program())
	f.flatten()
	for _, note := range append(p.notes(), f.notes...) {
		r.Builder.Warnings = append(r.Builder.Warnings, option.Sayf("%s", note))
	}
	r.Builder.Program = model.NewFragment(f.system, system.StatePart)
	r.Builder.Style = model.Anonymous
}

// declareAll is the first pass. It makes all instances and variables, and declares all names.
func (f *flattener) declareAll(modules []*module) {
	for _, m := range modules {
		if old := f.modules[m.name]; old != nil {
			m.place.fail("the module %s is already declared on line %d", m.name, old.place.line())
		}
		f.modules[m.name] = m
		for _, s := range m.statements {
			if s.declared != nil {
				f.declareSymbols(s.declared)
			}
		}
	}
	top := f.modules["main"]
	if top == nil {
		top = f.topModule(modules)
	}
	f.processes = []*process{{name: "main"}}
	main := &instance{module: f.module(top.place, top.name, 0), process: f.processes[0]}
	f.instantiate(main, nil)
	f.build(f.instanceValue(main))
	f.schedule()
	for _, in := range f.instances { // a definition may add a name to another instance
		for _, s := range in.statements {
			if s.section == "DEFINE" && s.target.kind != nName {
				f.declareStatement(s, in)
			}
		}
	}
}

// topModule returns the one module that no other uses, for a program with no main. Only Yosys
// may write such; it puts an underscore before every name.
func (f *flattener) topModule(modules []*module) *module {
	used := map[string]bool{}
	for _, m := range modules {
		for _, s := range m.statements {
			if s.section == "ISA" {
				used[dotted(s.target)] = true
			}
			for t := s.declared; t != nil; t = t.element {
				used[t.module] = true
			}
		}
	}
	tops := slices.DeleteFunc(slices.Clone(modules), func(m *module) bool { return used[m.name] || m.parameters != nil })
	switch {
	case len(tops) == 0 || !strings.HasPrefix(tops[0].name, "_") && !strings.Contains(f.file.text[:modules[0].place.offset], "Yosys"):
		modules[0].place.fail("the program has no module called main")
	case len(tops) > 1:
		tops[1].place.fail("the program has no module called main, and either %s or %s could stand for it", tops[0].name, tops[1].name)
	}
	top := tops[0]
	note := fmt.Sprintf("%s: there is no module called main, so %s, which no other module uses, stands for it", top.place.where(), top.name)
	f.notes = append(f.notes, note)
	return top
}

// flatten is the second pass. It evaluates all definitions and statements, and gives the system its
// conditions.
func (f *flattener) flatten() {
	for _, d := range f.definitions {
		f.force(d.target, d.member)
	}
	type scoped struct {
		statement statement
		in        *instance
	}
	var specs []scoped
	for _, in := range f.instances {
		for _, s := range in.statements {
			if strings.HasSuffix(s.section, "SPEC") || s.section == "COMPUTE" {
				specs = append(specs, scoped{s, in})
			} else {
				f.statement(s, in)
			}
		}
	}
	f.constrain()
	f.refuseCycles(nil, f.system.Variables)
	assigned := map[*process][]*system.Variable{}
	for _, v := range f.system.Variables {
		for _, a := range f.assignments[v] {
			assigned[a.process] = append(assigned[a.process], v)
		}
	}
	for _, p := range f.processes {
		f.refuseCycles(p, assigned[p])
	}
	// The specifications come in the order of the file, and not in that of the instances.
	slices.SortStableFunc(specs, func(a, b scoped) int { return a.statement.place.offset - b.statement.place.offset })
	for _, spec := range specs {
		f.system.Specs = append(f.system.Specs, f.specification(spec.statement, spec.in))
	}
}

// statement adds an assignment, a constraint or a condition of fairness to the system.
func (f *flattener) statement(s statement, in *instance) {
	// without evaluates a condition that must not use the refused kinds of variable.
	without := func(refused system.Uses, n *node) system.Condition {
		c := f.condition(n, in)
		f.refuseSteps(n, c.Holds, refused, s.section)
		f.refuseSteps(n, c.Fault, refused, s.section)
		return c
	}
	switch s.section {
	case "init", "next", "ASSIGN":
		f.assign(s, in, f.evaluate(s.target, in), f.evaluate(s.value, in))
	case "INIT":
		f.system.Init = append(f.system.Init, without(system.UsesStep, s.value))
	case "INVAR":
		f.system.Always(without(system.UsesStep, s.value), f.shift)
	case "TRANS":
		f.system.Trans = append(f.system.Trans, without(0, s.value))
	case "FAIRNESS", "JUSTICE":
		f.system.Fairness = append(f.system.Fairness, system.Fairness{
			If:   system.Condition{Holds: f.pool.True, Fault: f.pool.False},
			Then: without(system.UsesNext, s.value),
		})
	case "COMPASSION":
		f.system.Fairness = append(f.system.Fairness, system.Fairness{
			If:   without(system.UsesNext, s.target),
			Then: without(system.UsesNext, s.value),
		})
	}
}

// Blame implements [system.Source].
func (f *flattener) Blame(number, value int64, where string) error {
	s := f.sites[number]
	shown := f.system.Format(&system.Variable{}, value)
	return s.place.errorf("%s, %s", strings.Replace(s.cause, shownValue, shown, 1), where)
}

// Definitions implements [system.Source].
func (f *flattener) Definitions() (list []*system.Definition) {
	for _, d := range f.definitions {
		if d.definition != nil {
			list = append(list, d.definition)
		}
	}
	return list
}
