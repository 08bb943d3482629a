// Package prism reads the explicit formats of PRISM and Storm.
package prism

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A prismReader reads the explicit formats of PRISM and Storm. Until build,
// states go by the ids of the numbering.
type prismReader struct {
	*source.Reader
	states  source.Numbering
	edges   [][2]int32
	marks   []mark
	dashed  []int32 // the targets of rows from "-", which are initial unless labels say otherwise
	hasLab  bool    // the labels have been read, from this file or from the one beside it
	hasSta  bool    // the values of the variables have been read, likewise
	rowForm bool    // a row holds all the transitions of a state or a choice, perhaps none
	choices bool    // rows have a choice between source and target
	// The counts of the header, or -1 for Storm, which has none.
	claimedStates, claimedRows source.Number
	// How many transitions and rows have been read. A header may count either.
	entries, rows source.Number
}

// A mark says that a proposition holds in a state.
type mark struct {
	state int32
	prop  model.Prop
}

// A section reads the lines of one file, or of one part of a .pexp file.
type section func(line []byte)

func newPRISMReader(r *source.Reader) *prismReader {
	return &prismReader{Reader: r, claimedStates: -1, claimedRows: -1}
}

// Read reads a .tra or .pexp file, with the .lab and .sta files beside it. It aborts at the first error,
// as all readers do.
func Read(r *source.Reader) {
	p := newPRISMReader(r)
	p.sections(p.transitions())
	if p.claimedRows >= 0 && p.claimedRows != p.entries && p.claimedRows != p.rows {
		r.Warn("the header promises %d transitions, and the file has %d", p.claimedRows, p.entries)
	}
	if !p.hasLab {
		p.beside("lab", p.labels)
	}
	if !p.hasLab && len(p.states.Numbers) > 0 {
		r.Warn("no .lab file was found beside it, so no state has a label, not even init")
	}
	if !p.hasSta {
		p.beside("sta", p.variables)
	}
	p.build()
}

// sections feeds each line to the section that the last heading names.
func (p *prismReader) sections(current section) {
	for line := p.NextLine(); line != nil; line = p.NextLine() {
		comment, isComment := bytes.CutPrefix(line, []byte("#"))
		switch heading := string(source.Trim(comment)); {
		case !isComment || bytes.HasPrefix(comment, []byte("DECLARATION")) || bytes.HasPrefix(comment, []byte("END")):
			current(line)
		case strings.HasPrefix(heading, "Transitions (") && strings.HasSuffix(heading, "G)"): // SMG, STPG, CSG, ...
			p.Fail("%s", gamesRefused)
		case heading == "Transitions" || strings.HasPrefix(heading, "Transitions ("):
			current = p.transitions()
		case heading == "States":
			current = p.variables()
		case heading == "Labels":
			current = p.labels()
		case heading == "Observations",
			heading == "State rewards",
			heading == "Transition rewards",
			strings.HasPrefix(heading, "Reward structure"):
			current = func([]byte) {}
		}
	}
}

// beside reads the file with the given extension next to the model, if any.
func (p *prismReader) beside(extension string, start func() section) {
	if !p.OnDisk {
		return
	}
	base, _ := source.SplitName(p.Path)
	for _, name := range []string{base + "." + extension, base + "." + extension + ".gz", base + "." + strings.ToUpper(extension)} {
		f, err := os.Open(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			p.Fail("%v", err)
		}
		defer f.Close()
		main := p.File
		p.File = source.NewFile(f, name, p.Builder.Budget)
		p.sections(start())
		p.File = main
		return
	}
}

// state reads the number of a state, and returns its id.
func (p *prismReader) state(b []byte) int32 {
	n := p.Number(b, "the number of a state")
	if p.claimedStates >= 0 && n >= p.claimedStates {
		p.Fail("there is no state %d: the header of the transitions promises %d states", n, p.claimedStates)
	}
	return p.states.ID(p.Builder.Budget, n)
}

const gamesRefused = "this is a game of PRISM-games, which is not supported"

// transitions reads a header, and then rows of the form that the header announces.
func (p *prismReader) transitions() section {
	var row section
	return func(line []byte) {
		if row == nil {
			row = p.header(line)
		} else {
			row(line)
		}
	}
}

// header reads the first line of the transitions, and returns the reader of the others.
func (p *prismReader) header(line []byte) section {
	const wanted = "a header: the numbers of states and transitions, or dtmc, ctmc, mdp or ma"
	kind := strings.ToLower(string(line))
	counts := source.Fields(line)
	isNoCount := func(b []byte) bool { return len(bytes.Trim(b, "0123456789")) > 0 }
	// The header of a game starts with "states:players".
	countsPlayers := len(counts) > 1 && bytes.Contains(counts[0], []byte(":")) &&
		!slices.ContainsFunc(bytes.Split(counts[0], []byte(":")), isNoCount)
	isTransition := len(counts) > 2 && !isNoCount(counts[0]) && (string(counts[0]) == "0" || slices.ContainsFunc(counts, isNoCount))
	switch {
	case kind == "ma":
		return p.markovAutomaton()
	case kind == "dtmc", kind == "ctmc", kind == "mdp":
		p.choices = kind == "mdp"
	case kind == "smg", countsPlayers:
		p.Fail("%s", gamesRefused)
	case isTransition:
		p.Fail("the header is missing: %s looks like a transition, and the file must start with %s", source.Excerpt(line), wanted)
	case len(counts) < 2 || len(counts) > 4:
		p.Fail("expected %s, found %s", wanted, source.Excerpt(line))
	default:
		for _, count := range counts {
			p.Number(count, wanted)
		}
		// The counts are "states transitions", or "states choices transitions" and perhaps one more.
		p.choices = len(counts) > 2
		p.claimedStates = p.Number(counts[0], wanted)
		p.claimedRows = p.Number(counts[min(2, len(counts)-1)], wanted)
	}
	return p.row
}

