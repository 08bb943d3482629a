package reference

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
)

// An Answer is a property with the length of its shortest counterexample: 0 if
// it holds, and -1 if the file does not say.
type Answer struct {
	formula.Property
	Length int
}

// Answers reads a property file of the corpus, with the answers in its comments.
func Answers(source string) ([]Answer, error) {
	properties, err := new(formula.Scope).Read(strings.NewReader(source), "corpus")
	if err != nil {
		return nil, err
	}
	comment := regexp.MustCompile(`^.*(?:\n .*)*?  # (?:holds|violated, (\d+) states?)\n`)
	lines := strings.SplitAfter(source, "\n")
	var answers []Answer
	for _, p := range properties {
		if p.Err != nil {
			return nil, p.Err
		}
		a := Answer{p, -1}
		if found := comment.FindStringSubmatch(strings.Join(lines[p.Line-1:], "")); found != nil {
			a.Length, _ = strconv.Atoi("0" + found[1]) // digits, by the pattern
		}
		answers = append(answers, a)
	}
	return answers, nil
}
