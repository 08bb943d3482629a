package smv

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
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
	running *system.Expr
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

func (in *instance) qualified(name string) string {
	if in.name == "" || name[0] == '[' {
		return in.name + name
	}
	return in.name + "." + name
}

func (f *flattener) force(at *node, m *member) *value {
	if m.value == nil {
		compute := m.compute
		if compute == nil {
			at.place.fail("the definition of %s depends on itself", at.source())
		}
		m.compute = nil
		defer func() { m.compute = compute }()
		m.mentions = f.mentionedBy(func() { m.value = compute() })
	}
	f.mentions.Add(m.mentions)
	return m.value
}

// mentionedBy returns what the expressions name that the function evaluates.
func (f *flattener) mentionedBy(evaluate func()) system.Mentions {
	outer := f.mentions
	defer func() { f.mentions = outer }()
	f.mentions = system.Mentions{}
	evaluate()
	return f.mentions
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
	case nIndex:
		name = indexName(f.constant(target.args[1], in))
		fallthrough
	case nField:
		in = f.namesIn(target.args[0], f.reach(target.args[0], in), in)
	case nBits:
		target.place.fail("some bits of a word cannot be declared or defined")
	}
	if old := in.members[name]; old != nil && old.isImplicit() && isDefinition {
		in.members[namesUnder(name)] = old
	} else if old != nil {
		target.place.fail("%s is already declared on line %d", in.qualified(name), old.place.line())
	} else if slices.Contains([]string{"TRUE", "FALSE", "self", "case", "esac", "next", "init"}, name) {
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
	if v.instance == nil && v.variable != nil {
		v.instance = &instance{name: v.variable.Name, process: in.process, members: map[string]*member{}}
	} else if v.instance == nil {
		n.place.fail("%s is %s, and nothing can be declared in it", n.source(), v.describe())
	}
	return v.instance
}

// reach evaluates the first part of a declared name, and makes an instance for what is missing.
func (f *flattener) reach(n *node, in *instance) *value {
	outer, name := in, n.text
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
	if m := outer.members[name]; m != nil && m.definition != nil && !(m.isAlias(name) && f.force(n, m).canHoldNames()) {
		key = namesUnder(name)
	}
	if outer.members[key] == nil && name != "self" && n.kind != nBits {
		outer.members[key] = &member{
			place: n.place,
			value: f.instanceValue(&instance{name: outer.qualified(name), process: in.process, members: map[string]*member{}}),
		}
	}
	return f.container(n, in)
}

func (v *value) canHoldNames() bool { return v.instance != nil || v.variable != nil || v.sort == array }

// container evaluates what stands before a dot or an index.
func (f *flattener) container(n *node, in *instance) *value {
	if _, isSymbol := f.symbols[dotted(n)]; n.kind == nField && !isSymbol {
		in = f.instanceBefore(n, in)
		return f.member(n, in, cmp.Or(in.keyOfNamesUnder(n.text), n.text))
	}
	if n.kind == nName && in.keyOfNamesUnder(n.text) != "" {
		return f.member(n, in, namesUnder(n.text))
	}
	return f.evaluate(n, in)
}

func (in *instance) keyOfNamesUnder(name string) string {
	if in.members[namesUnder(name)] == nil {
		return ""
	}
	return namesUnder(name)
}

// instanceBefore returns the instance of which a field is a member.
func (f *flattener) instanceBefore(field *node, in *instance) *instance {
	f.depth++
	f.requireHeight(field.place, f.depth)
	outer := f.container(field.args[0], in)
	f.depth--
	if outer.instance == nil {
		field.place.fail("%s is %s, and has no part called %s", field.args[0].source(), outer.describe(), field.text)
	}
	return outer.instance
}

// asArray returns the members [i] to [j] of an instance, or nil if it has others.
func (f *flattener) asArray(in *instance) *value {
	v := &value{valueType: valueType{sort: array}, first: math.MaxInt64, fault: f.pool.False}
	for name := range in.members {
		index, err := strconv.ParseInt(strings.Trim(name, "[]"), 10, 64)
		v.first = min(v.first, index)
		if err != nil {
			return nil
		}
	}
	for i := range int64(len(in.members)) {
		m := in.members[indexName(v.first+i)]
		if m == nil {
			return nil
		}
		element := f.force(&node{place: m.place, start: m.place.offset, end: m.place.offset + 1}, m)
		if element.sort == instanceSort {
			element = cmp.Or(f.asArray(element.instance), element)
		}
		v.elements = append(v.elements, element)
	}
	if v.elements == nil {
		return nil
	}
	return v
}

