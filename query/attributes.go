package query

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Crosstab sets the clusters of a partition against one attribute of the nodes.
// Nodes without a value are left out.
type Crosstab struct {
	Name string
	// Fitted means that the attribute informed the clusters, so that their
	// agreement with it is no check of them.
	Fitted bool
	// Values names the categories: a few in their natural order, or many with the
	// commonest first. Those of a numeric attribute are the ranges between its quartiles.
	Values []string
	// Labels gives each node's place in Values, or -1. Totals counts each value's nodes.
	Labels []int32
	Totals []int
	// Known counts the nodes with a value.
	Known int
	// Rows has, for each cluster, the counts that are not zero, the greatest first.
	Rows [][]ValueCount
	Numbering
	// Purity is the share of the nodes that have their cluster's commonest value.
	// AMI is the mutual information, adjusted for chance, over the mean of the two
	// entropies (Vinh, Epps and Bailey 2010).
	Purity, AMI float64
	// Isolated counts the Known nodes without an edge, of which the network says
	// nothing. LinkedPurity leaves them out.
	Isolated     int
	LinkedPurity float64

	// Numbers is nil unless the attribute is numeric, and NaN for a node without a
	// value. Spreads then describes each cluster, and Overall all nodes.
	Numbers []float64
	Spreads []Spread
	Overall Spread
	// Explained is the share of the variance that lies between clusters, less what
	// chance would give (ε²). It is 0 unless the attribute is numeric and varies.
	Explained float64
}

// ValueCount counts a cluster's nodes that have one of a Crosstab's Values.
type ValueCount struct{ Value, Count int }

// Spread describes some numbers. With no Nodes, the rest is NaN.
type Spread struct {
	Nodes int
	Mean  float64
	// Min, Lower, Median, Upper and Max are the quartiles.
	Min, Lower, Median, Upper, Max float64
}

// Crosstabs sets a partition against each attribute of the model's network, the
// highest AMI first. It leaves out, and names, those that cannot say anything: with
// under two values, or with nearly as many as nodes.
func (p Posterior) Crosstabs(part *Partition) (tables []*Crosstab, skipped []string) {
	for _, a := range p.Model.Network().Attributes {
		t := p.Crosstab(part, a)
		if t.Fitted || len(t.Values) > 1 && (t.Numbers != nil || 2*len(t.Values) <= t.Known) {
			tables = append(tables, t)
		} else {
			skipped = append(skipped, a.Name)
		}
	}
	slices.SortStableFunc(tables, func(a, b *Crosstab) int { return cmp.Compare(b.AMI, a.AMI) })
	return tables, skipped
}

// Crosstab sets a partition against an attribute, read as the model reads it.
func (p Posterior) Crosstab(part *Partition, a network.Attribute) *Crosstab {
	numeric := a.LooksNumeric()
	for _, fitted := range p.Model.Spec().FittedAttributes() {
		if fitted.Name == a.Name && fitted.Kind != "" {
			numeric = fitted.Kind == model.NumericAttribute
		}
	}
	return p.crosstab(part, a, numeric)
}

// Categories is Crosstab for an attribute whose values are categories, even if they are numbers.
func (p Posterior) Categories(part *Partition, a network.Attribute) *Crosstab {
	return p.crosstab(part, a, false)
}

// Fits reports whether an attribute informed the clusters, or under any name
// divides the nodes exactly as one that did, wherever both have a value.
func (p Posterior) Fits(a network.Attribute) bool {
	values, labels := categories(a)
	return slices.ContainsFunc(p.Model.Network().Attributes, func(own network.Attribute) bool {
		if !p.Model.Spec().Fits(own.Name) {
			return false
		}
		_, fitted := categories(own)
		// Any two columns that tell all nodes apart divide them alike.
		agreement := Agree(labels, fitted)
		return slices.Equal(own.Values, a.Values) || agreement.ARI == 1 && len(values) > 1 && 2*len(values) <= agreement.Nodes
	})
}

// hugeNumber is near the greatest that has a square. Values beyond it are read as categories.
const hugeNumber = 1e140

func (p Posterior) crosstab(part *Partition, a network.Attribute, numeric bool) *Crosstab {
	t := &Crosstab{Name: a.Name, Fitted: p.Fits(a)}
	if numeric {
		t.Numbers = a.Numbers()
	}
	if slices.ContainsFunc(t.Numbers, func(x float64) bool { return math.Abs(x) > hugeNumber }) {
		t.Numbers = nil
	}
	if t.Numbers == nil {
		t.Values, t.Labels = categories(a)
	} else {
		t.spread(part)
		t.Values, t.Labels = quartileRanges(t.Numbers, t.Overall)
	}
	all := t.cross(part, func(int32) bool { return true })
	edges := &p.Model.Network().Edges
	linked := t.cross(part, func(node int32) bool {
		out, _ := edges.Out.Of(node)
		in, _ := edges.In.Of(node)
		return len(out)+len(in) > 0
	})
	t.Totals, t.Known, t.Isolated = all.SizesB, all.Nodes(), all.Nodes()-linked.Nodes()
	t.Purity, t.LinkedPurity, t.AMI = all.Purity(), linked.Purity(), all.AMI()
	t.Rows, t.Numbering = make([][]ValueCount, len(part.Sizes)), part.Numbering
	for _, cell := range all.Cells {
		t.Rows[cell.A] = append(t.Rows[cell.A], ValueCount{int(cell.B), cell.Count})
	}
	for _, row := range t.Rows {
		slices.SortFunc(row, func(a, b ValueCount) int { return cmp.Or(b.Count-a.Count, a.Value-b.Value) })
	}
	return t
}

