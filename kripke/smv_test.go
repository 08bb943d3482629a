package kripke

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	readers "github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func readSMV(source string) (*Model, error) {
	return Read(strings.NewReader(source), "m.smv", Options{MaxMemory: 1 << 30})
}

func TestSMVExpressions(t *testing.T) {
	for _, truth := range []string{
		"7 / -2 = -3 & -7 mod 2 = -1 & 7 mod -2 = 1", "2 + 3 * 4 mod 5 = 4 & 9 - 3 - 2 = 4 & +2 = 2", "2 in 1..3 union 7 & {1, 7} in {1, {2, 7}} & !({1, 2} in 2..9)",
		"(FALSE -> TRUE -> FALSE) & !(TRUE | TRUE xor TRUE) & (FALSE <-> FALSE ? TRUE : FALSE)", "count(TRUE, FALSE, 1 < 2) = 2 & min(1, 2) < max(1, 2) & abs(-3) = 3",
		"0ud3_7 + 0b_001 = 0o_0 & signed(0ud3_7) = -0sd3_1 & toint(0sb3_100) = -4", "-0sd3_3 / 0sd3_2 = -0sd3_1 & -0sd3_3 >> 1 = -0sd3_2 & 0b_110 >> 1 = 0b_011",
		"0b_10 :: 0sb2_11 = 0h_b & 0h_b[2:1] = 0b_01 & !0b_10 = 0b_01 & (0b_10 -> 0b_00) = 0b_01", "resize(0sb4_1001, 2) = 0sb2_11 & resize(0b_1001, 2) = 0b_01 & extend(0sb2_10, 1) = 0sb3_110",
		"0uh64_ffffffffffffffff > 0ud64_1 & 0uh64_ffffffffffffffff / 0ud64_2 = 0uh64_7fffffffffffffff & 0uh64_8000000000000000 >> 63 = 0ud64_1",
		"swconst(-2, 3) = -0sd3_2 & sizeof(uwconst(1, 9)) = 9 & bool(word1(TRUE)) & !bool(0)", "[[1, 2], [3, 4]][1][0] = 3 & (TRUE | 1 / 0 = 1) & (1 / 0 = 1 -> TRUE)",
		"case FALSE : 1; TRUE : 2; TRUE : 3; esac = 2 /-- a\n comment --/ & TRUE -- & FALSE\n",
	} {
		if m, err := readSMV("MODULE main VAR x : boolean; ASSIGN x := " + truth + ";"); err != nil || m.Name(0) != "x=TRUE" {
			t.Errorf("%s: %s, %v", truth, m.Name(0), err)
		}
	}
}

func TestSMVModules(t *testing.T) {
	for source, want := range map[string][]string{
		"MODULE c(n, up) VAR v : 0..n; ASSIGN v := up.k; DEFINE up.seen := v; MODULE main VAR a : c(k + 1, self); DEFINE k := 1; INVAR seen = 1": {"a.v=1"},
		"MODULE b VAR v : boolean; INVAR v MODULE main VAR a : array -1..0 of b; ISA b":                                                          {"a[-1].v=TRUE, a[0].v=TRUE, v=TRUE"},
		"MODULE r VAR on : boolean; INVAR on MODULE main VAR R1 : r; at : {R1, R2}; INVAR R1.on -> at = R1":                                      {"R1.on=TRUE, at=R1"},
		"MODULE main VAR x : 0..0; x[3] : {a}; y[0].z : {2}; y[1].z : 1..1;":                                                                     {"x=0, x[3]=a, y[0].z=2, y[1].z=1"},
		"MODULE main FROZENVAR k : 0..1; VAR a : array 0..1 of 0..3; ASSIGN a := [k, 3]; INVAR a[k] = 3":                                         {"k=1, a[0]=1, a[1]=3"},
		"MODULE w(c, v) ASSIGN next(c) := v; MODULE main VAR x : 0..3; p : process w(x, 1); q : process w(x, 2); INIT x = 0":                     {"x=0", "x=1", "x=2"},
		"\ufeff-- é\r\nMODULE main\r\nVAR\u00a0x-1 : {0, hi};\r\nINVAR x-1!=0->FALSE":                                                            {"x-1=0"},
	} {
		m, err := readSMV(source)
		var got []string
		for s := range State(m.NumStates()) {
			if got = append(got, m.Name(s)); !slices.Contains(m.Labels(s), strings.Split(got[s], ", ")[0]) {
				t.Errorf("%s has the labels %q", got[s], m.Labels(s))
			} else if found, ok := m.Lookup(got[s]); !ok || found != s {
				t.Errorf("%s is not found", got[s])
			}
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%s\ngot %q, %v", source, got, err)
		}
	}
}

