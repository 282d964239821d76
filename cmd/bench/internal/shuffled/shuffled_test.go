package shuffled

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/store"
)

const campus = "../../../../examples/campus.csv"

func TestAShuffleKeepsTheDegreesAndNothingElse(t *testing.T) {
	net, err := lab.ReadNetwork(campus, lab.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	other, err := Shuffle(net, rand.New(rand.NewPCG(1, 1)))
	if err != nil || !slices.Equal(other.Edges.Out.Start, net.Edges.Out.Start) {
		t.Fatalf("the degrees changed, or: %v", err)
	}
	var page strings.Builder
	b := Bench{Page: md.NewPage(&page), Shuffles: 1, Settings: store.Settings{Chains: 1, Sweeps: 50}}
	if err := b.Run(t.Context(), []string{campus}); err != nil || !strings.Contains(page.String(), "1 of 1 real networks. Not beyond: 1 of 1 shuffles") {
		t.Errorf("%v: %s", err, &page)
	}
}
