package nested

import (
	"cmp"
	"slices"
)

// entry is a count under a key, with the sums of the values that go with it.
type entry struct {
	key, count int32
	sums       Sums
}

func (e entry) plus(other entry) entry {
	return entry{e.key, e.count + other.count, plus(e.sums, other.sums)}
}

func (e entry) minus(other entry) entry {
	return entry{e.key, e.count - other.count, minus(e.sums, other.sums)}
}

// entryLists lists some entries for each node.
type entryLists struct {
	start   []int
	entries []entry
}

func (n *entryLists) of(node int32) []entry { return n.entries[n.start[node]:n.start[node+1]] }

// find returns where in entries a node has a key, if its list is sorted.
func (n *entryLists) find(node, key int32) (place int, found bool) {
	at, found := slices.BinarySearchFunc(n.of(node), key, func(e entry, key int32) int { return cmp.Compare(e.key, key) })
	return n.start[node] + at, found
}

// tally adds up entries by key, and lists them in order of first appearance. It does
// the job of links where the keys are too many to index a slice.
type tally struct {
	entries []entry
	// place holds, as its counts, one more than where each key is in entries.
	place row
}

func (t *tally) clear() {
	for at, e := range t.entries {
		t.place.add(e.key, int32(-at-1), nil)
	}
	t.entries = t.entries[:0]
}

func (t *tally) add(e entry) {
	if t.place.slots == nil {
		t.place = emptyRow()
	}
	if at := t.place.count(e.key); at > 0 {
		known := &t.entries[at-1]
		known.count, known.sums = known.count+e.count, plus(known.sums, e.sums)
		return
	}
	t.entries = append(t.entries, e)
	t.place.add(e.key, int32(len(t.entries)), nil)
}

// addRow adds all that a row holds.
func (t *tally) addRow(r *row) {
	for e := range r.entries() {
		t.add(e)
	}
}

// entry returns what stands under a key, which may be nothing.
func (t *tally) entry(key int32) entry {
	if len(t.entries) > 0 {
		if at := t.place.count(key); at > 0 {
			return t.entries[at-1]
		}
	}
	return entry{key: key}
}

// row returns a row with the tally's entries.
func (t *tally) row(withSums bool) row {
	r := emptyRow()
	r.used = int32(len(t.entries))
	r.resize(withSums)
	for _, e := range t.entries {
		if withSums {
			r.insert(slot{e.key + 1, e.count}, &e.sums)
		} else {
			r.insert(slot{e.key + 1, e.count}, nil)
		}
	}
	return r
}
