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

	// From largeNodes on, a network is tree-like if under fewTriangles of triangleSamples
	// evenly spaced ties lie in one.
	largeNodes, triangleSamples, fewTriangles = 50_000, 1000, 0.1
	// With so few triangles, a community has several times the square of the degree in nodes.
	// One seed in that square, or in widestSpacing if that is less, then misses none.
	widestSpacing = 256
	// Labels spread for leastPropagations passes, and then until under one node in
	// propagatedShare changes, or mostPropagations.
	leastPropagations, mostPropagations, propagatedShare = 4, 30, 100
	// mostRefinedTies keeps the search's coarser graphs within about a gigabyte.
	mostRefinedTies = 1 << 25

	// From faintMixing on, greedy moves may miss communities, and the search embeds.
	faintMixing = 0.4
	// strayGain, in nats a node, is more than the small components of a random network give.
	strayGain = 0.05
	// mostDivisions bounds the rounds that go on beyond searchWork, for as long as they gain.
	mostDivisions = 8
	// An embedding has so many directions, which fill half a cache line. powerSteps let
	// communities that are barely detectable outgrow the noise of 100,000 nodes.
	directions, powerSteps = 8, 30
	// leastLogGrowth is more than noise gains at each step in a cluster of a few hundred.
	leastLogGrowth = 0.05
	// heatSweeps turn a rough division into a typical one.
	heatSweeps = 12

	// One in forcedShare of the merges or splits that a bound calls for is made at a time.
	forcedShare = 4
	// forcedSplitTries is how many seeds a cluster's forced split is the best of.
	forcedSplitTries = 4
)

// faintCounts are the numbers of faint communities that the search tries.
var faintCounts = []int{2, 3, 4, 6, 10}

// The burn-in takes the chain from the search's optimum to a typical state. It makes the
// sweeps that burnInWork allows, within bounds.
const (
	burnInWork              = 10_000_000
	leastBurnIn, mostBurnIn = 4, 100
)

// The sampler. No value here changes the posterior, only how fast it is explored.
const (
	// A batch of batchNodes takes about a millisecond, which hides the cost of handing it
	// to other threads, in batchParts.
	batchNodes, batchParts = 1 << 13, 16

	// The larger moves take several times as long as the nodes' own. Beyond fullEffortWork
	// a sweep makes fewer of them, down to leastEffort, as the verdict needs states too.
	fullEffortWork, leastEffort = 40_000, 0.25
	// Beyond uncachedWork they also wait for memory at every step, and get uncachedEffort.
	uncachedWork, uncachedEffort = 20_000_000, 0.05

	// likeliestBond still leaves some ties of a tree cut.
	likeliestBond = 0.9
	// largestPiece is more nodes than ever leave a cluster together, but by a split.
	largestPiece = 256

	// triesPerCluster gives the moves of whole clusters about half of a sweep's time, at full effort.
	triesPerCluster = 0.5
	// reallocateShare of them are reallocations, and the rest are splits and merges alike.
	reallocateShare = 0.1
	// sequentialShare of them deal the nodes out, and the rest grow a half.
	sequentialShare = 0.2
	// strangerShare of the pairs need not touch, as two components never do.
	strangerShare = 0.1
	// launchScans smooth the border of a grown half.
	launchScans = 2
	// smallPart of a half's strength changes its terms nearly in proportion.
	smallPart = 0.1
)

// The dynamic model's search.
const (
	// Each round's windows are narrower than the last's by the factor narrowing, until
	// windowPatience rounds in a row have lost.
	narrowing, windowPatience = 3, 2
	// One of several windows gets windowRounds of the search for fixed communities.
	windowRounds = 2
	// trialSweeps let the changes find their layers, before a round is judged.
	trialSweeps = 6
	// A greedy merge spans up to longestGreedyMerge layers, and later ones may lengthen it. They
	// are tried after every greedyEvery sweeps, up to the last greedyEvery of the burn-in.
	longestGreedyMerge, greedyEvery = 4, 5
	// Each cluster is tried with its greedyPartners closest.
	greedyPartners = 3
	// leastDynamicBurnIn is longer than leastBurnIn, as the search leaves more to the sampler.
	leastDynamicBurnIn = 20
	// dynamicCost is about how many sweeps of fixed labels one of changing labels takes as long as.
	dynamicCost = 4
)

// The dynamic model's sampler. No value here changes the posterior.
const (
	// A stretch's options grow with its length, and each visit scores them all.
	longestStretch = 32
	// singleVisitShare of the sweeps take the visits one by one, which can reach every state.
	singleVisitShare = 0.1
	// leastLikelihood keeps every option of a path possible.
	leastLikelihood = 1e-16
	// Each move of whole clusters reads all the labels, so a sweep makes at most mostDynamicTries.
	mostDynamicTries = 32
	// A walk of up to longestWalk ties often ends in the other half of a cluster, or in a neighbour.
	longestWalk = 4
	// diffusionSteps cross a community. A diffusionRate below 1 keeps two sides from taking turns.
	diffusionSteps, diffusionRate = 8, 0.8
	// partingShare of the exchanges that would part a node from its past are tried.
	partingShare = 0.1
)
