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
	symbols     map[string]int64
	ambiguous   map[string]bool
	instances   []*instance // depth first, in the order of declaration
	processes   []*process
	definitions []*definition
	frozen      map[*system.Variable]bool
	assignments map[*system.Variable][]assignment
	sites       []site

	formulas     ast.Pool
	propositions map[ast.Head]system.Proposition
	operands     map[string]*system.Operand
	mentions     system.Mentions // what the expression in hand has named so far

	shift        *system.Substitution // to the next state
	nextSets     map[*set]*set
	walker       system.Walker
	depth, count int
}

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

// Read reads a program, and lists none of its states.
func Read(r *source.Reader) {
	if len(r.Options.Init) > 0 {
		r.Fail("%v names states, and those of an SMV model have no names: add an INIT section", option.Init)
	}
	var program strings.Builder
	for chunk := r.Chunk(); chunk != nil; chunk = r.Chunk() {
		program.Write(chunk)
	}
	f := &flattener{
		pool: system.NewPool(r.Builder.Budget), file: &file{name: r.Path, text: program.String()},
		modules: map[string]*module{}, symbols: map[string]int64{}, ambiguous: map[string]bool{}, frozen: map[*system.Variable]bool{},
		assignments: map[*system.Variable][]assignment{}, propositions: map[ast.Head]system.Proposition{}, nextSets: map[*set]*set{},
		operands: map[string]*system.Operand{},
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
	f.notes = append(f.notes,
		fmt.Sprintf("%s: there is no module called main, so %s, which no other module uses, stands for it", tops[0].place.where(), tops[0].name))
	return tops[0]
}

func (f *flattener) flatten() {
	for _, d := range f.definitions {
		f.force(d.target, d.member)
	}
	var specs []statement
	var scopes []*instance
	for _, in := range f.instances {
		for _, s := range in.statements {
			if strings.HasSuffix(s.section, "SPEC") || s.section == "COMPUTE" {
				specs = append(specs, s)
				scopes = append(scopes, in)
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
	order := make([]int, len(specs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return specs[a].place.offset - specs[b].place.offset })
	for _, i := range order {
		f.system.Specs = append(f.system.Specs, f.specification(specs[i], scopes[i]))
	}
}

func (f *flattener) statement(s statement, in *instance) {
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
		f.system.Fairness = append(f.system.Fairness,
			system.Fairness{If: system.Condition{Holds: f.pool.True, Fault: f.pool.False}, Then: without(system.UsesNext, s.value)})
	case "COMPASSION":
		f.system.Fairness = append(f.system.Fairness,
			system.Fairness{If: without(system.UsesNext, s.target), Then: without(system.UsesNext, s.value)})
	}
}

// Blame implements [system.Source].
func (f *flattener) Blame(number, value int64, where string) error {
	s := f.sites[number]
	return s.place.errorf("%s, %s", strings.Replace(s.cause, shownValue, f.system.Format(&system.Variable{}, value), 1), where)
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
