package block_test

import (
	"flag"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
)

// change makes one random change and returns the gain that it was said to bring.
func change(t *rapid.T, s *block.State) (gain float64) {
	node := rapid.Int32Range(0, int32(s.Nodes-1)).Draw(t, "node")
	side, from := s.SideOf(node), int(s.Z[node])
	to := s.Nth(side, rapid.IntRange(0, s.Count(side)-1).Draw(t, "cluster"))
	if rapid.IntRange(0, 3).Draw(t, "open") == 0 && s.Count(side) < s.MaxClusters {
		to = s.Open(side)
	}
	switch rapid.IntRange(0, 4).Draw(t, "change") {
	case 0:
		if from != to {
			gain = s.MergeGain(to, from)
			s.Merge(from, to)
		}
	case 1:
		members := s.Members(nil, from, from)
		gain = -s.Score(from)
		s.Dissolve(from)
		for _, member := range members {
			s.Hold(member)
			gain += s.Gain(to)
			s.Attach(to)
		}
	default:
		s.Hold(node)
		gain = s.Gain(to) - s.Gain(from)
		s.Attach(from)
		s.Move(node, to)
	}
	s.Prune()
	return gain
}

func matchRecount(t *rapid.T, s *block.State) {
	recount := block.NewState(s.Target, s.Z, 1)
	if got, want := s.CanonicalLogJoint(), recount.CanonicalLogJoint(); got != want {
		t.Fatalf("the log joint is %v, but a recount gives %v", got, want)
	}
	for k := range s.Clusters {
		got, want := s.Line(k), recount.Line(k)
		if s.Clusters[k] != recount.Clusters[k] || !slices.Equal(got.Pairs, want.Pairs) || !slices.Equal(got.Stats, want.Stats) {
			t.Fatalf("cluster %d has %v, but a recount gives %v", k, got, want)
		}
	}
}

func TestIncrementalStatisticsEqualARecount(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	for _, test := range enginetest.Cases(11) {
		target := test.Model(t).Target()
		t.Run(test.Name, rapid.MakeCheck(func(t *rapid.T) {
			labels := make([]int32, target.Nodes)
			for i := range labels {
				labels[i] = int32(target.SideOf(int32(i)))
			}
			s := block.NewState(target, labels, 1)
			withoutV := func() (joint float64) {
				for side := range s.Sides() {
					joint -= s.LogV(side, s.Count(side))
				}
				return joint + s.LogJoint()
			}
			var kept block.Profiles
			for range 12 {
				want := withoutV()
				want += change(t, s)
				if math.Abs(withoutV()-want) > 1e-9 {
					t.Fatalf("the log joint is %v, but the gain promised %v", withoutV(), want)
				}
				matchRecount(t, s)
				kept.Renew(s, 2)
				matchProfiles(t, s, &kept)
			}
		}))
	}
}

func matchProfiles(t *rapid.T, s *block.State, kept *block.Profiles) {
	for node := range int32(s.Nodes) {
		want := make([]float64, len(kept.Of(node)))
		if s.Profile(node, want); !slices.Equal(kept.Of(node), want) {
			t.Fatalf("node %d has the profile %v, but a recount gives %v", node, kept.Of(node), want)
		}
	}
}
