package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// topic is a heading of a command's help, with the names of the flags under it, in order.
type topic struct{ heading, flags string }

// Topics that several commands share.
var (
	modelTopic = topic{"The model", "model values attribute dynamic k max-k levels mixing"}
	priorTopic = topic{"Priors", "k-prior k-rate alpha beta1 beta2 shape scale concentration mean kappa variance-shape variance-scale " +
		"excess between within degree-shape"}
	lengthTopic   = topic{"How long to run", "max-time time sweeps warmup thin"}
	samplingTopic = topic{"The chains", "chains first-chain init holdout threads checkpoint sampler moves"}
	networkTopic  = topic{"What the network is", "directed undirected bipartite self-loops no-self-loops duplicates nodes missing missing-rows"}
	layerTopic    = topic{"Layers and time", "layer layer-width date-order networks-as-layers"}
	filterTopic   = topic{"Keeping part of the network", "min-weight min-degree largest-component"}
	readingTopic  = topic{"When the file is misread", "input-format network source target weight header no-header no-footer delimiter decimal " +
		"short-lines no-comments encoding"}
	outputTopic = topic{"Names and output", "name run-name format output raw dry-run project help"}
)

const mainHeading = "The flags that most people need"

// topicsOf returns the headings of the commands that have too many flags for one list.
// A flag stands under the first heading that names it.
func topicsOf(command string) []topic {
	switch command {
	case "blocklab fit":
		return []topic{
			{mainHeading, "groups output model weight directed undirected max-time seed"},
			networkTopic, layerTopic, filterTopic, readingTopic, modelTopic, priorTopic, lengthTopic, samplingTopic,
			{"The summary", "level match burn-in chain"}, outputTopic,
		}
	case "blocklab run":
		return []topic{{mainHeading, "model max-time seed name all"}, modelTopic, priorTopic, lengthTopic, samplingTopic, outputTopic}
	case "blocklab import":
		return []topic{{mainHeading, "name weight directed undirected nodes"}, networkTopic, layerTopic, filterTopic, readingTopic, outputTopic}
	case "blocklab query assign":
		return []topic{
			{mainHeading, "edges groups output"}, {"Which answer", "level match burn-in thin chain"}, networkTopic, layerTopic, filterTopic, readingTopic, outputTopic,
		}
	case "blocklab simulate":
		return []topic{
			{mainHeading, "output nodes k within between seed"},
			{"The clusters and their ties", "sizes weights blocks mean-degree power-law categories"},
			{networkTopic.heading, "directed bipartite rows self-loops prefix"}, modelTopic, priorTopic,
			{"From a run", "burn-in thin chain"}, {outputTopic.heading, "truth " + outputTopic.flags},
		}
	}
	return nil
}

// helpSection is a heading with its entries.
type helpSection struct {
	heading string
	entries []helpEntry
}

// flagSections sorts flags under their topics. Those of none come last.
func flagSections(flags []cli.Flag, topics []topic) (sections []helpSection) {
	left := slices.Clone(flags)
	for _, t := range topics {
		section := helpSection{heading: t.heading}
		for name := range strings.FieldsSeq(t.flags) {
			if at := slices.IndexFunc(left, func(f cli.Flag) bool { return f.Names()[0] == name }); at >= 0 {
				section.entries, left = append(section.entries, flagEntry(left[at])), slices.Delete(left, at, at+1)
			}
		}
		sections = append(sections, section)
	}
	rest := helpSection{heading: "Flags"}
	if len(topics) > 0 {
		rest.heading = "Other flags"
	}
	for _, f := range left {
		rest.entries = append(rest.entries, flagEntry(f))
	}
	return append(sections, rest)
}
