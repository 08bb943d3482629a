package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
)

// each joins a text for every number below n, in which # stands for that number.
func each(n int, text, separator string) string {
	var parts []string
	for i := range n {
		parts = append(parts, strings.ReplaceAll(text, "#", fmt.Sprint(i)))
	}
	return strings.Join(parts, separator)
}

// survey is examples/survey.tl with n fields, and an upload for each. A pass of the relay has
// room for one, so the last needs pass n.
func survey(n, passes int) string {
	return fmt.Sprintf("horizon %d;\n", 90*passes) +
		"var drone { pad [10, inf) -> fly; fly [12, 18] -> pad, " + each(n, "f#", ", ") + "; " + each(n, "f# [1, 30] -> fly;", " ") + " }\n" +
		"var camera { off [1, inf) -> warm; warm [5, 5] -> " + each(n, "f#", ", ") + "; " + each(n, "f# [20, 25] -> off;", " ") + " }\n" +
		"var radio { idle [1, inf) -> " + each(n, "f#", ", ") + "; " + each(n, "f# [12, 15] -> idle;", " ") + " }\n" +
		"var relay { away [70, 70] -> near; near [20, 20] -> away; }\n" +
		"rule begin: exists d(drone = pad), r(relay = away) where d.start in [0, 0] and r.start in [0, 0];\n" +
		each(n, `rule over#: forall c(camera = f#) => exists d(drone = f#) where c during d;
rule uplink#: forall s(radio = f#) => exists d(drone = pad), r(relay = near) where s during d and s during r;
rule goal#: exists c(camera = f#), s(radio = f#) where c before s;`, "\n")
}

// jobShop has n jobs, each of which visits n machines in a random order.
func jobShop(n, deadline int) string {
	r := sample.New(n)
	domain := fmt.Sprintf("horizon %d;\n", deadline)
	for m := range n {
		domain += fmt.Sprintf("var m%d { idle (0, inf) -> %s;", m, each(n, "j#", ", "))
		for j := range n {
			domain += fmt.Sprintf(" j%d [%d, %[2]d] -> idle, %s;", j, 10+r.IntN(90), each(n, "j#", ", "))
		}
		domain += " }\n"
	}
	for j := range n {
		var steps, order []string
		for i, m := range r.Perm(n) {
			if steps = append(steps, fmt.Sprintf("s%d(m%d = j%d)", i, m, j)); i > 0 {
				order = append(order, fmt.Sprintf("s%d before s%d", i-1, i))
			}
		}
		domain += fmt.Sprintf("rule job%d: exists %s where %s;\n", j, strings.Join(steps, ", "), strings.Join(order, " and "))
	}
	return domain
}

// pipeline passes work along n stages. Each takes up to 30 and hands on within 10, so the last
// ends at most 40n - 10 after the first starts.
func pipeline(n, within int) (domain, formula string) {
	domain = "semantics future;\n" + each(n, "var s# { wait [5, inf) -> work; work [20, 30] -> wait; }", "\n")
	for i := 1; i < n; i++ {
		domain += fmt.Sprintf("\nrule pass%d: forall a(s%d = work) => exists b(s%[1]d = work) where a before [1, 10] b;", i, i-1)
	}
	return domain, fmt.Sprintf("G (start(s0 = work) -> F[0, %d] end(s%d = work))", within, n-1)
}

// periods asks that variables with the first n primes for periods end a token together by a deadline.
func periods(n, deadline int) string {
	domain := fmt.Sprintf("horizon %d;\n", deadline)
	for i, period := range []int{2, 3, 5, 7, 11, 13, 17, 19, 23, 29}[:n] {
		domain += fmt.Sprintf("var x%d { v [%d, %[2]d] -> v; }\n", i, period)
	}
	return domain + "rule meet: exists " + each(n, "t#(x# = v)", ", ") + " where " + each(n, "t#.end - t0.end in [0, 0]", " and ") + ";"
}

// timelines times the timelines command, which lies beside the binary, and z3 on what that
// command exports for the given number of tokens.
func (b bench) timelines() error {
	type problem struct {
		name, verdict, domain, formula string
		tokens                         int
	}
	line := func(n, within int, verdict string) problem {
		domain, formula := pipeline(n, within)
		return problem{fmt.Sprint("pipeline ", n), verdict, domain, formula, 3}
	}
	binary := filepath.Join(filepath.Dir(b.binary), "timelines")
	fmt.Println("\n| Problem | Answer | Time | Memory | z3 | Tokens for z3 |\n|---|---|--:|--:|--:|--:|")
	for _, p := range []problem{
		{"survey 2", "plan", survey(2, 3), "", 9}, {"survey 4", "plan", survey(4, 5), "", 17}, {"survey 12", "plan", survey(12, 16), "", 49},
		{"survey 4, three passes", "no-plan", survey(4, 3), "", 17},
		{"job shop 4", "plan", jobShop(4, 450), "", 8}, {"job shop 10", "plan", jobShop(10, 950), "", 20}, {"job shop 10, tight", "no-plan", jobShop(10, 750), "", 20},
		line(6, 229, "violated"), line(30, 1189, "violated"), line(30, 1190, "holds"),
		{"periods 4", "plan", periods(4, 1e9), "", 105}, {"periods 10", "no-plan", periods(10, 1e9), "", 0},
	} {
		question := []string{"plan", "p.tl"}
		if p.formula != "" {
			question = []string{"check", "p.tl", "-f", p.formula}
		}
		if err := b.write("p.tl", p.domain); err != nil {
			return err
		}
		ours, err := b.time(binary, append(question, "--json")...)
		megabytes, peakErr := b.peak(binary, append(question, "--json")...)
		var answer struct{ Verdict string }
		if err = cmp.Or(err, peakErr, json.Unmarshal(ours.output, &answer)); err != nil || answer.Verdict != p.verdict {
			return fmt.Errorf("%s: %v\n%.200s", p.name, err, ours.output)
		}
		if fmt.Printf("| %s | `%s` | %v | %.0f MB |", p.name, p.verdict, ours, megabytes); p.tokens == 0 {
			fmt.Println(" | |")
			continue
		}
		_, err = b.time(binary, append(question, "--tokens", fmt.Sprint(p.tokens), "-o", "p.smt2")...)
		theirs, z3Err := b.time("z3", "p.smt2")
		exists := p.verdict == "plan" || p.verdict == "violated"
		if err = cmp.Or(err, z3Err); err != nil || theirs.finished && (string(theirs.output) == "sat\n") != exists {
			return fmt.Errorf("%s: z3 says %.200s (%v)", p.name, theirs.output, err)
		}
		fmt.Printf(" %v | %d |\n", theirs, p.tokens)
	}
	return nil
}
