package search

import "github.com/hs2nfa/hs2nfa/internal/timeline/zone"

// An outline explores a coarser graph, with one zone for each situation, that
// has every real path and some more (Balarin, 1996).
type outline struct {
	*stepper
	regions map[string]*region
	queue   []*region
	final   []*region // those that can end a plan
}

// A region is a situation with one zone around all that it is reached with.
type region struct {
	situation
	key      string
	zone     zone.Zone
	queued   bool
	distance int // from 1; zero until it is known
	sources  map[*region]bool
}

func (p *problem) newOutline() *outline {
	first, z := p.start()
	return &outline{stepper: p.newStepper(), regions: map[string]*region{}, queue: []*region{{situation: *first, zone: z}}}
}

func (o *outline) isWhole() bool { return len(o.queue) == 0 }

// step expands the region that has waited longest.
func (o *outline) step() {
	current := o.queue[0]
	o.queue, current.queued = o.queue[1:], false
	o.successors(&current.situation, current.zone, func(int) {
		if current.distance == 0 {
			current.distance, o.final = 1, append(o.final, current)
		}
	}, func(_ int, next *successor, z zone.Zone) { o.reach(next, z).sources[current] = true })
}

func (o *outline) reach(next *successor, z zone.Zone) *region {
	r := o.regions[string(next.key)]
	switch {
	case r == nil:
		r = &region{situation: next.situation, key: string(next.key), sources: map[*region]bool{}}
		o.regions[r.key] = r
		o.budget.States(len(o.regions))
	case r.zone.Includes(z):
		return r
	default:
		z = z.Hull(r.zone)
	}
	if r.zone = o.widen(next, z); !r.queued {
		r.queued, o.queue = true, append(o.queue, r)
	}
	return r
}

// distances returns the situations from which the whole outline reaches a plan,
// with the number of instants that it takes.
func (o *outline) distances() map[string]int {
	distances := map[string]int{}
	for near := o.final; len(near) > 0; near = near[1:] {
		distances[near[0].key] = near[0].distance
		for source := range near[0].sources {
			if o.budget.Spend(4); source.distance == 0 {
				source.distance, near = near[0].distance+1, append(near, source)
			}
		}
	}
	return distances
}
