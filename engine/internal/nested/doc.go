// Package nested is the nested, degree-corrected block model: its log joint, a search
// for its optimum, and an exact sampler. It follows Peixoto (2017),
// doi:10.1103/PhysRevE.95.012317, with other priors. Comments cite the numbered
// equations of docs/nested-derivation.md, which is best read first.
//
// # Terms
//
// Level 0 divides the nodes into groups, which are the clusters. Level 1 divides
// those groups, and so on up to the root, which is level Config.Levels. The things
// that a level divides are its items, and a group's items are its children. The rows
// and the columns of a bipartite network are its two sides, and each has a hierarchy
// of its own; any other network has one side.
//
// A block is the edges between two groups of one level, and a group's own block is the
// edges inside it. A stub is one end of an edge. In a directed network a stub has a
// direction, 0 for out and 1 for in; in any other, every stub has direction 0. A node
// is active, in a layer and a direction, if it has a stub there.
//
// Every change to a hierarchy is made in one way. Some items are lifted, which takes
// them out of their group and leaves them in none. The gain of a group is the change
// in the log joint from putting them there rather than back. They are then dropped
// in a group. Moves of nodes and of groups, merges and splits are all built from that.
//
// # Parts
//
// Each part uses only those above it, and the names of its files begin with its own.
//
//	target   The network and the choice of model. It never changes.
//	model    One file for each factor of the joint, and model_joint.go for their sum.
//	state    A hierarchy with its counts of edges. It has no scratch space.
//	editor   All that changes a state: lifting, gains and dropping.
//	moves    The choices of items and groups that the sampler and the search share.
//	sampler  The moves that leave the posterior invariant.
//	search   The moves that only raise the log joint.
//	chain    The search, the burn-in and the sampler in turn, and their snapshot.
//
// tuning.go has every number that was set by experiment.
//
// # Costs and reproducibility
//
// A state keeps only the blocks that hold edges, so its memory is O(nodes + edges) for
// each level, and the cost of a move does not depend on the number of groups as such.
//
// A chain that is loaded from a snapshot goes on bit for bit. So nothing that steers
// it may depend on the clock, on the order of a Go map, or on how a state was reached.
package nested
