package cli

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

func summaryCommand() *command {
	c := &command{
		name:    "summary",
		summary: "The main answers on one screen",
		details: "How many clusters there are, who is in each, how they are tied, which nodes are in doubt, the evidence, " +
			"and whether the run can be trusted. JSON has every cluster and member; CSV has a row for each cluster. " +
			"Where the clusters are too many to take in, or the run has not converged, the screen shows the groups that repeat; " +
			"JSON and CSV give them with --groups auto.",
		examples: []string{"blocklab query summary friends", "blocklab query summary friends --groups 5"},
	}
	view := &selection{}
	c.flags = view.viewFlags()
	return c.answeringFrom(view, func(e *env, r *openedRun) (render.Result, error) {
		s, err := summarize(e, r, view)
		if err != nil {
			return render.Result{}, err
		}
		e.warnAll(s.Warnings)
		return s.result(), nil
	})
}

// summaryView is a summary with what its formats share.
type summaryView struct {
	*query.Summary
	run *openedRun
	// asked holds any groups or level that the user asked for.
	asked *selection
	// next is the command to type next, and groupsCommand the one that writes the groups.
	next, groupsCommand string
}

func summarize(e *env, r *openedRun, asked *selection) (*summaryView, error) {
	summary, err := r.Posterior.SummaryAtLevel()
	if err != nil {
		return nil, err
	}
	s := &summaryView{Summary: summary, run: r, asked: asked}
	groupsWords := []string{"query", "partition", r.Run.Name, "--groups", autoGroups, "-o", "groups.csv"}
	s.groupsCommand = e.commandLine(slices.Concat(groupsWords, asked.viewWords(), selectionWords(r.Filter))...)
	if asked.grouped && asked.groups != query.AutoGroups && !r.Posterior.Merged() {
		s.Groups = s.Finest
	}
	if asked.hasView() && !r.Posterior.Merged() {
		s.Grouped = nil
	}
	switch d := s.Diagnostics; {
	case s.Degrees.SuggestCorrection: // more sweeps of a model that misfits would not help
		s.next = e.commandLine(append([]string{"run", r.Run.Dataset}, correctionWords(r.Posterior.Model)...)...)
	case s.Communities != nil && s.Communities.Spurious:
		s.next = e.commandLine("run", r.Run.Dataset, "--model", string(model.Communities), "--values", string(model.NoValues))
	case d.Standing == query.Unsettled && (!s.Groups.Repeats || s.TooFewForCertainty()):
		s.next = convergenceAdvice(e, r, d)
	default:
		s.next = e.commandLine(slices.Concat([]string{"report", r.Run.Name, "-o", defaultReport}, asked.viewWords(), selectionWords(r.Filter))...)
	}
	return s, nil
}

func (s *summaryView) described() model.Description { return s.run.Posterior.Model.Description() }

// meanCertainty is that of some nodes.
func meanCertainty(m *query.Membership, nodes []int32) float64 {
	sum := 0.0
	for _, node := range nodes {
		sum += m.Certainty[node]
	}
	return sum / float64(len(nodes))
}

type summaryJSON struct {
	Run     string `json:"run"`
	Dataset string `json:"dataset"`
	modelJSON
	Nodes    int `json:"nodes"`
	Edges    int `json:"edges"`
	NonEmpty int `json:"k_nonempty"`
	countsJSON
	*communitiesJSON
	Groups     groupCountJSON                  `json:"groups"`
	LevelSizes []int                           `json:"level_sizes"`
	Clusters   []summaryClusterJSON            `json:"clusters"`
	Blocks     render.List[blockJSON[float64]] `json:"blocks"`
	Sparse     bool                            `json:"sparse_blocks"`
	Omitted    int                             `json:"omitted_blocks"`
	Layers     []layerJSON                     `json:"layers,omitempty"`
	Attributes []attributeSupportJSON          `json:"fitted_attributes,omitempty"`
	Doubtful   []doubtJSON                     `json:"least_certain"`
	Evidence   evidenceJSON                    `json:"evidence"`
	Dispersion float64                         `json:"degree_dispersion"`
	Correction bool                            `json:"suggest_degree_correction"`
	Beyond     *bool                           `json:"beyond_degrees"`
	Converged  bool                            `json:"converged"`
	verdictJSON
	Next     string   `json:"next"`
	Warnings []string `json:"warnings"`
}

