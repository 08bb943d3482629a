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

// force returns the value of a member, and computes it if this is its first use.
func (f *flattener) force(at *node, m *member) *value {
	if m.value == nil {
		compute := m.compute
		if compute == nil {
			at.place.fail("the definition of %s depends on itself", at.source())
		}
		m.compute = nil
		// A formula that names the member may fail here, and a later formula may name it again.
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

// keyOfNamesUnder is namesUnder if the instance has such names, and else "".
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
		if err != nil {
			return nil
		}
		v.first = min(v.first, index)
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
	case in.members[n.text] != nil && isSymbol:
		return f.memberOrSymbol(n, in, symbol)
	case in.members[n.text] != nil:
		// A member hides all that follows.
	case isSymbol:
		return f.single(symbolic, f.pool.Const(symbol))
	case n.text == "self":
		return f.instanceValue(in)
	case n.text == "TRUE" || n.text == "FALSE" || n.place.file != f.file && (n.text == "true" || n.text == "false"):
		return f.single(boolean, f.truth(strings.EqualFold(n.text, "true")))
	}
	return f.member(n, in, n.text)
}

// memberOrSymbol returns the value of a name that is both. The name of an instance stands for the instance
// only before a dot. Any other member hides the symbol, with a note.
func (f *flattener) memberOrSymbol(n *node, in *instance, symbol int64) *value {
	v := f.member(n, in, n.text)
	if v.sort == instanceSort {
		both := f.single(symbolic, f.pool.Const(symbol))
		both.instance = v.instance
		return both
	}
	if n.place.file == f.file && !f.ambiguous[n.text] {
		f.ambiguous[n.text] = true
		note := fmt.Sprintf("%s: %s is a symbolic constant too; here it is taken for %s", n.place.where(), n.text, in.qualified(n.text))
		f.notes = append(f.notes, note)
	}
	return v
}

// dotted returns a name such as a.b, or "" for any other expression.
func dotted(n *node) string {
	if n.kind == nName {
		return n.text
	}
	// The bound keeps a long chain of fields from taking quadratic time.
	if n.kind == nField && n.end-n.start < 200 {
		if outer := dotted(n.args[0]); outer != "" {
			return outer + "." + n.text
		}
	}
	return ""
}

// member returns the value of a name in an instance, or fails with a hint.
func (f *flattener) member(n *node, in *instance, name string) *value {
	if m := in.members[name]; m != nil {
		return f.force(n, m)
	}
	if name == "running" && in.process.running != nil {
		f.mentions.Uses |= system.UsesInput
		return f.single(boolean, in.process.running)
	}
	known := slices.Concat(slices.Sorted(maps.Keys(in.members)), f.system.Symbols, []string{"TRUE", "FALSE"})
	hint := text.Suggest(name, known, strings.Clone)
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
