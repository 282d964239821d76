package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// What fits on one screen.
const (
	screenColumns = 80
	// A side's clusters are all shown up to shownClusters. Of more, the screen has
	// shownOfMany, or shownBesideWeights where it has two grids.
	shownClusters      = 12
	shownOfMany        = 10
	shownBesideWeights = 8
	memberRows         = 14
	shownDoubts        = 3
	shownLayers        = 6
)

// summaryScreen shows a summary's groups if it leads with them, and otherwise its clusters.
type summaryScreen struct {
	*summaryView
	shownBlocks *query.Blocks
	// noun is "group" or "cluster".
	noun       string
	membership *query.Membership
	partition  *query.Partition
	members    [][]int32
}

func newSummaryScreen(s *summaryView) *summaryScreen {
	blocks, noun := s.Blocks, "cluster"
	if s.Grouped != nil {
		blocks, noun = s.Grouped, "group"
	}
	m := blocks.Membership
	return &summaryScreen{s, blocks, noun, m, m.Partition, m.Partition.Members()}
}

func (s *summaryScreen) blocks() []render.Block {
	if s.Changes != nil {
		return s.dynamicBlocks()
	}
	blocks := []render.Block{s.opening(), s.clusterTable()}
	if loose := s.looseClusters(); loose != "" {
		blocks = append(blocks, render.Paragraph(loose))
	}
	if s.Communities == nil {
		for _, v := range s.shownParameters() {
			blocks = append(blocks, s.grid(v))
		}
	} else if lines := s.communitiesLines(); lines != nil {
		blocks = append(blocks, lines)
	}
	if s.shownBlocks.Layers != nil && len(s.members) > 1 {
		blocks = append(blocks, layerTable(s.shownBlocks.Layers, shownLayers))
	}
	blocks = append(blocks, s.doubts()...)
	if len(s.Attributes) > 0 {
		blocks = append(blocks, s.attributeLines())
	}
	if s.Degrees.SuggestCorrection {
		blocks = append(blocks, render.Paragraphf("Degrees inside the clusters vary %.1f times as much as this model allows. "+
			"Degree correction groups nodes by whom they are tied to, however many ties they have.", s.Degrees.Dispersion))
	}
	return append(blocks, append(wrapped(s.degreesSentence(), s.evidenceSentence(), s.Diagnostics.Gist(), s.foundSentence(), s.communitiesHint()), s.nextLines()...))
}

// communitiesHint is for a block model whose groups do not repeat. A network of many small
// communities has no coarse grouping to find, however long the run.
func (s *summaryScreen) communitiesHint() string {
	if !s.NoneRepeats || s.Grouped == nil || s.Communities != nil || len(s.Diagnostics.Chains) == 1 {
		return ""
	}
	return "If you came for communities, --model communities is quicker, and its answer often repeats better."
}

// nextLines also say how to get the groups into a file, since JSON and CSV have the clusters.
func (s *summaryScreen) nextLines() (lines []string) {
	if s.Grouped != nil && !s.asked.hasView() && s.Groups.Repeats {
		lines = append(lines, "Each node's group: "+s.groupsCommand)
	}
	return append(lines, "Next: "+s.next)
}

// attributeLines says of each fitted attribute whether the network agrees with it.
func (s *summaryScreen) attributeLines() render.Lines {
	var sentences []string
	for _, a := range s.Attributes {
		sentences = append(sentences, a.Sentence())
	}
	return wrapped(append(sentences, "A fitted attribute shaped the clusters, so their match with it is no check.")...)
}

// mostUnconverged is the greatest certainty that shows unless the run has converged.
const mostUnconverged = 0.99

// certainty is NaN where the states are too few to tell.
func (s *summaryScreen) certainty(k int) float64 {
	if s.TooFewForCertainty() {
		return math.NaN()
	}
	if !s.Diagnostics.Converged {
		return min(meanCertainty(s.membership, s.members[k]), mostUnconverged)
	}
	return meanCertainty(s.membership, s.members[k])
}