type summaryClusterJSON struct {
	Cluster    int        `json:"cluster"`
	Side       query.Side `json:"side,omitempty"`
	Size       int        `json:"size"`
	MeanSize   float64    `json:"mean_size"`
	Certainty  float64    `json:"certainty"`
	EveryChain bool       `json:"every_chain"`
	Members    []string   `json:"members"`
}

type attributeSupportJSON struct {
	Name        string              `json:"name"`
	Kind        model.AttributeKind `json:"kind"`
	Known       int                 `json:"known"`
	EdgeGain    float64             `json:"edge_gain"`
	Z           float64             `json:"z"`
	Shuffles    int                 `json:"shuffles"`
	Related     bool                `json:"related"`
	ClusterGain float64             `json:"cluster_gain"`
	Agrees      bool                `json:"agrees"`
}

type doubtJSON struct {
	Node             string  `json:"node"`
	Cluster          int     `json:"cluster"`
	Probability      float64 `json:"probability"`
	Other            int     `json:"other_cluster"`
	OtherProbability float64 `json:"other_probability"`
}

// listedDoubts is how many of the least certain nodes JSON names.
const listedDoubts = 20

func (s *summaryView) result() render.Result {
	net := s.run.Network
	document := summaryJSON{
		Run: s.run.Run.Name, Dataset: s.run.Run.Dataset, modelJSON: newModelJSON(s.run.Run.Settings), Nodes: net.Nodes, Edges: net.Edges.Count(),
		NonEmpty: s.Counts.NonEmpty.Mode(), countsJSON: newCountsJSON(s.Counts),
		Blocks:     blockList([]listedBlocks{{nil, s.Blocks}}, func(i query.Interval) float64 { return i.Mean }),
		LevelSizes: s.levelSizes(), Sparse: s.Blocks.Sparse, Omitted: s.Blocks.Omitted,
		Groups:   newGroupCountJSON(s.Groups),
		Evidence: newEvidenceJSON(s.Evidence),
		Beyond:   s.BeyondDegrees.Beyond, Dispersion: s.Degrees.Dispersion, Correction: s.Degrees.SuggestCorrection,
		Converged: s.Diagnostics.Converged, verdictJSON: newVerdictJSON(s.Diagnostics), Next: s.next, Warnings: s.Warnings,
	}
	document.Layers, document.communitiesJSON = newLayersJSON(s.Blocks.Layers), s.communitiesJSON()
	for _, a := range s.Attributes {
		document.Attributes = append(document.Attributes, attributeSupportJSON{a.Name, a.Kind, a.Known, a.EdgeGain, a.Z, a.Shuffles, a.Related, a.ClusterGain, a.Agrees()})
	}
	table := render.NewTable("cluster", "size", "of", "mean_size", "certainty", "members")
	m := s.Blocks.Membership
	for k, members := range m.Partition.Members() {
		c := summaryClusterJSON{
			Cluster: m.Partition.Number(k), Side: m.Sides[k], Size: len(members), MeanSize: s.Blocks.Sizes[k].Mean,
			Certainty: meanCertainty(m, members), EveryChain: m.Partition.EveryChain[k], Members: namesOf(net.Names, members),
		}
		document.Clusters = append(document.Clusters, c)
		table.Add(render.Int(c.Cluster), render.Int(c.Size), render.Text(nodeNoun(c.Side)+"s"),
			render.Float(c.MeanSize, 1), render.Float(c.Certainty, 2), render.Text(strings.Join(c.Members, ", ")))
	}
	for _, d := range s.Doubtful[:min(len(s.Doubtful), listedDoubts)] {
		document.Doubtful = append(document.Doubtful,
			doubtJSON{net.Names[d.Node], m.Partition.Number(d.Cluster), d.Probability, m.Partition.Number(d.Other), d.OtherProbability})
	}
	return render.Result{JSON: document, Table: table, Screen: newSummaryScreen(s).blocks()}
}

// levelSizes counts the clusters of each level.
func (s *summaryView) levelSizes() []int {
	sizes := make([]int, len(s.Levels))
	for at, level := range s.Levels {
		sizes[at] = len(level.Sizes)
	}
	return sizes
}
