package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hs2nfa/hs2nfa/internal/testtool/script"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"hs2nfa": main}) }

func TestScripts(t *testing.T) { script.Run(t) }
