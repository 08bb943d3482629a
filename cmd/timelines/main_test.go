package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"timelines": main}) }

func TestScripts(t *testing.T) { testtool.RunScripts(t) }
