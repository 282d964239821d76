package cli

import (
	"math/cmplx"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/importers"
)

// customs holds the flags by which the user has a say in the pictures, and then what their files hold.
type customs struct {
	namesFile, positionsFile string

	names     map[int]string
	positions []complex128
	// dynamic says that a view may lack some of the run's clusters, as they come and go.
	dynamic bool
}

func (c *customs) namesFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "cluster-names", TakesFile: true, Destination: &c.namesFile,
		Usage: "name the clusters as in `FILE`, a number and a name a line; the numbers are those of \"query partition\" with the same --groups or --level",
	}
}

func (c *customs) positionsFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "positions", TakesFile: true, Destination: &c.positionsFile,
		Usage: "draw the nodes at the positions in `FILE`, a node with its x and y a line",
	}
}

// read comes before the queries, so that a slip in a file costs no wait.
func (c *customs) read(e *env, r *openedRun) (err error) {
	net := r.Network
	c.dynamic = isDynamic(r)
	var notes []string
	if c.namesFile != "" {
		if c.names, notes, err = importers.ReadClusterNames(c.namesFile); err != nil {
			return badInput(err)
		}
		e.noteAll(notes)
	}
	if c.positionsFile == "" {
		return nil
	}
	if c.positions, notes, err = importers.ReadPositions(c.positionsFile, net); err != nil {
		return badInput(err)
	}
	e.noteAll(notes)
	var missing []string
	for node, at := range c.positions {
		if cmplx.IsNaN(at) {
			missing = append(missing, net.Names[node])
		}
	}
	if missing != nil {
		e.console.Warn("the picture leaves out %s to which %s gives no position, such as %q", render.Count(len(missing), "node"), c.positionsFile, missing[0])
	}
	return nil
}

// apply gives the names to a view's clusters, and the positions to its scene.
func (c *customs) apply(v *figure.View) error {
	v.SetPositions(c.positions)
	if err := v.SetNames(c.names); err != nil && !c.dynamic {
		return usagef("%s: %v; use the numbers of \"query partition\", with the same --groups or --level as here", c.namesFile, err)
	}
	return nil
}
