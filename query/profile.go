package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Role is the part that a cluster plays in the network. It is a rule of thumb on
// where the cluster's edges lead, whatever their direction and weight.
type Role string

// The roles. A cluster has the first that suits it, but one between two communities is a bridge.
const (
	// RoleIsolated has no edges.
	RoleIsolated Role = "isolated"
	// RoleCore has a high degree, and many of its edges lead to clusters of a much lower one.
	RoleCore Role = "core"
	// RoleCommunity keeps half of its edges inside. In a bipartite network it shares
	// half of them with one cluster.
	RoleCommunity Role = "community"
	// RoleBridge is tied to two clusters that are hardly tied to each other.
	RoleBridge Role = "bridge"
	// RolePeriphery has most of its edges with clusters of a much higher degree.
	RolePeriphery Role = "periphery"
	// RoleMixed is none of these. But a cluster that is far denser inside than towards the
	// rest is a community too, if it keeps a quarter of its edges and more than any other gets.
	RoleMixed Role = "mixed"
)

// What the roles ask for.
const (
	// degreeContrast is the ratio at which a degree is much higher than another.
	degreeContrast = 1.5
	// manyEdges is the share of a cluster's edges that makes a partner, all lesser clusters, or the cluster itself matter.
	manyEdges = 0.25
	// densityContrast is the ratio at which one block is far denser than another.
	densityContrast = 2
)

// Profile says what a cluster is like.
type Profile struct {
	Role Role
	// MeanDegree counts edges in both directions. Inside is the share of them that
	// stay in the cluster, and NaN if there are none.
	MeanDegree, Inside float64
	// Partners are the one or two other clusters that it has most edges with.
	Partners []int
	// Traits are what sets it apart, in the order of the Crosstabs.
	Traits []Trait
}

// Trait is an attribute in which a cluster differs from all nodes by more than chance.
type Trait struct {
	Attribute *Crosstab
	// Value is the category that the cluster is rich in; Share and Usual are its
	// shares there and overall. For a numeric attribute Value is -1, and they are medians.
	Value        int
	Share, Usual float64

	deviations float64
}

// String words the trait for a reader.
func (t Trait) String() string {
	name := t.Attribute.Name
	if t.Attribute.Fitted {
		name += " (fitted)"
	}
	if t.Value >= 0 {
		return fmt.Sprintf("%s = %s: %.0f%% (all: %.0f%%)", name, t.Attribute.Values[t.Value], 100*t.Share, 100*t.Usual)
	}
	side := "high"
	if t.Share < t.Usual {
		side = "low"
	}
	return fmt.Sprintf("%s %s: median %.5g (all: %.5g)", side, name, t.Share, t.Usual)
}

// Profiles describes each cluster of a partition by its edges in the network, and
// by some of its Crosstabs.
func (p *Partition) Profiles(net *network.Network, tables []*Crosstab) []Profile {
	g := newClusterGraph(net, p)
	profiles := make([]Profile, len(p.Sizes))
	for k := range profiles {
		profiles[k] = Profile{Role: g.role(k), MeanDegree: g.degree(k), Inside: g.ends[k][k] / g.volumes[k], Partners: g.partners(k)}
	}
	for _, t := range tables {
		for k, trait := range t.traits() {
			if trait.deviations >= traitDeviations {
				profiles[k].Traits = append(profiles[k].Traits, trait)
			}
		}
	}
	return profiles
}

// A trait lies so many standard deviations from what a random set of nodes would
// show. A category must also be held by two nodes, and by such a share of the cluster.
const (
	traitDeviations = 3
	traitShare      = 0.25
)

// traits gives each cluster's most striking one, however weak.
func (t *Crosstab) traits() []Trait {
	traits, all := make([]Trait, len(t.Rows)), float64(t.Known)
	for k, row := range t.Rows {
		own := float64(t.KnownIn(k))
		// The variance of a sum over the cluster, drawn without replacement, is this times that of one node.
		draws := own * (all - own) / (all - 1)
		if !(draws > 0) {
			continue
		}
		if t.Numbers != nil {
			traits[k] = t.numericTrait(k, draws)
			continue
		}
		for _, c := range row {
			share, usual := float64(c.Count)/own, float64(t.Totals[c.Value])/all
			deviations := own * (share - usual) / math.Sqrt(draws*usual*(1-usual))
			if c.Count > 1 && share >= traitShare && deviations > traits[k].deviations {
				traits[k] = Trait{t, c.Value, share, usual, deviations}
			}
		}
	}
	return traits
}

// numericTrait goes by the quartile ranges, so that no outlier makes a trait.
func (t *Crosstab) numericTrait(cluster int, draws float64) Trait {
	var mean, variance, excess float64
	for at, count := range t.Totals {
		mean += float64(at*count) / float64(t.Known)
	}
	for at, count := range t.Totals {
		variance += (float64(at) - mean) * (float64(at) - mean) * float64(count) / float64(t.Known)
	}
	for _, c := range t.Rows[cluster] {
		excess += (float64(c.Value) - mean) * float64(c.Count)
	}
	median, usual := t.Spreads[cluster].Median, t.Overall.Median
	if excess*(median-usual) <= 0 {
		return Trait{}
	}
	return Trait{t, -1, median, usual, math.Abs(excess) / math.Sqrt(draws*variance)}
}