// marksFound reports whether the clusters that every chain finds need pointing out.
func (s *summaryScreen) marksFound() bool {
	return !s.Diagnostics.Converged && len(s.Diagnostics.Chains) > 1
}

// foundSentence says how much of what is shown every chain finds.
func (s *summaryScreen) foundSentence() string {
	if !s.marksFound() {
		return ""
	}
	found, nodes := s.partition.Found()
	if found == 0 {
		return "No " + s.noun + " is found by every chain."
	}
	text := fmt.Sprintf("Every chain finds %d of the %s, with %d%% of the nodes", found, render.Count(len(s.members), s.noun), 100*nodes/(s.run.Network.Nodes-len(s.partition.Unplaced)))
	if slices.ContainsFunc(s.listed(), func(k int) bool { return s.partition.EveryChain[k] }) {
		text += " (marked " + foundMark + ")"
	}
	return text + "."
}

// foundMark follows the number of a cluster that every chain finds.
const foundMark = "*"

// wrapped puts each sentence on lines of its own.
func wrapped(sentences ...string) render.Lines {
	var lines render.Lines
	for _, sentence := range sentences {
		if sentence != "" {
			lines = append(lines, render.Wrap(sentence, screenColumns)...)
		}
	}
	return lines
}

func (s *summaryScreen) opening() render.Lines {
	net := s.run.Network
	nodes, edge := render.Count(net.Nodes, "node"), "edge"
	if net.Bipartite() {
		nodes = render.Count(net.Rows, "row") + ", " + render.Count(net.Nodes-net.Rows, "column")
	}
	if net.Directed {
		edge = "directed edge"
	}
	data := nodes + ", " + render.Count(net.EdgeCount(), edge)
	if loops := net.LayerEdgeCount() - net.EdgeCount(); loops > 0 {
		data += ", " + render.Count(loops, "self-loop")
	}
	if net.Layered() {
		data += " in " + render.Count(len(net.Layers), "layer")
	}
	if unobserved := int64(net.Unobserved()); unobserved > 0 {
		data += ", " + render.Count(unobserved, "unobserved pair")
	}
	if hidden := len(s.run.Hidden); hidden > 0 {
		data += ", " + render.Count(hidden, "held-out pair")
	}
	run := fmt.Sprintf("Run %s: %s, %s model, %s.", s.run.Run.Name, data, s.described().Name, render.Count(s.Stored.Draws, "state"))
	existence := ""
	if s.Communities != nil {
		existence = s.Communities.Sentence()
	}
	if s.Grouped == nil {
		return wrapped(existence, countsSentence(s.Counts), s.Qualification(), s.agreementSentence(), s.levelsSentence(), run)
	}
	return wrapped(existence, groupsSentence(s.Summary, s.partition, s.asked.groups > 0), s.Qualification(), s.finerSentence(), run)
}

// headline is the gist of the opening.
func (s *summaryScreen) headline() render.Lines {
	if s.Grouped == nil {
		return wrapped(countsSentence(s.Counts), s.Qualification())
	}
	return wrapped(groupsSentence(s.Summary, s.partition, s.asked.groups > 0), s.Qualification())
}

// degreesSentence is left out where the opening has it, or a graver doubt.
func (s *summaryScreen) degreesSentence() string {
	if s.Qualification() != "" {
		return ""
	}
	return s.BeyondDegrees.Sentence()
}

// agreementSentence is for clusters that are their own groups, and have not converged.
func (s *summaryScreen) agreementSentence() string {
	if !s.marksFound() || s.Groups.K != s.Finest.K || s.Groups.K == 1 || s.asked.level > 1 {
		return ""
	}
	if s.Diagnostics.Standing == query.Stable && s.Diagnostics.Groups == nil {
		return fmt.Sprintf("They differ in detail: two halves of the chains agree on them to %.2f, where 1 is fully and 0 is by chance.", s.Groups.Agreement)
	}
	return s.Groups.Sentence()
}

