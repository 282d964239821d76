package report

import "github.com/blocklab-sbm/blocklab/cmd/internal/figure"

// explorer is the picture of the network, in every colouring that the reader can choose.
type explorer struct {
	picture
	// Colourings are in the order of their groups in the SVG; the first is shown.
	Colourings []colouring
}

type colouring struct {
	// Level is nil for an Attribute.
	Level              *levelPage
	Attribute, Caption string
	// Key has no Figure if the colours are too many to list.
	Key picture
}

// Each colouring draws all nodes. The reader can colour by the most telling attribute,
// and by further ones as long as the page has no more than so many discs and colourings.
const maxDiscs, maxColourings = 70_000, 16

func (p *runPage) newExplorer(m *figure.Map) *explorer {
	x := &explorer{}
	var drawn []*figure.Colouring
	add := func(c *figure.Colouring, level *levelPage, attribute string) {
		drawn, x.Colourings = append(drawn, c), append(x.Colourings, colouring{level, attribute, c.Caption, picture{c.Key()}})
	}
	add(m.ByCluster(p.Shown.view), p.Shown, "")
	for _, l := range p.LevelPages {
		if l != p.Shown {
			add(m.ByCluster(l.view), l, "")
		}
	}
	room := max(1, min(maxDiscs/p.Network.Nodes, maxColourings)-len(drawn))
	for _, t := range p.Shown.Tables[:min(len(p.Shown.Tables), room)] {
		add(m.ByAttribute(t), nil, cellText(t.Name))
	}
	x.Figure = m.Explorer(drawn...)
	return x
}