// markovAutomaton reads Storm's rows "state action", each followed by rows
// "* target value".
func (p *prismReader) markovAutomaton() section {
	from := int32(-1)
	return func(line []byte) {
		target, isTarget := bytes.CutPrefix(line, []byte("*"))
		switch cells := source.Fields(target); {
		case isTarget && len(cells) == 2 && from >= 0:
			p.edge(from, p.state(cells[0]), p.weight(cells[1]))
		case !isTarget && (len(cells) == 2 || len(cells) == 3 && isAction(cells[1])): // the third is a reward
			from = p.state(cells[0])
		default:
			p.Fail("expected a row 'state action', or after one '* target value', found %s", source.Excerpt(line))
		}
	}
}

// row reads a line of the transitions.
func (p *prismReader) row(line []byte) {
	if bytes.IndexByte(line, '[') >= 0 { // an interval may have a space after its comma
		line = bytes.ReplaceAll(line, []byte(", "), []byte(","))
	}
	cells := source.Fields(line)
	target := 1
	wanted := "'from to value [action]'"
	if p.choices {
		target = 2
		wanted = "'from choice to [value] [action]'"
	}
	if len(cells) == 1 && p.rowForm || len(cells) > 1 && bytes.IndexByte(cells[1], ':') > 0 {
		p.distribution(cells)
		return
	}
	if len(cells) < 3 || len(cells) > target+4 || !p.choices && len(cells) > 4 {
		p.Fail("expected a row %s, found %s", wanted, source.Excerpt(line))
	}
	if string(cells[0]) == "-" {
		p.dashed = append(p.dashed, p.state(cells[target]))
		return
	}
	from := p.state(cells[0])
	to := p.state(cells[target])
	present := true
	if p.choices {
		p.Number(cells[1], "the number of a choice")
	}
	// The rows of an LTS have no value, but may have an action in its place.
	if rest := cells[target+1:]; len(rest) > 1 || len(rest) == 1 && !(p.choices && isAction(rest[0])) {
		present = p.weight(rest[0])
	}
	p.rows++
	p.edge(from, to, present)
}

// distribution reads "from value:to value:to [action]".
func (p *prismReader) distribution(cells [][]byte) {
	from := p.state(cells[0])
	p.rowForm = true
	for i, cell := range cells[1:] {
		value, to, ok := bytes.Cut(cell, []byte(":"))
		if ok {
			p.edge(from, p.state(to), p.weight(value))
		} else if i < len(cells)-2 || !isAction(cell) {
			p.Fail("expected 'value:state', found %s", source.Excerpt(cell))
		}
	}
	p.rows++
}

// edge counts a transition, and keeps it unless its probability is zero.
func (p *prismReader) edge(from, to int32, present bool) {
	p.entries++
	if present {
		p.edges = budget.Append(p.Builder.Budget, p.edges, [2]int32{from, to})
	}
}

// isAction tells the name of an action from a number, even a malformed one.
func isAction(b []byte) bool {
	_, isWeight := source.Weight(b)
	return !isWeight && b[0] != '-' && b[0] != '.' && !text.IsDigit(b[0])
}

// weight reports whether a probability or a rate can be above zero.
func (p *prismReader) weight(b []byte) bool {
	positive, ok := source.Weight(b)
	if !ok {
		p.Fail("expected a probability or a rate such as 0.5, 1/2 or [0.4,0.6], found %s", source.Excerpt(b))
	}
	return positive
}

// build numbers the states in ascending order.
func (p *prismReader) build() {
	// States that no line mentions exist too, if the header is believable. The bound keeps
	// a short file from asking for much memory.
	mentioned := source.Number(len(p.states.Numbers))
	if p.claimedStates > 2*mentioned+1024 {
		p.Warn("the header promises %d states; only the %d that the files mention are kept", p.claimedStates, mentioned)
	} else {
		for n := range max(p.claimedStates, 0) {
			p.states.ID(p.Builder.Budget, n)
		}
	}
	sorted := slices.Sorted(slices.Values(p.states.Numbers))
	final := budget.Make[model.State](p.Builder.Budget, len(sorted))
	for _, n := range sorted {
		id := p.states.ID(p.Builder.Budget, n)
		final[id] = p.Builder.AddName(strconv.AppendInt(nil, int64(n), 10))
	}
	p.Builder.Next = graph.Group(p.Builder.Budget, len(final), func(put func(model.State, model.State)) {
		for _, e := range p.edges {
			put(final[e[0]], final[e[1]])
		}
	})
	p.Builder.Labels = graph.Group(p.Builder.Budget, len(final), func(put func(model.State, model.Prop)) {
		for _, m := range p.marks {
			put(final[m.state], m.prop)
		}
	})
	// The initial states are those with the label init, or else the dashed ones, or else state 0.
	for _, m := range p.marks {
		if p.Builder.Props[m.prop] == "init" {
			p.Builder.Init = append(p.Builder.Init, final[m.state])
		}
	}
	if len(p.Builder.Init) == 0 {
		for _, s := range p.dashed {
			p.Builder.Init = append(p.Builder.Init, final[s])
		}
	}
	if len(p.Builder.Init) == 0 && len(sorted) > 0 && sorted[0] == 0 {
		p.Builder.Init = []model.State{0}
	}
}
