package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// grow moves a likely community to side 1, when all nodes are on side 0. From a random
// seed it keeps adding the node with the largest share of its ties in the set, and then
// goes back to where the two halves scored best.
func (b *bisection) grow(r *numeric.Rand) {
	n := len(b.nodes)
	// Cutting off a node or two always costs little, and would hide a larger community
	// whose border is still rough. So the halves have a least size, uniform on a log scale.
	least := int(numeric.Exp(r.Float64() * numeric.Log(max(float64(n)/3, 1))))
	b.order = b.order[:0]
	b.frontier.reset(n)
	b.frontier.raise(int32(r.IntN(n)), 1)
	best, kept := math.Inf(-1), 0
	for len(b.frontier.heap) > 0 && len(b.order) < n-least {
		place := b.frontier.pop()
		b.flip(place)
		b.order = append(b.order, place)
		to, _ := b.rows.Of(place)
		for _, other := range to {
			if b.side[other] == 0 {
				b.frontier.raise(other, float32(b.toSecond[other]/b.within[other]))
			}
		}
		score := b.terms(b.halves) + b.target.logSizePrior(len(b.order)) + b.target.logSizePrior(n-len(b.order))
		if len(b.order) <= least || score > best {
			best, kept = score, len(b.order)
		}
	}
	for _, place := range b.order[kept:] {
		b.flip(place)
	}
}

// frontier is a binary max-heap of places whose priorities only rise. container/heap
// would double the cost of a split, through its calls by interface.
type frontier struct {
	heap []candidate
	// slot is one more than each place's index in the heap, or 0.
	slot []int32
}

type candidate struct {
	place    int32
	priority float32
}

func (f *frontier) reset(places int) { f.heap, f.slot = f.heap[:0], zeroed(f.slot, places) }

func (f *frontier) set(at int, c candidate) { f.heap[at], f.slot[c.place] = c, int32(at+1) }

// raise adds a place, or gives it a higher priority.
func (f *frontier) raise(place int32, priority float32) {
	at := int(f.slot[place]) - 1
	if at < 0 {
		at, f.heap = len(f.heap), append(f.heap, candidate{})
	}
	for parent := (at - 1) / 2; at > 0 && f.heap[parent].priority < priority; at, parent = parent, (parent-1)/2 {
		f.set(at, f.heap[parent])
	}
	f.set(at, candidate{place, priority})
}

// pop removes the place of highest priority. It must not be raised again.
func (f *frontier) pop() int32 {
	top, last := f.heap[0], f.heap[len(f.heap)-1]
	f.heap = f.heap[:len(f.heap)-1]
	at := 0
	for child := 1; child < len(f.heap); at, child = child, 2*child+1 {
		if child+1 < len(f.heap) && f.heap[child+1].priority > f.heap[child].priority {
			child++
		}
		if f.heap[child].priority <= last.priority {
			break
		}
		f.set(at, f.heap[child])
	}
	if len(f.heap) > 0 {
		f.set(at, last)
	}
	return top.place
}
