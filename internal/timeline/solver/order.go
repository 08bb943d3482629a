package solver

// An order picks the next decision: the unassigned variable that took part in the
// most recent conflicts (VSIDS), with the value that it had last.
type order struct {
	heap      []variable
	place     []int32   // by variable: its index in the heap, or -1
	activity  []float64 // by variable
	last      []Literal // by variable: the literal that was true last
	increment float64   // what a conflict adds to an activity
}

func (o *order) add(l Literal) {
	o.place = append(o.place, -1)
	o.activity = append(o.activity, 0)
	o.last = append(o.last, l)
	o.release(l.Not())
}

// release notes that a literal is no longer true.
func (o *order) release(l Literal) {
	v := l.variable()
	o.last[v] = l
	if o.place[v] < 0 {
		o.heap = append(o.heap, v)
		o.up(v, int32(len(o.heap)-1))
	}
}

func (o *order) before(a, b variable) bool {
	return o.activity[a] > o.activity[b] || o.activity[a] == o.activity[b] && a < b
}

func (o *order) put(v variable, i int32) {
	o.heap[i] = v
	o.place[v] = i
}

// up puts a variable at an index of the heap, or as far above it as it belongs.
func (o *order) up(v variable, i int32) {
	for ; i > 0 && o.before(v, o.heap[(i-1)/2]); i = (i - 1) / 2 {
		o.put(o.heap[(i-1)/2], i)
	}
	o.put(v, i)
}

// pop takes the most active variable off the heap.
func (o *order) pop() variable {
	size := int32(len(o.heap) - 1)
	first := o.heap[0]
	v := o.heap[size]
	i := int32(0)
	for child := int32(1); child < size; child = 2*i + 1 {
		if child+1 < size && o.before(o.heap[child+1], o.heap[child]) {
			child++
		}
		if !o.before(o.heap[child], v) {
			break
		}
		o.put(o.heap[child], i)
		i = child
	}
	o.put(v, i)
	o.heap = o.heap[:size]
	o.place[first] = -1
	return first
}

// next returns the literal to decide, or false if all have values.
func (o *order) next(truths []truth) (Literal, bool) {
	for len(o.heap) > 0 {
		if l := o.last[o.pop()]; truths[l] == unknown {
			return l, true
		}
	}
	return True, false
}

func (o *order) bump(v variable) {
	o.activity[v] += o.increment
	if o.place[v] >= 0 {
		o.up(v, o.place[v])
	}
}

// decay makes later conflicts count for more than earlier ones. The constants are those of MiniSat.
func (o *order) decay() {
	o.increment /= 0.95
	if o.increment > 1e100 {
		for v := range o.activity {
			o.activity[v] /= o.increment
		}
		o.increment = 1
	}
}
