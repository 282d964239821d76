package query

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// counterparts returns the subsample that a partition's clusters are looked for in.
//
// Upper levels have no numbers in common: one state reaches a division at its fourth level,
// and another at its sixth. Read at one number, the first has no division left and the second
// still has several, and every node would seem in doubt. So each draw is read at whichever of its
// upper levels is most like the partition, by the adjusted Rand index.
func (b *basis) counterparts(labels []int32) *subsample {
	if b.level == 0 || int(slices.Max(labels)) < b.sideCount() {
		return b.subsample
	}
	reference := labeling.NewReference(labels)
	d := b.lowest.mapped(func(at int) []int32 {
		h := b.lowest.draws[at].hierarchy
		return b.Model.LabelsAt(h, b.likestLevel(reference.Cross(h.Labels), h))
	})
	d.ofGroups = true
	return d
}

// likestLevel takes the table of a partition against a hierarchy's lowest level.
func (b *basis) likestLevel(table *labeling.Table, h model.Hierarchy) int {
	likest, best := b.level, math.Inf(-1)
	for below, parents := range h.Parents {
		if table = table.Merged(parents); len(table.SizesB) <= b.sideCount() {
			break
		}
		if likeness := table.Compare().ARI; likeness > best {
			likest, best = below+1, likeness
		}
	}
	return likest
}
