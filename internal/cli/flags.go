package cli

import (
	"errors"
	"fmt"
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
	return parsed{"WORD", func(s string) error {
		if !slices.Contains(names, s) {
			return errors.New("choose " + strings.Join(names, ", ") + text.Suggest(s, names, strings.Clone))
		}
		*target = T(s)
		return nil
	}, names}
}

// Suggested returns a flag that takes any text, and that completion offers the given words for.
func Suggested[T ~string](target *T, placeholder string, words ...T) pflag.Value {
	flag := Choice(target, words...).(parsed)
	flag.placeholder, flag.set = placeholder, func(s string) error {
		*target = T(s)
		return nil
	}
	return flag
}

// Limits bounds each question of a run.
type Limits struct {
	budget.Limits
	Timeout time.Duration
}

// Declare adds the flags of the limits.
func (l *Limits) Declare(flags *pflag.FlagSet) {
	flags.Var(parsed{"TIME", l.setTimeout, nil}, "timeout", "give up on a property after this long, as in 30s or 5m")
	flags.Var(count(&l.MaxStates), "max-states", "give up when one automaton or search has more states")
	flags.Var(parsed{"SIZE", l.setMemory, nil}, "max-memory",
		"give up past this much memory, as in 500M or 4G (default: three quarters of the machine's)")
}

// Apply fills in the default for memory, and tells the collector about it.
func (l *Limits) Apply() {
	if l.MaxMemory == 0 {
		l.MaxMemory = budget.DefaultMemory()
	}
	debug.SetMemoryLimit(max(l.MaxMemory, 16<<20))
	if os.Getenv("GOGC") == "" {
		// Most runs end within milliseconds, and need not collect at all.
		usual := debug.SetGCPercent(800)
		time.AfterFunc(50*time.Millisecond, func() { debug.SetGCPercent(usual) })
	}
}

func (l *Limits) setTimeout(s string) (err error) {
	if _, notBare := strconv.ParseFloat(s, 64); notBare == nil {
		s += "s"
	}
	if l.Timeout, err = time.ParseDuration(s); err != nil || l.Timeout < 0 {
		return errors.New("expected a time such as 500ms, 30s or 5m")
	}
	return nil
}

func (l *Limits) setMemory(s string) error {
	parts := regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$`).FindStringSubmatch(strings.ToUpper(s))
	if parts != nil {
		size, _ := strconv.ParseFloat(parts[1], 64)
		if parts[2] != "" {
			size *= float64(int64(1) << (10 * (1 + strings.Index("KMGT", parts[2]))))
		}
		l.MaxMemory = int64(min(size, 1<<60))
		if l.MaxMemory > 0 {
			return nil
		}
	}
	return errors.New("expected a size such as 500M or 4G")
}

func count(target *int) pflag.Value {
	return parsed{"N", func(s string) (err error) {
		if *target, err = strconv.Atoi(s); err != nil || *target < 1 {
			return errors.New("expected a whole number from 1")
		}
		return nil
	}, nil}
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
	flags.Var(parsed{"I/N", func(value string) error {
		i, n, _ := strings.Cut(value, "/")
		if count(&s.shard).Set(i) != nil || count(&s.shards).Set(n) != nil || s.shard > s.shards {
			return fmt.Errorf("expected I/N with I from 1 to N, as in 2/8")
		}
		return nil
	}, nil}, "shard", "take only every N-th pair of a model and a property, from the I-th; with --by, a fixed share of the keys")
}

// Shard returns the number of the shard, from 1, and how many there are.
func (s *Schedule) Shard() (shard, shards int) { return s.shard, s.shards }

// Takes reports whether the question with that index, from 0, is in the shard.
func (s *Schedule) Takes(index int) bool { return index%s.shards == s.shard-1 }
