package dotout

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/kripke"
)

const (
	wholeModel    = 60 // the most states that are all drawn
	neighbours    = 2  // drawn for each state of a trace, in each direction
	stepsPerLabel = 8
)

type step [2]kripke.State

// Trace draws a model with the witness of a result in red, its states and
// steps numbered from 0. The path around the witness, if any, is blue. Of a
// model with more than 60 states it draws the path and some of its neighbours;
// with no witness, the initial states stand for the path.
func Trace(ctx context.Context, w io.Writer, m *kripke.Model, r emptiness.Result, opts Options) (err error) {
	defer abort.Catch(&err)
	b, flat := opts.budget(ctx), (*model.Model)(m)
	path := slices.Concat(r.History, r.Trace, r.Stem, r.Cycle, r.Cycle[:min(1, len(r.Cycle))])
	if w == nil || m.NumStates() == 0 {
		return errors.New("dotout: the writer is nil, or the model has no states")
	}
	if !flat.IsPath(path) {
		return errors.New("dotout: the witness is not a path of the model")
	}
	shown, links := surroundings(b, flat, path)
	if count := len(slices.Collect(shown.All())); count < flat.Len() {
		opts.Title = strings.TrimSpace(fmt.Sprintf("%s (%d of %d states shown)", opts.Title, count, flat.Len()))
	}
	visits, steps, around := map[kripke.State][]int{}, map[step][]int{}, map[step]bool{}
	for i, s := range r.Trace {
		if visits[s] = append(visits[s], i); i > 0 {
			steps[step{r.Trace[i-1], s}] = append(steps[step{r.Trace[i-1], s}], i)
		}
	}
	for i := 1; i < len(path); i++ {
		around[step{path[i-1], path[i]}] = true
	}

	p := picture.New(b, opts.Title, "LR")
	nodes := map[kripke.State]dot.Node{}
	for s := range shown.All() {
		var lines []string
		for _, line := range describe(flat, s) {
			lines = append(lines, text.Wrap(line, 40)...)
		}
		if visits[s] == nil {
			nodes[s] = p.AddNode("box", lines...).Attr("style", "rounded").Attr("color", picture.Faint)
		} else {
			nodes[s] = p.AddNode("box", append(lines, "at "+numbers(visits[s]))...).
				Attr("style", "rounded,filled").Attr("color", picture.Strong).Attr("fillcolor", picture.Tint)
		}
	}
	for _, s := range flat.Init() {
		if shown.Has(s) {
			p.MarkInitial(nodes[s])
		}
	}
	for s := range shown.All() {
		for _, t := range flat.Next(s) {
			switch e := (step{s, t}); {
			case steps[e] != nil:
				p.AddEdge(nodes[s], nodes[t], numbers(steps[e])).Attr("color", picture.Strong).Attr("fontcolor", picture.Strong).Attr("penwidth", "2.5")
			case around[e]:
				p.AddEdge(nodes[s], nodes[t]).Attr("color", picture.Cool).Attr("style", "dashed").Attr("penwidth", "2")
			case links == nil || links[e]:
				p.AddEdge(nodes[s], nodes[t]).Attr("color", picture.Faint)
			}
		}
	}
	return p.Emit(w)
}

func numbers(list []int) string {
	var parts []string
	for _, n := range list[:min(len(list), stepsPerLabel)] {
		parts = append(parts, strconv.Itoa(n))
	}
	if len(list) > stepsPerLabel {
		parts = append(parts, "…", strconv.Itoa(list[len(list)-1]))
	}
	return strings.Join(parts, ", ")
}

// surroundings chooses the states to draw. If they are not all, it also gives
// the one edge that ties each neighbour to the path: more would bury it.
func surroundings(b *budget.Budget, m *model.Model, path []kripke.State) (_ model.Set, links map[step]bool) {
	if m.Len() <= wholeModel {
		return bitset.Of(m.Len(), model.States(b, m.Len())), nil
	}
	if len(path) == 0 {
		path = m.Init()[:min(len(m.Init()), wholeModel)]
	}
	onPath, shown := bitset.Of(m.Len(), path), bitset.Of(m.Len(), path)
	links = map[step]bool{}
	leaving, entering := map[kripke.State]int{}, map[kripke.State]int{}
	for s := range kripke.State(m.Len()) {
		b.Spend(4)
		for _, t := range m.Next(s) {
			if onPath.Has(s) && leaving[s] < neighbours && shown.Insert(t) {
				leaving[s], links[step{s, t}] = leaving[s]+1, true
			}
			if onPath.Has(t) && entering[t] < neighbours && shown.Insert(s) {
				entering[t], links[step{s, t}] = entering[t]+1, true
			}
		}
	}
	return shown, links
}
