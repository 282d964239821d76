package model

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// defaultLevels is more than real networks use; levels left over cost nothing.
const defaultLevels = 8

var nestedDefinition = definition{
	name: Nested, title: "nested", measure: Rate, degreeCorrected: true, hierarchical: true, engine: NestedEngine,
	own: NoValues, others: append(distributions(), CountValues),
	flags: []string{"levels", "between", "within", "degree-shape"}, methods: nestedWords, caveat: nestedCaveat,
}

func nestedCaveat(net *network.Network) string {
	caveats := []string{loopCaveat(Nested)(net)}
	if net.Unobserved() > 0 {
		caveats = append(caveats, "nested counts the unobserved pairs as absent, which counts against it")
	}
	return strings.TrimPrefix(strings.Join(caveats, "; "), "; ")
}

func nestedWords(s Spec) string {
	word := func(name string, fixed float64) string {
		if fixed == 0 {
			return name + " learnt"
		}
		return fmt.Sprintf("%s fixed at %.4g", name, fixed)
	}
	concentrations := []string{word("between groups", s.Between), word("within groups", s.Within), word("of degrees", s.DegreeShape)}
	return fmt.Sprintf("The model was a nested, degree-corrected one after Peixoto (2017), with at most %d levels: each block's edges were shared among "+
		"the blocks below it, and each cluster's among its nodes, by Dirichlet-multinomial distributions (concentration %s).",
		s.Levels, strings.Join(concentrations, "; "))
}

func (m *Model) buildNested(given Spec, w weights) (err error) {
	if given.K != 0 || given.MaxK != 0 {
		return option.Errorf("{Spec.Family} nested learns the number of clusters at every level, and takes neither {Spec.K} nor {Spec.MaxK}; " +
			"leave them out, or use {Spec.Family} degree-corrected")
	}
	s := &m.spec
	s.Levels, s.Between, s.Within, s.DegreeShape = cmp.Or(given.Levels, defaultLevels), given.Between, given.Within, given.DegreeShape
	if m.net.Bipartite() && s.Within != 0 {
		s.Within, m.notes = 0, append(m.notes, "--within has no effect on a bipartite network, where every block lies between two groups")
	}
	config := nested.Config{
		Levels: s.Levels, Counts: s.Values == CountValues,
		Fixed: nested.Concentrations{Between: s.Between, Within: s.Within, DegreeShape: s.DegreeShape},
	}
	if err := checkEdgeTotal(config.Counts, w); err != nil {
		return err
	}
	if m.factor, err = m.buildValues(given, w); err != nil {
		return err
	}
	m.parameters = []parameter{correctedRate}
	if m.factor != nil {
		config.Values, m.parameters = nestedValues(m.factor), slices.Concat(m.parameters, m.values.parameters)
	}
	if m.net.Unobserved() > 0 {
		m.notes = append(m.notes, "the nested model counts unobserved and held-out pairs as absent")
	}
	if config.Layers, err = nestedLayers(m.net); err != nil {
		return err
	}
	if err := m.buildAttributes(given); err != nil {
		return err
	}
	config.Attributes = m.attributes.forNested()
	m.target = block.Target{Shape: m.net.Shape, MaxClusters: m.net.Nodes}
	m.nested = nested.NewTarget(m.net, config)
	return nil
}

func nestedLayers(net *network.Network) (layers []iter.Seq[network.Edge], err error) {
	if most := nested.MaxNodeLayers / (net.Nodes + 2); len(net.Layers) > most {
		return nil, option.Errorf("{Spec.Family} nested takes at most %d layers on %d nodes; make fewer, or use {Spec.Family} degree-corrected", most, net.Nodes)
	}
	for layer := range net.Layers {
		layers = append(layers, net.EdgesIn(layer))
	}
	return layers, nil
}

func checkEdgeTotal(counts bool, w weights) error {
	if !counts {
		if w.count > nested.MaxEdges {
			return option.Errorf("{Spec.Family} nested takes at most %d edges; use {Spec.Family} degree-corrected", nested.MaxEdges)
		}
		return nil
	}
	if err := w.requireCounts("{Spec.Values} counts"); err != nil || w.sum <= nested.MaxEdges {
		return err
	}
	return option.Errorf("{Spec.Values} counts takes at most %d edges in all, but the weights sum to %g; use {Spec.Values} geometric", nested.MaxEdges, w.sum)
}

func nestedValues(f valueFactor) *nested.Values {
	terms := f.terms()
	return &nested.Values{
		Stats: func(weight float64) (sums nested.Sums) {
			for at, term := range terms {
				sums[at] = term(weight)
			}
			return sums
		},
		LogFactor: func(edges float64, sums nested.Sums) float64 { return f.addLogFactor(0, edges, sums) },
		Constant:  f.constant(),
	}
}

// NestedTarget opens the nested model to package engine, and is nil for any
// other. Its type is internal, and it is no part of the stable API.
func (m *Model) NestedTarget() *nested.Target { return m.nested }

func (h Hierarchy) internal() nested.Hierarchy {
	return nested.Hierarchy{Labels: h.Labels, Parents: h.Parents, Concentrations: nested.Concentrations(h.Concentrations)}
}
