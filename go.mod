module github.com/hs2nfa/hs2nfa

go 1.26.0

require (
	github.com/agnivade/levenshtein v1.2.2
	github.com/dlclark/regexp2/v2 v2.13.3
	golang.org/x/text v0.44.0
	gonum.org/v1/gonum v0.17.0
)
