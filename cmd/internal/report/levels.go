package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// levelPage is all of the page that changes with the level, or with the choice of groups.
type levelPage struct {
	*query.LevelDetails
	// Number counts the levels from 1, and is 0 for the groups. Noun is "cluster" or "group".
	Number int
	Noun   string
	// At names the level in a heading, if there are several.
	At string
	// Hidden is set unless the page opens with this one.
	Hidden   bool
	Clusters clusterList
	Tables   []*query.Crosstab
	// Skipped names the attributes that can say nothing.
	Skipped []string
	// Layers is nil for a network without them.
	Layers *layersPage

	Graph, Adjacency, Membership, Coclustering, K picture
	// Attributes is nil without Tables. CloseUp shows some of the lowest level, where Adjacency cannot.
	Attributes, CloseUp *picture

	view *figure.View
}

// addLevels adds a page for each level that differs from the one below, and for the one asked for.
func (p *runPage) addLevels() error {
	levels, err := p.Posterior.DetailsByLevel(maxBlocksListed)
	if err != nil {
		return err
	}
	scene := p.newScene(levels)
	levels, asked := levels[:scene.Levels()], min(p.Level, scene.Levels()-1)
	for at, details := range levels {
		l := &levelPage{LevelDetails: details, Number: at + 1, Noun: scene.Noun, view: scene.At(at)}
		if len(levels) > 1 {
			l.At = fmt.Sprint(" at level ", l.Number)
		}
		if at == 0 || at == asked || len(details.Blocks.Sizes) < len(levels[at-1].Blocks.Sizes) {
			p.LevelPages = append(p.LevelPages, l)
		}
		if p.HierarchyPages = append(p.HierarchyPages, l); at == asked {
			p.Shown = l
		}
	}
	if p.Posterior.Model.Description().Hierarchical {
		p.Hierarchy = p.LevelPages[0].view
	}
	return nil
}

func (p *runPage) newScene(levels []*query.LevelDetails) *figure.Scene {
	var blocks []*query.Blocks
	for _, details := range levels {
		blocks = append(blocks, details.Blocks)
	}
	m := p.Posterior.Model
	return figure.NewScene(m.Network(), m.Description(), blocks)
}

// addGroups adds the page of the groups, and opens with it. Groups need not be made of
// the best partition's clusters, so they have a scene of their own.
func (p *runPage) addGroups() error {
	levels, err := p.Merged.DetailsByLevel(maxBlocksListed)
	if err != nil {
		return err
	}
	counts, err := p.Posterior.GroupCounts()
	if err != nil {
		return err
	}
	if p.GroupCount = counts.Chosen; levels[0].Counts.Groups != counts.Chosen.K {
		summary, err := p.Merged.Summary()
		if err != nil {
			return err
		}
		p.GroupCount = summary.Groups
	}
	scene := p.newScene(levels)
	scene.Noun = "group"
	p.GroupPage = &levelPage{LevelDetails: levels[0], Noun: scene.Noun, view: scene.At(0), K: picture{figure.Groups(counts)}}
	p.Shown, p.LevelPages = p.GroupPage, slices.Insert(p.LevelPages, 0, p.GroupPage)
	return nil
}

// describe adds what a level's clusters are like, in the network of a posterior.
func (p *runPage) describe(l *levelPage, posterior query.Posterior) {
	l.Tables, l.Skipped = posterior.Crosstabs(l.Partition())
	l.Clusters = p.clusters(l, posterior.Model.Network())
	if len(l.Tables) > 0 {
		l.Attributes = &picture{l.view.Attributes(l.Tables)}
	}
}

