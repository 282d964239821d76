package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

const maxCategories = 256

// Truth is a design drawn from the prior.
type Truth struct {
	Design
	// Spec has every prior set. Fit with it, so that no default is taken from
	// the data and the fit's prior is the one that was drawn from.
	Spec model.Spec
	// K counts the empty clusters too. K[1] is 0 unless the network is
	// bipartite; then K[0] is the rows' and K[1] the columns'.
	K [2]int
}

// FromPrior draws K, the clusters and every block from the prior of spec, so
// that a network drawn from the result follows the model's joint distribution.
//
// Priors whose defaults depend on a network default to a mean count of 1, a mean
// weight of 0, an excess of 1 and a variance scale of 1. The categorical family gets the given
// number of categories besides "no edge"; others ignore it. The degree-corrected
// family always has self-loops, unless the network is bipartite.
func FromPrior(shape network.Shape, spec model.Spec, categories int, rng *rand.Rand) (*Truth, error) {
	spec, err := resolve(spec)
	if err := cmp.Or(checkShape(shape), err); err != nil {
		return nil, err
	}
	t := &Truth{Design: Design{Shape: shape, Family: spec.Family, Weights: spec.Values}, Spec: spec}
	described := t.Describe()
	if described.Measure == model.Shares && (categories < 1 || categories > maxCategories) {
		return nil, fmt.Errorf("the categorical model needs 1 to %d categories, not %d", maxCategories, categories)
	}
	rows, columns := t.drawClusters(rng)
	if most := max(rows, columns); most > MaxClusters {
		return nil, option.Errorf("the prior drew %d non-empty clusters, above the limit of %d; lower {Spec.K}, {Spec.KRate} or {Spec.MaxK}", most, MaxClusters)
	}
	t.setBlocks(rows, columns, func(int, int) Block { return priorBlock(spec, described, categories, rng) })
	if described.DegreeCorrected {
		t.drawPropensities(new(network.PairSet).All(), rng)
	}
	return t, nil
}

// setBlocks calls block once for each distinct block.
func (d *Design) setBlocks(rows, columns int, block func(k, l int) Block) {
	d.Blocks = make([][]Block, rows)
	for k := range rows {
		d.Blocks[k] = make([]Block, columns)
		for l := range columns {
			if d.triangular() && l < k {
				d.Blocks[k][l] = d.Blocks[l][k]
			} else {
				d.Blocks[k][l] = block(k, l)
			}
		}
	}
}

// resolve has package model check a spec and fill in its defaults, on a network
// of two edges that stands in for the one not yet drawn.
func resolve(spec model.Spec) (model.Spec, error) {
	spec.Mean, spec.Scale = cmp.Or(spec.Mean, new(float64)), cmp.Or(spec.Scale, 1/cmp.Or(spec.Shape, 1))
	spec.Excess, spec.VarianceScale = cmp.Or(spec.Excess, 1), cmp.Or(spec.VarianceScale, 1)
	spec.Family = cmp.Or(spec.Family, model.Bernoulli)
	if spec.Describe().Hierarchical {
		return spec, errors.New("the nested model's prior leaves probability on impossible networks, so none can be drawn from it; " +
			"draw from a fitted nested run, or plant clusters with {Spec.Family} degree-corrected")
	}
	if spec.Describe().Engine == model.CommunitiesEngine {
		return spec, errors.New("the communities model takes the degrees as given, so it has no prior on networks; draw from a Communities")
	}
	if spec.Values == model.RankValues {
		return spec, errRanks
	}
	token, err := network.New(network.Shape{Nodes: 3}, []network.Edge{{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 2}})
	if err != nil {
		return spec, err
	}
	m, err := model.New(token, spec)
	if err != nil {
		return spec, err
	}
	return m.Spec(), nil
}

// drawClusters returns the size of the block matrix, which leaves out the empty clusters.
func (t *Truth) drawClusters(rng *rand.Rand) (rows, columns int) {
	side := func(side, nodes int) int {
		t.K[side] = drawK(t.Spec, rng)
		clusters, count := compact(urn(nodes, t.K[side], t.Spec.Alpha, rng))
		t.Clusters = append(t.Clusters, clusters...)
		return count
	}
	if !t.Shape.Bipartite() {
		rows = side(0, t.Shape.Nodes)
		return rows, rows
	}
	return side(0, t.Shape.Rows), side(1, t.Shape.Nodes-t.Shape.Rows)
}

func drawK(s model.Spec, rng *rand.Rand) int {
	switch {
	case s.K > 0:
		return s.K
	case s.KPrior == model.UniformK:
		return 1 + rng.IntN(s.MaxK)
	}
	// Beyond this, both priors hold less than a uniform draw can resolve.
	last := 64 + int(s.KRate+12*math.Sqrt(s.KRate))
	logs := make([]float64, min(last, cmp.Or(s.MaxK, last)))
	for at := range logs {
		k := float64(at + 1)
		logs[at] = -k * math.Ln2
		if s.KPrior == model.PoissonK {
			logs[at] = k*math.Log(s.KRate) - numeric.LogGamma(k+1)
		}
	}
	return 1 + pick(normalise(logs), rng)
}

// urn draws memberships with the Dirichlet weights integrated out: a node copies
// an earlier node's cluster, or else picks one of the k uniformly.
func urn(nodes, k int, alpha float64, rng *rand.Rand) []int32 {
	clusters := make([]int32, nodes)
	for i := range clusters {
		if rng.Float64()*(float64(i)+alpha*float64(k)) < float64(i) {
			clusters[i] = clusters[rng.IntN(i)]
		} else {
			clusters[i] = int32(rng.IntN(k))
		}
	}
	return clusters
}

func priorBlock(s model.Spec, d model.Description, categories int, rng *rand.Rand) Block {
	var b Block
	switch d.Measure {
	case model.Rate:
		b.Density = s.Scale * math.Exp(drawLogGamma(s.Shape, rng))
	case model.Shares:
		// A Dirichlet splits into a Beta for "any edge" and a Dirichlet over the rest.
		b.Density = beta(s.Concentration*float64(categories), s.Concentration, rng)
		b.Shares = make([]float64, categories)
		for c := range b.Shares {
			b.Shares[c] = drawLogGamma(s.Concentration, rng)
		}
		normalise(b.Shares)
	case model.Density:
		b.Density = beta(s.Beta1, s.Beta2, rng)
	}
	b.Mean, b.SD = priorValues(s, d.Values, rng)
	return b
}

func beta(a, b float64, rng *rand.Rand) float64 {
	return 1 / (1 + math.Exp(drawLogGamma(b, rng)-drawLogGamma(a, rng)))
}

// normalise turns log weights into probabilities, in place.
func normalise(logs []float64) []float64 {
	total := floats.LogSumExp(logs)
	for at, x := range logs {
		logs[at] = math.Exp(x - total)
	}
	return logs
}
