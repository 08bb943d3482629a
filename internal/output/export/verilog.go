package export

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A port is a signal that the formula names.
type port struct {
	name, written string
	// width is the default of its parameter, or zero for a single bit.
	width    int
	isSigned bool
	symbols  []string // the parameters for the names that it is compared with
}

// A module collects the declarations of a monitor.
type module struct {
	ports []*port
	// identifiers has the one for each name, and taken all that are in use.
	identifiers map[string]string
	taken       map[string]bool
	// lines declare the inputs of the circuit, and updates has what happens at each clock.
	lines, updates []string
	// reset is the name of that port, if there is one.
	reset    string
	resolver value.Resolver
	// terms counts the wires that have been declared for arithmetic.
	terms int
	notes []fmt.Stringer
}

const (
	// usualWidth is enough for most vectors, and a narrower one is extended without harm.
	usualWidth = 32
	// mostOneHot keeps a monitor that counts to a thousand from having a thousand flip-flops.
	mostOneHot = 16
)

var (
	outsideIdentifier = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^A-Za-z0-9_]+`) })
	indexedName       = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(.+)\[(\d{1,6})\]$`) })
	reservedWords     = sync.OnceValue(func() []string { return strings.Fields(keywords) })
)

// identifier returns one that stands for a name alone, and has only letters, digits and underscores.
func (m *module) identifier(kind, name string) string {
	if m.identifiers[kind+name] == "" {
		id := strings.Trim(outsideIdentifier().ReplaceAllString(text.Clip(name, 200), "_"), "_")
		if id == "" || id[0] <= '9' || strings.HasPrefix(id, "hs_") {
			id = "s_" + id
		}
		for m.taken[id] || slices.Contains(reservedWords(), id) {
			id += "_"
		}
		m.identifiers[kind+name] = id
		m.taken[id] = true
	}
	return m.identifiers[kind+name]
}

// port returns that for a name, which it adds if need be, with at least the given width.
func (m *module) port(name string, width int) *port {
	at := slices.IndexFunc(m.ports, func(p *port) bool { return p.written == name })
	if at < 0 {
		at = len(m.ports)
		m.ports = append(m.ports, &port{name: m.identifier("port", name), written: name})
	}
	m.ports[at].width = max(m.ports[at].width, width)
	return m.ports[at]
}

func (m *module) widthOf(p *port) string { return m.identifier("width", p.name+"_WIDTH") }

func (m *module) input(c *aig.Circuit, expression string) aig.Lit {
	input := c.Input()
	m.lines = append(m.lines, fmt.Sprintf("wire hs_%d = %s;", input.Node(), expression))
	return input
}

// update gives a register its next value, or its first under the reset.
func (m *module) update(register, next, first string) {
	if m.reset != "" {
		next = m.reset + " ? " + first + " : " + next
	}
	m.updates = append(m.updates, register+" <= "+next+";")
}

// changed gives a vector a register for its last value, and returns whether it differs from that. It is not ok
// for a single bit.
func (m *module) changed(c *aig.Circuit, name string) (aig.Lit, bool) {
	at := slices.IndexFunc(m.ports, func(p *port) bool { return p.written == name && p.width > 0 })
	if at < 0 {
		return aig.False, false
	}
	p := m.ports[at]
	m.lines = append(m.lines, fmt.Sprintf("reg [%s-1:0] hs_last_%s = 0;", m.widthOf(p), p.name))
	m.update("hs_last_"+p.name, p.name, "0")
	return m.input(c, fmt.Sprintf("%s != hs_last_%[1]s", p.name)), true
}

// findPorts takes a signal whose changes are counted for a vector, unless it also stands as a proposition.
func (m *module) findPorts(formula *ast.Node) {
	isBare := map[string]bool{}
	var counted []string
	countsSignal := func(h ast.Head) bool {
		return h.Op == ast.Changes && h.Text != "" && !strings.ContainsAny(h.Text, "=]")
	}
	operands := func(n *ast.Node) []*ast.Node {
		if countsSignal(n.Head()) {
			return nil
		}
		return n.Args()
	}
	for _, n := range ast.Walk(formula, operands) {
		if h := n.Head(); h.Op.IsName() {
			m.expression(h)
			isBare[h.Text] = isBare[h.Text] || h.Op == ast.Prop
		} else if countsSignal(h) {
			counted = append(counted, m.port(h.Text, 0).written)
		}
	}
	for _, name := range counted {
		if !isBare[name] {
			m.port(name, usualWidth)
		}
	}
	// The expressions were written only for their ports, whose widths may have grown since.
	m.lines = nil
	m.terms = 0
}

