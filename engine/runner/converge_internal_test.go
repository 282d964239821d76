package runner

import (
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

func TestOnlyAStableRunThatCannotConvergeIsGivenUp(t *testing.T) {
	for _, c := range []struct {
		standing  query.Standing
		ess, kept float64
		used      time.Duration
		want      bool
	}{
		{query.Stable, 10, 1, 20 * time.Second, true},
		{query.Unsettled, 10, 1, 20 * time.Second, false},
		{query.Stable, 10, 1, 5 * time.Second, false},
		{query.Stable, 100, 1, 20 * time.Second, false},
		{query.Stable, 10, 0.92, 20 * time.Second, false},
	} {
		d := &query.Diagnostics{Standing: c.standing, KeptPairs: c.kept, LogJoint: query.Mixing{BulkESS: c.ess}}
		if got := hopeless(d, c.used, time.Minute); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestManyChainsAreJudgedSoonerAndGivenUpLater(t *testing.T) {
	net := cliques(t, 100)
	few, many := nextCheck(net, store.Settings{Chains: 4, Thin: 1}, 0), nextCheck(net, store.Settings{Chains: 16, Thin: 1}, 0)
	if many != few/4 {
		t.Errorf("4 chains are first judged at %d sweeps, and 16 at %d", few, many)
	}
	d := &query.Diagnostics{Standing: query.Stable, Chains: make([]int, 16), KeptPairs: 1, LogJoint: query.Mixing{BulkESS: 10}}
	if hopeless(d, 20*time.Second, time.Minute) || !hopeless(d, 30*time.Second, time.Minute) {
		t.Error("16 chains must have half of their time, and no more")
	}
}

func TestTheMonitorSeesChainsThatDiffer(t *testing.T) {
	for gap, apart := range map[float64]bool{0: false, 10: true} {
		g := monitor{turns: make([][]model.State, 2)}
		for turn := range 3 * monitorTurns {
			for chain := range 2 {
				g.add(chain, model.State{NonEmpty: 3 + 2*chain, LogJoint: float64(turn*7%11) + gap*float64(chain)})
			}
		}
		if rHat := g.rHatAt(0); rHat == 0 || rHat > 1.1 != apart || g.clusters() != 4 || len(g.turns[0]) > monitorTurns+1 {
			t.Errorf("with a gap of %v: R-hat %v, %d clusters, %d turns", gap, rHat, g.clusters(), len(g.turns[0]))
		}
	}
}
