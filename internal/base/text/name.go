package text

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Normal returns s in the form in which names are compared.
func Normal(s string) string { return norm.NFC.String(s) }

// IsSpace reports whether r separates words, as pasted text has it.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\u2060' || r == '\ufeff'
}

// IsNameStart reports whether a bare name may start with r.
func IsNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }

// IsNamePart reports whether a bare name may go on with r.
func IsNamePart(r rune) bool {
	return IsNameStart(r) || r == '.' || unicode.IsDigit(r) || unicode.IsMark(r)
}

// NameLen returns the length in bytes of the name characters that s starts with.
func NameLen(s string) int {
	if n := strings.IndexFunc(s, func(r rune) bool { return !IsNamePart(r) }); n >= 0 {
		return n
	}
	return len(s)
}

// IsName reports whether s needs no quotes, given whether a digit may come first.
func IsName(s string, digitFirst bool) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return (IsNameStart(first) || digitFirst && unicode.IsDigit(first)) && NameLen(s) == len(s)
}

// IsQuote reports whether r opens a quoted name.
func IsQuote(r rune) bool { return r == '"' || r == '“' || r == '”' || r == '„' }

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// Quote writes s in double quotes, as Unquote reads it.
func Quote(s string) string { return `"` + quoter.Replace(s) + `"` }

// Name writes a name of a model, in quotes only if it needs them.
func Name(s string) string {
	if IsName(s, true) {
		return s
	}
	return Quote(s)
}

// Unquote reads the quoted name that s starts with and returns the number of
// bytes that it takes, or 0 if it is never closed. The only escapes are \" and
// \\. A curly quote closes only a name that a curly quote opened.
func Unquote(s string) (name string, size int) {
	opener, at := utf8.DecodeRuneInString(s)
	var b strings.Builder
	for at < len(s) {
		r, n := utf8.DecodeRuneInString(s[at:])
		switch {
		case r == '\\' && at+1 < len(s) && (s[at+1] == '"' || s[at+1] == '\\'):
			at++
		case r == '"', opener != '"' && IsQuote(r):
			return b.String(), at + n
		}
		b.WriteString(s[at : at+n])
		at += n
	}
	return "", 0
}

// Literal returns the text of s if all of that is one string in straight quotes, and else s itself.
func Literal(s string) (inner string, isString bool) {
	if strings.HasPrefix(s, `"`) {
		if inner, size := Unquote(s); size == len(s) {
			return inner, true
		}
	}
	return s, false
}

// OneWord puts an underscore for each blank and each character that cannot be seen.
func OneWord(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
			return '_'
		}
		return r
	}, s)
}

// Suggest returns "; did you mean X?" for the candidate nearest to name,
// written by show, or "" if none is near.
func Suggest(name string, candidates []string, show func(string) string) string {
	const longest = 200 // the distance takes quadratic time
	if len(name) > longest {
		return ""
	}
	best := -1
	// A candidate is near if a third of the name's characters, or two, must change.
	least := max(2, utf8.RuneCountInString(name)/3) + 1
	for i, c := range candidates {
		// A character has at most four bytes.
		if len(c) > len(name)+4*least {
			continue
		}
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(c)); d < least {
			best, least = i, d
		}
	}
	if best < 0 {
		return ""
	}
	return "; did you mean " + Visible(show(candidates[best])) + "?"
}
