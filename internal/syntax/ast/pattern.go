package ast

import (
	"time"

	"github.com/dlclark/regexp2/v2"
)

// matchTimeout bounds one match of a pattern, which may backtrack without end.
const matchTimeout = 250 * time.Millisecond

// CompilePattern returns the matcher of a /pattern/ against whole names. A dot matches a line break too.
func CompilePattern(pattern string) (*regexp2.Regexp, error) {
	// Compiled alone first, or "a)(b" would escape the anchors.
	if _, err := regexp2.Compile(pattern); err != nil {
		return nil, err
	}
	re, err := regexp2.Compile(`\A(?:`+pattern+`)\z`, regexp2.Singleline)
	if err != nil {
		return nil, err
	}
	re.MatchTimeout = matchTimeout
	return re, nil
}

// Matching returns "variable = /pattern/". Its operand matches the propositions "variable=...", and has
// the name of the variable in Value.
func (p *Pool) Matching(variable string, pattern *Node) *Node {
	label := regexp2.Escape(variable) + "=(?:" + pattern.head.Text + ")"
	onLabels := p.Make(Head{Op: Pattern, Text: label, Value: variable})
	return p.Make(Head{Op: Member, Text: VariableName(variable) + " = " + pattern.String()}, onLabels)
}

// CellPattern returns the pattern for the value alone, if this one comes from Matching.
func (h Head) CellPattern() string {
	if h.Value == "" {
		return h.Text
	}
	return h.Text[len(regexp2.Escape(h.Value))+1:]
}
