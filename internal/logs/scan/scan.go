// Package scan answers questions about a log in one pass. One goroutine reads the rows and computes the
// bits that the formulas need. The other gives them to a sweep for each question and each run.
// A question that looks ahead without bound, or is to be explained, waits until all rows have been stored.
//
// A row goes this way:
//
//	table -> pump -> reader -> batch | lane -> watcher -> run -> result
//
// The pump gives each row to the readers. A reader finds its time and its key, and computes its bits by the tests
// that the formulas have added to its columns. The bar is the channel between the two goroutines. A lane has the
// questions that share a reader, a watcher is one of them, and a run is its sweep over the rows of one key.
package scan

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Options are those of package logs that do not concern the format.
type Options struct {
	By, Time             []string
	TimeFormat, TimeUnit string
	Lateness             string
	SkipBad              bool
	Hold                 *bool
	Sort, AllowUnknown   bool
	Shard, Shards        int
	// Waiting, unless nil, is called before each wait for input.
	Waiting func()
	// Note, unless nil, gets each note on the log itself.
	Note func(*option.Message)
	// Tuning is nil but in tests.
	Tuning *sweep.Tuning
}

// A Kind is what is asked of a formula.
type Kind uint8

const (
	Find Kind = iota
	Check
	Evaluate
	Max
	Min
)

// A Selection says which intervals Find reports.
type Selection string

const (
	Maximal Selection = "maximal"
	Minimal Selection = "minimal"
	Merged  Selection = "merged"
	All     Selection = "all"
)

// A Question is a formula, and what is asked of it.
type Question struct {
	Kind             Kind
	Formula, Measure *ast.Node
	Selection        Selection
	// Found, unless nil, gets the matches of Find.
	Found func(*Match)
	// Rows asks for those of each match as they are written, or for the fields of those to blame.
	Rows bool
	// Explain asks for claims. Draw asks for a view of a run, with claims or with the matches.
	Explain, Draw bool
}

// IsRatio reports whether the question is for the extreme of a share or a mean.
func (q Question) IsRatio() bool {
	if q.Measure == nil {
		return false
	}
	return q.Measure.Op() == ast.Share || q.Measure.Op() == ast.Valued && q.Measure.Arg().Head().Aggregate == ast.Mean
}

// A Match is an interval of a run.
type Match struct {
	Key []string
	// From and To count the rows of the whole log. Line is that of the first.
	From, To, Line int64
	Start, End     string
	Duration       *cell.Time
	AtEnd, IsOpen  bool
	// Rows has what the question asks for. Fields names their cells.
	Rows   []Row
	Fields []string
	View   *View

	run      runNumber
	from, to int64 // positions in the run
}

// A Row is shown to people.
type Row struct {
	Number, Line int64
	Cells        []string
	// FollowsGap is set if rows of the run have been left out before this one.
	FollowsGap bool
}

// A Result is the answer to a question.
type Result struct {
	Err error
	// Count is the number of matches.
	Count int64
	// Interval is the first that fails Check, or one that attains the Value of a measure.
	Interval *Match
	// HasCulprit is set if the interval is that of the operand of a [G], and not the run so far.
	HasCulprit bool
	Value      *big.Rat
	// Runs has the value of Evaluate on each.
	Runs []Verdict
	// View has, for Find, the run of the first match with all of its matches.
	View  *View
	Notes []*option.Message
}

// A Verdict is the truth of a formula on a whole run.
type Verdict struct {
	Match *Match
	Holds bool
}
