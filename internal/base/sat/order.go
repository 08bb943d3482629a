package sat

import "math"

// An order has the variables that may be decided, the most active first. Most questions of IC3 end
// after a few conflicts, and would spend their time on a heap. So a question starts with buckets,
// which order the variables only by the binary logarithm of their activity.
type order struct {
	activity []float64
	step     float64
	// places is zero for a variable that is not in the queue, and else one more than its index in any heap.
	places  []int32
	heap    []Var
	buckets [numBuckets][]Var
	first   int // no bucket before it has a variable
	// The queue is filled only when the first decision is due.
	isQueued, isExact bool
}

const numBuckets = 24

func (s *Solver) choose() Var {
	if !s.order.isQueued {
		s.fill()
	}
	for {
		v := s.order.dequeue()
		if v == 0 || s.values[v.Lit()] == unknown {
			return v
		}
	}
}

func (s *Solver) fill() {
	for i, list := range s.order.buckets {
		for _, v := range list {
			s.order.places[v] = 0
		}
		s.order.buckets[i] = list[:0]
	}
	for _, v := range s.order.heap {
		s.order.places[v] = 0
	}
	s.order.heap = s.order.heap[:0]
	s.order.first = 0
	s.order.isQueued = true
	s.budget.Spend(len(s.domain))
	for _, v := range s.domain {
		if s.values[v.Lit()] == unknown {
			s.order.enqueue(v)
		}
	}
	for v := Var(len(s.vars) - 1); !s.isConfined && v > 0; v-- {
		if s.values[v.Lit()] == unknown && v != s.guard.Var() {
			s.budget.Spend(1)
			s.order.enqueue(v)
		}
	}
}

func exponent(x float64) int { return int(math.Float64bits(x) >> 52) }

func (o *order) enqueue(v Var) {
	if o.isExact {
		o.heap = append(o.heap, v)
		o.raise(v, len(o.heap)-1)
		return
	}
	bucket := min(max(exponent(o.step)+4-exponent(o.activity[v]), 0), numBuckets-1)
	o.buckets[bucket] = append(o.buckets[bucket], v)
	o.places[v] = 1
	o.first = min(o.first, bucket)
}

// dequeue returns 0 if the queue is empty.
func (o *order) dequeue() (v Var) {
	if o.isExact {
		return o.pop()
	}
	for ; o.first < numBuckets; o.first++ {
		if list := o.buckets[o.first]; len(list) > 0 {
			v, o.buckets[o.first] = list[len(list)-1], list[:len(list)-1]
			o.places[v] = 0
			return v
		}
	}
	return 0
}

func (o *order) raise(v Var, at int) {
	for ; at > 0 && o.activity[o.heap[(at-1)/2]] < o.activity[v]; at = (at - 1) / 2 {
		o.heap[at] = o.heap[(at-1)/2]
		o.places[o.heap[at]] = int32(at + 1)
	}
	o.heap[at], o.places[v] = v, int32(at+1)
}

func (o *order) pop() Var {
	if len(o.heap) == 0 {
		return 0
	}
	top, n := o.heap[0], len(o.heap)-1
	last, at := o.heap[n], 0
	for child := 1; child < n; child = 2*at + 1 {
		if child+1 < n && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[last] {
			break
		}
		o.heap[at], o.places[o.heap[child]], at = o.heap[child], int32(at+1), child
	}
	o.heap[at], o.places[last] = last, int32(at+1)
	o.heap, o.places[top] = o.heap[:n], 0
	return top
}

func (o *order) bump(v Var) {
	o.activity[v] += o.step
	if o.isQueued && o.isExact && o.places[v] > 0 {
		o.raise(v, int(o.places[v]-1))
	}
}

func (o *order) decay() {
	const largest = 1e100
	o.step /= 0.95
	if o.step > largest {
		for v := range o.activity {
			o.activity[v] /= largest
		}
		o.step /= largest
	}
}
