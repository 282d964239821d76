package nested

import (
	"iter"
	"math/bits"
)

// slot is a place in a row, with a count under a key. The zero slot is unused.
type slot struct {
	// tag is one more than the key.
	tag   int32
	count int32
}

func (s slot) used() bool { return s.tag != 0 }

// key is none for an unused slot.
func (s slot) key() int32 { return s.tag - 1 }

// row maps keys to counts that are not 0. Mostly it is a group's row of the matrix of
// blocks, whose keys are the other groups and whose counts are edges.
//
// It is an ordered hash table with linear probing (Amble and Knuth 1974,
// doi:10.1093/comjnl/17.2.135). Its invariant is that only larger keys lie between a
// key's home and its slot. So its layout depends only on its contents and its capacity,
// and a chain that is rebuilt from a snapshot walks its rows in the same order.
type row struct {
	slots []slot
	// sums has the Sums of each slot, where the row keeps any. As a pointer, it costs the
	// other rows little room.
	sums *[]Sums
	used int32
	// shift is 32 less the base-2 logarithm of the capacity.
	shift uint8
}

// noSlots is shared by all empty rows, and is never written.
var noSlots = make([]slot, 1)

func emptyRow() row { return row{slots: noSlots, shift: 32} }

// home is Fibonacci hashing, which spreads consecutive keys evenly.
func (r *row) home(tag int32) int { return int(uint64(uint32(tag)*0x9e3779b9) >> (r.shift & 63)) }

// find returns the place where a key is, or would go.
func (r *row) find(key int32) int {
	at := r.home(key + 1)
	for r.slots[at].tag > key+1 {
		at = (at + 1) & (len(r.slots) - 1)
	}
	return at
}

// count returns the count under a key, which may be 0.
func (r *row) count(key int32) int32 {
	s := r.slots[r.find(key)]
	if s.tag != key+1 {
		s.count = 0
	}
	return s.count
}

// entry returns what stands under a key, which may be nothing.
func (r *row) entry(key int32) entry {
	if at := r.find(key); r.slots[at].tag == key+1 {
		return r.entryAt(at)
	}
	return entry{key: key}
}

func (r *row) entries() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for at, s := range r.slots {
			if s.used() && !yield(r.entryAt(at)) {
				return
			}
		}
	}
}

func (r *row) entryAt(at int) entry {
	return entry{r.slots[at].tag - 1, r.slots[at].count, r.sumsAt(at)}
}

// sumsOf returns the Sums under a key, which may be 0.
func (r *row) sumsOf(key int32) Sums {
	if at := r.find(key); r.slots[at].tag == key+1 {
		return r.sumsAt(at)
	}
	return Sums{}
}

func (r *row) sumsAt(at int) Sums {
	if r.sums == nil {
		return Sums{}
	}
	return (*r.sums)[at]
}

// add changes the count under a key, and forgets a key whose count reaches 0. The sums
// are nil where the row keeps none.
func (r *row) add(key, count int32, sums *Sums) {
	at := r.find(key)
	s := &r.slots[at]
	if s.tag != key+1 {
		r.used++
		if 2*int(r.used) > len(r.slots) {
			r.resize(sums != nil)
		}
		r.insert(slot{key + 1, count}, sums)
		return
	}
	s.count += count
	if s.count == 0 {
		r.remove(at)
	} else if sums != nil {
		(*r.sums)[at] = plus((*r.sums)[at], *sums)
	}
}

// addEntry is add, or with a sign of −1 its reverse.
func (r *row) addEntry(e entry, sign int32, withSums bool) {
	if !withSums {
		r.add(e.key, sign*e.count, nil)
		return
	}
	sums := times(sign, e.sums)
	r.add(e.key, sign*e.count, &sums)
}

// insert places a new key. It takes the slot of the first smaller one that it meets,
// which is then carried on in the same way.
func (r *row) insert(s slot, sums *Sums) {
	var carried Sums
	if sums != nil {
		carried = *sums
	}
	for at := r.home(s.tag); s.used(); at = (at + 1) & (len(r.slots) - 1) {
		if r.slots[at].tag > s.tag {
			continue
		}
		s, r.slots[at] = r.slots[at], s
		if sums != nil {
			carried, (*r.sums)[at] = (*r.sums)[at], carried
		}
	}
}

// remove closes a gap by Algorithm 6.4R of Knuth's The Art of Computer Programming,
// which keeps the order.
func (r *row) remove(gap int) {
	mask := len(r.slots) - 1
	for at := (gap + 1) & mask; r.slots[at].used(); at = (at + 1) & mask {
		if (at-r.home(r.slots[at].tag))&mask < (at-gap)&mask {
			continue // This key's home lies after the gap, so it must not move back.
		}
		r.slots[gap] = r.slots[at]
		if r.sums != nil {
			(*r.sums)[gap] = (*r.sums)[at]
		}
		gap = at
	}
	r.slots[gap] = slot{}
	r.used--
}

// capacity is the least power of two that leaves a row half empty.
func capacity(used int32) int {
	if used == 0 {
		return len(noSlots)
	}
	return max(leastSlots, 1<<bits.Len32(uint32(2*used-1)))
}

// resize gives the row the capacity for its count of used slots.
func (r *row) resize(withSums bool) {
	old, size := *r, capacity(r.used)
	if r.used == 0 {
		*r = emptyRow()
		return
	}
	r.slots, r.shift = make([]slot, size), uint8(32-bits.TrailingZeros(uint(size)))
	if withSums {
		r.sums = new(make([]Sums, size))
	}
	for at, s := range old.slots {
		switch {
		case !s.used():
		case withSums:
			r.insert(s, &(*old.sums)[at])
		default:
			r.insert(s, nil)
		}
	}
}

// shrink undoes any growth that the row's contents no longer need.
func (r *row) shrink() {
	if len(r.slots) != capacity(r.used) {
		r.resize(r.sums != nil)
	}
}

// rowFitter brings a list of rows to a length. It is withLength or shrunkToLength.
type rowFitter func(rows []row, n int) []row

// withLength cuts rows to a length, or adds empty ones.
func withLength(rows []row, n int) []row {
	for len(rows) < n {
		rows = append(rows, emptyRow())
	}
	return rows[:n]
}

// shrunkToLength is withLength, with no row larger than it needs to be.
func shrunkToLength(rows []row, n int) []row {
	rows = withLength(rows, n)
	for g := range rows {
		rows[g].shrink()
	}
	return rows
}
