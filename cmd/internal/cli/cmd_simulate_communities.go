package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
)

// Planted communities default to a few clear ones.
const (
	plantedCommunities = 4
	plantedMixing      = 0.2
	plantedDegree      = 10
)

func (o *simulateOptions) degreeFlag() cli.Flag {
	return &cli.Float64Flag{Name: "mean-degree", Usage: "communities: give a node `X` ties on average", Value: plantedDegree, Destination: &o.meanDegree}
}

// plantCommunities draws from --model communities, and returns each node's cluster too.
func (o *simulateOptions) plantCommunities(e *env, rng *rand.Rand) (*network.Network, []int32, error) {
	takes := []string{"k", "mixing", "sizes", "weights", "power-law"}
	foreign := slices.DeleteFunc(slices.Concat(o.planted.flags(), o.priorFlags()), func(f cli.Flag) bool { return slices.Contains(takes, f.Names()[0]) })
	switch flag := firstSet(e, foreign); {
	case flag != "":
		return nil, nil, fmt.Errorf("--%s does not go with --model %s, which takes --k, --sizes, --mixing and --mean-degree", flag, model.Communities)
	case o.shape.SelfLoops:
		return nil, nil, errors.New("the communities model has no self-loops; leave out --self-loops")
	case !(o.meanDegree > 0):
		return nil, nil, fmt.Errorf("--mean-degree must be above 0, not %v", o.meanDegree)
	}
	clusters, err := o.planted.communities(e, o.shape.Nodes, o.priors.given.K, rng)
	if err != nil {
		return nil, nil, err
	}
	c := simulate.Communities{Shape: o.shape, Clusters: clusters, Mixing: cmp.Or(o.priors.given.Mixing, plantedMixing)}
	c.Shape.Nodes = len(clusters)
	if o.bipartite && o.shape.Rows == 0 {
		c.Shape.Rows = (len(clusters) + 1) / 2
	}
	if !e.isSet("power-law") {
		o.planted.exponent = defaultExponent
	}
	if c.Degrees, err = (&simulate.Design{Clusters: clusters}).PowerLaw(o.planted.exponent, rng); err != nil {
		return nil, nil, err
	}
	floats.Scale(o.meanDegree, c.Degrees)
	c.Names = nodeNames(c.Shape, o.prefix)
	net, err := c.Draw(rng)
	return net, clusters, err
}

// communities puts the nodes in k communities, or in those of --sizes or --weights.
func (o *plantedOptions) communities(e *env, nodes, k int, rng *rand.Rand) ([]int32, error) {
	shares, err := o.shares()
	if err != nil {
		return nil, err
	}
	count := cmp.Or(len(shares), k, min(plantedCommunities, nodes))
	switch {
	case k != 0 && k != count:
		return nil, fmt.Errorf("--k is %d, but --sizes or --weights lists %d clusters; leave --k out", k, count)
	case o.sizes == "" && count > nodes:
		return nil, fmt.Errorf("%d nodes are too few for %d communities; give more --nodes", nodes, count)
	case len(shares) == 0 && o.sizes+o.weights != "":
		return nil, errors.New("--sizes or --weights lists no number")
	}
	clusters, err := o.drawSide(plantedSide{nodes, count}, shares, rng)
	if err == nil && e.isSet("nodes") && len(clusters) != nodes {
		err = errors.New("--sizes does not add up to --nodes; it does not need it")
	}
	return clusters, err
}
