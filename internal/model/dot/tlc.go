package dot

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// tlcAdvice goes with any dead end of a TLC dump.
const tlcAdvice = "TLC stops at its first deadlock unless it is run with -deadlock, so states may be missing"

// tlcLabellings gives each state of a TLC dump the values of its variables.
//
// Under -difftrace a label has only the variables that differ from the state
// in which TLC found it, which is the source of the first edge to it. Newer
// versions put the whole state in the tooltip.
func (d *dotReader) tlcLabellings() []labelling {
	labellings := make([]labelling, len(d.states))
	completed := 0
	for s, p := range d.states {
		n := &d.nodes[p]
		description := n.attrs.get(attrTooltip)
		if !strings.Contains(description, "=") {
			description = n.attrs.get(attrLabel)
		}
		d.Builder.Budget.Spend(len(description))
		own := tlcAssignments(description)
		from := n.firstSource
		hasEarlierSource := from != noSource && from < p && d.roles[from] == stateRole
		if hasEarlierSource && n.attrs[attrLabel] != nil {
			if whole, ok := override(labellings[d.index[from]].holding, own); ok && len(whole) > len(own) {
				own = whole
				completed++
			}
		}
		labellings[s].holding = own
	}
	if completed > 0 {
		d.Warn("written with -difftrace: in %s, the variables left out keep their values from the state before",
			text.Count(completed, "state"))
	}
	return labellings
}

// override applies changes to a list of assignments. It is not ok if one of
// them is to a variable that the list lacks.
func override(before, changes []string) (after []string, ok bool) {
	if len(changes) >= len(before) {
		return nil, false
	}
	after = slices.Clone(before)
	for _, change := range changes {
		variable, _, _ := strings.Cut(change, "=")
		i := slices.IndexFunc(before, func(old string) bool { return strings.HasPrefix(old, variable+"=") })
		if i < 0 {
			return nil, false
		}
		after[i] = change
	}
	return after, true
}

// tlcAssignments turns each `/\ var = value` into "var=value". A specification
// with one variable has no `/\`.
func tlcAssignments(description string) (props []string) {
	for _, conjunct := range nonBlank(strings.Split("\n"+description, "\n/\\")) {
		name, value, assigns := strings.Cut(unwrap(conjunct), "=")
		if assigns {
			name = trimmed(name) + "=" + trimmed(value)
		}
		props = append(props, name)
	}
	return props
}

// unwrap makes each run of white space outside strings one space, as TLC breaks
// and indents long values.
func unwrap(value string) string {
	var b strings.Builder
	quoted := false
	escaped := false
	spaced := false
	for _, r := range value {
		if !quoted && text.IsSpace(r) {
			spaced = true
			continue
		}
		if spaced {
			b.WriteByte(' ')
		}
		b.WriteRune(r)
		if r == '"' && !escaped {
			quoted = !quoted
		}
		escaped = r == '\\' && !escaped
		spaced = false
	}
	return b.String()
}
