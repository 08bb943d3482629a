package smv

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// An instance is one use of a module. A declaration such as "a.b : boolean" or
// "a[0] : boolean" makes an instance a that has no module.
type instance struct {
	name       string // with the names of those around it; empty for main
	module     *module
	statements []statement
	parent     *instance
	process    *process // with which it moves
	members    map[string]*member
	depth      int
}

// A process is main, or an instance that is declared as one.
type process struct {
	name    string
	running *system.Expr // says that it is the one to move; nil if main is the only process
}

// A member is a name in an instance. Its value is computed when first needed, as
// names may be used above their declarations.
type member struct {
	compute func() *value // nil while it runs
	value   *value
	// mentions is what a use of the name stands for, as it is written.
	mentions system.Mentions
	// definition is the right side, if the member is a DEFINE.
	definition *node
	place      place
}

func indexName(index int64) string { return fmt.Sprintf("[%d]", index) }

// qualified returns the full name of a member.
func (in *instance) qualified(name string) string {
	if in.name == "" || name[0] == '[' {
		return in.name + name
	}
	return in.name + "." + name
}

// namesUnder is the key, among the members of an instance, of the names that start with
// that of a definition. So "DEFINE s := ..." and "VAR s.0 : boolean" do not collide.
func namesUnder(name string) string { return name + "." }

// isAlias reports whether a definition gives another name to something else, which may be an instance.
func (m *member) isAlias(name string) bool {
	n := m.definition
	for n.kind == nField || n.kind == nIndex {
		n = n.args[0]
	}
	return n.kind == nName && n.text != name && n.text != "TRUE" && n.text != "FALSE"
}

func (f *flattener) instanceValue(in *instance) *value {
	return &value{valueType: valueType{sort: instanceSort}, instance: in, fault: f.pool.False}
}

// declare gives a name in an instance its meaning. Compute gets the full name.
func (f *flattener) declare(target *node, in *instance, isDefinition bool, compute func(name string) *value) *member {
	name := target.text
	switch target.kind {
	case nIndex, nField:
		if target.kind == nIndex {
			name = indexName(f.constant(target.args[1], in))
		}
		outer := target.args[0]
		in = f.namesIn(outer, f.reach(outer, in), in)
	case nBits:
		target.place.fail("some bits of a word cannot be declared or defined")
	}
	switch old := in.members[name]; {
	case old != nil && old.isImplicit() && isDefinition:
		in.members[namesUnder(name)] = old
	case old != nil:
		target.place.fail("%s is already declared on line %d", in.qualified(name), old.place.line())
	case slices.Contains([]string{"TRUE", "FALSE", "self", "case", "esac", "next", "init"}, name):
		target.place.fail("%s is part of the language, and cannot be declared", name)
	}
	in.members[name] = &member{place: target.place, compute: func() *value { return compute(in.qualified(name)) }}
	return in.members[name]
}

// isImplicit reports whether a member is there only because a longer name starts with it.
func (m *member) isImplicit() bool {
	return m.compute == nil && m.definition == nil && m.value != nil && m.value.instance != nil && m.value.instance.module == nil
}

// namesIn returns the instance that holds the names under a value. Even a variable x
// may have one such as x.y beside it.
func (f *flattener) namesIn(n *node, v *value, in *instance) *instance {
	if v.instance != nil {
		return v.instance
	}
	if v.variable == nil {
		n.place.fail("%s is %s, and nothing can be declared in it", n.source(), v.describe())
	}
	v.instance = implicitInstance(v.variable.Name, in.process)
	return v.instance
}

// implicitInstance returns an instance that has no module, and only holds names.
func implicitInstance(name string, p *process) *instance {
	return &instance{name: name, process: p, members: map[string]*member{}}
}

// reach evaluates the first part of a declared name, and makes an instance for what is missing.
func (f *flattener) reach(n *node, in *instance) *value {
	outer := in
	name := n.text
	if n.kind != nName {
		f.requireHeight(n.place, n.end-n.start)
		whole := f.reach(n.args[0], in)
		if whole.sort == array {
			return f.evaluate(n, in)
		}
		outer = f.namesIn(n.args[0], whole, in)
	}
	if n.kind == nIndex {
		name = indexName(f.constant(n.args[1], in))
	}
	key := name
	if m := outer.members[name]; m != nil && m.definition != nil {
		// The names under an alias go to what it stands for. Those under any other definition are kept apart.
		if !m.isAlias(name) || !f.force(n, m).canHoldNames() {
			key = namesUnder(name)
		}
	}
	if outer.members[key] == nil && name != "self" && n.kind != nBits {
		outer.members[key] = &member{
			place: n.place,
			value: f.instanceValue(implicitInstance(outer.qualified(name), in.process)),
		}
	}
	return f.container(n, in)
}

func (v *value) canHoldNames() bool { return v.instance != nil || v.variable != nil || v.sort == array }

