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
// all are compressed, as far as the page's size allows.
const (
	maxPlainRows   = 1500
	maxPlainBytes  = 400 << 10
	maxPackedBytes = 1800 << 10
	maxCellRunes   = 300
)

// nodeTable lists the nodes, least certain first.
type nodeTable struct {
	// Further names the columns after the degree: upper levels, then attributes.
	Further  []string
	Clusters []chip
	Rows     []nodeRow
	// Packed is lines of JSON, in gzip and base64: the style of each level's chips,
	// and then a packedNode on each.
	Packed string
	// Listed counts the packed nodes, and Total all that are in a cluster.
	Listed, Total int

	net    *network.Network
	levels []*levelPage
}

type nodeRow struct {
	Chip chip
	// Cells are the name, the cluster, its probability, the likeliest other
	// cluster, the degree, and then the Further ones.
	Cells []string
}

// packedNode is all that the script knows of a node.
type packedNode struct {
	Cells []string `json:"cells"`
	// Spot is the centre and the radius in the picture, in tenths of its units.
	Spot [3]int `json:"spot"`
	// Chances has, for each level, pairs of a cluster's number and its percentage:
	// first the node's own cluster, then its likeliest others.
	Chances [][][2]int `json:"chances"`
}

func newNodeTable(net *network.Network, levels []*levelPage, spots []figure.Spot) (*nodeTable, error) {
	t, m := &nodeTable{net: net, levels: levels}, levels[0].Blocks.Membership
	for _, l := range levels[1:] {
		t.Further = append(t.Further, strings.TrimSuffix(l.Name(), "s"))
	}
	for _, a := range net.Attributes {
		t.Further = append(t.Further, cellText(a.Name))
	}
	for k := range m.Partition.Sizes {
		t.Clusters = append(t.Clusters, levels[0].chip(k))
	}
	var nodes []int
	for i := range net.Nodes {
		if m.Partition.Placed(int32(i)) {
			nodes = append(nodes, i)
		}
	}
	t.Total = len(nodes)
	slices.SortFunc(nodes, func(i, j int) int {
		return cmp.Or(cmp.Compare(math.Round(100*m.Certainty[i]), math.Round(100*m.Certainty[j])),
			cmp.Compare(m.Partition.Labels[i], m.Partition.Labels[j]), cmp.Compare(i, j))
	})
	for size := 0; len(t.Rows) < min(len(nodes), maxPlainRows) && size < maxPlainBytes; {
		node := nodes[len(t.Rows)]
		cells := t.cells(node)
		t.Rows = append(t.Rows, nodeRow{t.Clusters[m.Partition.Labels[node]], cells})
		size += len(strings.Join(cells, "</td><td>"))
	}
	return t, t.pack(nodes, spots)
}

func (t *nodeTable) pack(nodes []int, spots []figure.Spot) error {
	styles := make([][]template.CSS, len(t.levels))
	for at, l := range t.levels {
		for k := range l.Partition().Sizes {
			styles[at] = append(styles[at], l.chip(k).Style())
		}
	}
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	lines := json.NewEncoder(compressor)
	if err := lines.Encode(styles); err != nil {
		return err
	}
	for ; t.Listed < t.Total && packed.Len() < maxPackedBytes; t.Listed++ {
		node := nodes[t.Listed]
		spot := spots[node]
		line := packedNode{Cells: t.cells(node), Spot: [3]int{rounded(10 * spot.X), rounded(10 * spot.Y), rounded(10 * spot.Radius)}}
		for _, l := range t.levels {
			line.Chances = append(line.Chances, chances(l.Blocks.Membership, node))
		}
		if err := lines.Encode(line); err != nil {
			return err
		}
	}
	err := compressor.Close()
	t.Packed = base64.RawURLEncoding.EncodeToString(packed.Bytes())
	return err
}

func rounded(x float64) int { return int(math.Round(x)) }

func chances(m *query.Membership, node int) [][2]int {
	const most = 4
	own := int(m.Partition.Labels[node])
	list := [][2]int{{own + 1, rounded(100 * m.Certainty[node])}}
	for _, c := range m.Chances(node) {
		if percent := rounded(100 * c.Probability); c.Cluster != own && percent > 0 && len(list) < most {
			list = append(list, [2]int{c.Cluster + 1, percent})
		}
	}
	return list
}

func (t *nodeTable) cells(node int) []string {
	d, next := t.levels[0].Blocks.Membership.Doubt(node), ""
	if d.OtherProbability >= 0.005 {
		next = strconv.Itoa(d.Other+1) + " (" + fixed(2, d.OtherProbability) + ")"
	}
	cells := []string{cellText(t.net.Names[node]), strconv.Itoa(d.Cluster + 1), fixed(2, d.Probability), next, strconv.Itoa(figure.Degree(t.net, int32(node)))}
	for _, l := range t.levels[1:] {
		cells = append(cells, strconv.Itoa(int(l.Partition().Labels[node])+1))
	}
	for _, a := range t.net.Attributes {
		cells = append(cells, cellText(a.Values[node]))
	}
	return cells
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
