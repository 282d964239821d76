package nested

// This file has every number that was set by experiment. None can bias a chain: each
// affects only how good a start it gets, how fast it mixes, and at what cost. Amounts
// of work are in the units of editor.work.

// tuning is what a test or the ablation may change. Every other chain has the default.
type tuning struct {
	// screenSlack, largestComponent and fullAttemptItems are the constants of those names.
	screenSlack      float64
	largestComponent int
	fullAttemptItems int32
	// without holds the heuristics that are left out.
	without heuristic
}

func defaultTuning() *tuning {
	return &tuning{screenSlack: screenSlack, largestComponent: largestComponent, fullAttemptItems: fullAttemptItems}
}

func (t *tuning) uses(h heuristic) bool { return t.without&h == 0 }

// heuristic is a part of the engine that is there only for speed. The benchmarks in
// ablation_test.go leave out each in turn, and docs/nested.md has the results.
type heuristic uint64

const (
	// These belong to the search.
	modularityStart heuristic = 1 << iota
	forcedMerges
	staleMergeCheck
	lateRefit
	cooling
	splitMoves
	componentSweeps
	greedyMerges
	spectralBisection
	earlyAbandon
	refinement
	levelChanges
	embeddedSkip
	upperLevelSkip
	longRowSkip
	twoStepCandidates

	// These belong to the sampler.
	swendsenWang
	restrictedLaunch
	secondProposal
	twoStepProposals
	adaptiveRates
	longConcentrationSteps
	jointConcentrationStep

	// These belong to the warm-up as a whole.
	burnInBonus
	briefSearch
)

// Storage and arithmetic.
const (
	// Tables are short, since each concentration that a chain visits needs its own, and
	// nearly all blocks hold few edges. One table of factorials serves all.
	tableEntries, factorialEntries = 1 << 11, 1 << 14
	// Few clusters have more nodes than tabulatedSizes.
	tabulatedSizes = 256
	// A row has at least leastSlots, which fill a cache line.
	leastSlots = 8
	// An improvement must exceed leastGain, lest rounding be taken for one.
	leastGain = 1e-7
)

// The sampler's moves of single items and of components.
const (
	// newGroupChance is that of proposing a new group. Each further level at which
	// it is new halves the chance.
	newGroupChance = 1. / 8
	// proposalsPerLift share the cost of lifting.
	proposalsPerLift = 2
	// screenSlack is how many nats the levels above may make up at no loss of acceptance.
	// With 3, a sparse network loses a fifth of its accepted moves.
	screenSlack = 7
	// largestComponent bounds the work of a Swendsen–Wang move. Larger sets seldom move.
	largestComponent = 32
	// Minus the log chance that an edge is no bond lies between these, evenly on a log
	// scale: weak bonds pick out cliques, and strong ones the branches of trees.
	weakestBond, strongestBond = 0.1, 2.5
	// At full rate, Swendsen–Wang is tried for componentsPerNode of the nodes, which
	// costs about as much as the single moves. Half or twice as many mix no better.
	componentsPerNode = 0.25
)

// The mixtures of equation (19). Neighbours find communities, two steps find groups with
// like neighbours, and the uniform choice reaches the rest.
var (
	ownLevelMixture = mixture{neighbour: 4. / 8, twoSteps: 3. / 8, uniform: 1. / 8}
	// Two steps are taken only at the lifted items' own level.
	upperLevelMixture = mixture{neighbour: 3. / 4, uniform: 1. / 4}
	// In a bipartite network a neighbour is on the wrong side.
	bipartiteMixture = mixture{twoSteps: 7. / 8, uniform: 1. / 8}
)

// The sampler's splits and merges.
const (
	// At full rate, split–merge gets splitShare of the work of a level's single moves.
	splitShare = 1.5
	// anchorWork is about what it costs to pick two anchors.
	anchorWork = 8
	// launchScans make a split plausible before the scan that proposes it.
	launchScans = 2
	// An attempt costs as much as it has items, and among hundreds it is hardly ever
	// accepted. So of those with n items, only fullAttemptItems in n go ahead.
	fullAttemptItems = 32
)

// The sampler's schedule and its concentrations.
const (
	// A move that is accepted less often than usefulAcceptance is tried less, down to
	// leastRate of the full rate, or to what cheapItems items would get.
	usefulAcceptance, leastRate, cheapItems = 1e-3, 1. / 8, 256
	// One proposal in longStepOdds goes up to longStep places along the grid. Where the
	// data say little of a concentration, single steps would wander slowly.
	longStep, longStepOdds = 16, 2
)

// initialConcentrations suit a sparse network with communities. A search soon refits them.
var initialConcentrations = Concentrations{Between: 1. / 16, Within: 2, DegreeShape: 1}

