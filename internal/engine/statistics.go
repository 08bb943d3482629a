package engine

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// statistics knows what each plan has cost in this round.
type statistics struct {
	root     *Plan
	parts    []part // by subformula; the first is for work outside any plan
	numbers  map[*Plan]term.Subformula
	building *Plan
	round    int
	started  time.Time
}

// A part is one plan, as far as this round has built it.
type part struct {
	plan  *Plan
	term  term.Term
	built bool
	time  time.Duration
}

// A Stat is the cost of one subformula.
type Stat struct {
	Formula string
	// States counts the states of the minimal DFA, or, if Lazy, those that were
	// built on demand.
	States int
	Lazy   bool
	Time   time.Duration
}

// Stats is the cost of the last round of a Run.
type Stats struct {
	Subformulas []Stat // operands first
	Alphabet    string // the size of what the automata read, in words
	Searched    int    // nodes of all breadth-first searches
	Round       int
	Time        time.Duration
	// Work counts derivatives, decisions and nodes of searches. It is the same on
	// every machine.
	Work int
}

// largestPart names the lazy subformula with the most states, unless the plan
// being built has more.
func (b *Builder) largestPart() string {
	largest, most := b.statistics.building, 0
	for i, p := range b.statistics.parts[1:] {
		if size := b.Sizes[i+1]; size > most && (!p.built || !b.IsTable(p.term)) {
			largest, most = p.plan, size
		}
	}
	if largest == nil {
		return "in the search for " + b.statistics.root.Label()
	}
	return "in the subformula " + b.statistics.labels()(largest)
}

// labels returns what to call each plan. A step in the translation of LTL goes by
// the nearest operator around it.
func (s *statistics) labels() func(*Plan) string {
	written := s.root.spec.Written
	if written == nil {
		return (*Plan).Label
	}
	labels := map[*Plan]string{s.root: s.root.Label()}
	for queue := []*Plan{s.root}; len(queue) > 0; queue = queue[1:] {
		for _, operand := range queue[0].spec.Operands {
			if labels[operand] == "" {
				labels[operand] = labels[queue[0]]
				queue = append(queue, operand)
				if written[operand] != nil {
					labels[operand] = written[operand].Label(labelColumns)
				}
			}
		}
	}
	return func(p *Plan) string { return cmp.Or(labels[p], labels[s.root]) }
}

func (b *Builder) stats() Stats {
	stats := Stats{
		Searched: b.Memory.Searched,
		Round:    b.statistics.round,
		Time:     time.Since(b.statistics.started),
		Work:     b.Work + b.Memory.Searched,
	}
	if sized, ok := b.Backend.(fmt.Stringer); ok {
		stats.Alphabet = sized.String()
	}
	label := b.statistics.labels()
	for i, p := range b.statistics.parts[1:] {
		if p.plan.spec.Formula == nil {
			continue
		}
		stat := Stat{Formula: label(p.plan), States: b.Sizes[i+1], Lazy: true, Time: p.time}
		if p.built && b.IsTable(p.term) {
			stat.States = b.Table(p.term).States
			stat.Lazy = false
		}
		if b.statistics.root.spec.Written != nil {
			stats.Subformulas = addUp(stats.Subformulas, stat)
		} else {
			stats.Subformulas = append(stats.Subformulas, stat)
		}
	}
	return stats
}

// addUp appends a cost, and takes into it an earlier one of the same name. One operator of LTL is several plans.
func addUp(list []Stat, stat Stat) []Stat {
	if at := slices.IndexFunc(list, func(s Stat) bool { return s.Formula == stat.Formula }); at >= 0 {
		stat.States += list[at].States
		stat.Lazy = stat.Lazy || list[at].Lazy
		stat.Time += list[at].Time
		list = slices.Delete(list, at, at+1)
	}
	return append(list, stat)
}
