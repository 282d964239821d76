package unseen

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// hidings is how many random sets of labels the figures are the mean of.
const hidings = 5

// Labels fits each file, hides a share of its known groups, and prints how many of those
// are predicted rightly, beside label propagation.
func (b *Bench) Labels(ctx context.Context, files []string, share float64) error {
	b.Page.Heading("Hidden labels, beside label propagation")
	b.Page.Say("`blocklab fit --model %s` sees no labels. Then %s of them are hidden, in %d random ways. \"Unknown\" counts as wrong. "+
		"Label propagation is Zhu and Ghahramani's, for %d rounds.", b.Model, percent(share), hidings, propagationRounds)
	b.Page.Table("Network", "predict --attribute", "Its cross-validation", "Mean probability", "Unknown", "Label propagation")
	for _, file := range files {
		l, err := b.load(file)
		if err != nil {
			return err
		}
		err = b.fitWithout(ctx, l.net, make([]bool, l.net.Nodes), nil, func(f fitted) error {
			truth, sums := make([]int32, f.Network.Nodes), make([]float64, 5)
			for node, old := range f.known {
				if old >= 0 {
					truth[old] = l.truth[node]
				}
			}
			for hiding := range uint64(hidings) {
				hidden := choose(len(truth), share, b.Seed+hiding)
				shares, err := predictHidden(f.Posterior, truth, hidden)
				if err != nil {
					return err
				}
				floats.Add(sums, append(shares, propagate(f.Network, truth, hidden)))
			}
			row := []string{l.name}
			for _, sum := range sums {
				row = append(row, percent(sum/hidings))
			}
			b.Page.Row(row...)
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	return nil
}

// predictHidden returns the share of the hidden labels that are predicted rightly, the share
// that cross-validation expects, the mean probability of the likeliest, and the share unknown.
func predictHidden(p query.Posterior, truth []int32, hidden []bool) (shares []float64, err error) {
	net, known := *p.Model.Network(), network.Attribute{Name: "known", Values: make([]string, len(truth))}
	name := func(node int32) string { return "group " + strconv.Itoa(int(truth[node])) }
	for node := range truth {
		if !hidden[node] {
			known.Values[node] = name(int32(node))
		}
	}
	net.Attributes = []network.Attribute{known}
	if p.Model, err = model.New(&net, p.Model.Spec()); err != nil {
		return nil, err
	}
	predicted, err := p.PredictAttribute(known.Name)
	if err != nil {
		return nil, err
	}
	var right, sure, unknown float64
	for _, node := range predicted.Nodes {
		if sure += floats.Max(node.Probabilities); node.Unknown {
			unknown++
		} else if predicted.Categories[node.Likeliest()] == name(node.Node) {
			right++
		}
	}
	count := float64(len(predicted.Nodes))
	return []float64{right / count, predicted.Validation.Accuracy, sure / count, unknown / count}, nil
}

// propagationRounds is NetworkX's default. More let the commonest label take over.
const propagationRounds = 30

// propagate returns the share of the hidden labels that label propagation gets right.
func propagate(net *network.Network, truth []int32, hidden []bool) float64 {
	groups := lab.Clusters(truth)
	blank := func() [][]float64 { return slices.Collect(slices.Chunk(make([]float64, net.Nodes*groups), groups)) }
	scores := blank()
	for range propagationRounds {
		next := blank()
		for node := range int32(net.Nodes) {
			if !hidden[node] {
				next[node][truth[node]] = 1
				continue
			}
			out, _ := net.Edges.Out.Of(node)
			in, _ := net.Edges.In.Of(node)
			for _, other := range slices.Concat(out, in) {
				floats.AddScaled(next[node], 1/float64(len(out)+len(in)), scores[other])
			}
		}
		scores = next
	}
	var right, count float64
	for node, row := range scores {
		if hidden[node] {
			if count++; floats.MaxIdx(row) == int(truth[node]) {
				right++
			}
		}
	}
	return right / count
}
