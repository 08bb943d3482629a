package report

import (
	"fmt"
	"io"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
)

// Stats writes the size and the time of each subformula.
func Stats(w io.Writer, subject string, s engine.Stats) {
	milliseconds := func(d time.Duration) float64 { return d.Seconds() * 1000 }
	fmt.Fprintf(w, "statistics for %s\n%10s %-7s %10s  %s\n", text.Clip(text.Visible(subject), 60), "states", "kept as",
		"time (ms)", "subformula")
	rest := s.Time
	for _, f := range s.Subformulas {
		form := "table"
		if f.Lazy {
			form = "lazy"
		}
		fmt.Fprintf(w, "%10d %-7s %10.3f  %s\n", f.States, form, milliseconds(f.Time), f.Formula)
		rest -= f.Time
	}
	fmt.Fprintf(w, "%10d %-7s %10.3f  (searches)\n", s.Searched, "", milliseconds(rest))
	fmt.Fprintf(w, "%s, in round %d\n", s.Alphabet, s.Round)
}
