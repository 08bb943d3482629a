package kripke_test

import (
	"log"
	"os"
	"strings"

	"github.com/hs2nfa/hs2nfa/kripke"
)

func ExampleRead() {
	m, err := kripke.Read(strings.NewReader("des (0,2,2)\n(0,send,1)\n(1,ack,0)\n"), "link.aut", kripke.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := m.Write(os.Stdout, kripke.Native); err != nil {
		log.Fatal(err)
	}
	// Output:
	// props send ack
	// init 0
	// 0 {} -> "send@1"
	// "send@1" {send} -> "ack@0"
	// "ack@0" {ack} -> "send@1"
}

func ExampleBuilder() {
	var b kripke.Builder
	off, on := b.State("off"), b.State("on", "lit")
	b.Edge(off, off, on)
	b.Edge(on, off)
	m, err := b.Model(off)
	if err != nil {
		log.Fatal(err)
	}
	m.Write(os.Stdout, kripke.Native)
	// Output:
	// props lit
	// init off
	// off {} -> off on
	// on {lit} -> off
}
