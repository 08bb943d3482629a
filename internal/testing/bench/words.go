package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
)

// A finite is one formula of LTL on finite words in three spellings: in HS inside
// the interval, in HS with <A> as --ltl would translate it, and for MONA, where
// "#" stands for the position in question.
type finite struct{ inward, outward, mona string }

// A speller makes formulas. It numbers MONA's variables, and lists the propositions.
type speller struct {
	variables int
	props     []string
}

// at returns the MONA text of f at a new variable, and that variable.
func (s *speller) at(f finite) (text, variable string) {
	s.variables++
	variable = fmt.Sprint("x", s.variables)
	return strings.ReplaceAll(f.mona, "#", variable), variable
}

var propName = regexp.MustCompile(`[a-z]\w*`)

// now takes a state predicate with ! & | and <->.
func (s *speller) now(predicate string) finite {
	mona := propName.ReplaceAllStringFunc(predicate, func(name string) string {
		if !slices.Contains(s.props, "P"+name) {
			s.props = append(s.props, "P"+name)
		}
		return "(# in P" + name + ")"
	})
	return finite{"first(" + predicate + ")", "first(" + predicate + ")", "(" + strings.NewReplacer("!", "~", "<->", "<=>").Replace(mona) + ")"}
}

func not(f finite) finite { return finite{"!" + f.inward, "!" + f.outward, "~" + f.mona} }

func connect(op string, parts ...finite) finite {
	var inward, outward, mona []string
	for _, f := range parts {
		inward = append(inward, f.inward)
		outward = append(outward, f.outward)
		mona = append(mona, f.mona)
	}
	join := func(list []string, op string) string { return "(" + strings.Join(list, " "+op+" ") + ")" }
	return finite{join(inward, op), join(outward, op), join(mona, strings.ReplaceAll(op, "-", "="))}
}

func atEnd(f finite) string { return "<A>(len = 1 & " + f.outward + ")" }

func (s *speller) eventually(f finite) finite {
	text, x := s.at(f)
	return finite{"(" + f.inward + " | <E>" + f.inward + ")", "<A>" + atEnd(f), fmt.Sprintf("(ex1 %s: %[1]s in $ & # <= %[1]s & %s)", x, text)}
}

func (s *speller) always(f finite) finite { return not(s.eventually(not(f))) }

func (s *speller) next(predicate string) finite {
	text, x := s.at(s.now(predicate))
	return finite{"{true ; (" + predicate + ") ; true*}", "<A>(len = 2 & last(" + predicate + "))", fmt.Sprintf("(ex1 %s: %[1]s in $ & %[1]s = # + 1 & %s)", x, text)}
}

// until is a U (b U (c U ...)) of state predicates.
func (s *speller) until(predicates ...string) finite {
	first := s.now(predicates[0])
	if len(predicates) == 1 {
		return first
	}
	rest := s.until(predicates[1:]...)
	goal, x := s.at(rest)
	before, y := s.at(first)
	return finite{
		"{(" + strings.Join(predicates, ")* ; (") + ") ; true*}",
		"<A>(" + atEnd(rest) + " & [B]" + atEnd(first) + ")",
		fmt.Sprintf("(ex1 %s: %[1]s in $ & # <= %[1]s & %s & (all1 %s: # <= %[3]s & %[3]s < %[1]s => %[4]s))", x, goal, y, before),
	}
}

// counter counts from zero to all ones, so its shortest word has 2^n letters.
func counter(s *speller, n int) finite {
	var parts []finite
	carry, anyLetter := "(b0 | !b0)", "b0 | !b0"
	for i := range n {
		bit := fmt.Sprint("b", i)
		flips := connect("<->", s.next(bit), s.now("!("+bit+" <-> "+carry+")"))
		parts = append(parts, s.now("!"+bit), s.always(connect("|", not(s.next(anyLetter)), flips)))
		carry = "(" + carry + " & " + bit + ")"
	}
	return connect("&", append(parts, s.eventually(s.now(carry)))...)
}

// chain is n nested untils.
func chain(s *speller, n int) finite {
	var props []string
	for i := range n {
		props = append(props, fmt.Sprint("p", i))
	}
	return s.until(props...)
}

