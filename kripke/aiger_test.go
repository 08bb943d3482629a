package kripke_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	readers "github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// In each of these a latch stays set once the input has been true.
var stickyCircuits = []string{
	"aag 3 1 1 1 1\n2\n4 7\n4\n6 5 3\ni0 set\nl0 held\n",
	"aag 3 1 1 0 1 1\r\n2\r\n4 7 0\r\n4\r\n6 5 3\r\ni0 set\r\nl0 held also\r\nc\r\nanything",
	"aig 3 1 1 1 1\n7\n4\n\x01\x02i0 set\nl0 held\n",
}

func TestAIGERAsTextAndInBinary(t *testing.T) {
	for _, source := range stickyCircuits {
		m, err := kripke.Read(strings.NewReader(source), "circuit", kripke.Options{Format: kripke.AIGER})
		if err != nil {
			t.Errorf("%q: %v", source, err)
		} else if m.NumStates() != 4 || m.NumEdges() != 8 {
			t.Errorf("%q has %d states and %d edges", source, m.NumStates(), m.NumEdges())
		}
	}
}

func TestBadAIGER(t *testing.T) {
	for _, source := range []string{
		"aag 1 1 0",
		"aag 100000000 0 0 0 100000000\n",
		"aig 100000000 0 0 0 100000000\n",
		"aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n",
		"aag 2 1 0 1 0\n2\n4\n",
		"aag 1 2 0 0 0\n2\n2\n",
		"aag 1 1 0 0 0\n3\n",
		"aag 1 1 0 0 0\n2\ni7 x\n",
		"aig 2 1 0 0 1\n\x09\x01",
		"aig 2 1 0 0 1\n\x80",
	} {
		_, err := kripke.Read(strings.NewReader(source), "circuit", kripke.Options{Format: kripke.AIGER, MaxMemory: 1 << 28})
		if _, isPlaced := errors.AsType[*kripke.ParseError](err); !isPlaced {
			t.Errorf("%q: %v", source, err)
		}
	}
}

func FuzzAIGER(f *testing.F) {
	for _, source := range stickyCircuits {
		f.Add([]byte(source))
	}
	f.Add([]byte("aag 2 1 1 0 0 1 1 1 1\n2\n4 2 4\n4\n3\n1\n5\n2\ni0 x[0]\nl0 x[1]\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := format.Read(bytes.NewReader(data), "m.aig", format.Options{Job: budget.Job{Limits: budget.Limits{MaxMemory: 1 << 30}}})
		if _, isPlaced := errors.AsType[*readers.Error](err); err != nil && !isPlaced && !errors.Is(err, nfa.ErrLimit) {
			t.Fatal(err)
		}
	})
}
