package engine

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// gather lists the members of two clusters in nodes.
func (w *walker) gather(a, b int) { w.nodes = w.Members(w.nodes[:0], a, b) }

// remember notes in former where each of nodes is.
func (w *walker) remember() {
	w.former = w.former[:0]
	for _, node := range w.nodes {
		w.former = append(w.former, w.Z[node])
	}
}

// allocate empties clusters a and b, whose members are in nodes, and puts those
// back one at a time. The anchors, 0 or 2 nodes at the front, go to a and b. The
// others go where forced says or, if that is nil, in proportion to the joint of
// the nodes placed so far.
//
// It returns log(P/q), where q is the probability of drawing the result, and P is its joint over
// that of the network without these nodes, LogV aside. If a node would add g₀ or g₁ to the log
// joint, its choice c multiplies P by exp(g_c), and q by exp(g_c) / (exp(g₀) + exp(g₁)). So P/q
// gains the factor exp(g₀) + exp(g₁) whichever is chosen. An anchor has no choice, and adds its g.
func (w *walker) allocate(a, b, anchors int, forced []int32) float64 {
	w.Dissolve(a)
	w.Dissolve(b)
	clusters := [2]int{a, b}
	// The weight is kept as a sum of logs and a product, to save a log a node.
	weight, product := 0.0, 1.0
	// Before each node, own[0] + shared is the Score of a, and own[1] + shared that of b, where
	// shared comes from the blocks between the two. That saves scoring them again for the gains.
	var own [2]float64
	var shared float64
	for at, node := range w.nodes {
		w.LookAhead(w.nodes[at:])
		w.Hold(node)
		joined := [2]float64{w.Joined(a), w.Joined(b)}
		gains := [2]float64{joined[0] - own[0] - shared, joined[1] - own[1] - shared}
		part := at
		if at < anchors {
			weight += gains[at]
		} else {
			// Take the likelier part first. Its probability is 1/total, and total cannot overflow.
			part = 0
			if gains[1] > gains[0] {
				part = 1
			}
			total := 1 + numeric.Exp(gains[1-part]-gains[part])
			weight, product = weight+gains[part], product*total
			if product > 1e200 {
				weight, product = weight+numeric.Log(product), 1
			}
			if forced == nil && w.random.Float64()*total > 1 || forced != nil && int(forced[at]) != clusters[part] {
				part = 1 - part
			}
		}
		w.Attach(clusters[part])
		shared = w.Shared(a, b)
		own[part] = joined[part] - shared
	}
	return weight + numeric.Log(product)
}
