package report

import (
	"cmp"
	"fmt"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// member is a node in the list of its cluster.
type member struct {
	Name      string
	Uncertain bool
}

// cluster is a line in the list of clusters.
type cluster struct {
	Chip chip
	Size string
	Role string
	// Traits are what sets the cluster apart.
	Traits  []string
	Members []member
	// Found marks a cluster that every chain finds.
	Found bool
	// More counts the members left out.
	More int
}

// clusters lists the largest clusters of a level, each with its best-connected members.
func (p *runPage) clusters(l *levelPage) []cluster {
	partition := l.Partition()
	profiles := partition.Profiles(p.Posterior.Model.Network(), l.Tables)
	members, doubtful := partition.Members(), make([]bool, p.Network.Nodes)
	for _, d := range l.Blocks.Membership.Doubts() {
		doubtful[d.Node] = true
	}
	list := make([]cluster, min(len(members), maxClustersListed))
	for k := range list {
		nodes := figure.ByDegree(p.Network, members[k])
		noun := map[query.Side]string{query.Rows: "row", query.Columns: "column"}[partition.Sides[k]]
		list[k] = cluster{Chip: l.chip(k), Size: render.Count(len(nodes), cmp.Or(noun, "node")), Found: p.MarksFound() && partition.EveryChain[k]}
		list[k].Role = roleText(profiles[k])
		for _, trait := range profiles[k].Traits[:min(len(profiles[k].Traits), maxTraits)] {
			list[k].Traits = append(list[k].Traits, cellText(trait.String()))
		}
		// Many clusters get fewer names each.
		room := maxMemberText / (1 + min(len(members)/7, 3))
		for ; len(nodes) > 0 && room > 0; nodes = nodes[1:] {
			m := member{cellText(p.Network.Names[nodes[0]]), doubtful[nodes[0]]}
			list[k].Members, room = append(list[k].Members, m), room-len(m.Name+", ")
		}
		list[k].More = len(nodes)
	}
	return list
}

// maxTraits is the most that a line of the list has room for.
const maxTraits = 2

func roleText(p query.Profile) string {
	degree := "mean degree " + fixed(1, p.MeanDegree)
	switch p.Role {
	case query.RoleIsolated:
		return "No edges"
	case query.RoleCore:
		return "Core, " + degree
	case query.RoleCommunity:
		if p.Inside == 0 {
			return fmt.Sprintf("Community with %d, %s", p.Partners[0]+1, degree)
		}
		return fmt.Sprintf("Community, %.0f%% of its edges inside", 100*p.Inside)
	case query.RoleBridge:
		return fmt.Sprintf("Bridge between %d and %d", p.Partners[0]+1, p.Partners[1]+1)
	case query.RolePeriphery:
		return "Periphery, " + degree
	case query.RoleMixed:
	}
	return fmt.Sprintf("Most tied to %d, %s", p.Partners[0]+1, degree)
}

// MarksFound reports whether the clusters that every chain finds need pointing out.
func (p *runPage) MarksFound() bool { return !p.Diagnostics.Converged && len(p.Diagnostics.Chains) > 1 }

// Found words how much of a level every chain finds.
func (p *runPage) Found(l *levelPage) string {
	part := l.Partition()
	clusters, nodes := part.Found()
	if clusters == 0 {
		return "none of the " + render.Count(len(part.Sizes), l.Noun)
	}
	return fmt.Sprintf("%d of the %s, with %d%% of the nodes", clusters, render.Count(len(part.Sizes), l.Noun), 100*nodes/(len(part.Labels)-len(part.Unplaced)))
}
