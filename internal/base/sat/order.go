package sat

import "math"

// An order has the variables that may be decided, the most active first. Most questions of IC3 end
// after a few conflicts, and would spend their time on a heap. So a question starts with buckets,
// which order the variables only by the binary logarithm of their activity.
type order struct {
	activity []float64 // by variable: how much it took part in recent conflicts
	step     float64   // what the next conflict adds to an activity
	// places is zero for a variable that is not in the queue, and else one more than its index in any heap.
	places  []int32
	heap    []Var
	buckets [numBuckets][]Var
	first   int // no bucket before it has a variable
	// isQueued is set once the queue is filled, which is only when the first decision is due.
	isQueued bool
	// isExact is set if the queue is the heap, and not the buckets.
	isExact bool
}

// numBuckets tells apart the activities of the last 300 conflicts or so, as the step doubles every 14.
// Older ones share the last bucket.
const numBuckets = 24

// choose returns the most active variable that has no value, or 0 if there is none.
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

// fill empties the queue, and puts in each variable of the domain that has no value.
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
	if s.isConfined {
		return
	}
	for v := Var(len(s.vars) - 1); v > 0; v-- {
		if s.values[v.Lit()] == unknown && v != s.guard.Var() {
			s.budget.Spend(1)
			s.order.enqueue(v)
		}
	}
}

// exponent returns the binary logarithm of a positive number, rounded down, plus a constant.
func exponent(x float64) int { return int(math.Float64bits(x) >> 52) }

func (o *order) enqueue(v Var) {
	if o.isExact {
		o.heap = append(o.heap, v)
		o.raise(v, len(o.heap)-1)
		return
	}
	// The step decays by a twentieth, so an activity is at most 20 times it, or about 2^4.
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
			v = list[len(list)-1]
			o.buckets[o.first] = list[:len(list)-1]
			o.places[v] = 0
			return v
		}
	}
	return 0
}

// raise puts a variable at a place in the heap, or above it while it is more active than the parent.
func (o *order) raise(v Var, at int) {
	for ; at > 0 && o.activity[o.heap[(at-1)/2]] < o.activity[v]; at = (at - 1) / 2 {
		o.put(o.heap[(at-1)/2], at)
	}
	o.put(v, at)
}

func (o *order) put(v Var, at int) {
	o.heap[at] = v
	o.places[v] = int32(at + 1)
}

// pop takes the most active variable off the heap, or returns 0.
func (o *order) pop() Var {
	if len(o.heap) == 0 {
		return 0
	}
	top := o.heap[0]
	n := len(o.heap) - 1
	last, at := o.heap[n], 0
	for child := 1; child < n; child = 2*at + 1 {
		if child+1 < n && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[last] {
			break
		}
		o.put(o.heap[child], at)
		at = child
	}
	o.put(last, at)
	o.heap = o.heap[:n]
	o.places[top] = 0
	return top
}

// bump notes that a variable took part in a conflict. In the buckets it moves only when it is queued
// again.
func (o *order) bump(v Var) {
	o.activity[v] += o.step
	if o.isQueued && o.isExact && o.places[v] > 0 {
		o.raise(v, int(o.places[v]-1))
	}
}

// decay makes all activities count a twentieth less, by making the step larger. That is MiniSat's rate.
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
