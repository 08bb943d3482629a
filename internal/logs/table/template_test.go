package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// A row is read the same after any other as it is alone, where there is no template.
func TestTemplatesChangeNoRow(t *testing.T) {
	cellsOfLast := func(lines ...string) string {
		log := abort.Must(Open(strings.NewReader("{}\n"+strings.Join(lines, "\n")+"\n{}\n"), "a.jsonl", Options{SkipBad: true}))
		for _, name := range []string{"a", "b.c", "b", "d[1]"} {
			log.Select(name)
		}
		last := "bad"
		for log.Next() {
			if log.Line == 1+len(lines) {
				last = fmt.Sprintf("%#v", log.Cells)
			}
		}
		return last
	}
	for _, seed := range testtool.Seeds(2000) {
		s := sample.New(seed)
		form := func() string {
			return s.Pick(`{"a":%s,"b":%s}`, `{"a":%s,"x":%s}`, `{"b":{"c":%s},"a":%s}`, `{"d":[%s,%s]}`, `{"a":%s,"a":%s}`)
		}
		value := func() string {
			return s.Pick("1", "-2.5", `"x"`, `""`, `"a\",\"b"`, "null", "true", `{"c":3}`, "[]", " 4", "oops", `5,"b":6`, `7}`)
		}
		shared := form()
		before, row := fmt.Sprintf(shared, value(), value()), fmt.Sprintf(s.Pick(shared, shared, form()), value(), value())
		if got, want := cellsOfLast(before, row), cellsOfLast(row); got != want {
			t.Fatalf("after %s, %s gives %s, and not %s", before, row, got, want)
		}
	}
}