// clusterGraph counts the edges between clusters.
type clusterGraph struct {
	*Partition
	// ends counts, for each cluster, the ends of its edges by the cluster at the other end.
	ends    []map[int]float64
	volumes []float64
	// sideDegrees is the mean degree of the nodes that have any.
	sideDegrees map[Side]float64
}

func newClusterGraph(net *network.Network, p *Partition) *clusterGraph {
	g := &clusterGraph{p, make([]map[int]float64, len(p.Sizes)), make([]float64, len(p.Sizes)), map[Side]float64{}}
	linked := map[Side]float64{}
	for k, members := range labeling.Members(p.Labels) {
		g.ends[k] = map[int]float64{}
		for _, node := range members {
			out, _ := net.Edges.Out.Of(node)
			in, _ := net.Edges.In.Of(node)
			for _, neighbours := range [][]int32{out, in} {
				for _, other := range neighbours {
					g.ends[k][int(p.Labels[other])]++
				}
			}
			g.volumes[k] += float64(len(out) + len(in))
			linked[p.Sides[k]] += float64(min(len(out)+len(in), 1))
		}
		g.sideDegrees[p.Sides[k]] += g.volumes[k]
	}
	for side, nodes := range linked {
		g.sideDegrees[side] /= nodes
	}
	return g
}

func (g *clusterGraph) degree(k int) float64 { return g.volumes[k] / float64(g.Sizes[k]) }

// prominence is a cluster's degree against its side's.
func (g *clusterGraph) prominence(k int) float64 { return g.degree(k) / g.sideDegrees[g.Sides[k]] }

func (g *clusterGraph) density(k, l int) float64 {
	others := g.Sizes[l]
	if k == l {
		others = max(others-1, 1)
	}
	return g.ends[k][l] / (float64(g.Sizes[k]) * float64(others))
}

func (g *clusterGraph) partners(k int) (partners []int) {
	for l := range g.ends[k] {
		if l != k {
			partners = append(partners, l)
		}
	}
	slices.SortFunc(partners, func(a, b int) int { return cmp.Or(cmp.Compare(g.ends[k][b], g.ends[k][a]), a-b) })
	return slices.Clone(partners[:min(len(partners), 2)])
}

func (g *clusterGraph) role(k int) Role {
	var toLower, toHigher, densest float64
	for l, ends := range g.ends[k] {
		if ratio := g.prominence(l) / g.prominence(k); ratio >= degreeContrast {
			toHigher += ends
		} else if 1/ratio >= degreeContrast {
			toLower += ends
		}
		if l != k {
			densest = max(densest, g.density(k, l))
		}
	}
	volume, partners := g.volumes[k], g.partners(k)
	switch {
	case volume == 0:
		return RoleIsolated
	case g.bridges(k, partners) && g.closed(partners[0]) && g.closed(partners[1]) && !g.closed(k):
		return RoleBridge // however high its degree
	case g.prominence(k) >= degreeContrast && toLower >= manyEdges*volume:
		return RoleCore
	case g.keepsHalf(k, partners):
		return RoleCommunity
	case g.bridges(k, partners):
		return RoleBridge
	case toHigher > volume/2 && g.density(k, k) < densityContrast*densest:
		return RolePeriphery
	case g.ends[k][k] < max(manyEdges*volume, g.ends[k][partners[0]]):
		return RoleMixed
	case g.density(k, k) >= densityContrast*(volume-g.ends[k][k])/float64(g.Sizes[k]*(len(g.Labels)-g.Sizes[k])):
		return RoleCommunity
	}
	return RoleMixed
}

// closed reports whether a cluster has half of its edges inside.
func (g *clusterGraph) closed(k int) bool { return g.ends[k][k] >= g.volumes[k]/2 }

func (g *clusterGraph) keepsHalf(k int, partners []int) bool {
	if g.Sides[k] == "" {
		return g.closed(k)
	}
	l := partners[0]
	return g.ends[k][l] >= g.volumes[k]/2 && g.prominence(l) < degreeContrast*g.prominence(k)
}

// bridges looks at the two main partners. In a bipartite network they are never tied,
// so there each must have most of its edges elsewhere.
func (g *clusterGraph) bridges(k int, partners []int) bool {
	if len(partners) < 2 || g.ends[k][partners[1]] < manyEdges*g.volumes[k] {
		return false
	}
	a, b := partners[0], partners[1]
	if g.Sides[k] != "" {
		return g.ends[a][k] < g.volumes[a]/2 && g.ends[b][k] < g.volumes[b]/2 && g.prominence(a) < degreeContrast*g.prominence(k)
	}
	return densityContrast*densityContrast*g.density(a, b) <= min(g.density(k, a), g.density(k, b))
}
