package nested

// totalsEditor keeps, for each cluster, the totals of its nodes' entries: their
// attributes, or their degrees in each layer. As with blocks, the totals still count
// the lifted nodes.
type totalsEditor struct {
	nodes *entryLists
	// rows points to the state's totals, by cluster.
	rows *[]row
	// lifted totals the entries of the lifted nodes.
	lifted tally
}

// gather collects the entries of some nodes or, if none is given, of a whole cluster.
func (c *totalsEditor) gather(nodes []int32, cluster int32) {
	c.lifted.clear()
	if len(nodes) == 0 {
		c.lifted.addRow(&(*c.rows)[cluster])
	}
	for _, node := range nodes {
		for _, e := range c.nodes.of(node) {
			c.lifted.add(e)
		}
	}
}

// without returns a cluster's total under the key of a lifted entry, less that
// entry if the cluster is where it came from.
func (c *totalsEditor) without(cluster, from int32, lifted entry) entry {
	total := (*c.rows)[cluster].entry(lifted.key)
	if cluster == from {
		return total.minus(lifted)
	}
	return total
}

func (c *totalsEditor) move(from, to int32) {
	rows := *c.rows
	for _, e := range c.lifted.entries {
		rows[from].addEntry(e, -1, true)
		rows[to].addEntry(e, 1, true)
	}
}

// count starts afresh from the members of level 0.
func (c *totalsEditor) count(v *level) {
	*c.rows = withLength((*c.rows)[:0], len(v.groups))
	var nodes []int32
	for g := range int32(len(v.groups)) {
		nodes = v.members(g, nodes[:0])
		c.gather(nodes, g)
		(*c.rows)[g] = c.lifted.row(true)
	}
}
