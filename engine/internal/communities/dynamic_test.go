package communities_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
	"github.com/blocklab-sbm/blocklab/query"
)

const historyNodes, historyLayers = 160, 8

// overTime draws each layer afresh, from the community that a node has in it.
func overTime(community func(node, layer int32) int32) *network.Network {
	c := simulate.Communities{Shape: network.Shape{Nodes: historyNodes}, Degrees: slices.Repeat([]float64{12}, historyNodes), Mixing: 0.2}
	rng, layers := rand.New(rand.NewPCG(1, 2)), make([]network.Layer, historyLayers)
	for layer := range int32(historyLayers) {
		c.Clusters = nil
		for node := range int32(historyNodes) {
			c.Clusters = append(c.Clusters, community(node, layer))
		}
		layers[layer] = network.Layer{Name: fmt.Sprint(layer), Edges: slices.Collect(enginetest.Must(c.Draw(rng)).Edges.All())}
	}
	return enginetest.Must(enginetest.Must(network.New(c.Shape, nil)).WithLayers(layers, true))
}

func TestDynamicChainsFollowTheCommunities(t *testing.T) {
	for _, c := range []struct {
		name      string
		community func(node, layer int32) int32
		// counts has the number of clusters in each layer, and then in all.
		counts string
	}{
		{"fixed", func(node, _ int32) int32 { return node % 4 }, "[4 4 4 4 4 4 4 4 4]"},
		{"a tenth move at each step", func(node, layer int32) int32 { return (node + (node/4%10+layer)/10) % 4 }, "[4 4 4 4 4 4 4 4 4]"},
		{"a split and then a merge", func(node, layer int32) int32 {
			switch {
			case layer >= 3 && node%8 == 0:
				return 4
			case layer >= 6 && node%4 == 2:
				return 1
			}
			return node % 4
		}, "[4 4 4 5 5 5 4 4 5]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			net := overTime(c.community)
			visits, _ := net.Unfold()
			labels := warmChain(t, net, model.Spec{Dynamic: true}).State().Labels
			var found, truth [historyLayers][]int32
			for visit, layer := range visits.Layer {
				found[layer], truth[layer] = append(found[layer], labels[visit]), append(truth[layer], c.community(visits.Node[visit], layer))
			}
			counts, ari := []int(nil), 0.0
			for layer, own := range found {
				counts, ari = append(counts, enginetest.Clusters(own)), ari+query.Agree(own, truth[layer]).ARI/historyLayers
			}
			if counts = append(counts, enginetest.Clusters(labels)); fmt.Sprint(counts) != c.counts || ari < 0.95 {
				t.Errorf("the layers have %v clusters, and the ARI is %.3f", counts, ari)
			}
		})
	}
}

func TestTheDynamicSearchKeepsToTheNumberOfCommunitiesAllowed(t *testing.T) {
	net := overTime(func(node, layer int32) int32 { return node % (3 + layer/4) })
	for want, spec := range map[int]model.Spec{2: {MaxK: 2, Dynamic: true}, 6: {K: 6, Dynamic: true}} {
		if got := warmChain(t, net, spec).State().NonEmpty; got != want {
			t.Errorf("%+v gives %d clusters", spec, got)
		}
	}
}