// expand returns the statements of a module, with those of each ISA in its place.
func (f *flattener) expand(m *module, including []*module) (statements []statement) {
	for _, s := range m.statements {
		if s.section != "ISA" {
			statements = append(statements, s)
			continue
		}
		other := f.module(s.target.place, dotted(s.target), 0)
		if other == m || slices.Contains(including, other) {
			s.target.place.fail("the module %s includes itself", other.name)
		}
		statements = append(statements, f.expand(other, append(including, m))...)
		f.pool.Budget.Spend(len(statements))
		if len(statements) > maxElements {
			s.place.fail("with this, the module has more than the limit of 1,000,000 statements")
		}
	}
	return statements
}

// module returns the module of a name, which must take so many arguments.
func (f *flattener) module(at place, name string, arguments int) *module {
	m := f.modules[name]
	if m == nil {
		at.fail("there is no module %s%s", name, text.Suggest(name, slices.Sorted(maps.Keys(f.modules)), strings.Clone))
	}
	if len(m.parameters) != arguments {
		at.fail("the module %s takes %s, not %d", name, text.Count(len(m.parameters), "parameter"), arguments)
	}
	return m
}

// instantiate declares the names of an instance. Its variables and inner instances
// are made by f.build, or before that if a type needs them.
func (f *flattener) instantiate(in *instance, arguments []*node) {
	f.countDeclaration(in.module.place)
	in.members = map[string]*member{}
	in.statements = f.expand(in.module, nil)
	for i, parameter := range in.module.parameters {
		name := &node{kind: nName, text: parameter.text, place: parameter.place}
		f.declare(name, in, false, func(string) *value { return f.evaluate(arguments[i], in.parent) })
	}
	for _, s := range in.statements {
		if s.target != nil && s.target.kind == nName {
			f.declareStatement(s, in)
		}
	}
}

// countDeclaration counts a variable or an instance against the limit.
func (f *flattener) countDeclaration(at place) {
	f.count++
	if f.count > maxElements {
		at.fail("the program has more than the limit of 1,000,000 variables and instances")
	}
}

// declareStatement declares the name of a variable or a definition. Other statements have none.
func (f *flattener) declareStatement(s statement, in *instance) {
	switch s.section {
	case "VAR", "IVAR", "FROZENVAR":
		f.declare(s.target, in, false, func(name string) *value {
			if s.section == "IVAR" {
				f.mentions.Uses |= system.UsesInput
			}
			return f.create(name, s.section, s.declared, in)
		})
	case "DEFINE":
		d := &definition{target: s.target}
		d.member = f.declare(s.target, in, true, func(name string) *value {
			v := f.evaluate(s.value, in)
			// Whoever names a definition names none of those that it is made from.
			f.mentions.Definitions = nil
			if v.expr != nil {
				d.definition = &system.Definition{
					Name:      name,
					Condition: v.condition(),
					Type:      system.Variable{Boolean: v.sort == boolean, Word: v.Word},
				}
				f.mentions.Definitions = []*system.Definition{d.definition}
			}
			return v
		})
		d.member.definition = s.value
		f.definitions = append(f.definitions, d)
	}
}

// build makes the variables and instances inside a value, depth first.
func (f *flattener) build(v *value) {
	for _, element := range v.elements {
		f.build(element)
	}
	in := v.instance
	if in == nil {
		return
	}
	f.instances = append(f.instances, in)
	for _, s := range in.statements {
		if s.declared == nil || s.target == nil {
			continue
		}
		// A plain name was declared with the instance. One such as a.b had to wait for a.
		if s.target.kind != nName {
			f.declareStatement(s, in)
		}
		f.build(f.evaluate(s.target, in))
	}
}

// createInstance is create for a type that names a module.
func (f *flattener) createInstance(name, section string, t *typeSyntax, parent *instance) *value {
	if f.modules[t.module] == nil && slices.Contains([]string{"integer", "Integer", "real", "Real", "clock", "continuous"}, t.module) {
		t.place.fail("the type %s belongs to nuXmv, and is not read: give a range such as 0..255", t.module)
	}
	in := &instance{
		name:    name,
		module:  f.module(t.place, t.module, len(t.operands)),
		parent:  parent,
		process: parent.process,
		depth:   parent.depth + 1,
	}
	if section != "VAR" {
		t.place.fail("an instance of a module is declared under VAR, not %s", section)
	}
	if in.depth > maxInstanceNesting {
		t.place.fail("instances are nested deeper than the limit of 1,000")
	}
	for outer := parent; outer != nil; outer = outer.parent {
		if outer.module == in.module {
			t.place.fail("the module %s contains itself", t.module)
		}
	}
	if t.process {
		in.process = &process{name: name}
		f.processes = append(f.processes, in.process)
	}
	f.instantiate(in, t.operands)
	return f.instanceValue(in)
}

// schedule adds the input that chooses who moves, if there are processes.
func (f *flattener) schedule() {
	if len(f.processes) == 1 {
		return
	}
	// The names are symbols of the system that no expression can write.
	first := system.FirstSymbol + int64(len(f.system.Symbols))
	v := &system.Variable{Name: "running", Input: true, Range: system.Range{Lo: first, Hi: first + int64(len(f.processes)) - 1}}
	f.addVariable(v)
	for i, p := range f.processes {
		p.running = f.pool.Eq(f.pool.Now(v), f.pool.Const(first+int64(i)))
		f.system.Symbols = append(f.system.Symbols, p.name)
	}
	f.system.Scheduler = v
}