// In each program the caret must stand at the mark ‸.
func TestSMVErrors(t *testing.T) {
	const x = "MODULE main VAR x : 0..2; b : boolean; IVAR i : boolean;\n"
	for source, cause := range map[string]string{
		"MODULE ‸top":                                             "no module called main",
		x + "VAR y : ‸integer;":                                   "integer belongs to nuXmv",
		x + "VAR y : ‸real;":                                      "real belongs to nuXmv",
		x + "VAR y : ‸clock;":                                     "clock belongs to nuXmv",
		"‸@TIME_DOMAIN continuous":                                "@TIME_DOMAIN belongs to nuXmv",
		"‸#include \"a.smv\"":                                     "run cpp",
		x + "INIT x < ‸1.5":                                       "real numbers",
		x + "ASSIGN init(b) := ‸0;":                               "before NuSMV 2.5",
		x + "ASSIGN next(x) := case ‸1 : x; esac;":                "before NuSMV 2.5",
		x + "INIT ‸x-1 = 0":                                       "write x - 1",
		x + "INIT ‸xx = 0":                                        "did you mean x?",
		x + "VAR y : boolean‸\nINIT y":                            "expected ';'",
		x + "INIT x = ‸b + 1":                                     "toint()",
		x + "INIT x ‸= {1, 2}":                                    "write 'in'",
		x + "INIT ‸i":                                             "the input i",
		x + "INVAR ‸next(b)":                                      "next(b)",
		x + "TRANS ‸next(next(b))":                                "next() cannot depend",
		x + "SPEC AG ‸i":                                          "the input i",
		x + "SPEC AG ‸F b":                                        "operator of LTL",
		x + "ASSIGN ‸i := b;":                                     "is an input",
		x + "ASSIGN b := TRUE; ‸init(b) := TRUE;":                 "assigned twice",
		x + "ASSIGN ‸x := toint(b); b := x = 1;":                  "depends on itself",
		x + "ASSIGN ‸next(x) := toint(next(b)); b := x = 1;":      "depends on itself",
		x + "DEFINE d := e; e := ‸d;":                             "depends on itself",
		x + "VAR ‸x : boolean;":                                   "already declared on line 1",
		x + "VAR m : ‸main;":                                      "contains itself",
		x + "VAR m : a; MODULE a VAR n : c; MODULE c VAR o : ‸a;": "contains itself",
		x + "ISA ‸main":                                           "includes itself",
		x + "VAR m : ‸a(1); MODULE a":                             "takes 0 parameters, not 1",
		x + "VAR a : ‸array 0..1000000 of boolean;":               "at most 1,000,000",
		x + "VAR w : ‸word[65];":                                  "limit of 64",
		x + "VAR y : ‸3..2;":                                      "is empty",
		x + "INIT ‸0ud2_4 = 0ud2_0":                               "no value of an unsigned word[2]",
		x + "INIT 0ud2_1 ‸= 0ud3_1":                               "does not go with",
		x + "INIT x * 2000000000 ‸* 2000000000 > 0":               "limit of 2^61",
		x + "‸/-- open":                                           "never closed",
		x + "INIT x = 0 TRANS next(x) = 2 ‸/ x":                   "division by zero, on a step from the reachable state x=0",
		x + "ASSIGN init(x) := ‸case b : 1; esac;":                "no condition of this case is true, in an initial state with b=FALSE",
		x + "INVAR [b, b][‸x]":                                    "the index 2 is outside 0..1",
		x + "INVAR 0b_1 ‸<< x = 0b_0":                             "a shift by 2",
		x + "INIT " + strings.Repeat("(", 10_000) + "‸((b":        "limit of 10,000",
	} {
		before, _, _ := strings.Cut(source, "‸")
		line, column := strings.Count(before, "\n")+1, len(before)-strings.LastIndex(before, "\n")
		_, err := readSMV(strings.Replace(source, "‸", "", 1))
		if fault, ok := errors.AsType[*ParseError](err); !ok || fault.Line != line || fault.Column != column || !strings.Contains(fault.Msg, cause) || !strings.HasSuffix(err.Error(), "^") {
			t.Errorf("%.200s\nwant %q at %d:%d, got %v", source, cause, line, column, err)
		}
	}
}

