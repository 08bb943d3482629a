package logs_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/logs"
)

func ExampleFromRows() {
	f, err := formula.Parse("level < 5 & duration >= 20s")
	if err != nil {
		log.Fatal(err)
	}
	events := slices.Values([][]string{{"0", "7"}, {"10", "2"}, {"20", "1"}, {"35", "4"}, {"40", "9"}})
	answers := logs.FromRows([]string{"time", "level"}, events, logs.Options{}).Ask(context.Background(), logs.Question{
		Property: formula.Property{Formula: f},
		Found:    func(m *logs.Match) { fmt.Println("rows", m.From, "to", m.To, "last", m.Duration.RatString()) },
	})
	fmt.Println(answers[0].Count, answers[0].Err)
	// Output:
	// rows 1 to 3 last 25
	// 1 <nil>
}

func ExampleLog_Ask() {
	f, err := formula.Parse("[G](busy -> len <= 2)")
	if err != nil {
		log.Fatal(err)
	}
	recording := logs.New(strings.NewReader("busy\n0\n1\n1\n1\n"), "run.csv", logs.Options{})
	answer := recording.Ask(context.Background(), logs.Question{Kind: logs.Check, Property: formula.Property{Formula: f}})[0]
	fmt.Println(answer.Verdict, answer.Interval.From, answer.Interval.To)
	// Output: violated 1 3
}
