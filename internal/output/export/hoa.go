package export

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// HOA writes an automaton over guards in the Hanoi format (Babiak and others, 2015). That has no
// acceptance for finite words, so the accepting states are marked as those of a Büchi automaton are.
func HOA(w io.Writer, a Automaton, title string) error {
	if !a.Alphabet.AreGuards {
		return errors.New("the labels of HOA are guards over propositions, and not the states of a model")
	}
	var predicates hoaPredicates
	for _, name := range a.Plan.Spec().Source.Names() {
		predicates.number(name)
	}
	labels := make([]string, a.Alphabet.Size)
	for l := range labels {
		guard, err := formula.Parse(a.Alphabet.Name(nfa.Letter(l)))
		if err != nil {
			return err
		}
		labels[l] = predicates.label((*ast.Node)(guard))
	}

	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "HOA: v1\nname: %s\nStates: %d\n", hoaString(title), len(a.Edges))
	for _, q := range a.Initial {
		fmt.Fprintf(out, "Start: %d\n", q)
	}
	fmt.Fprintf(out, "AP: %d%s\n", len(predicates.numbers), predicates.declared.String())
	out.WriteString("acc-name: Buchi\nAcceptance: 1 Inf(0)\nproperties: trans-labels explicit-labels state-acc")
	// Where predicates depend on each other, as x = 1 and x = 2 do, guards may overlap on letters that cannot occur.
	if len(a.Variables) == 0 {
		out.WriteString(" deterministic")
	}
	out.WriteString("\n--BODY--\n")
	for q, edges := range a.Edges {
		fmt.Fprintf(out, "State: %d", q)
		if a.Accepting[q] {
			out.WriteString(" {0}")
		}
		out.WriteByte('\n')
		for _, e := range edges {
			fmt.Fprintf(out, "[%s] %d\n", labels[e.Letter], e.To)
		}
	}
	out.WriteString("--END--\n")
	return out.Flush()
}

func hoaString(s string) string { return text.Quote(text.Visible(s)) }

// hoaPredicates numbers the atomic propositions. Each is a name or a comparison of the formula.
type hoaPredicates struct {
	numbers  map[string]int
	declared strings.Builder
}

func (p *hoaPredicates) number(name *ast.Node) int {
	written, isComparison := name.AsTyped()
	if number, isKnown := p.numbers[written]; isKnown {
		return number
	}
	if p.numbers == nil {
		p.numbers = map[string]int{}
	}
	p.numbers[written] = len(p.numbers)
	if name.Op() == ast.Prop && !isComparison {
		p.declared.WriteString(" " + hoaString(name.Head().Text))
	} else {
		p.declared.WriteString(" " + hoaString(written))
	}
	return p.numbers[written]
}

// label writes a guard with the connectives of HOA, which are !, & and |.
func (p *hoaPredicates) label(guard *ast.Node) string {
	var operands []string
	for _, arg := range guard.Args() {
		operand := p.label(arg)
		if len(arg.Args()) > 0 && arg.Op() != ast.Not {
			operand = "(" + operand + ")"
		}
		operands = append(operands, operand)
	}
	switch guard.Op() {
	case ast.True:
		return "t"
	case ast.False:
		return "f"
	case ast.Member:
		return operands[0]
	case ast.Not:
		return "!" + operands[0]
	case ast.And:
		return strings.Join(operands, " & ")
	case ast.Or:
		return strings.Join(operands, " | ")
	case ast.Implies:
		return fmt.Sprintf("!%s | %s", operands[0], operands[1])
	case ast.Iff:
		return fmt.Sprintf("%[1]s & %[2]s | !%[1]s & !%[2]s", operands[0], operands[1])
	}
	return strconv.Itoa(p.number(guard))
}
