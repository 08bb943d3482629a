package cli

import (
	"errors"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A parsed is a flag whose value a function takes.
type parsed struct {
	placeholder string
	set         func(string) error
	choices     []string // for completion, if there are only a few values
}

func (p parsed) Set(s string) error { return p.set(s) }
func (p parsed) String() string     { return "" }
func (p parsed) Type() string       { return p.placeholder }

// Choice returns a flag that takes one of the given words.
func Choice[T ~string](target *T, words ...T) pflag.Value {
	names := make([]string, len(words))
	for i, word := range words {
		names[i] = string(word)
	}
	set := func(s string) error {
		if !slices.Contains(names, s) {
			return errors.New("choose " + strings.Join(names, ", ") + text.Suggest(s, names, strings.Clone))
		}
		*target = T(s)
		return nil
	}
	return parsed{placeholder: "WORD", set: set, choices: names}
}

// Suggested returns a flag that takes any text, and that completion offers the given words for.
func Suggested[T ~string](target *T, placeholder string, words ...T) pflag.Value {
	flag := Choice(target, words...).(parsed)
	flag.placeholder = placeholder
	flag.set = func(s string) error {
		*target = T(s)
		return nil
	}
	return flag
}

// Limits bounds each question of a run.
type Limits struct {
	Budget  budget.Limits
	Timeout time.Duration
}

// Declare adds the flags of the limits.
func (l *Limits) Declare(flags *pflag.FlagSet) {
	flags.Var(parsed{placeholder: "TIME", set: l.setTimeout}, "timeout", "give up on a property after this long, as in 30s or 5m")
	flags.Var(count(&l.Budget.MaxStates), "max-states", "give up when one automaton or search has more states")
	flags.Var(parsed{placeholder: "SIZE", set: l.setMemory}, "max-memory",
		"give up past this much memory, as in 500M or 4G (default: three quarters of the machine's)")
}

// Apply fills in the default for memory, and tells the collector about it.
func (l *Limits) Apply() {
	if l.Budget.MaxMemory == 0 {
		l.Budget.MaxMemory = budget.DefaultMemory()
	}
	// Below this floor the collector would run all the time. The budget still enforces a lower limit.
	debug.SetMemoryLimit(max(l.Budget.MaxMemory, 16<<20))
	if os.Getenv("GOGC") == "" {
		// Most runs end within milliseconds, and need not collect at all.
		usual := debug.SetGCPercent(800)
		time.AfterFunc(50*time.Millisecond, func() { debug.SetGCPercent(usual) })
	}
}

// setTimeout reads a duration. A bare number counts seconds.
func (l *Limits) setTimeout(s string) error {
	if _, err := strconv.ParseFloat(s, 64); err == nil {
		s += "s"
	}
	timeout, err := time.ParseDuration(s)
	if err != nil || timeout < 0 {
		return errors.New("expected a time such as 500ms, 30s or 5m")
	}
	l.Timeout = timeout
	return nil
}

var byteUnits = map[string]float64{"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}

func (l *Limits) setMemory(s string) error {
	parts := regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$`).FindStringSubmatch(strings.ToUpper(s))
	if parts != nil {
		size, _ := strconv.ParseFloat(parts[1], 64)
		size *= byteUnits[parts[2]]
		l.Budget.MaxMemory = int64(min(size, 1<<60))
		if l.Budget.MaxMemory > 0 {
			return nil
		}
	}
	return errors.New("expected a size such as 500M or 4G")
}

// count returns a flag that takes a whole number from 1.
func count(target *int) pflag.Value {
	set := func(s string) error {
		n, err := strconv.Atoi(s)
		if err != nil || n < 1 {
			return errors.New("expected a whole number from 1")
		}
		*target = n
		return nil
	}
	return parsed{placeholder: "N", set: set}
}

// A Schedule says which questions of a run are asked, and how many at a time.
type Schedule struct {
	Jobs          int
	shard, shards int
}

// Declare adds the flags of the schedule.
func (s *Schedule) Declare(flags *pflag.FlagSet) {
	s.Jobs = runtime.GOMAXPROCS(0)
	s.shard = 1
	s.shards = 1
	flags.VarP(count(&s.Jobs), "jobs", "j", "work on this many properties at a time (default: one for each core)")
	flags.Var(parsed{placeholder: "I/N", set: s.setShard}, "shard",
		"take only every N-th pair of a model and a property, from the I-th; with --by, a fixed share of the keys")
}

func (s *Schedule) setShard(value string) error {
	i, n, _ := strings.Cut(value, "/")
	if count(&s.shard).Set(i) != nil || count(&s.shards).Set(n) != nil || s.shard > s.shards {
		return errors.New("expected I/N with I from 1 to N, as in 2/8")
	}
	return nil
}

// Shard returns the number of the shard, from 1, and how many there are.
func (s *Schedule) Shard() (shard, shards int) { return s.shard, s.shards }

// Takes reports whether the question with that index, from 0, is in the shard.
func (s *Schedule) Takes(index int) bool { return index%s.shards == s.shard-1 }
