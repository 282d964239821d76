package sidefile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Answers have a place for every number up to the highest. So whole numbers count as the
// clusters' own only up to leastHighest, or numbersPerCluster for each cluster if that is more.
const leastHighest, numbersPerCluster = 1000, 20

// ClusterNumbers gives each cluster in rows of a name and a cluster a number from 1: its
// own if all have one, and otherwise its rank by size.
func (f *File) ClusterNumbers(rows []table.Row) map[string]int {
	var clusters []string
	sizes := map[string]int{}
	for _, row := range rows {
		if cluster := row.Cells[1]; !isNoCluster(cluster) {
			if sizes[cluster]++; sizes[cluster] == 1 {
				clusters = append(clusters, cluster)
			}
		}
	}
	numbers, lowest, usable := map[string]int{}, 1, true
	for _, cluster := range clusters {
		number, err := strconv.Atoi(text.Whole(cluster))
		numbers[cluster], lowest = number, min(lowest, number)
		usable = usable && err == nil && number >= 0 && number <= max(leastHighest, numbersPerCluster*len(clusters))
	}
	switch {
	case !usable:
		slices.SortStableFunc(clusters, func(a, b string) int { return cmp.Compare(sizes[b], sizes[a]) })
		for at, cluster := range clusters {
			numbers[cluster] = at + 1
		}
		f.Notes = append(f.Notes, fmt.Sprintf("the file's clusters are not numbered from 1, so they count as that, largest first: %s", text.List(clusters)))
	case lowest == 0:
		for cluster := range numbers {
			numbers[cluster]++
		}
		f.Notes = append(f.Notes, "the file numbers its clusters from 0, so each number is raised by 1")
	}
	return numbers
}

func isNoCluster(cell string) bool { return cell == "" || text.Among(cell, "NA NaN nan") }
