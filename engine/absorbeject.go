package engine

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// absorbOrEject is AE: one cluster absorbs another, or ejects each of its nodes
// into a new one with a chance that is itself uniform.
func (c *classic) absorbOrEject(side int) bool {
	defer c.Prune()
	k := c.total[side]
	if c.random.IntN(2) == 0 {
		if k < 2 {
			return false
		}
		a, b := c.pickTwo(side)
		if !c.acceptK(side, k-1, c.MergeGain(a, b)+c.logEject(a, b)) {
			return false
		}
		c.Merge(b, a)
		return true
	}
	a := c.pick(side, c.random.IntN(k), c.Count(side))
	b, share := c.Open(side), c.random.Float64()
	c.gather(a, a)
	for _, node := range c.nodes {
		if c.random.Float64() < share {
			c.Move(node, b)
		}
	}
	if c.acceptK(side, k+1, -c.MergeGain(a, b)-c.logEject(a, b)) {
		return true
	}
	c.Merge(b, a)
	return false
}

// logEject returns the log chance that an ejection divides the nodes of two
// clusters as they are now. With m nodes kept and n ejected, it is the integral of
// (1−p)^m·p^n over the uniform p, or m!·n!/(m+n+1)!. The choice of clusters is as likely for an
// ejection as for the absorption that undoes it, and so cancels.
func (c *classic) logEject(a, b int) float64 {
	kept, ejected := c.Clusters[a].Size, c.Clusters[b].Size
	return numeric.LogGamma(kept+1) + numeric.LogGamma(ejected+1) - numeric.LogGamma(kept+ejected+2)
}
