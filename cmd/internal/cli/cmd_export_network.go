package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/netfile"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

type exportNetworkOptions struct {
	selection selection
	file      networkOutput
}

func exportNetworkCommand() *command {
	var o exportNetworkOptions
	return &command{
		name:    "network",
		args:    "NAME",
		summary: "Write a network as GraphML, GEXF, GML or an edge list",
		details: "The extension of -o chooses the format. Given a run, or a dataset that has one, each node carries its cluster, " +
			"numbered as in query partition, and its certainty: the probability that it is in that cluster. " +
			"A nested run adds level_1, level_2 and so on, as in query hierarchy.\n" +
			"An edge list has no room for those or for other attributes, so beside NAME.csv they go to NAME.nodes.csv, " +
			"or to NAME.nodes-2.csv if another file has that name.",
		examples: []string{"blocklab export network friends-1 -o friends.graphml", "blocklab export network friends -o edges.csv"},
		flags:    slices.Concat(o.file.flags(), o.selection.viewFlags(), o.selection.flags()),
		run:      o.run,
	}
}

func (o *exportNetworkOptions) run(e *env, args []string) error {
	if err := o.file.check(); err != nil {
		return err
	}
	project, err := store.Open(e.project)
	if err != nil {
		return err
	}
	found, err := project.Find(args[0])
	if err != nil {
		return err
	}
	if len(found.Datasets) > 0 && found.Datasets[0].Name == args[0] && (len(found.Runs) == 0 || newestIsEmpty(project, args[0])) {
		if o.selection.hasView() {
			return usagef("--groups and --level need a run's states, and dataset %q has none; leave them out, or first: %s", args[0], e.commandLine("run", args[0]))
		}
		net, err := project.Network(found.Datasets[0])
		if err != nil {
			return err
		}
		return o.file.write(e, net)
	}
	r, err := o.selection.open(e, args[0])
	if err != nil {
		return err
	}
	attributes, err := clusterAttributes(e, r.Posterior)
	if err != nil {
		return err
	}
	e.console.Say("each node carries its cluster and certainty from run %q", r.Run.Name)
	net := *r.Network
	net.Attributes = append(attributes, net.Attributes...)
	return o.file.write(e, &net)
}

// clusterAttributes gives each node's cluster, its certainty, and under a nested
// model its cluster at each level.
func clusterAttributes(e *env, p query.Posterior) ([]network.Attribute, error) {
	membership, err := p.Membership()
	if err != nil {
		return nil, err
	}
	e.warnAll(membership.Warnings)
	numbers := func(name string, labels []int32, n query.Numbering) network.Attribute {
		a := network.Attribute{Name: name, Values: make([]string, len(labels))}
		for node, label := range labels {
			if membership.Partition.Placed(int32(node)) {
				a.Values[node] = strconv.Itoa(n.Number(int(label)))
			}
		}
		return a
	}
	certainty := network.Attribute{Name: "certainty"}
	for _, probability := range membership.Certainty {
		certainty.Values = append(certainty.Values, strconv.FormatFloat(probability, 'f', 6, 64))
	}
	for _, node := range membership.Partition.Unplaced {
		certainty.Values[node] = ""
	}
	attributes := []network.Attribute{numbers("cluster", membership.Partition.Labels, membership.Partition.Numbering), certainty}
	if !p.Model.Description().Hierarchical || p.Merged() {
		return attributes, nil
	}
	h, err := p.Hierarchy(query.VI)
	if err != nil {
		return nil, err
	}
	for at, level := range h.Levels {
		attributes = append(attributes, numbers("level_"+strconv.Itoa(at+1), level.Labels, level.Numbering))
	}
	return attributes, nil
}

func newestIsEmpty(project *store.Project, dataset string) bool {
	run, err := project.Run(dataset)
	return err == nil && run.States() == 0
}

// networkOutput holds the options of a command that writes a network.
type networkOutput struct {
	path   string
	format netfile.Format
	raw    bool
}

func (o *networkOutput) flags() []cli.Flag {
	return []cli.Flag{
		outputFlag(&o.path, "write the network to `FILE`, whose extension chooses the format"),
		choiceFlag("format", "whatever the extension, write `FORMAT`", &o.format, netfile.Formats()...),
		&cli.BoolFlag{Name: "raw", Destination: &o.raw, Usage: "in an edge list, leave text that a spreadsheet would run as a formula as it is"},
	}
}

func (o *networkOutput) toFile() bool { return o.path != "" && o.path != "-" }

// check settles the format, so that a wrong extension costs no work.
func (o *networkOutput) check() error {
	if o.format == "" && !o.toFile() {
		o.format = netfile.CSV
	} else if o.format == "" {
		o.format = netfile.FormatOf(o.path)
	}
	if o.format == "" {
		return usagef("the extension of %s names no format; end it in %s, or give --format", o.path, orList(asStrings(netfile.Formats())))
	}
	return nil
}

func (o *networkOutput) write(e *env, net *network.Network) error {
	if err := o.check(); err != nil {
		return err
	}
	var notes []string
	err := e.writeTo(o.path, func(w io.Writer) (err error) {
		notes, err = netfile.Write(w, net, o.format, o.raw)
		return err
	})
	if err != nil {
		return err
	}
	e.noteAll(notes)
	if !o.format.IsEdgeList() || len(net.Attributes) == 0 {
		return nil
	}
	if !o.toFile() || !isPlainFile(o.path) {
		e.console.Note("an edge list has no room for the nodes' clusters or attributes; with -o and a plain file they go to a table beside it")
		return nil
	}
	return o.writeNodes(e, net)
}

func isPlainFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular()
}

// writeNodes puts the table of nodes beside the edge list. The user did not name
// that file, so one that holds anything else is left alone.
func (o *networkOutput) writeNodes(e *env, net *network.Network) error {
	var table bytes.Buffer
	notes, err := netfile.WriteNodes(&table, net, o.raw)
	if err != nil {
		return err
	}
	stem := strings.TrimSuffix(o.path, filepath.Ext(o.path)) + ".nodes"
	path := stem + ".csv"
	for n := 2; holdsOther(path, table.Bytes()); n++ {
		path = stem + "-" + strconv.Itoa(n) + ".csv"
	}
	err = e.writeTo(path, func(w io.Writer) error {
		_, err := table.WriteTo(w)
		return err
	})
	if err != nil {
		return err
	}
	if path != stem+".csv" {
		e.warnAll([]string{stem + ".csv exists already and was left as it is, so it does not describe this export"})
	}
	e.noteAll(append(notes, "the nodes and their attributes are in "+path))
	return nil
}

// holdsOther reports whether something other than the content lies at a path.
func holdsOther(path string, content []byte) bool {
	info, err := os.Lstat(path)
	if err != nil {
		return false
	}
	if !info.Mode().IsRegular() || info.Size() != int64(len(content)) {
		return true
	}
	held, err := os.ReadFile(path)
	return err != nil || !bytes.Equal(held, content)
}