// responses asks that each of n requests is granted later, and that one comes.
func responses(s *speller, n int) finite {
	var parts []finite
	for i := range n {
		request, grant := fmt.Sprint("r", i), fmt.Sprint("g", i)
		parts = append(parts, s.always(connect("|", s.now("!"+request), s.eventually(s.now(grant+" & !"+request)))))
	}
	return connect("&", append(parts, s.eventually(s.now("r0")), s.always(s.now("!(r0 & r1)")))...)
}

// workflow is a random process of n tasks, one at a time, with rules of precedence and response.
func workflow(s *speller, n int) finite {
	r := sample.New(n)
	task := func(i int) string { return fmt.Sprint("t", i) }
	var parts []finite
	var exclusive []string
	for i := range n {
		if i%2 == 0 {
			parts = append(parts, s.eventually(s.now(task(i))))
		}
		for j := range i {
			exclusive = append(exclusive, "!("+task(i)+" & "+task(j)+")")
			switch r.IntN(10) {
			case 0:
				parts = append(parts, connect("|", s.until("!"+task(i), task(j)), s.always(s.now("!"+task(i)))))
			case 1, 2:
				parts = append(parts, s.always(connect("|", s.now("!"+task(j)), s.eventually(s.now(task(i))))))
			}
		}
	}
	return connect("&", append(parts, s.always(s.now(strings.Join(exclusive, " & "))))...)
}

var wordProblems = []struct {
	name string
	make func(*speller, int) finite
	size int
}{
	{"counter", counter, 9}, {"counter", counter, 10}, {"untils", chain, 13}, {"untils", chain, 15},
	{"responses", responses, 8}, {"responses", responses, 9}, {"workflow", workflow, 13}, {"workflow", workflow, 15},
}

var (
	monaExample = regexp.MustCompile(`A satisfying example of least length \((\d+)\)`)
	monaStates  = regexp.MustCompile(`Automaton has (\d+) state`)
)

// words times the three questions with no model. MONA answers all in one run.
func (b bench) words() error {
	fmt.Println("| Problem | States | Length | MONA | `compile --count` | `sat` | `sat` with `<A>` |\n|---|--:|--:|--:|--:|--:|--:|")
	var logSums [3]float64
	for _, p := range wordProblems {
		s := new(speller)
		f := p.make(s, p.size)
		program := fmt.Sprintf("m2l-str;\nvar2 %s;\n0 in $ & %s;\n", strings.Join(s.props, ", "), strings.ReplaceAll(f.mona, "#", "0"))
		err := errors.Join(b.write("w.mona", program), b.write("in.hsl", f.inward), b.write("out.hsl", "len = 1 & !<Abar>(len = 2) & "+f.outward))
		theirs, monaErr := b.time("mona", "-q", "-u", "w.mona")
		if err = cmp.Or(err, monaErr); err != nil {
			return err
		}
		whole, _ := b.time("mona", "-q", "-u", "-w", "w.mona")
		length := monaExample.FindSubmatch(whole.output)
		states := monaStates.FindSubmatch(whole.output)
		if length == nil || states == nil {
			return fmt.Errorf("%s %d: MONA says %.200s", p.name, p.size, whole.output)
		}
		// MONA also counts a state for its letter of Boolean variables, and the dead state.
		count, _ := strconv.Atoi(string(states[1]))
		fmt.Printf("| %s %d | %d | %s | %v |", p.name, p.size, count-2, length[1], theirs)
		for i, args := range [][]string{{"compile", "--count", "-F", "in.hsl"}, {"sat", "-F", "in.hsl"}, {"sat", "-F", "out.hsl"}} {
			ours, err := b.time(b.binary, append(args, "--json")...)
			var answer struct {
				States int
				Trace  [][]string
			}
			if err = cmp.Or(err, json.Unmarshal(ours.output, &answer)); err != nil || i == 0 && answer.States != count-2 || i > 0 && strconv.Itoa(len(answer.Trace)) != string(length[1]) {
				return fmt.Errorf("%s %d: %v gives %.200s (%v)", p.name, p.size, args, ours.output, err)
			}
			logSums[i] += math.Log(theirs.over(ours))
			fmt.Printf(" %v |", ours)
		}
		fmt.Println()
	}
	fmt.Print("| times as fast, geometric mean | | | |")
	for _, sum := range logSums {
		fmt.Printf(" %.1f |", math.Exp(sum/float64(len(wordProblems))))
	}
	fmt.Print("\n\n")
	return nil
}
