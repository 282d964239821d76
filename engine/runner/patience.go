package runner

import (
	"context"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// A run with the default limit is one that somebody is waiting for. It keeps its
// minute if it is on course to converge. Otherwise it stops once it is stable, since
// the rest of the minute would add little to groups that repeat; and at the latest when
// the patience for a network of its size has ended.

const (
	// The patience is leastPatience up to smallEdges, and grows by patiencePerEdge.
	leastPatience, smallEdges, patiencePerEdge = 7 * time.Second, 6000, 350 * time.Microsecond
	// A stable run stops from stableShare of it on, if it is so far off course that the
	// rest would not change that. It never does so within leastPatience: short chains that
	// happen to agree are too sure of what they share, and the wait saved would be slight.
	stableShare, farOffCourse = 0.6, 2
	// Chains that have not met at all still count as a few effective draws, so a course
	// cannot be foreseen beyond mostForeseen times their length.
	mostForeseen = 10
	// hasteShare of the patience is each flat chain's warm-up: on two cores, half of it in all.
	hasteShare = 0.2
	// The last judgement and the summary take closingPerEdge. With the choice of the model
	// they come out of the minute, up to mostKeptBack.
	closingPerEdge, mostKeptBack = 10 * time.Microsecond, 15 * time.Second
)

// The communities model is chosen for its speed, so a run of it has less patience, and
// being on course does not earn it the minute. Only an unsettled one goes on, for up to
// unsettledPatience more.
const (
	communitiesPatience, communitiesPatiencePerEdge = 2 * time.Second, 12 * time.Microsecond
	unsettledPatience                               = 4 * time.Second
	// A sweep of labels that change costs more, and so the patience is this many times as long.
	dynamicPatience = 3
)

// patienceFor returns how long a run that will not converge may take, on a network.
func patienceFor(net *network.Network) time.Duration {
	return leastPatience + time.Duration(max(net.LayerEdgeCount()-smallEdges, 0))*patiencePerEdge
}

// beBrief sets a job's patience, and shortens the warm-ups to fit it.
func (j *job) beBrief() {
	patience := patienceFor(j.model.Network())
	if j.isBrisk() {
		patience = communitiesPatience + time.Duration(j.model.Network().LayerEdgeCount())*communitiesPatiencePerEdge
	}
	if j.model.Spec().Dynamic {
		patience *= dynamicPatience
	}
	for _, c := range j.chains {
		c.haste = hasteShare * float64(patience)
	}
	j.patience = min(patience, j.limit)
}

func (j *job) isBrisk() bool { return j.model.Description().Engine == model.CommunitiesEngine }

// hurry leaves room in the wait for the time spent before the job, and for the summary.
func (j *job) hurry(spent time.Duration) {
	closing := time.Duration(j.model.Network().LayerEdgeCount()) * closingPerEdge
	j.limit -= min(spent+closing, mostKeptBack)
	j.patience = min(max(j.patience-spent, j.patience/2), j.limit)
}

// stopEarly says why a run that has just been judged, after sampling for so long,
// should stop, if it should.
func (j *job) stopEarly(ctx context.Context, sampled time.Duration) (store.Stop, error) {
	elapsed := j.elapsed()
	left, last := j.limit-elapsed, j.patience
	if j.isBrisk() {
		left, last = max(j.patience-elapsed, 0), j.patience+unsettledPatience
	}
	if j.patience == 0 || !mayStop(j.diagnostics, elapsed, j.patience, sampled, left) {
		return "", nil
	}
	if err := j.judge(ctx, j.model); err != nil {
		return "", err
	}
	switch d := j.diagnostics; {
	case d.Standing == query.Stable:
		return store.StopStable, nil
	case elapsed >= last:
		return store.StopOffCourse, nil
	}
	return "", nil
}

// mayStop reports whether it is worth asking if a run's groups repeat. The run has
// sampled for some time, and has some more left.
func mayStop(d *query.Diagnostics, elapsed, patience, sampled, left time.Duration) bool {
	shortfall := d.LengthNeeded() * sampled.Seconds() / (sampled + left).Seconds()
	switch {
	case d.Converged, d.ChainDraws[0] < query.DrawsForCertainty(len(d.Chains)):
		return false
	case elapsed >= patience:
		return shortfall > 1 || d.LengthNeeded() > mostForeseen
	}
	return !d.Drifting && shortfall > farOffCourse && elapsed >= max(time.Duration(stableShare*float64(patience)), leastPatience)
}
