package figure

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// Number is what the reader knows a cluster by.
func (v *View) Number(cluster int) int { return v.number(v.level, cluster) }

func (s *Scene) number(level, cluster int) int {
	return s.levels[level].Membership.Partition.Number(cluster)
}

// Name is the user's own for a cluster, or empty.
func (v *View) Name(cluster int) string { return v.names[v.level][v.Number(cluster)] }

// Label is a cluster's number, with its name if it has one.
func (v *View) Label(cluster int) string {
	if name := v.Name(cluster); name != "" {
		return fmt.Sprint(v.Number(cluster), " ", name)
	}
	return strconv.Itoa(v.Number(cluster))
}

// SetNames names some of the level's clusters, by their numbers, in every picture of
// the scene. The error tells of a number that no cluster has; the other names hold all the same.
func (v *View) SetNames(names map[int]string) error {
	v.names[v.level] = names
	exists := map[int]bool{}
	for k := range v.Partition().Sizes {
		exists[v.Number(k)] = true
	}
	for _, number := range slices.Sorted(maps.Keys(names)) {
		if !exists[number] {
			return fmt.Errorf("there is no %s %d among the %d", v.Noun, number, len(exists))
		}
	}
	return nil
}

func (v *View) named() bool { return len(v.names[v.level]) > 0 }

// maxNamesInKey is the most names that still leave room for the picture.
const maxNamesInKey = 60

// withNames puts a key to the named clusters under a picture that has room only for their numbers.
func (v *View) withNames(body layout) layout {
	if !v.named() {
		return body
	}
	var key legend
	for k := range v.Partition().Sizes {
		if v.Name(k) != "" && len(key.swatches) < maxNamesInKey {
			key.add(v.Label(k), v.Palette[k])
		}
	}
	return withLegend(body, &key)
}
