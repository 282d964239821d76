package report

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// The table's first rows are HTML, which shows without a script. For the script
// all are compressed, as far as the page's size and a browser's patience allow.
const (
	maxPlainRows   = 500
	maxPlainBytes  = 200 << 10
	maxPackedBytes = 3 << 20
	maxPackedNodes = 400_000
	maxCellRunes   = 300
)

// nodeTable lists the nodes, least certain first.
type nodeTable struct {
	// Attributes names the last columns. Before them, each level has one.
	Attributes []string
	// Rows are of the level that the page opens with.
	Rows []nodeRow
	// Packed is the JSON of packedNodes, in gzip and base64.
	Packed string
	// Listed counts the packed nodes, and Total all.
	Listed, Total int

	net    *network.Network
	levels []*levelPage
	spots  []figure.Spot
}

type nodeRow struct {
	member
	// Chip is nil for a node in no cluster, and Other for one whose likeliest other is none of the page's.
	Chip, Other             *chip
	Certainty, OtherPercent int
	// Further are the degree, the cluster at each other level, and the attributes.
	Further []string
}

// packedNodes is all that the script knows. It has a list for each property, which
// compresses far better than a record for each node would.
type packedNodes struct {
	Names   []string `json:"names"`
	Degrees []int    `json:"degrees"`
	// Spots has each node's centre and radius in the picture, in tenths of its units.
	Spots      []int         `json:"spots"`
	Attributes [][]string    `json:"attributes"`
	Levels     []packedLevel `json:"levels"`
}

type packedLevel struct {
	Noun     string          `json:"noun"`
	Title    string          `json:"title"`
	Clusters []packedCluster `json:"clusters"`
	// Labels are places in Clusters, or noCluster. Certainty is in percent.
	Labels    []int `json:"labels"`
	Certainty []int `json:"certainty"`
	// Others has each node's likeliest other clusters, each as a label and then its percentage.
	Others [][]int `json:"others"`
}

type packedCluster struct {
	Number int          `json:"number"`
	Name   string       `json:"name"`
	Style  template.CSS `json:"style"`
	Size   int          `json:"size"`
}

// noCluster stands for all those that only some states have, and for that of an unplaced node.
const noCluster = -1

func newNodeTable(net *network.Network, levels []*levelPage, shown *levelPage, spots []figure.Spot) (*nodeTable, error) {
	t := &nodeTable{Total: net.Nodes, net: net, levels: levels, spots: spots}
	for _, a := range net.Attributes {
		t.Attributes = append(t.Attributes, cellText(a.Name))
	}
	nodes, rank := make([]int, net.Nodes), make([]int, net.Nodes)
	for node := range nodes {
		label, percent := placeOf(shown.Blocks.Membership, node)
		if nodes[node], rank[node] = node, percent; label == noCluster {
			rank[node] = math.MaxInt
		}
	}
	slices.SortFunc(nodes, func(i, j int) int { return cmp.Or(cmp.Compare(rank[i], rank[j]), i-j) })
	for size := 0; len(t.Rows) < min(len(nodes), maxPlainRows) && size < maxPlainBytes; {
		row := t.row(shown, nodes[len(t.Rows)])
		t.Rows, size = append(t.Rows, row), size+len(row.Name)+len(strings.Join(row.Further, "</td><td>"))
	}
	for t.Listed = min(len(nodes), maxPackedNodes); ; {
		packed, err := t.pack(nodes[:t.Listed])
		if err != nil || len(packed) <= maxPackedBytes || t.Listed == 1 {
			t.Packed = base64.RawURLEncoding.EncodeToString(packed)
			return t, err
		}
		// A little is left to spare, since fewer nodes compress worse.
		t.Listed = max(1, int(0.95*float64(t.Listed)*maxPackedBytes/float64(len(packed))))
	}
}

