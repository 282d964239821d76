package communities

// The search. Its work is counted in ties looked at, so that it never reads a clock.
const (
	// itemWork is the work of deciding on an item, beyond that of its ties.
	itemWork = 20
	// highestSearchMixing keeps the ties in play while the clusters are still poor.
	highestSearchMixing = 0.9
	// leastGain, in nats, is more than rounding could feign.
	leastGain = 1e-6
	// Items stop moving after mostPasses, or a pass that moves under one in stillShare.
	mostPasses, stillShare = 20, 1000
	// mostRuns keeps a random order's jumps through memory few on a large network.
	mostRuns = 1 << 13

	// plainRounds improve the first answer, before any rival is made.
	plainRounds = 3
	// recombineIterations are cheap, as they run on the parts that two partitions share.
	recombineIterations = 3
	// The search ends after patience rounds without a worthwhileGain, in nats, or once it
	// has done searchWork, which takes about a tenth of a second.
	patience       = 8
	worthwhileGain = 0.5
	searchWork     = 20_000_000

	// One in forcedShare of the merges or splits that a bound calls for is made at a time.
	forcedShare = 4
	// forcedSplitTries is how many seeds a cluster's forced split is the best of.
	forcedSplitTries = 4
)

// The burn-in takes the chain from the search's optimum to a typical state. It makes the
// sweeps that burnInWork allows, within bounds.
const (
	burnInWork              = 10_000_000
	leastBurnIn, mostBurnIn = 8, 100
)

// The sampler. No value here changes the posterior, only how fast it is explored.
const (
	// A batch of batchNodes takes about a millisecond, which hides the cost of handing it
	// to other threads, in batchParts.
	batchNodes, batchParts = 1 << 13, 16

	// likeliestBond still leaves some ties of a tree cut.
	likeliestBond = 0.9
	// largestPiece is more nodes than ever leave a cluster together, but by a split.
	largestPiece = 256

	// triesPerCluster gives the moves of whole clusters about half of a sweep's time.
	triesPerCluster = 0.5
	// reallocateShare of them are reallocations, and the rest are splits and merges alike.
	reallocateShare = 0.2
	// sequentialShare of them deal the nodes out, and the rest grow a half.
	sequentialShare = 0.2
	// strangerShare of the pairs need not touch, as two components never do.
	strangerShare = 0.1
	// launchScans smooth the border of a grown half.
	launchScans = 2
)
