package pajek

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

const infomapSections = "bipartite intra inter multilayer multiplex"

// infomapHeading begins a section of links. After *Bipartite stands the number
// of the second side's first vertex.
func (p *pajekReader) infomapHeading(rest string) error {
	if n := p.network(); p.section == "bipartite" {
		first, ok := text.Digits(rest)
		if n.undeclared && first <= draft.MaxNodes {
			n.size = max(n.size, first, 2)
		}
		if !ok || first <= n.base || first >= n.base+n.size {
			return fmt.Errorf("*Bipartite must be followed by the first vertex of the second side, from %d to %d; correct it", n.base+1, n.base+n.size-1)
		}
		n.rows, p.section = first-n.base, "links"
	}
	return p.relate("", "")
}

// layeredEdge reads "layer node node weight" under *Intra, and "layer node layer
// node weight" under *Multilayer. The lines of *Inter lead from layer to layer.
func (p *pajekReader) layeredEdge(words []string, line int) error {
	n, withLayers := p.network(), p.section != "intra"
	switch {
	case len(words) < 3 || len(words) < 4 && withLayers && p.section != "inter":
		return errors.New("the link lacks a layer or a node; complete it (the file may be truncated)")
	case p.section == "inter" || withLayers && words[0] != words[2]:
		n.between++
		return nil
	case withLayers:
		words = slices.Delete(words, 2, 3)
	}
	pair := draft.Pair{Line: line}
	var err error
	if pair.From, err = n.number(words[1]); err != nil {
		return err
	}
	if pair.To, err = n.number(words[2]); err != nil {
		return err
	}
	if pair.Weight, err = p.weight(words[1:]); err != nil {
		return err
	}
	if err := p.relation.Add(pair); err != nil {
		return err
	}
	p.relation.Layers = draft.NamedLayers
	p.relation.Place(words[0], line)
	return nil
}