func (t *nodeTable) row(l *levelPage, node int) nodeRow {
	label, percent := placeOf(l.Blocks.Membership, node)
	chipOf := func(label int) *chip {
		if label == noCluster {
			return nil
		}
		return new(l.chip(label))
	}
	row := nodeRow{member: member{cellText(t.net.Names[node]), percent < certainPercent}, Chip: chipOf(label), Certainty: percent}
	if others := othersOf(l.Blocks.Membership, node); len(others) > 0 {
		row.Other, row.OtherPercent = chipOf(others[0]), others[1]
	}
	row.Further = []string{strconv.Itoa(figure.Degree(t.net, int32(node)))}
	for _, other := range t.levels {
		if label, _ := placeOf(other.Blocks.Membership, node); other != l && label == noCluster {
			row.Further = append(row.Further, "")
		} else if other != l {
			row.Further = append(row.Further, strconv.Itoa(other.view.Number(label)))
		}
	}
	for _, a := range t.net.Attributes {
		row.Further = append(row.Further, cellText(a.Values[node]))
	}
	return row
}

func (t *nodeTable) pack(nodes []int) ([]byte, error) {
	// The members of a cluster are much alike, so they compress best side by side.
	lowest := slices.MaxFunc(t.levels, func(a, b *levelPage) int { return len(a.Blocks.Sizes) - len(b.Blocks.Sizes) }).Partition().Labels
	nodes = slices.SortedFunc(slices.Values(nodes), func(i, j int) int { return cmp.Or(cmp.Compare(lowest[i], lowest[j]), i-j) })
	all := packedNodes{Attributes: make([][]string, len(t.net.Attributes))}
	for _, node := range nodes {
		spot := t.spots[node]
		all.Names, all.Degrees = append(all.Names, cellText(t.net.Names[node])), append(all.Degrees, figure.Degree(t.net, int32(node)))
		all.Spots = append(all.Spots, rounded(10*spot.X), rounded(10*spot.Y), int(math.Ceil(10*spot.Radius)))
		for at, a := range t.net.Attributes {
			all.Attributes[at] = append(all.Attributes[at], cellText(a.Values[node]))
		}
	}
	for _, l := range t.levels {
		own := packedLevel{Noun: l.Noun, Title: l.Column()}
		for k, size := range l.Partition().Sizes {
			c := l.chip(k)
			own.Clusters = append(own.Clusters, packedCluster{c.Number, c.Name, c.Style(), size})
		}
		for _, node := range nodes {
			label, percent := placeOf(l.Blocks.Membership, node)
			own.Labels, own.Certainty, own.Others = append(own.Labels, label), append(own.Certainty, percent), append(own.Others, othersOf(l.Blocks.Membership, node))
		}
		all.Levels = append(all.Levels, own)
	}
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	err := cmp.Or(json.NewEncoder(compressor).Encode(all), compressor.Close())
	return packed.Bytes(), err
}

func rounded(x float64) int { return int(math.Round(x)) }

// certainPercent is the certainty under which a node's place is in doubt.
const certainPercent = 95

// placeOf returns a node's cluster and its certainty in percent. That is rounded down,
// so that no doubt is rounded away.
func placeOf(m *query.Membership, node int) (label, percent int) {
	if !m.Partition.Placed(int32(node)) {
		return noCluster, 100
	}
	const slack = 1e-9
	return int(m.Partition.Labels[node]), int(100*m.Certainty[node] + slack)
}

// othersOf is a node's entry in the Others of a packedLevel.
func othersOf(m *query.Membership, node int) []int {
	const most = 3
	pairs := []int{}
	if !(m.Certainty[node] < 1) {
		return pairs
	}
	var others []query.Chance
	elsewhere := query.Chance{Cluster: noCluster}
	for _, c := range m.Chances(node) {
		if c.Cluster >= len(m.Partition.Sizes) {
			elsewhere.Probability += c.Probability
		} else if c.Cluster != int(m.Partition.Labels[node]) {
			others = append(others, c)
		}
	}
	others = append(others, elsewhere)
	slices.SortStableFunc(others, func(a, b query.Chance) int { return cmp.Compare(b.Probability, a.Probability) })
	for _, c := range others[:min(len(others), most)] {
		if percent := rounded(100 * c.Probability); percent > 0 {
			pairs = append(pairs, c.Cluster, percent)
		}
	}
	return pairs
}

// cellText spells out the control characters of a user's text, and cuts it if it is very long.
func cellText(s string) string {
	if len(s) > maxCellRunes {
		if runes := []rune(s); len(runes) > maxCellRunes {
			s = string(runes[:maxCellRunes]) + "…"
		}
	}
	return render.Escape(s)
}
