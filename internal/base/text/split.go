package text

import "strings"

// SplitOutside splits s at each separator that is outside quotes and brackets:
// "f(a,b),c" has two parts between commas.
func SplitOutside(s, separator string) (parts []string) {
	start := 0
	depth := 0
	quoted := false
	for at := 0; at < len(s); at++ {
		switch c := s[at]; {
		case quoted && c == '\\':
			at++
		case c == '"':
			quoted = !quoted
		case quoted:
			continue
		case depth == 0 && strings.HasPrefix(s[at:], separator):
			parts = append(parts, s[start:at])
			start = at + len(separator)
			at = start - 1
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth = max(depth-1, 0)
		case strings.HasPrefix(s[at:], "<<") && strings.Contains(s[at:min(len(s), at+maxTuple)], ">>"):
			depth++
			at++
		case depth > 0 && strings.HasPrefix(s[at:], ">>"):
			depth--
			at++
		}
	}
	return append(parts, s[start:])
}

// maxTuple is how far to look for the end of a TLA+ tuple, "<<1, 2>>".
const maxTuple = 1 << 12
