package engine

// reallocate is M3: the nodes of two clusters are dealt out to them again, in a
// random order, each in proportion to the posterior of the nodes placed so far.
// The acceptance ratio is P/q of the new allocation over P/q of the old one, in the same order,
// which is what allocate returns.
func (c *classic) reallocate(side int) bool {
	if c.total[side] < 2 {
		return false
	}
	a, b := c.pickTwo(side)
	defer c.Prune()
	c.gather(a, b)
	c.random.Shuffle(c.nodes)
	c.remember()
	// The first call replays the old allocation, and so changes nothing.
	before := c.allocate(a, b, 0, c.former)
	if c.random.LogUniform() < c.allocate(a, b, 0, nil)-before {
		return true
	}
	for at, node := range c.nodes {
		c.Move(node, int(c.former[at]))
	}
	return false
}