func TestSMVDefinitionsAreShared(t *testing.T) {
	chain := func(n int, definition string) string {
		var b strings.Builder
		fmt.Fprintf(&b, "MODULE main VAR x : boolean; ASSIGN init(x) := FALSE; next(x) := d%d; DEFINE d0 := !x;\n", n)
		for i := n; i > 0; i-- {
			fmt.Fprintf(&b, "d%d := %s;\n", i, strings.ReplaceAll(definition, "d", fmt.Sprint("d", i-1)))
		}
		return b.String()
	}
	for _, definition := range []string{"d & (d | x)", "x ? d : (d union d)", "case d : d; TRUE : d & x; esac"} {
		if m, err := readSMV(chain(5000, definition)); m.NumStates() != 2 {
			t.Errorf("%s: %d states, %.300v", definition, m.NumStates(), err)
		}
	}
	if _, err := readSMV(chain(200_001, "d")); err == nil || !strings.Contains(err.Error(), "limit of 200,000") {
		t.Errorf("got %.300v", err)
	}
	doubling := "MODULE main VAR m : m30; MODULE m0\n"
	for i := range 30 {
		doubling += fmt.Sprintf("MODULE m%d VAR a : m%d; b : m%[2]d;\n", i+1, i)
	}
	if _, err := readSMV(doubling); err == nil || !strings.Contains(err.Error(), "limit of 1,000,000") {
		t.Errorf("got %v", err)
	}
}

func FuzzSMV(f *testing.F) {
	f.Add("MODULE c(p) VAR v : {a, 1}; ASSIGN next(v) := case p.x[0] : a; TRUE : {a, 1}; esac; FAIRNESS running\n" +
		"MODULE main VAR x : array 0..1 of boolean; w : signed word[2]; c : process c(self); y.z : 0..2; IVAR i : 0..1; DEFINE d := w[1:0] :: 0b_1 << i;\n" +
		"TRANS next(x[i]) -> d = 0o_1 COMPASSION (x[0], i / 1 in 0..1) SPEC A[x[0] BU 1..2 EX x[1]] IN self LTLSPEC NAME n := G [0,1] x[0] S next(y.z) > 1")
	f.Fuzz(func(t *testing.T, source string) {
		m, err := format.Read(strings.NewReader(source), "m.smv", format.Options{Job: budget.Job{Limits: budget.Limits{MaxMemory: 1 << 30}}})
		if err == nil {
			b, s := budget.Job{}.Metered(1<<20).Start(), m.Program().System()
			err = abort.Guard(func() error {
				listing.List(b, s, s.Moves(b, system.DefaultMoveTuning), listing.DefaultTuning)
				return nil
			})
		}
		if _, ok := errors.AsType[*readers.Error](err); err != nil && !ok && !errors.Is(err, nfa.ErrLimit) {
			t.Fatal(err)
		}
	})
}