// cross tabulates the chosen nodes that have a value.
func (t *Crosstab) cross(part *Partition, chosen func(node int32) bool) *labeling.Table {
	var clusters, values []int32
	for node, value := range t.Labels {
		if value >= 0 && chosen(int32(node)) && part.Placed(int32(node)) {
			clusters, values = append(clusters, part.Labels[node]), append(values, value)
		}
	}
	if values == nil {
		return &labeling.Table{}
	}
	return labeling.NewReference(clusters).Cross(values)
}

// KnownIn counts a cluster's nodes that have a value.
func (t *Crosstab) KnownIn(cluster int) (nodes int) {
	for _, c := range t.Rows[cluster] {
		nodes += c.Count
	}
	return nodes
}

// Counts returns a cluster's count of each value, in a new slice.
func (t *Crosstab) Counts(cluster int) []int {
	counts := make([]int, len(t.Values))
	for _, c := range t.Rows[cluster] {
		counts[c.Value] = c.Count
	}
	return counts
}

// fewValues is the most that are listed in their natural order.
const fewValues = 12

// naturally orders numbers by their value, and other text by its letters.
func naturally(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
}

// categories numbers the distinct values; an unknown one is -1.
func categories(a network.Attribute) (values []string, labels []int32) {
	counts := map[string]int{}
	for node, text := range a.Values {
		if a.Known(node) {
			counts[text]++
		}
	}
	values = slices.SortedFunc(maps.Keys(counts), naturally)
	if len(values) > fewValues {
		slices.SortStableFunc(values, func(a, b string) int { return counts[b] - counts[a] })
	}
	places := map[string]int32{}
	for at, value := range values {
		places[value] = int32(at)
	}
	labels = slices.Repeat([]int32{-1}, len(a.Values))
	for node, text := range a.Values {
		if place, known := places[text]; known {
			labels[node] = place
		}
	}
	return values, labels
}

// quartileRanges sorts numbers into at most four ranges, each named by its ends.
func quartileRanges(numbers []float64, s Spread) (names []string, labels []int32) {
	tops := slices.Compact([]float64{s.Lower, s.Median, s.Upper, s.Max})
	bottoms := slices.Clone(tops)
	labels = slices.Repeat([]int32{-1}, len(numbers))
	for node, x := range numbers {
		if !math.IsNaN(x) {
			at, _ := slices.BinarySearch(tops, x)
			labels[node], bottoms[at] = int32(at), min(bottoms[at], x)
		}
	}
	for at := 0; at < len(tops) && s.Nodes > 0; at++ {
		name := strconv.FormatFloat(bottoms[at], 'g', -1, 64)
		if bottoms[at] < tops[at] {
			name += " to " + strconv.FormatFloat(tops[at], 'g', -1, 64)
		}
		names = append(names, name)
	}
	return names, labels
}

func (t *Crosstab) spread(p *Partition) {
	groups, all := make([][]float64, len(p.Sizes)), []float64{}
	for node, x := range t.Numbers {
		if !math.IsNaN(x) {
			groups[p.Labels[node]], all = append(groups[p.Labels[node]], x), append(all, x)
		}
	}
	t.Overall = spreadOf(all)
	within, freedom := 0.0, 0
	for _, numbers := range groups {
		t.Spreads = append(t.Spreads, spreadOf(numbers))
		if len(numbers) > 1 {
			within += stat.Variance(numbers, nil) * float64(len(numbers)-1)
			freedom += len(numbers) - 1
		}
	}
	if freedom > 0 && t.Overall.Min < t.Overall.Max {
		t.Explained = 1 - within/float64(freedom)/stat.Variance(all, nil)
	}
}

// spreadOf sorts the numbers. Its quartiles are among them.
func spreadOf(numbers []float64) Spread {
	n := len(numbers)
	if n == 0 {
		nan := math.NaN()
		return Spread{0, nan, nan, nan, nan, nan, nan}
	}
	slices.Sort(numbers)
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, numbers, nil) }
	return Spread{n, stat.Mean(numbers, nil), numbers[0], quantile(0.25), quantile(0.5), quantile(0.75), numbers[n-1]}
}