// The search's seeding and agglomeration.
const (
	// seedResolution, times the root of the edges, is the resolution of the seeder's
	// modularity. It bounds a seed's share of the edges by about its inverse.
	seedResolution = 0.25
	// Seeding ends after seedPasses, or once a pass moves less than seedCalm of the nodes.
	seedPasses, seedCalm = 12, 0.1
	// mergeShare of the groups may merge before all look for partners again.
	mergeShare = 0.35
	// A merge waits for that if earlier ones have cost it more than staleShare of its gain.
	staleShare = 0.35
	// Merges that gain have run out when they are fewer than fewMerges of the clusters.
	fewMerges = 0.05
	// A forced stage has up to stageSweeps, while each gains stageCalm of the first's gain.
	stageSweeps, stageCalm = 4, 0.1
	// fallsToStop stages without gain end an agglomeration. One can be chance.
	fallsToStop = 2
	// refitSize is the mean size from which clusters say something of the
	// concentrations. Smaller ones would fit themselves, and never merge.
	refitSize = 8
)

// How many groups the search tries for lifted items.
var (
	nodeEffort = effort{neighbours: 3, twoSteps: 1}
	// Groups are few, and their moves matter more.
	groupEffort = effort{neighbours: 4, twoSteps: 3}
	// Above level 0 a try costs a logarithm for each link, so items with more than
	// longRow links get few.
	longRowEffort = effort{neighbours: 1, twoSteps: 1}
)

// The search's moves of single items.
const (
	longRow = 256
	// A heat bath need not weigh a gain below negligibleGain times the temperature.
	negligibleGain = -12
	// The levels above seldom make up for a loss of more than upperSlack nats, plus
	// the root of the stubs that move.
	upperSlack = 4
	// A node is embedded if it has embeddedRatio times as many edges to its own cluster as
	// to any other, and at least so many. One sweep in embeddedOdds tries to move it.
	embeddedRatio, embeddedOdds = 5, 8
)

// The search's larger moves.
const (
	// Splits get this multiple of the work of a sweep.
	splitWork = 0.5
	// A bipartite network has no components to move, so only splits give it new clusters.
	bipartiteSplitWork = 1.2
	// componentShare is the components tried in a round, as a share of the nodes.
	componentShare = 0.15
	// From spectralItems nodes on, half of the divisions begin with singular vectors,
	// and take spectralIterations.
	spectralItems, spectralIterations = 16, 12
	// A division has up to bisectScans. It is given up once bisectHope more scans
	// like the last would not save it.
	bisectScans, bisectHope = 4, 3
	// A split that refine forces has only refineScans, since the cooling comes next.
	refineScans = 2
)

// The search's cycles. A temperature of 1 is the posterior's.
const (
	// The results vary little with the first and the last temperature.
	hottest, coolest = 1.0, 0.2
	// Above mergeTemperature a greedy merge would undo splits that entropy pays for.
	mergeTemperature = 0.5
	// A cycle has from 2 to 2<<mostDoublings rounds of cooling, and reaches
	// 2<<leastDoublings even if it gains nothing.
	leastDoublings, mostDoublings = 3, 8
	// Every restructureEvery rounds, levels may come and go. That costs a few rounds.
	restructureEvery = 16
	// A cycle is idle unless it gains both idleGain nats and idleShare of the log joint.
	idleGain, idleShare = 1, 2e-4
)

// When the search ends.
const (
	// ampleWork is a few seconds' worth. Beyond it a search goes on only while a
	// cycle gains more than ampleGain of the log joint.
	ampleWork, ampleGain = 1e8, 2e-3
	// idleCycles in a row end a search sooner. They let the cycles reach 2<<leastDoublings rounds.
	idleCycles = leastDoublings + 1
	// From briefWork on, once a cycle gains less than briefGain, the rest of the search
	// gains less than the log joint falls on the way to a typical state.
	briefWork, briefGain = 1.2e7, 1e-2
)

// The burn-in.
const (
	// leastBurnIn sweeps come before the first comparison of windows. After mostBurnIn a
	// change is a slow random walk, which is better stored.
	leastBurnIn, mostBurnIn = 64, 256
	// A steady drift moves the mean by 2.6 of the later window's standard deviations.
	// One of more than mostDrift is taken for that.
	mostDrift = 0.75
	// The work is bounded too, by a second's worth and so much for each edge, up to
	// ten seconds' worth. The diagnostics must then judge.
	leastBurnInWork, burnInWorkPerEdge, mostBurnInWork = 4e7, 3e3, 3e8
	// firstBonus, in nats, falls evenly to nothing over bonusShare of the longest burn-in.
	// Twice as much or twice as long leaves too many clusters for the rest to merge.
	firstBonus, bonusShare = 6, 0.2
	// The bonus pauses while the clusters are mostOvershoot times the optimum's labels.
	// Typical states were seen to have up to so many times its clusters.
	mostOvershoot = 1.75
	// A warm-up that is cut short still burns in, for cutShare of the search's work but
	// no more than cutWork, since the time is running out.
	cutShare, cutWork = 0.1, 1e7
)
