// Package aldebaran reads the .aut files of mCRL2, CADP and LTSmin.
package aldebaran

import (
	"bytes"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// An autReader is a labelled transition system in the making. Its places are the states of the file.
type autReader struct {
	source.LTS
	places  source.Numbering
	largest source.Number
}

// Read reads one file. It aborts at the first error, as all readers do.
func Read(r *source.Reader) {
	a := autReader{LTS: source.LTS{Reader: r}}
	header := a.content()
	if header == nil {
		return
	}
	const wanted = "the header 'des (initial, transitions, states)'"
	if len(header) < 3 || !bytes.EqualFold(header[:3], []byte("des")) {
		r.Fail("expected %s, found %s", wanted, source.Excerpt(header))
	}
	first, middle, last := a.triple(source.Trim(header[3:]), wanted)
	a.distribution(first, func(p source.Place) { a.Initial = append(a.Initial, p) })
	transitions := r.Number(middle, "the number of transitions")
	states := r.Number(last, "the number of states")

	count := source.Number(0)
	for line := a.content(); line != nil; line = a.content() {
		origin, label, target := a.triple(line, "a transition '(from, label, to)'")
		if n := len(label); n >= 2 && label[0] == '"' && label[n-1] == '"' {
			label = label[1 : n-1]
		} else if n == 0 {
			r.Fail("the transition has no label")
		}
		from := a.place(origin)
		a.distribution(target, func(to source.Place) { a.Add(from, label, to) })
		count++
	}
	if count != transitions {
		r.Warn("the header promises %d transitions, and the file has %d", transitions, count)
	}
	if a.largest+1 != states {
		r.Warn("the header promises %d states, and the file numbers them up to %d", states, a.largest)
	}
	a.Build(len(a.places.Numbers), func(p source.Place) string { return strconv.FormatInt(int64(a.places.Numbers[p]), 10) })
}

// content returns the next line that is not a comment.
func (a *autReader) content() []byte {
	line := a.NextLine()
	for line != nil && line[0] == '#' {
		line = a.NextLine()
	}
	return line
}

// triple splits "(a, b, c)" at the first and the last comma.
func (a *autReader) triple(line []byte, wanted string) (first, middle, last []byte) {
	left := bytes.IndexByte(line, ',')
	right := bytes.LastIndexByte(line, ',')
	if left == right || line[0] != '(' || line[len(line)-1] != ')' {
		a.Fail("expected %s, found %s", wanted, source.Excerpt(line))
	}
	return source.Trim(line[1:left]), source.Trim(line[left+1 : right]), source.Trim(line[right+1 : len(line)-1])
}

// place reads the number of a state.
func (a *autReader) place(b []byte) source.Place {
	n := a.Number(b, "the number of a state")
	a.largest = max(a.largest, n)
	return source.Place(a.places.ID(a.Builder.Budget, n))
}

// distribution reads one state, or several with probabilities between them.
func (a *autReader) distribution(b []byte, add func(source.Place)) {
	if !bytes.ContainsAny(b, " \t") {
		add(a.place(b))
		return
	}
	pieces := bytes.Split(b, []byte("/")) // blanks may surround the bar of a fraction
	for i := range pieces {
		pieces[i] = source.Trim(pieces[i])
	}
	parts := source.Fields(bytes.Join(pieces, []byte("/")))
	if len(parts)%2 == 0 {
		a.Fail("expected a state, or states with a probability between each two, found %s", source.Excerpt(b))
	}
	// In "0 1/3 1 1/3 2" the last state has what probability is left.
	for i, part := range parts {
		if i%2 == 0 {
			add(a.place(part))
		} else if _, ok := source.Weight(part); !ok {
			a.Fail("expected a probability, found %s", source.Excerpt(part))
		}
	}
}
