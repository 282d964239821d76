package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// These bound the list of clusters; the script and the queries give it in full.
const (
	maxClustersListed = 100
	// Of more than maxUnfolded clusters, all but the first leadingClusters are folded away.
	maxUnfolded, leadingClusters = 14, 10
	maxMemberText                = 240 // bytes of names for one cluster
	// doubtfulNamed is how many of a cluster's least certain members always find room.
	doubtfulNamed = 2
)

// member is a node in the list of its cluster.
type member struct {
	Name      string
	Uncertain bool
}

// cluster is a line in the list of clusters.
type cluster struct {
	// Label is its place in the partition.
	Label int
	Chip  chip
	Size  string
	Role  string
	// Traits are what sets the cluster apart.
	Traits  []string
	Members []member
	// Found marks a cluster that every chain finds.
	Found bool
	// More counts the members left out.
	More int
}

// clusterList has the largest clusters of a level.
type clusterList struct {
	Leading, Folded []cluster
	// Found and Doubts word how many are sure, and promise only the marks that the Leading have.
	Found, Doubts string
	// Roles explains those that occur.
	Roles []string
}

// clusters lists them, each with its best-connected and its least certain members.
func (p *runPage) clusters(l *levelPage, net *network.Network) (list clusterList) {
	partition := l.Partition()
	profiles, members := partition.Profiles(net, l.Tables), partition.Members()
	marksFound := !p.Diagnostics.Converged && len(p.Diagnostics.Chains) > 1
	all := make([]cluster, min(len(members), maxClustersListed))
	for k := range all {
		noun := map[query.Side]string{query.Rows: "row", query.Columns: "column"}[partition.Sides[k]]
		c := cluster{Label: k, Chip: l.chip(k), Size: render.Count(len(members[k]), cmp.Or(noun, "node")), Found: marksFound && partition.EveryChain[k]}
		c.Role = l.roleText(profiles[k])
		if meaning := roleMeanings[profiles[k].Role]; meaning != "" && !slices.Contains(list.Roles, meaning) {
			list.Roles = append(list.Roles, meaning)
		}
		for _, trait := range profiles[k].Traits[:min(len(profiles[k].Traits), maxTraits)] {
			c.Traits = append(c.Traits, cellText(trait.String()))
		}
		// Many clusters get fewer names each.
		c.Members = p.someMembers(l.Blocks.Membership, members[k], maxMemberText/(1+min(len(members)/7, 3)))
		c.More = len(members[k]) - len(c.Members)
		all[k] = c
	}
	if list.Leading = all; len(all) > maxUnfolded {
		list.Leading, list.Folded = all[:leadingClusters], all[leadingClusters:]
	}
	if slices.ContainsFunc(list.Leading, func(c cluster) bool { return c.Found }) {
		list.Found = l.foundText()
	}
	list.Doubts = p.doubtsText(l, slices.ContainsFunc(list.Leading, func(c cluster) bool {
		return slices.ContainsFunc(c.Members, func(m member) bool { return m.Uncertain })
	}))
	return list
}

// someMembers names the best connected, in about so many bytes, and then a few in doubt.
func (p *runPage) someMembers(m *query.Membership, nodes []int32, room int) (members []member) {
	memberOf := func(node int32) member {
		_, percent := placeOf(m, int(node))
		return member{cellText(p.Network.Names[node]), percent < certainPercent}
	}
	due := doubtfulNamed
	for nodes = figure.ByDegree(p.Network, nodes); len(nodes) > 0 && room > 0; nodes = nodes[1:] {
		next := memberOf(nodes[0])
		if members, room = append(members, next), room-len(next.Name+", "); next.Uncertain {
			due--
		}
	}
	slices.SortStableFunc(nodes, func(i, j int32) int { return cmp.Compare(m.Certainty[i], m.Certainty[j]) })
	for _, node := range nodes[:min(len(nodes), max(due, 0))] {
		if next := memberOf(node); next.Uncertain {
			members = append(members, next)
		}
	}
	return members
}

func (l *levelPage) foundText() string {
	part := l.Partition()
	clusters, nodes := part.Found()
	return fmt.Sprintf("A ✓ marks a %s that every independent repeat of the computation finds: %d of the %d, with %d%% of the nodes.",
		l.Noun, clusters, len(part.Sizes), 100*nodes/(len(part.Labels)-len(part.Unplaced)))
}

func (p *runPage) doubtsText(l *levelPage, marked bool) string {
	doubts := len(l.Blocks.Membership.Doubts())
	switch {
	case p.Changes != nil && marked:
		return fmt.Sprintf("A name is in italics if that is under %d%%.", certainPercent)
	case p.Changes != nil:
		return ""
	case p.TooFewForCertainty():
		return "The run is too short to tell how sure a node's place is."
	case doubts == 0:
		return "No node's place is in doubt."
	}
	text := fmt.Sprintf("The place of %s is in some doubt, which means less than %d%% sure", render.Count(doubts, "node"), certainPercent)
	if marked {
		text += "; such names are in italics"
	}
	return text + "."
}

// maxTraits is the most that a line of the list has room for.
const maxTraits = 2

var roleMeanings = map[query.Role]string{
	query.RoleCommunity: "A community keeps many of its edges to itself.",
	query.RoleCore:      "A core is well connected, and serves less connected nodes.",
	query.RoleBridge:    "A bridge is tied to two others that are hardly tied to each other.",
	query.RolePeriphery: "A periphery is mostly tied to better connected nodes.",
}

func (l *levelPage) roleText(p query.Profile) string {
	degree := fixed(1, p.MeanDegree) + " edges a node"
	partner := func(at int) string {
		return cmp.Or(cellText(l.view.Name(p.Partners[at])), l.view.Label(p.Partners[at]))
	}
	switch p.Role {
	case query.RoleIsolated:
		return "No edges"
	case query.RoleCore:
		return "Core, " + degree
	case query.RoleCommunity:
		if p.Inside == 0 {
			return fmt.Sprintf("Community with %s; %s", partner(0), degree)
		}
		return fmt.Sprintf("Community, %.0f%% of its edges inside", 100*p.Inside)
	case query.RoleBridge:
		return fmt.Sprintf("Bridge between %s and %s", partner(0), partner(1))
	case query.RolePeriphery:
		return "Periphery, " + degree
	case query.RoleMixed:
	}
	if p.Inside > 0 {
		return fmt.Sprintf("%.0f%% of its edges inside; its main partner is %s", 100*p.Inside, partner(0))
	}
	return fmt.Sprintf("Most tied to %s; %s", partner(0), degree)
}

// ClustersListed is the most that a list has.
func (*runPage) ClustersListed() int { return maxClustersListed }
