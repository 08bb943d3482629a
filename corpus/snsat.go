package corpus

import (
	"fmt"
	"strings"
)

// private is the number of variables of its own that each problem has.
const private = 2

// An snsat is a list of SAT problems, and x<i> says that the i-th, from 1, is
// satisfiable. In that problem the variables from 1 to private are its own, and
// private+j is x<j> for an earlier j. The question is the last x.
type snsat []cnf

func randomSNSAT(n, seed int) snsat {
	problems := make(snsat, n)
	r := random(n, seed)
	for i := range problems {
		for range 5 {
			clause := randomClause(r, private)
			if i > 0 { // one of the last three answers takes the place of a variable
				at := below(r, private)
				answer := literal(private + i - below(r, min(i, 3)))
				clause[at] = withRandomSign(r, answer)
			}
			problems[i] = append(problems[i], clause)
		}
	}
	return problems
}

// answer reports whether the last problem is satisfiable.
func (problems snsat) answer() bool {
	var answers []bool
	for _, f := range problems {
		for j, answer := range answers {
			l := literal(private + j + 1)
			if answer {
				f = f.assume(l)
			} else {
				f = f.assume(-l)
			}
		}
		answers = append(answers, f.holds(private, func(int) bool { return false }))
	}
	return answers[len(answers)-1]
}

// instance is the reduction that makes A and B together hard for P^NP. A trace
// runs through a gadget for each problem, the last first, and chooses values.
// It must satisfy each problem whose x it sets. Where it does not set x, a
// detour to the other choice must fail the same test, one level down.
func (problems snsat) instance() *Instance {
	n := len(problems)
	name := func(i int) func(int) string {
		return func(v int) string {
			if v > private {
				return fmt.Sprint("x", v-private)
			}
			return fmt.Sprintf("z%d_%d", i, v)
		}
	}
	variables := joined(1, n, " ", func(i int) string { return fmt.Sprint("x", i, " ", joined(1, private, " ", name(i))) })
	var model strings.Builder
	fmt.Fprintf(&model, "props %s\ninit yes_x%d\n", numbered("r", 1, n, 0), n)
	for i := n; i >= 1; i-- {
		chain := strings.Fields(fmt.Sprint("x", i, " ", joined(1, private, " ", name(i)), " x", i-1))
		for j, v := range chain[:private+1] {
			next := fmt.Sprintf("yes_%s no_%[1]s", chain[j+1])
			if chain[j+1] == "x0" {
				next = "end"
			}
			without := strings.TrimSpace(strings.Replace(" "+variables+" ", " "+v+" ", " ", 1))
			fmt.Fprintf(&model, "yes_%s {s t %s %s} -> %s\n", v, numbered("r", 1, n, i), variables, next)
			if j == 0 {
				without += " denied"
				next = fmt.Sprint(next, " detour", i)
			}
			fmt.Fprintf(&model, "no_%s {s t %s %s} -> %s\n", v, numbered("r", 1, n, i), without, next)
		}
		fmt.Fprintf(&model, "detour%d {t %s %s} -> yes_x%[1]d\n", i, numbered("r", 1, n, i), variables)
	}
	fmt.Fprintf(&model, "end {s %s %s} -> end\n", numbered("r", 1, n, 0), variables)

	properties := "let consistent = s & !t &\n    " + joined(1, n, " &\n    ", func(i int) string {
		return fmt.Sprintf("(x%d & !r%[1]d -> %s)", i, problems[i-1].format(name(i)))
	}) + "\nlet level0 = false\n"
	for k := 1; k <= n; k++ {
		properties += fmt.Sprintf("let level%d = <A>(consistent & [B](<A>denied -> <A>(!s & len = 2 & <A>(len = 2 & !level%d))))\n", k, k-1)
	}
	length := 1
	if problems.answer() {
		length = 0
	}
	return fixed(model.String(), properties+fmt.Sprintf("snsat: len = 1 -> level%d", n)+verdict(length))
}
