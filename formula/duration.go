package formula

import (
	"regexp"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// timePattern matches a number with perhaps a unit, which is the second submatch.
var timePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\d+(\.\d+)?(\s?(ps|ns|us|µs|ms|s|m|h|d)\b)?`)
})

// atDuration reports whether the word duration is compared with a time that has a unit. With a
// plain number it is read as a variable, and a log that has no such column takes it for the measure.
func (p *parser) atDuration() bool {
	relation := p.peek()
	if !p.tok.isWord("duration") || relation.kind != tCompare && !relation.isWord("in") {
		return false
	}
	for tok := p.scan(relation.end); ; {
		if arg, isParam := p.argumentNamed(tok.text); isParam && tok.kind == tName {
			return arg.isTime()
		}
		parts := timePattern().FindStringSubmatch(p.source[tok.start:])
		if parts == nil {
			return false
		}
		if hasUnit := parts[2] != ""; hasUnit {
			return true
		}
		// In a range such as 0..5m the other end may have the unit.
		dots := p.scan(tok.start + len(parts[0]))
		if dots.kind != tRange {
			return false
		}
		tok = p.scan(dots.end)
	}
}

func (p *parser) duration() *ast.Node {
	p.refuseInPredicate("a duration")
	p.advance()
	return p.comparedOrInRange(func(cmp ast.Cmp) *ast.Node {
		written := timePattern().FindString(p.source[p.tok.start:])
		if arg, isParam := p.argumentNamed(p.tok.text); isParam && p.tok.kind == tName && (arg.isTime() || arg.isNumber()) {
			written = arg.text
		} else if written == "" {
			p.expected("a time such as 90s or 1.5h")
		} else {
			p.tok.end = p.tok.start + len(written)
		}
		p.advance()
		return p.make(ast.Head{Op: ast.Duration, Cmp: cmp, Value: strings.Join(strings.Fields(written), "")})
	})
}