// finerSentence gives the number of clusters, after that of the groups.
func (s *summaryScreen) finerSentence() string {
	sentence := countsSentence(s.Stored)
	if rest, plain := strings.CutPrefix(sentence, "The network"); plain {
		return "In finer detail it" + rest
	}
	return sentence
}

func (s *summaryScreen) levelsSentence() string {
	if !s.described().Hierarchical {
		return ""
	}
	var sizes []string
	for _, size := range s.levelSizes() {
		sizes = append(sizes, strconv.Itoa(size))
	}
	return "Clusters by level, from the lowest: " + strings.Join(sizes, ", ") + "."
}

// shown lists the largest clusters of a side, or of a network without sides.
func (s *summaryScreen) shown(side query.Side) []int {
	var clusters []int
	for k, own := range s.partition.Sides {
		if own == side || own == "" {
			clusters = append(clusters, k)
		}
	}
	switch {
	case len(clusters) <= shownClusters:
		return clusters
	case s.described().HasWeightParameters():
		return clusters[:shownBesideWeights]
	}
	return clusters[:shownOfMany]
}

// listed is the clusters that the screen names, the rows' first.
func (s *summaryScreen) listed() []int {
	if s.run.Posterior.Model.RowsApart() > 0 {
		return append(s.shown(query.Rows), s.shown(query.Columns)...)
	}
	return s.shown("")
}

func (s *summaryScreen) clusterTable() *render.Table {
	clusters, width := s.listed(), screenColumns-len(s.noun+"  size  certainty  ")
	table := render.NewTable(s.noun, "size", "certainty", "members")
	bipartite := s.run.Posterior.Model.RowsApart() > 0
	if bipartite {
		width -= len("columns  ")
		table.Columns = slices.Insert(table.Columns, 2, "of")
	}
	table.Title = s.clusterTitle(len(clusters))
	if s.marksFound() {
		width -= len(foundMark + "  ")
		table.Columns = slices.Insert(table.Columns, 1, "")
	}
	lines := s.linesEach(clusters, width)
	for _, k := range clusters {
		lead := []render.Cell{render.Int(s.partition.Number(k)), render.Int(len(s.members[k])), render.Float(s.certainty(k), 2)}
		if bipartite {
			lead = slices.Insert(lead, 2, render.Text(s.partition.Sides[k]))
		}
		if s.marksFound() {
			lead = slices.Insert(lead, 1, render.Text(""))
			if s.partition.EveryChain[k] {
				lead[1] = render.Text(foundMark)
			}
		}
		for _, line := range s.memberText(k, width, lines) {
			table.Add(append(lead, render.Text(line))...)
			lead = slices.Repeat([]render.Cell{render.Text("")}, len(lead))
		}
	}
	return table
}

func (s *summaryScreen) clusterTitle(shown int) string {
	switch clusters := len(s.members); {
	case s.Grouped != nil && shown < clusters:
		return fmt.Sprintf("The %d largest of the %d groups", shown, clusters)
	case s.Grouped != nil:
	case s.asked.level > 1 && shown < clusters:
		return fmt.Sprintf("The %d largest of the %d clusters at level %d", shown, clusters, s.asked.level)
	case s.asked.level > 1:
		return fmt.Sprintf("The %s at level %d", render.Count(clusters, "cluster"), s.asked.level)
	case shown < clusters:
		return fmt.Sprintf("The %d largest of the %d clusters in the best single grouping", shown, clusters)
	case clusters != s.Counts.NonEmpty.Mode() && s.Counts.Converged:
		return "The best single grouping has " + render.Count(clusters, "cluster") + ", a compromise where the states differ"
	}
	return ""
}

