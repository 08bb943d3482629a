package search

import "github.com/hs2nfa/hs2nfa/internal/timeline/zone"

// An abstraction explores the convex-hull abstraction: a graph with one zone for
// each location, which has every real path and some more (Balarin, 1996).
type abstraction struct {
	stepper *stepper
	states  map[string]*abstractState
	queue   []*abstractState
	final   []*abstractState // those that can end a plan
}

// An abstractState is a location with one zone around all that it is reached with.
type abstractState struct {
	location location
	key      string
	zone     zone.Zone
	queued   bool
	distance int // from 1; zero until it is known
	sources  map[*abstractState]bool
}

func (p *problem) newAbstraction() *abstraction {
	first, z := p.start()
	return &abstraction{
		stepper: p.newStepper(),
		states:  map[string]*abstractState{},
		queue:   []*abstractState{{location: *first, zone: z}},
	}
}

func (o *abstraction) isWhole() bool { return len(o.queue) == 0 }

// step expands the abstract state that has waited longest.
func (o *abstraction) step() {
	current := o.queue[0]
	o.queue = o.queue[1:]
	current.queued = false
	finish := func(int) {
		if current.distance == 0 {
			current.distance = 1
			o.final = append(o.final, current)
		}
	}
	visit := func(_ int, next *successor, z zone.Zone) { o.reach(next, z).sources[current] = true }
	o.stepper.successors(&current.location, current.zone, finish, visit)
}

// reach returns the state of a successor's location, whose zone grows to include the given one.
func (o *abstraction) reach(next *successor, z zone.Zone) *abstractState {
	r := o.states[string(next.key)]
	switch {
	case r == nil:
		r = &abstractState{location: next.location, key: string(next.key), sources: map[*abstractState]bool{}}
		o.states[r.key] = r
		o.stepper.problem.budget.States(len(o.states))
	case r.zone.Includes(z):
		return r
	default:
		z = z.Hull(r.zone)
	}
	r.zone = o.stepper.widen(next, z)
	if !r.queued {
		r.queued = true
		o.queue = append(o.queue, r)
	}
	return r
}

// distances returns the locations from which the whole abstraction reaches a plan,
// with the number of instants that it takes.
func (o *abstraction) distances() map[string]int {
	distances := map[string]int{}
	for near := o.final; len(near) > 0; near = near[1:] {
		distances[near[0].key] = near[0].distance
		for source := range near[0].sources {
			o.stepper.problem.budget.Spend(4)
			if source.distance == 0 {
				source.distance = near[0].distance + 1
				near = append(near, source)
			}
		}
	}
	return distances
}