// Verilog writes a monitor as a module, and returns the number of its flip-flops, with notes for people.
// Unless reset is empty, it names an input that holds the monitor at its start.
func (r Request) Verilog(w io.Writer, name, reset string) (flipFlops int, notes []fmt.Stringer, err error) {
	defer abort.Catch(&err)
	if err := words.RequireNoModel(r.Question.Formula); err != nil {
		return 0, nil, err
	}
	formula := compiler.LowerValues(r.Question.Job.Start(), r.Question.Formula, r.Question.Options)
	r.Question.Formula = formula
	m := &module{
		identifiers: map[string]string{},
		taken:       map[string]bool{"clk": true, "fail": true},
		resolver:    value.WithNoModel(formula.Names(), value.AnyWidth),
	}
	m.findPorts(formula)
	if reset != "" {
		if m.port(reset, 0).width > 0 {
			return 0, nil, fmt.Errorf("the reset %s is one bit, and the formula takes it for a vector", text.Visible(reset))
		}
		m.reset = m.port(reset, 0).name
	}
	atom := func(c *aig.Circuit, n *ast.Node) aig.Lit { return m.input(c, m.expression(n.Head())) }
	c, err := r.monitor(mostOneHot, atom, m.changed)
	if err != nil {
		return 0, nil, err
	}
	m.addCircuit(c)
	return len(c.Latches), m.notes, m.write(w, name, formula, c.Bad)
}

// wire returns a literal in Verilog.
func wire(l aig.Lit) string {
	switch {
	case l == aig.False || l == aig.True:
		return fmt.Sprint("1'b", l)
	case l.IsNegated():
		return fmt.Sprintf("!hs_%d", l.Node())
	}
	return fmt.Sprintf("hs_%d", l.Node())
}

// addCircuit declares a register for each latch, and a wire for each gate that is read.
func (m *module) addCircuit(c *aig.Circuit) {
	roots := []aig.Lit{c.Bad}
	for _, l := range c.Latches {
		m.lines = append(m.lines, fmt.Sprintf("reg %s = %s;", wire(l.Lit), wire(l.Init)))
		m.update(wire(l.Lit), wire(l.Next), wire(l.Init))
		roots = append(roots, l.Next)
	}
	for node, isRead := range c.Reads(roots) {
		if a, b, isGate := c.Operands(aig.Node(node)); isGate && isRead {
			m.lines = append(m.lines, fmt.Sprintf("wire hs_%d = %s && %s;", node, wire(a), wire(b)))
		}
	}
}

// moduleText quotes the formula, so that no tool takes it for a directive.
const moduleText = `// The output is 1 in each cycle that ends a run which fails
//   "%s"
// It need not read every bit of its inputs, a comparison may be constant, and its file may have any name.
/* verilator lint_save */ /* verilator lint_off UNUSED */ /* verilator lint_off UNSIGNED */ /* verilator lint_off DECLFILENAME */
module %s %s(
  %s
);
  %s

  always @(posedge clk) begin
    %s
  end
  assign fail = %s;

` + "`ifdef FORMAL\n  always @* assert (!fail);\n`endif\nendmodule\n/* verilator lint_restore */\n"

func (m *module) write(w io.Writer, name string, formula *ast.Node, bad aig.Lit) error {
	// A backslash or a back quote could still act inside a comment.
	comment := regexp.MustCompile(`[^ -~]|[\\\x60]`).ReplaceAllString(formula.Label(500), "?")
	fails := wire(bad)
	if m.reset != "" {
		fails = "!" + m.reset + " && " + fails
	}
	name = m.identifier("module", name)
	lines := strings.Join(m.lines, "\n  ")
	updates := strings.Join(m.updates, "\n    ")
	_, err := fmt.Fprintf(w, moduleText, comment, name, m.parameters(), m.declarations(), lines, updates, fails)
	return err
}

func (m *module) parameters() string {
	var list []string
	for _, p := range m.ports {
		if p.width > 0 {
			list = append(list, fmt.Sprintf("parameter %s = %d", m.widthOf(p), p.width))
		}
		for code, symbol := range p.symbols {
			list = append(list, fmt.Sprintf("parameter %s = %d", symbol, code))
		}
	}
	if list == nil {
		return ""
	}
	return "#(\n  " + strings.Join(list, ",\n  ") + "\n) "
}

func (m *module) declarations() string {
	list := []string{"input wire clk"}
	for _, p := range m.ports {
		kind := "input wire "
		if p.isSigned {
			kind += "signed "
		}
		if p.width > 0 {
			kind += "[" + m.widthOf(p) + "-1:0] "
		}
		list = append(list, kind+p.name)
	}
	return strings.Join(append(list, "output wire fail"), ",\n  ")
}

// keywords has those of SystemVerilog with its built-in classes, and those of C++ that Verilator warns of.
const keywords = `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins binsof bit
break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const constraint context continue cover covergroup
coverpoint cross deassign default defparam design disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction
endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event
eventually expect export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1
if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside instance int integer interconnect
interface intersect join join_any join_none large let liblist library local localparam logic longint macromodule matches medium modport module
nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive
priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos
real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until
s_until_with scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0 strong1
struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1
tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait
wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor wreal bool
auto catch char delete double explicit false float friend goto inline long mutable namespace operator private public register short sizeof switch
template throw true try typeid typename using volatile mailbox process semaphore std abort alignas alignof and_eq asm atomic_cancel atomic_commit
atomic_noexcept bit_vector bitand bitor cdecl char16_t char32_t compl complex concept const_cast const_iterator constexpr decltype deque dynamic_cast far
huge interrupt iterator list map near noexcept not_eq nullptr or_eq override pascal queue reference requires sc_clock sc_in sc_inout sc_out sc_signal sensitive
sensitive_neg sensitive_pos set stack static_assert static_cast synchronized thread_local transaction_safe transaction_safe_dynamic type_info uint16_t
uint32_t uint8_t vector wchar_t xor_eq`
