package runner

import (
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

func TestOnlyARunThatIsOffCourseMayStopEarly(t *testing.T) {
	const patience = 10 * time.Second
	for _, c := range []struct {
		name     string
		ess      float64
		draws    int
		drifting bool
		elapsed  time.Duration
		want     bool
	}{
		{"far off course", 5, 100, false, 7 * time.Second, true},
		{"far off course, but early", 5, 100, false, 5 * time.Second, false},
		{"far off course, but within the least patience", 5, 100, false, 6500 * time.Millisecond, false},
		{"drifting", 5, 100, true, 7 * time.Second, false},
		{"drifting, and out of patience", 5, 100, true, patience, true},
		{"a little off course", 35, 100, false, 7 * time.Second, false},
		{"a little off course, and out of patience", 50, 100, false, patience, true},
		{"on course", 80, 100, false, patience, false},
		{"on course only if a few draws are believed", 30, 100, false, patience, true},
		{"too short to judge", 5, 10, false, patience, false},
	} {
		d := &query.Diagnostics{
			Chains: make([]int, 4), ChainDraws: []int{c.draws}, Draws: 4 * c.draws, Drifting: c.drifting, LogJoint: query.Mixing{BulkESS: c.ess},
		}
		if got := mayStop(d, c.elapsed, patience, c.elapsed, time.Minute-c.elapsed); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestManyChainsAreJudgedSooner(t *testing.T) {
	net := cliques(t, 100)
	few, many := nextCheck(net, store.Settings{Chains: 4, Thin: 1}, 0), nextCheck(net, store.Settings{Chains: 16, Thin: 1}, 0)
	if many != few/4 {
		t.Errorf("4 chains are first judged at %d sweeps, and 16 at %d", few, many)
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
