package report

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

func TestTheNodeTableStaysSmallAndKeepsTheUncertain(t *testing.T) {
	const nodes, doubtful = 40_000, 39_999
	net, err := network.New(network.Shape{Nodes: nodes}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i := range net.Names {
		net.Names[i] = fmt.Sprintf("%x%x%x", sha256.Sum256(fmt.Append(nil, i)), sha256.Sum256(fmt.Append(nil, -i)), sha256.Sum256(fmt.Append(nil, i, i)))
	}
	m, err := model.New(net, model.Spec{})
	if err != nil {
		t.Fatal(err)
	}
	// One node leaves the only cluster in one state of three.
	states := func(yield func(*model.State, error) bool) {
		for sweep := range int32(3) {
			s := &model.State{Chain: 1, Sweep: int64(sweep + 1), Fresh: sweep == 0, Labels: make([]int32, nodes), NonEmpty: 1}
			if sweep == 2 {
				s.Labels[doubtful], s.Changed, s.NonEmpty = 1, []int32{doubtful}, 2
			}
			if !yield(s, nil) {
				return
			}
		}
	}
	levels, err := query.Posterior{Model: m, States: states}.DetailsByLevel(1)
	if err != nil {
		t.Fatal(err)
	}
	l := &levelPage{LevelDetails: levels[0], Noun: "cluster", view: figure.NewScene(net, m.Description(), []*query.Blocks{levels[0].Blocks}).At(0)}
	table, err := newNodeTable(net, []*levelPage{l}, l, make([]figure.Spot, nodes))
	if err != nil {
		t.Fatal(err)
	}
	if len(table.Packed) > 4<<20 || table.Listed >= nodes || table.Listed < nodes/2 {
		t.Errorf("%d nodes are listed in %d bytes", table.Listed, len(table.Packed))
	}
	row := table.Rows[0]
	if got, want := fmt.Sprintln(row.Name, row.Chip.Number, row.Certainty, row.Other, row.OtherPercent), net.Names[doubtful]+" 1 66 <nil> 33\n"; got != want {
		t.Errorf("the first row is %s, want %s", got, want)
	}
}
