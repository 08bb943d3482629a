package export

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

var errNoCircuit = errors.New("AIGER holds a circuit, which can be made of an SMV model or another circuit, but not of a list of states")

// monitor returns the circuit whose bad state ends each trace that fails the formula. Atom gives its inputs.
func (r Request) monitor(
	oneHot int,
	atom func(*aig.Circuit, *ast.Node) aig.Lit,
	changed func(*aig.Circuit, string) (aig.Lit, bool),
) (*aig.Circuit, error) {
	formula, err := circuit.Monitored(r.Question.Formula)
	if err != nil {
		return nil, err
	}
	c := aig.NewCircuit(aig.NewGraph(r.Question.Job.Start()))
	atoms := map[ast.Head]aig.Lit{}
	m := circuit.Monitor{Wiring: words.Wiring{Circuit: c, OneHot: oneHot}, Tuning: r.Question.Options.Tuning}
	m.Wiring.Atom = func(n *ast.Node) aig.Lit {
		if _, isKnown := atoms[n.Head()]; !isKnown {
			atoms[n.Head()] = atom(c, n)
		}
		return atoms[n.Head()]
	}
	if changed != nil {
		m.Changed = func(name string) (aig.Lit, bool) { return changed(c, name) }
	} else {
		formula = compiler.Lower(r.Question.Job.Start(), nil, formula, r.Question.Options, nil)
		for _, n := range formula.Names() { // Each is an input, in order, even if it makes no difference.
			m.Wiring.Atom(n)
		}
	}
	c.Bad, _ = m.Add(formula, engine.Goal{Complement: true, InitialOnly: true})
	return c, nil
}

// AIGER writes the model with the monitor of the formula, or with no model the monitor alone. It returns the
// number of latches.
func (r Request) AIGER(w io.Writer, isBinary bool) (latches int, err error) {
	defer abort.Catch(&err)
	var c *aig.Circuit
	if r.Subject == nil {
		c, err = r.monitor(engine.DefaultTuning().OneHot, namedInput, nil)
	} else {
		c, err = r.product()
	}
	if err != nil {
		return 0, err
	}
	return len(c.Latches), c.Write(w, isBinary, "fail")
}

// namedInput adds the input for an atom.
func namedInput(c *aig.Circuit, atom *ast.Node) aig.Lit {
	input := c.Input()
	c.Names[input] = atom.Head().Text
	if atom.Op() != ast.Prop { // Blanks would divide the symbol into several names.
		c.Names[input] = strings.ReplaceAll(atom.String(), " ", "")
	}
	return input
}

// product returns the circuit of the model with the monitor.
func (r Request) product() (*aig.Circuit, error) {
	r.Question.Options.Sought = compiler.Failing
	plan, err := r.Subject.Plan(r.Question)
	if err != nil {
		return nil, err
	}
	world := plan.Spec().World
	if world.Model.Program() == nil {
		return nil, errNoCircuit
	}
	if world.Fairness != nil && world.Fairness.Conditions != nil {
		return nil, errors.New("a bad state knows no fairness, so its verdict could differ from that on this model: " +
			"take the conditions of fairness out")
	}
	_, c, err := circuit.Product(r.Question.Job.Start(), plan)
	return c, err
}

// AIGERWitness writes a witness as one for the circuit that it was found in. For an SMV model, that is the one
// that AIGER writes. It is an error if the witness has no such form.
func AIGERWitness(b *budget.Budget, w io.Writer, o *query.Outcome) (err error) {
	defer abort.Catch(&err)
	if o.Witness.Steps == nil {
		return errNoCircuit
	}
	s := o.Witness.Model.Program().System()
	if s.Netlist() == nil {
		latches, inputs, err := stimulusFor(b, o)
		if err != nil {
			return err
		}
		return aig.WriteWitness(w, "b0", latches, inputs)
	}
	read := func(variables []*system.Variable, values system.Valuation) (bits []bool) {
		for _, v := range variables {
			bits = append(bits, values[v.ID] == 1)
		}
		return bits
	}
	inputs, latches := s.Netlist().Ports()
	var frames [][]bool
	for _, values := range o.Witness.Steps {
		frames = append(frames, read(inputs, values))
	}
	return aig.WriteWitness(w, s.Netlist().Label(o.Source), read(latches, o.Witness.Steps[0]), frames)
}

// stimulusFor finds, frame by frame, the inputs with which the circuit of a program takes the steps of a witness.
func stimulusFor(b *budget.Budget, o *query.Outcome) (start []bool, frames [][]bool, err error) {
	if o.Verdict != query.Violated || o.IsAboutPath() {
		return nil, nil, errors.New("for an SMV model, a witness of AIGER is a counterexample to a formula that has a monitor")
	}
	m, c, err := circuit.Product(b, o.Plan)
	if err != nil {
		return nil, nil, err
	}
	prober := sat.NewProber(c.Graph)
	values := make(aig.Values, c.Len())
	for frame, step := range o.Witness.Steps[:len(o.Witness.Trace)] {
		given := slices.Concat(c.Constraints, m.Spelling(step, system.StatePart))
		if frame+1 < len(o.Witness.Trace) {
			given = append(given, m.NextSpelling(o.Witness.Steps[frame+1])...)
		} else {
			given = append(given, c.Bad)
		}
		if o.HasInputsAt(frame) {
			given = append(given, m.Spelling(step, system.InputPart)...)
		}
		for _, l := range c.Latches {
			if frame > 0 {
				// Each latch has the value that the frame before has given it, or in the first its own.
				given = append(given, l.Lit^aig.Constant(!values.Of(l.Next)))
			} else if l.Init != l.Lit {
				given = append(given, l.Lit^l.Init.Not())
			}
		}
		if !prober.IsPossible(given...) {
			panic("export: the circuit does not take the steps of the witness")
		}
		read := func(leaf aig.Lit) bool {
			values[leaf.Node()] = prober.Value(leaf)
			return values[leaf.Node()]
		}
		frames = append(frames, nil)
		for _, input := range c.Inputs {
			frames[frame] = append(frames[frame], read(input))
		}
		for _, l := range c.Latches {
			if value := read(l.Lit); frame == 0 {
				start = append(start, value)
			}
		}
		c.Evaluate(values)
	}
	return start, frames, nil
}
