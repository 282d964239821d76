package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// This file is the prior of one level's partition of one side, equation (2). Its log,
// equation (11), is a term for the counts of items and groups, and one for each group.

// countsTerm is the term of a partition of n items into t groups:
//
//	log [ 2^−t / (1 − 2^−n) · t! / (n! · C(n − 1, t − 1)) ]
func (t *Target) countsTerm(items, groups int) float64 {
	if groups == 0 { // A side is empty while all its items are lifted.
		return 0
	}
	f, n, count := &t.factorial, int32(items), int32(groups)
	term := f.at(count) + f.at(count-1) - f.at(n) - f.step(n-count, count-1) - float64(groups)*math.Ln2
	if items < 64 { // Beyond that, 1 − 2^−n rounds to 1.
		term -= numeric.Log(1 - 1/float64(uint64(1)<<items))
	}
	return term
}

// sizeTerm is the term of a group of so many items.
func (t *Target) sizeTerm(size int32) float64 { return t.factorial.at(size) }

// sizeGain is sizeTerm(size+more) − sizeTerm(size).
func (t *Target) sizeGain(size, more int32) float64 { return t.factorial.step(size, more) }
