package cli

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/store"
)

// newEdges holds --edges, and the flags that say how to read that file.
type newEdges struct {
	path    string
	reading importers.Options
}

var (
	// The run fixes the shape of the network and its nodes, so these flags of import have no place.
	fixedByRun = []string{
		"directed", "undirected", "self-loops", "no-self-loops", "bipartite", "missing", "missing-rows", "min-degree", "largest-component",
	}
	// These say what a file's columns mean, and so are taken over from the import of the run's.
	takenFromRun = []string{"source", "target", "weight", "duplicates", "layer", "layer-width", "date-order", "networks-as-layers", "min-weight"}
)

func (o *newEdges) flags() []cli.Flag {
	edges := &cli.StringFlag{Name: "edges", Usage: "the new nodes' edges are in `FILE`; - is standard input", TakesFile: true, Destination: &o.path}
	return append([]cli.Flag{edges}, slices.DeleteFunc(readingFlags(&o.reading), func(f cli.Flag) bool { return slices.Contains(fixedByRun, f.Names()[0]) })...)
}

// read returns the file's network, and for each of its nodes the run's, or −1.
func (o *newEdges) read(e *env, r *openedRun) (*network.Network, []int32, error) {
	if o.path == "" {
		return nil, nil, usagef("give the new nodes' edges with --edges FILE")
	}
	project, err := store.Open(e.project)
	if err != nil {
		return nil, nil, err
	}
	dataset, err := project.DatasetOf(r.Run)
	if err != nil {
		return nil, nil, err
	}
	file, err := o.readLike(e, dataset)
	if err != nil {
		return nil, nil, badInput(err)
	}
	if len(file.Networks) > 1 {
		return nil, nil, usagef("%s holds %d networks; choose one with --network, or make them layers with --networks-as-layers", o.path, len(file.Networks))
	}
	e.noteAll(file.Networks[0].Notes)
	net := file.Networks[0].Network
	known, err := importers.KnownNodes(net, r.Network)
	if err != nil {
		return nil, nil, badInput(fmt.Errorf("%s: %w", o.path, err))
	}
	if net.Nodes == 0 || slices.Max(known) < 0 {
		return nil, nil, usagef("%s names none of the nodes of run %q, such as %q; the new nodes need edges with those, under the same names",
			o.path, r.Run.Name, r.Network.Names[0])
	}
	return net, known, nil
}

// readLike reads the file as a dataset's was read or, if its columns are others, by the
// given flags alone.
func (o *newEdges) readLike(e *env, dataset store.Dataset) (*importers.File, error) {
	own := o.reading
	own.Bipartite, own.Directed, own.Undirected = dataset.Rows > 0, dataset.Directed, !dataset.Directed && dataset.Rows == 0
	read := func(options importers.Options) (*importers.File, error) { return importers.Read(o.path, options) }
	if o.path == "-" {
		content, err := io.ReadAll(e.stdin)
		if err != nil {
			return nil, err
		}
		read = func(options importers.Options) (*importers.File, error) {
			return importers.ReadFrom(bytes.NewReader(content), "standard input", options)
		}
	}
	alike := own
	taken := takeOver(e, &alike, dataset.Origin.Flags)
	file, err := read(alike)
	if err == nil || taken == nil {
		return file, err
	}
	if file, plainErr := read(own); plainErr == nil {
		e.console.Note("%s cannot be read like the run's file, with %s, so it is read without", o.path, orList(taken))
		return file, nil
	}
	return nil, err
}

// takeOver sets the options that an import's words gave, unless the user has, and names their flags.
func takeOver(e *env, o *importers.Options, words []string) (taken []string) {
	for _, flag := range readingFlags(o) {
		name := flag.Names()[0]
		at := slices.Index(words, "--"+name)
		if at < 0 || e.isSet(name) || !slices.Contains(takenFromRun, name) {
			continue
		}
		value := words[min(at+1, len(words)-1)]
		switch f := flag.(type) {
		case *cli.StringFlag:
			*f.Destination = value
		case *cli.BoolFlag:
			*f.Destination = true
		case *cli.Float64Flag:
			if least, err := strconv.ParseFloat(value, 64); err == nil {
				o.MinWeight = &least
			}
		}
		taken = append(taken, "--"+name)
	}
	return taken
}
