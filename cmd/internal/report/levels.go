package report

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// levelPage is the part of the page that changes with the level.
type levelPage struct {
	// Number counts the pages from 1. Noun is "cluster" or "group".
	Number   int
	Noun     string
	Blocks   *query.Blocks
	Clusters []cluster
	Tables   []*query.Crosstab
	// Skipped names the attributes that can say nothing.
	Skipped []string
	// Attributes is nil without Tables.
	Attributes, Graph *picture

	level int
	view  *figure.View
}

func (p *runPage) newLevel(scene *figure.Scene, at int, blocks *query.Blocks) *levelPage {
	l := &levelPage{Number: len(p.LevelPages) + 1, Noun: "cluster", level: at, Blocks: blocks, view: scene.At(at)}
	l.Tables, l.Skipped = p.Posterior.Crosstabs(l.Partition())
	l.Clusters = p.clusters(l)
	if len(l.Tables) > 0 {
		l.Attributes = &picture{l.view.Attributes(l.Tables)}
	}
	l.Graph = &picture{l.view.Blocks(blocks)}
	return l
}

// addGroups adds the page of the groups, and opens with it. Groups need not be made of
// the best partition's clusters, so they have a scene of their own.
func (p *runPage) addGroups() error {
	summary, err := p.Merged.Summary()
	if err != nil {
		return err
	}
	counts, err := p.Posterior.GroupCounts()
	if err != nil {
		return err
	}
	m := p.Posterior.Model
	scene := figure.NewScene(m.Network(), m.Description(), []*query.Blocks{summary.Blocks})
	scene.Noun = "group"
	p.GroupPage, p.GroupCount, p.Groups = p.newLevel(scene, 0, summary.Blocks), summary.Groups, &picture{figure.Groups(counts)}
	p.GroupPage.Noun = scene.Noun
	p.Shown, p.LevelPages = p.GroupPage, append(p.LevelPages, p.GroupPage)
	return nil
}

// HierarchyPages leaves out that of the groups.
func (p *runPage) HierarchyPages() []*levelPage {
	if p.GroupPage == nil {
		return p.LevelPages
	}
	return p.LevelPages[:len(p.LevelPages)-1]
}

// ShownFirst returns the LevelPages with the shown one first, for a reader without a script.
func (p *runPage) ShownFirst() []*levelPage {
	return append([]*levelPage{p.Shown}, slices.DeleteFunc(slices.Clone(p.LevelPages), func(l *levelPage) bool { return l == p.Shown })...)
}

// Agreement words how well the chains agree on the groups.
func (p *runPage) Agreement() string { return p.GroupCount.Sentence() }

// Name is what the page is called in a list of them.
func (l *levelPage) Name() string {
	if l.Noun == "group" {
		return "Groups"
	}
	return fmt.Sprint("Level ", l.Number)
}

// Partition returns the level's clusters.
func (l *levelPage) Partition() *query.Partition { return l.Blocks.Membership.Partition }

func (l *levelPage) chip(cluster int) chip { return chip{cluster + 1, l.view.Palette.Of(cluster)} }

// SizeRange gives the largest, the median and the smallest cluster's size.
func (l *levelPage) SizeRange() [3]int {
	s := l.Partition().Sizes
	return [3]int{s[0], s[len(s)/2], s[len(s)-1]}
}

// Doubts counts the nodes whose cluster is in doubt.
func (l *levelPage) Doubts() int { return len(l.Blocks.Membership.Doubts()) }

// Meaning words how far the clusters follow the most telling attribute that was not fitted.
func (l *levelPage) Meaning() string {
	// An AMI under faintAMI is hardly more than chance gives.
	const faintAMI = 0.05
	at := slices.IndexFunc(l.Tables, func(t *query.Crosstab) bool { return !t.Fitted })
	if at < 0 {
		return ""
	}
	subject := "The most telling attribute"
	if slices.ContainsFunc(l.Tables, func(t *query.Crosstab) bool { return t.Fitted }) {
		subject += " that was not fitted"
	}
	switch t := l.Tables[at]; {
	case t.AMI < faintAMI:
		return "No attribute that the model did not see tells the clusters apart."
	case t.Numbers != nil:
		return fmt.Sprintf("%s is %q: the clusters explain %.0f%% of its variance.", subject, t.Name, 100*max(t.Explained, 0))
	default:
		text := fmt.Sprintf("%s is %q: %.0f%% of the nodes have their cluster's commonest value, against %.0f%% without clusters.",
			subject, t.Name, 100*t.Purity, 100*float64(slices.Max(t.Totals))/float64(t.Known))
		if t.Isolated > 0 && t.Isolated < t.Known {
			text += fmt.Sprintf(" Without the %s, it is %.0f%%.", render.Count(t.Isolated, "isolated node"), 100*t.LinkedPurity)
		}
		return text
	}
}

// Nested reports whether the page has levels to tell apart.
func (p *runPage) Nested() bool { return len(p.HierarchyPages()) > 1 }

// At names a level in a heading, if there are several.
func (p *runPage) At(l *levelPage) string {
	if !p.Nested() || l == p.GroupPage {
		return ""
	}
	return fmt.Sprint(" at level ", l.Number)
}
