package kripke

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestBuilder(t *testing.T) {
	b := Builder{Props: []string{"never"}}
	b.Edge(0, 1, 1)
	first := b.State("a", "p", "p")
	if _, err := b.Model(first); !strings.Contains(fmt.Sprint(err), "the edge from 0 to 1") {
		t.Errorf("an edge to no state: %v", err)
	}
	b.State("e\u0301")
	m, err := b.Model(first, first)
	b.State("a")
	if err != nil || sketch(m) != "init a | a{p}>é é{}>" || !slices.Equal(m.Props(), []string{"never", "p"}) {
		t.Errorf("got %s, %v", sketch(m), err)
	}
	for want, initial := range map[string][]State{"an initial state": nil, "the initial state 3": {3}, "two states are called a": {first}} {
		if _, err := b.Model(initial...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
