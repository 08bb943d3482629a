package kripke

import (
	"bytes"
	"strconv"
)

type autReader struct {
	lts
	places  numbering
	largest number
}

func readAldebaran(r *reader) {
	a := autReader{lts: lts{reader: r}}
	header := a.content()
	if header == nil {
		return
	}
	const wanted = "the header 'des (initial, transitions, states)'"
	if len(header) < 3 || !bytes.EqualFold(header[:3], []byte("des")) {
		r.fail("expected %s, found %s", wanted, excerpt(header))
	}
	first, middle, last := a.triple(trim(header[3:]), wanted)
	a.distribution(first, func(p place) { a.initial = append(a.initial, p) })
	transitions, states := r.number(middle, "the number of transitions"), r.number(last, "the number of states")

	count := number(0)
	for line := a.content(); line != nil; line = a.content() {
		source, label, target := a.triple(line, "a transition '(from, label, to)'")
		if n := len(label); n >= 2 && label[0] == '"' && label[n-1] == '"' {
			label = label[1 : n-1]
		} else if n == 0 {
			r.fail("the transition has no label")
		}
		from := a.place(source)
		a.distribution(target, func(to place) { a.add(from, label, to) })
		count++
	}
	if count != transitions {
		r.warn("the header promises %d transitions, and the file has %d", transitions, count)
	}
	if a.largest+1 != states {
		r.warn("the header promises %d states, and the file numbers them up to %d", states, a.largest)
	}
	a.build(len(a.places.numbers), func(p place) string { return strconv.FormatInt(int64(a.places.numbers[p]), 10) })
}

// content returns the next line that is not a comment.
func (a *autReader) content() []byte {
	line := a.nextLine()
	for line != nil && line[0] == '#' {
		line = a.nextLine()
	}
	return line
}

// triple splits "(a, b, c)" at the first and the last comma.
func (a *autReader) triple(line []byte, wanted string) (first, middle, last []byte) {
	left, right := bytes.IndexByte(line, ','), bytes.LastIndexByte(line, ',')
	if left == right || line[0] != '(' || line[len(line)-1] != ')' {
		a.fail("expected %s, found %s", wanted, excerpt(line))
	}
	return trim(line[1:left]), trim(line[left+1 : right]), trim(line[right+1 : len(line)-1])
}

func (a *autReader) place(b []byte) place {
	n := a.number(b, "the number of a state")
	a.largest = max(a.largest, n)
	return place(a.places.id(a.Budget, n))
}

// distribution reads one state, or several with probabilities between them.
func (a *autReader) distribution(b []byte, add func(place)) {
	if !bytes.ContainsAny(b, " \t") {
		add(a.place(b))
		return
	}
	pieces := bytes.Split(b, []byte("/")) // blanks may surround the bar of a fraction
	for i := range pieces {
		pieces[i] = trim(pieces[i])
	}
	parts := fields(bytes.Join(pieces, []byte("/")))
	if len(parts)%2 == 0 {
		a.fail("expected a state, or states with a probability between each two, found %s", excerpt(b))
	}
	for i, part := range parts {
		if i%2 == 0 {
			add(a.place(part))
		} else if _, ok := weight(part); !ok {
			a.fail("expected a probability, found %s", excerpt(part))
		}
	}
}
