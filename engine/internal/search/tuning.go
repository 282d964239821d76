package search

// No number here can bias a chain: each affects only how good a start it gets,
// and at what cost. Those without a reference were set by trial on the networks of
// docs/benchmarks.md. docs/sampler.md says what is lost without each stage.

// Efforts, in the units of sweep.Work, which are about nanoseconds.
const (
	// Below cheapSweep, a thorough search takes no noticeable time. Above
	// costlySweep, a population would use up its budget on its first members.
	cheapSweep, costlySweep = 50e3, 1.5e6
	// evolutionBudget and modesBudget end their stages after some seconds.
	evolutionBudget, modesBudget = 8e9, 4e9
	// finishWork bounds the modes that are estimated as a search ends, when a time
	// limit may be near.
	finishWork = 1e8
	// A round must be short, since nothing interrupts it. It makes up to
	// maxOffspring, while one sweep of each costs offspringWork in all, or spends
	// roundWork on sweeps.
	maxOffspring, offspringWork, roundWork = 8, 2 * costlySweep, 100 * costlySweep
)

// Local search.
const (
	// Sweeps of a large network stop once only one node in quietNodes moves.
	quietNodes = 200
	// greedySweeps is two because the second mends what the first disturbed, and a
	// third seldom moves anything. sweepsAfterMerge lets a merger's borders shift.
	greedySweeps, sweepsAfterMerge = 2, 2
	// Above allPairsClusters, only each cluster's alikeClusters most similar are
	// scored for a merger, since all pairs of t clusters cost t³.
	allPairsClusters, alikeClusters = 16, 3
	// Clusters beyond the prior's bound go one in excessShare at a time, so that the
	// mergers are chosen from a fresh list.
	excessShare = 4
	// Power iterations of a bisection. A cluster's edges to other clusters have few
	// columns and converge at once; its sparse edges to nodes need more.
	byClusterIterations, byNodeIterations = 4, 8
	// lloydIterations is ample for two means on a line.
	lloydIterations = 5
)

// The first ascent.
const (
	// Label propagation starts a network of at least propagationNodes and a mean
	// degree up to propagationDegree, where random clusters would see no signal.
	propagationNodes, propagationDegree = 2000, 200
	// It keeps √entries/entriesPerSide clusters, so that the table of blocks stays
	// far smaller than the network, and never more than maxPropagated.
	entriesPerSide, maxPropagated = 4, 512
	// It stops after maxPasses, or once one node in stableNodes changes. Below one
	// in sparseChanges, it visits only the neighbours of those that changed.
	maxPasses, stableNodes, sparseChanges = 30, 500, 8
	// A network with leastSeedSpacing nodes for each of propagationSeeds starts from so
	// many: 32 for each cluster kept, so that few communities go without. It has one
	// in mostSeedSpacing nodes at least, or a very sparse one would not be covered.
	propagationSeeds, leastSeedSpacing, mostSeedSpacing = 32 * maxPropagated, 16, 256
	// randomClusters is enough for a random start to break symmetry in several
	// directions at once. Splits find the rest.
	randomClusters = 8
	// Stochastic sweeps after a random start, and after a start or a split that is
	// already good. They need only reach the basin of an optimum.
	randomStartSweeps, goodStartSweeps = 4, 3
	// A forced split lowers the joint at first, so it gets as many sweeps as
	// forcedWork pays for, within bounds, and twice as many power iterations.
	forcedWork, leastForcedSweeps, mostForcedSweeps = 50 * costlySweep, 5, 20
	// A gain of one nat for every nodesPerNat nodes has rearranged the clusters, so
	// the cheap splits are worth trying again.
	nodesPerNat = 20
)

// When one ascent is not enough.
const (
	// More than one node in uncertainNodes moves in a sweep.
	uncertainNodes = 100
	// The best merger gains more than closeMerger nats.
	closeMerger = -30
	// A cluster has at most tinyCluster nodes, a sign that the model fits badly.
	tinyCluster = 2
	// A cluster has over outsizeShare of the nodes, just above an even split in two,
	// or outsizeFactor times its even share. Its nodes stay put whatever it hides.
	outsizeShare, outsizeFactor = 0.55, 3
)

// Restarts.
const (
	// Up to alwaysEvolve nodes, evolution costs too little to risk skipping it.
	alwaysEvolve = 1000
	// restarts is the fewest that let the best of the ascents be outvoted.
	restarts = 2
	// A restart has nothing to build on, so it takes two to three times the first
	// ascent's sweeps and iterations.
	restartSweeps, restartByClusterSweeps, restartByNodeSweeps, restartIterations = 8, 10, 20, 30
	// Two optima agree if their distance is within driftFactor times what
	// driftSweeps of sampling cause, plus driftSlack for a mode that hardly drifts.
	driftSweeps, driftFactor, driftSlack = 30, 1.25, 0.01
	// An ascent that ends with at most one in rivalShare of the best one's clusters
	// has failed, and says nothing of other modes.
	rivalShare = 2
)

// The genetic algorithm.
const (
	// population is small because every offspring costs a local search.
	population = 12
	// An epoch makes offspringPerBlock·t² offspring for t clusters, since a mutation
	// picks among about t² pairs, and offspringPerMember·population for small t.
	offspringPerBlock, offspringPerMember = 8, 4
	// offspringSweeps lets an offspring repair its borders before it is judged.
	offspringSweeps = 4
	// No two members lie within the niche radius, or all would soon be one mode. It
	// narrows over an epoch, since no fixed radius suits every network.
	wideRadius, narrowRadius = 0.2, 0.02
	// crossoverRate is the share of offspring with two parents. The modes next to a
	// known one are mostly a mutation away, so their search has a lower rate.
	crossoverRate, modesCrossoverRate = 0.6, 0.2
	// regionRate of the crossovers take up to regionClusters that belong together,
	// and the others up to looseClusters at random.
	regionRate, regionClusters, looseClusters = 0.7, 6, 3
	// These floors leave every cluster a chance to begin a region, and to join it.
	mismatchFloor, overlapFloor = 0.01, 1e-6
)

// The search for modes.
const (
	// modeSweeps give a node's marginals to about 0.05, after modeBurnIn.
	modeSweeps, modeBurnIn = 128, 16
	// modeMargin is how many nats an optimum may lie below the best and still head
	// a mode of some mass, since modes differ in width.
	modeMargin = 15
	// With t clusters it stops after t·max(t, leastPatience) offspring without a new
	// mode, about one for each pair, or after modeTriesPerBlock·t² + modeTries in all.
	leastPatience, modeTriesPerBlock, modeTries = 12, 4, 50
)

// The test for weak clusters.
const (
	// Below weakSize nodes, the persistence of a split is too noisy to measure.
	weakSize = 150
	// weakSweeps is long enough for a false split to be forgotten. Snapshots count
	// by it, so it cannot change.
	weakSweeps = 40
	// In the mean-field theory of two groups, a split of n nodes whose sides keep a
	// correlation q gains about n·q³/evidenceDivisor nats of evidence.
	evidenceDivisor = 5
)
