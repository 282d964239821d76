package pajek

import (
	"errors"
	"fmt"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/collect"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// data reads a line inside a section.
func (p *pajekReader) data(line string, number int) error {
	known := text.Among(strings.ToLower(p.remark), remarkWords)
	switch numbers := text.Numeric(line[:1]); {
	case p.section == "other" || p.section == "network" && p.remark == "":
		return nil
	case known && (p.section == "" || p.section == "network" || !numbers):
		return nil // the remark goes on
	case p.remark != "" && !known:
		return p.unknownSection()
	}
	words, err := text.Words(line, "")
	if err != nil {
		return err
	}
	switch p.section {
	case "column":
		c := p.columns[len(p.columns)-1]
		c.values = append(c.values, words...)
		return nil
	case "vertices":
		return p.network().addVertex(words, !strings.Contains(line, `"`))
	case "matrix":
		return p.matrixRow(words, number)
	case "arcs", "edges", "arcslist", "edgeslist", "links":
		return p.edges(words, number)
	case "intra", "inter", "multilayer", "multiplex":
		return p.layeredEdge(words, number)
	}
	return errors.New("the line lies outside any section; put *Vertices and their number above it")
}

// precedesParameters knows the coordinates, times and shapes that lie between a
// vertex's label and its named parameters.
func precedesParameters(word string) bool {
	return text.Numeric(word) || strings.HasPrefix(word, "[") || text.Among(word, "ellipse box diamond triangle cross empty house man woman")
}

// addVertex reads a vertex's line. If the line is bare of quotes, its label runs
// on to the first word that has a meaning of its own.
func (n *pajekNetwork) addVertex(words []string, bare bool) error {
	const parameters = "sh s_size x_fact y_fact phi r q ic bc bw lc la lr lphi fos font"
	if words[0] == "0" && len(n.vertices) == 0 {
		n.base = 0
	}
	node, err := n.number(words[0])
	if err != nil {
		return err
	}
	v := pajekVertex{node: node}
	if len(words) > 1 {
		end := 2
		for bare && end < len(words) && !precedesParameters(words[end]) && !text.Among(words[end], parameters) {
			end++
		}
		v.label, words = strings.Join(words[1:end], " "), words[end:]
		n.byLabel[v.label] = node
		for len(words) > 0 && precedesParameters(words[0]) {
			words = words[1:]
		}
		for ; len(words) > 1 && len(words)%2 == 0 && !text.Numeric(words[0]) && isPajekName(words[0]); words = words[2:] {
			v.properties = append(v.properties, collect.Property{Name: words[0], Value: pajekText(words[1])})
		}
	}
	n.vertices = append(n.vertices, v)
	return nil
}

func isPajekName(word string) bool { return word != "" && word[0] >= 'A' }

func (n *pajekNetwork) number(word string) (int32, error) {
	number, ok := text.Digits(word)
	if node, labelled := n.byLabel[word]; !ok && labelled {
		return node, nil
	}
	if n.undeclared {
		if !ok || number < n.base || number > draft.MaxNodes {
			return 0, fmt.Errorf("%s is no number from 1 to %d; correct it, or list the nodes under *Vertices", text.Quote(word), draft.MaxNodes)
		}
		n.size = max(n.size, number)
	}
	if !ok || number < n.base || number >= n.base+n.size {
		return 0, fmt.Errorf("%s is not among the vertices %d to %d; correct it, or the number after *Vertices", text.Quote(word), n.base, n.base+n.size-1)
	}
	return int32(number - n.base), nil
}

func (p *pajekReader) edges(words []string, line int) error {
	if number, numbered := strings.CutSuffix(words[0], ":"); numbered && len(words) > 1 {
		defer func(usual *draft.Draft) { p.relation = usual }(p.relation)
		if err := p.relate(number, ""); err != nil {
			return err
		}
		words = words[1:]
	}
	pair := draft.Pair{Weight: 1, Line: line}
	if p.section != "links" {
		pair.Direction = draft.DirectedIf(strings.HasPrefix(p.section, "arcs"))
	}
	list := strings.HasSuffix(p.section, "list")
	for at, word := range words {
		// In a list, a negative number stands for the same vertex.
		if number, negative := strings.CutPrefix(word, "-"); list && negative && text.IsInteger(number) {
			words[at], p.negatives = number, true
		}
	}
	var err error
	if pair.From, err = p.network().number(words[0]); err != nil {
		return err
	}
	targets := words[1:]
	if !list {
		if pair.Weight, err = p.weight(words); err != nil {
			return err
		}
		targets = words[1:2]
	}
	for _, target := range targets {
		if pair.To, err = p.network().number(target); err != nil {
			return err
		}
		if err := p.relation.Add(pair); err != nil {
			return err
		}
	}
	return nil
}

func (p *pajekReader) weight(words []string) (float64, error) {
	const parameters = "w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2"
	switch {
	case len(words) < 2:
		return 0, errors.New("the edge has only one end; complete it (the file may be truncated)")
	case len(words) == 2 || p.options.Unweighted() || strings.IndexAny(words[2], "[%") == 0 || len(words) > 3 && text.Among(words[2], parameters):
		return 1, nil
	}
	return p.relation.Values.Read([]byte(words[2]))
}

func (p *pajekReader) matrixRow(words []string, line int) error {
	n := p.network()
	rows, columns := n.matrixShape()
	p.relation.Matrix = true
	for _, word := range words {
		if p.cells == rows*columns {
			return fmt.Errorf("the matrix has more than its %d by %d values; correct it, or the number after *Vertices", rows, columns)
		}
		weight, err := p.relation.Values.Read([]byte(word))
		if err != nil {
			return err
		}
		cell := draft.Pair{From: int32(p.cells / columns), To: int32(n.rows + p.cells%columns), Weight: weight, Line: line}
		if err := p.relation.AddCell(cell, p.options.Unweighted()); err != nil {
			return err
		}
		p.cells++
	}
	return nil
}