// looseClusters points out the clusters that are no stable group. The best
// single grouping sets a node apart when it is torn between several others.
func (s *summaryScreen) looseClusters() string {
	var loose []string
	for _, k := range s.listed() {
		if s.certainty(k) < 0.25 {
			loose = append(loose, strconv.Itoa(s.partition.Number(k)))
		}
	}
	if loose == nil || s.asked.level > 1 || s.Grouped != nil {
		return ""
	}
	return "Read cluster " + orList(loose) + " as nodes torn between other clusters, not as a group."
}

// linesEach gives the clusters as many lines for their members as the screen
// has room for.
func (s *summaryScreen) linesEach(clusters []int, width int) int {
	const most = 4
	for lines := most; lines > 1; lines-- {
		total := 0
		for _, k := range clusters {
			total += len(nameLines(namesOf(s.run.Network.Names, s.members[k][:min(len(s.members[k]), most*width)]), width, lines))
		}
		if total <= memberRows {
			return lines
		}
	}
	return 1
}

// memberText lists a cluster's members in the network's order if all fit, and
// otherwise the best connected.
func (s *summaryScreen) memberText(k, width, lines int) []string {
	net := s.run.Network
	if all := nameLines(namesOf(net.Names, s.members[k]), width, lines+1); len(all) <= lines {
		return all
	}
	return nameLines(namesOf(net.Names, figure.ByDegree(net, s.members[k])), width, lines)
}

// doubts are those of the groups or clusters shown.
func (s *summaryScreen) doubts() []render.Block {
	doubtful := s.Doubtful
	if s.shownBlocks != s.Blocks {
		doubtful = s.membership.Doubts()
	}
	switch {
	case s.TooFewForCertainty():
		return []render.Block{render.Paragraphf("From %s, nothing can be said of how certain the %ss are.", render.Count(s.partition.Draws, "state"), s.noun)}
	case len(doubtful) > 0:
	case s.Diagnostics.Converged:
		return []render.Block{render.Paragraphf("Every node is in its %s with probability 0.95 or more.", s.noun)}
	default:
		return []render.Block{render.Paragraphf("So far, every node is in its %s in 95%% of the states or more.", s.noun)}
	}
	table := render.NewTable(append([]string{"node", s.noun}, doubtColumns[1:]...)...)
	table.Title = "Least certain, of " + render.Count(len(doubtful), "node") + " under 0.95"
	stray := false
	for _, d := range doubtful[:min(len(doubtful), shownDoubts)] {
		cells := doubtCells(d, s.partition.Numbering)
		if d.Other >= len(s.members) {
			cells[2] = render.Text("a new one")
		}
		table.Add(append([]render.Cell{render.Text(s.run.Network.Names[d.Node])}, cells...)...)
		stray = stray || d.OtherProbability > d.Probability
	}
	if stray {
		return []render.Block{table, render.Paragraph("Here " + strayText(s.membership.Strays()) + ".")}
	}
	return []render.Block{table}
}

func (s *summaryScreen) evidenceSentence() string {
	v := s.Evidence
	switch {
	case s.Communities != nil: // the screen opens with it
		return ""
	case v.Bound:
		return fmt.Sprintf("The evidence cannot be estimated. Description length: %.0f nats (less is better), against %.0f unclustered.",
			v.DescriptionLength, -v.Baselines.OneCluster)
	case v.Reliable && v.StandardError > 0:
		return fmt.Sprintf("Log evidence: %.2f ± %.2f nats, against %.2f unclustered.", v.LogEvidence, max(v.StandardError, 0.01), v.Baselines.OneCluster)
	case v.Reliable:
		return fmt.Sprintf("Log evidence: %.2f nats, against %.2f unclustered.", v.LogEvidence, v.Baselines.OneCluster)
	}
	// The reason is in query evidence.
	return fmt.Sprintf("Log evidence: about %.0f nats, not reliable. Description length: %.0f nats.", v.LogEvidence, v.DescriptionLength)
}
