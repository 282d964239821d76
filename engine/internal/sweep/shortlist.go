package sweep

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// The scores under estimated parameters are a cheap guide to where the search's
// exact scores are worth computing.

// RunnerUp is the cluster that a node would like best after its own.
type RunnerUp struct {
	Node, Cluster int32
	// Lead is how much better its own scores, under estimated parameters.
	Lead float64
}

// RunnersUp appends the runner-up of each node that has one and may leave.
func (w *Sweeper) RunnersUp(runnersUp []RunnerUp) []RunnerUp {
	w.begin(new(numeric.Rand), Greedy, 1)
	w.profileIfDense(1)
	worker := w.workers[0]
	for node, own := range w.s.Z {
		if w.clusters[own].Size == 1 {
			continue
		}
		score := worker.score(int32(node), int(own))
		if second := worker.best(int32(node), -1, score+2*vector.Floor); second >= 0 {
			runnersUp = append(runnersUp, RunnerUp{int32(node), int32(second), score - worker.scores[second]})
		}
	}
	return runnersUp
}

// Alike calls yield with each cluster and the few others whose parameters explain its
// edges best.
func (w *Sweeper) Alike(few int, yield func(k, other int)) {
	w.begin(new(numeric.Rand), Greedy, 1)
	s, worker := w.s, w.workers[0]
	scores := worker.scores
	for k, c := range s.Clusters {
		clear(scores)
		for responds, nodes := range [2]float64{c.Size - c.Respondents, c.Respondents} {
			if nodes > 0 {
				vector.Axpy(scores, scores, nodes, w.base[c.Side][responds])
			}
		}
		stats := s.Line(k).Stats
		vector.Gather(scores, w.perStat, w.lanes, worker.places, worker.places[:len(stats)], stats)
		for way := range s.Degrees {
			vector.Axpy(scores, scores, c.Degree[way], w.slope[way])
		}
		worker.addClusterSparse(k)
		for range few {
			best := -1
			for l := range s.Clusters {
				if l != k && s.Clusters[l].Side == c.Side && scores[l] > closed && (best < 0 || scores[l] > scores[best]) {
					best = l
				}
			}
			if best < 0 {
				break
			}
			scores[best] = closed
			yield(k, best)
		}
	}
}

// addClusterSparse adds what the nodes of cluster k bring in layers and attributes.
func (w *worker) addClusterSparse(k int) {
	s := w.s
	if s.Layers != nil {
		w.addClusterTies(k)
	}
	if s.Attributes != nil {
		w.addAttributes(s.AttributesOf(k))
	}
	if !hasLayerDegrees(s.Target) {
		return
	}
	d, own := &w.degrees, s.LayerDegreesOf(k)
	for l := range s.Clusters {
		w.scores[l] += s.Clusters[k].Size * d.steps[l][1]
		for position, key := range own.Keys {
			w.scores[l] += own.Stats[position] * (d.logs[l][1] - numeric.Log(s.Clusters[l].Size+d.sums[l*d.keys+int(key)]+1))
		}
	}
}