// lookUp returns the value of a name, or of a field.
func (f *flattener) lookUp(n *node, in *instance) *value {
	if n.kind == nField {
		if symbol, ok := f.symbols[dotted(n)]; ok {
			return f.single(symbolic, f.pool.Const(symbol))
		}
		return f.member(n, f.instanceBefore(n, in), n.text)
	}
	symbol, isSymbol := f.symbols[n.text]
	switch {
	case in.members[n.text] != nil && isSymbol && f.member(n, in, n.text).sort == instanceSort:
		both := f.single(symbolic, f.pool.Const(symbol)) // it is the instance only before a dot
		both.instance = f.member(n, in, n.text).instance
		return both
	case in.members[n.text] != nil:
		if isSymbol && n.place.file == f.file && !f.ambiguous[n.text] {
			f.ambiguous[n.text] = true
			f.notes = append(f.notes,
				fmt.Sprintf("%s: %s is a symbolic constant too; here it is taken for %s", n.place.where(), n.text, in.qualified(n.text)))
		}
	case isSymbol:
		return f.single(symbolic, f.pool.Const(symbol))
	case n.text == "self":
		return f.instanceValue(in)
	case n.text == "TRUE" || n.text == "FALSE" || n.place.file != f.file && (n.text == "true" || n.text == "false"):
		return f.single(boolean, f.truth(strings.EqualFold(n.text, "true")))
	}
	return f.member(n, in, n.text)
}

// dotted returns a name such as a.b, or "" for any other expression.
func dotted(n *node) string {
	if n.kind == nName {
		return n.text
	} else if n.kind == nField && n.end-n.start < 200 {
		if outer := dotted(n.args[0]); outer != "" {
			return outer + "." + n.text
		}
	}
	return ""
}

func (f *flattener) member(n *node, in *instance, name string) *value {
	if m := in.members[name]; m != nil {
		return f.force(n, m)
	}
	if name == "running" && in.process.running != nil {
		f.mentions.Uses |= system.UsesInput
		return f.single(boolean, in.process.running)
	}
	hint := text.Suggest(name, slices.Concat(slices.Sorted(maps.Keys(in.members)), f.system.Symbols, []string{"TRUE", "FALSE"}),
		strings.Clone)
	if left, right, found := strings.Cut(name, "-"); found && (in.members[left] != nil || hint == "") {
		hint = fmt.Sprintf("; a name may hold '-', so for a difference write %s - %s", left, right)
		if strings.HasPrefix(right, "-") {
			hint = "; a name may hold '-', so a comment needs a space before it"
		}
	} else if name == "running" {
		hint = "; only a program with processes has it"
	}
	abort.With(undefinedError{n.place.errorf("%s is not defined%s", cmp.Or(dotted(n), n.source()), hint)})
	return nil
}

// An undefinedError is a fault about a name that the program does not declare.
type undefinedError struct{ fault *source.Error }

func (e undefinedError) Error() string { return e.fault.Error() }
func (e undefinedError) Unwrap() error { return e.fault }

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

func (f *flattener) module(at place, name string, arguments int) *module {
	m := f.modules[name]
	if m == nil {
		at.fail("there is no module %s%s", name, text.Suggest(name, slices.Sorted(maps.Keys(f.modules)), strings.Clone))
	} else if len(m.parameters) != arguments {
		at.fail("the module %s takes %s, not %d", name, text.Count(len(m.parameters), "parameter"), arguments)
	}
	return m
}

// instantiate declares the names of an instance. Its variables and inner instances
// are made by f.build, or before that if a type needs them.
func (f *flattener) instantiate(in *instance, arguments []*node) {
	f.count++
	if f.count > maxElements {
		in.module.place.fail("the program has more than the limit of 1,000,000 variables and instances")
	}
	in.members, in.statements = map[string]*member{}, f.expand(in.module, nil)
	for i, parameter := range in.module.parameters {
		f.declare(&node{text: parameter.text, place: parameter.place}, in, false,
			func(string) *value { return f.evaluate(arguments[i], in.parent) })
	}
	for _, s := range in.statements {
		if s.target != nil && s.target.kind == nName {
			f.declareStatement(s, in)
		}
	}
}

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
		d := new(definition)
		d.target, d.member = s.target, f.declare(s.target, in, true, func(name string) *value {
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
	if in := v.instance; in != nil {
		f.instances = append(f.instances, in)
		for _, s := range in.statements {
			if s.declared != nil && s.target != nil {
				if s.target.kind != nName {
					f.declareStatement(s, in)
				}
				f.build(f.evaluate(s.target, in))
			}
		}
	}
}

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
	} else if in.depth > maxInstanceNesting {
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