// fill adds a level's lists and pictures, once the clusters have their names.
func (p *runPage) fill(l *levelPage, m *figure.Map) (err error) {
	v := l.view
	l.Hidden = l != p.Shown
	p.describe(l, p.Posterior)
	if p.Network.Layered() {
		l.Layers = p.newLayers(l, m)
	}
	if l != p.GroupPage {
		l.K = picture{figure.K(l.Counts)}
	}
	if l.Number == 1 && len(l.Partition().Sizes) > maxClustersListed {
		if closeUp := v.CloseUp(); closeUp != nil {
			l.CloseUp = &picture{closeUp}
		}
	}
	l.Graph, l.Adjacency, l.Membership = picture{v.Blocks(l.Blocks)}, picture{v.Adjacency()}, picture{v.Membership()}
	l.Coclustering.Figure, err = v.Coclustering(l.LevelDetails.Coclustering)
	return err
}

// Nested reports whether the page has levels to tell apart.
func (p *runPage) Nested() bool { return len(p.HierarchyPages) > 1 }

// HierarchyPicture is for a nested run.
func (p *runPage) HierarchyPicture() picture { return picture{p.Hierarchy.Hierarchy()} }

// Column heads the level's column in the table of nodes.
func (l *levelPage) Column() string { return strings.ToUpper(l.Noun[:1]) + l.Noun[1:] + l.At }

// Partition returns the level's clusters.
func (l *levelPage) Partition() *query.Partition { return l.Blocks.Membership.Partition }

func (l *levelPage) chip(cluster int) chip {
	return chip{l.view.Number(cluster), cellText(l.view.Name(cluster)), l.view.Palette.Of(cluster)}
}

// SizeRange gives the largest, the median and the smallest cluster's size.
func (l *levelPage) SizeRange() [3]int {
	s := l.Partition().Sizes
	return [3]int{s[0], s[len(s)/2], s[len(s)-1]}
}

// What an attribute's match with the clusters is called.
const (
	// An AMI under faintAMI is hardly more than chance gives, and one under clearAMI is a weak match.
	faintAMI, clearAMI = 0.05, 0.2
	// A close match explains this share of what the commonest value, or the mean, leaves open.
	closeMatch, fairMatch = 0.75, 0.5
)

// match is a finding in one short sentence, and the figures behind it.
type match struct{ Finding, Detail string }

// Match words how far the clusters follow the most telling attribute that was not fitted.
// It is nil if none says anything.
func (l *levelPage) Match() *match {
	at := slices.IndexFunc(l.Tables, func(t *query.Crosstab) bool { return !t.Fitted })
	if at < 0 || l.Tables[at].AMI < faintAMI {
		return nil
	}
	t := l.Tables[at]
	usual := float64(slices.Max(t.Totals)) / float64(t.Known)
	explained := (t.Purity - usual) / (1 - usual)
	detail := fmt.Sprintf("The model did not see it, yet %.0f%% of the nodes have their %s's commonest value, against %.0f%% without %[2]ss.", 100*t.Purity, l.Noun, 100*usual)
	if t.Numbers != nil {
		explained, detail = t.Explained, fmt.Sprintf("The model did not see it, yet they explain %.0f%% of its variation.", 100*max(t.Explained, 0))
	} else if t.Isolated > 0 && t.Isolated < t.Known {
		explained = (t.LinkedPurity - usual) / (1 - usual)
		detail += fmt.Sprintf(" Leaving out the %s without an edge, it is %.0f%%.", render.Count(t.Isolated, "node"), 100*t.LinkedPurity)
	}
	degree := "partly"
	switch {
	case t.AMI < clearAMI && explained < closeMatch:
		degree = "weakly"
	case explained >= closeMatch:
		degree = "closely"
	case explained >= fairMatch:
		degree = "largely"
	}
	return &match{fmt.Sprintf("The %ss%s %s match the attribute “%s”.", l.Noun, l.At, degree, cellText(t.Name)), detail}
}

// Unfitted reports whether any attribute can serve as a check.
func (l *levelPage) Unfitted() bool {
	return slices.ContainsFunc(l.Tables, func(t *query.Crosstab) bool { return !t.Fitted })
}
