package ast

import (
	"time"

	"github.com/dlclark/regexp2/v2"
)

// matchTimeout bounds one match of a pattern, which may backtrack without end.
const matchTimeout = 250 * time.Millisecond

// CompilePattern returns the matcher of a /pattern/ against whole names.
func CompilePattern(pattern string) (*regexp2.Regexp, error) {
	// Compiled alone first, or "a)(b" would escape the anchors.
	if _, err := regexp2.Compile(pattern); err != nil {
		return nil, err
	}
	re, err := regexp2.Compile(`\A(?:` + pattern + `)\z`)
	if err != nil {
		return nil, err
	}
	re.MatchTimeout = matchTimeout
	return re, nil
}
