package engine

// The fast sampler's schedule. It is fixed when warm-up ends, so no number here can
// bias a chain. They were set by trial, for the most effective samples a second of
// the number of clusters on the networks of docs/benchmarks.md.

// The moves of a sweep. Only the update of every node runs on several threads, so
// the number of the other moves does not grow with the network.
const (
	// A Gibbs step looks at every block. The steps of a sweep together look at
	// gibbsBlocksPerNode for each of up to gibbsNodes nodes, which keeps them
	// cheaper than the update of every node. There are at most maxGibbsSteps.
	gibbsBlocksPerNode, gibbsNodes, maxGibbsSteps = 2, 20_000, 200
	// With layers, the parameters drawn for a small cluster fit its members so closely that
	// few leave. So there are layeredGibbs times the Gibbs steps, which on lazega gives
	// nearly four times the effective samples for half as much time again.
	layeredGibbs = 8
	// A sweep has splitMergeNodes/nodes splits or merges, from 1 to maxSplitMerges.
	// On small networks they are cheap, and the number of clusters is in most doubt.
	splitMergeNodes, maxSplitMerges = 2400, 4
	// A merge is tried mergesPerSplit times as often as a split, since most are
	// turned down after one look at two rows of blocks.
	mergesPerSplit = 3
	// A sweep has a jump for each coupling of modes, up to maxJumps, beyond which
	// they would take most of its time.
	maxJumps = 12
)

// Local splits and merges, on networks of up to splitMergeNodes.
const (
	// A centre has from leastAround neighbours, since Gibbs steps can build a smaller
	// cluster, to mostAround, since hubs are costly and seldom lie in one clique. At least
	// leastClustering of their pairs are linked.
	leastAround, mostAround, leastClustering = 5, 16, 0.35
	// A sweep has a split for every centresPerSplit centres, up to maxLocalSplits, at
	// which they take about half of its time.
	centresPerSplit, maxLocalSplits = 3, 6
	// Nearly every merge ends at a look at its cluster's size, so it can be tried often.
	localMergesPerSplit = 16
	// A trial makes localTrialSplits after each sweep, and they are kept if over one in
	// localSplitsPerSuccess is accepted. With fewer they only cost time, up to half of it.
	localTrialSplits, localSplitsPerSuccess = 10, 70
)

// Where burn-in shows that splits change the number of clusters, a sweep gets twice
// as many. That takes leastSplits tries, of which over one in splitsPerSuccess was
// accepted. Unless jumps were accepted jumpsPerSplit times as often, it then keeps
// one in jumpThinning of them.
const leastSplits, splitsPerSuccess, jumpsPerSplit, jumpThinning = 100, 150, 4, 3

// budget is as many sweeps as an amount of work pays for, within bounds. Work is
// in the units of sweep.Work, about nanoseconds.
type budget struct {
	work        float64
	least, most int
}

// The lengths of burn-in.
var (
	// firmBurnIn suits an optimum whose nodes stay put, which is typical already.
	firmBurnIn = budget{work: 1e6, least: 1, most: 100}
	// uncertainBurnIn applies if over one node in uncertainNodes moves in the first
	// sweep: the log joint then takes tens of sweeps to fall to its typical level.
	uncertainBurnIn = budget{work: 5e6, least: 20, most: 200}
	// multimodalBurnIn gives the jumps time to choose among modes.
	multimodalBurnIn = budget{work: 5e7, least: 30, most: 500}
	// givenBurnIn follows a start that the caller gave, which need be no optimum.
	givenBurnIn = budget{work: 2e7, least: 10, most: 200}
	// localTrial tries local splits from many states, since their success varies with the state.
	localTrial = budget{work: 2e7, least: 5, most: 100}
)

const uncertainNodes = 100
