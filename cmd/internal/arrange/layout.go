package arrange

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

// Disc is the room that a node or a cluster has. Its centre is x + iy.
type Disc struct {
	Centre complex128
	Radius float64
}

// mass is the charge with which a disc repels. Under a pull of stiffness 1 to a
// common centre, discs of such masses would just cover the ground.
func (d Disc) mass() float64 { return d.Radius * d.Radius }

// The stiffnesses of the pulls on a cluster. They sum to well under 1, which
// leaves space between the clusters.
const (
	// Gravity is the first for a few clusters, and nears the second for many, which have no space to spare.
	leastGravity, mostGravity = 0.14, 0.29
	manyClusters              = 100
	groupCohesion             = 0.17
	// upperCohesion is shared by the groups above a cluster's own.
	upperCohesion = 0.14
	clusterSpring = 0.55
	// flatness is how much stronger gravity is from above and below, as a page is wider than high.
	flatness = 1.25
)

// The stiffnesses of the pulls on a node, which sum to about 1.
const (
	nodeCohesion = 0.6
	nodeSpring   = 0.8
	// Up to about roomyNodes, both are weaker, which leaves room for names.
	roomyNodes = 120
)

// The steps of a level are as many as its budget of moves allows, within limits.
const (
	moveBudget            = 600_000
	leastSteps, mostSteps = 40, 400
)

// NodeRadii gives the best connected nodes more room.
func (t *Tree) NodeRadii() []float64 {
	degrees := make([]float64, t.net.Nodes)
	for _, tie := range t.ties {
		degrees[tie.A]++
		degrees[tie.B]++
	}
	mean := max(2*float64(len(t.ties))/float64(len(degrees)), 1)
	for node, degree := range degrees {
		degrees[node] = math.Sqrt(0.55 + 0.45*math.Pow(degree/mean, 0.8))
	}
	return degrees
}

// PlaceClusters lays out the clusters of a level as discs that do not overlap, each
// with the area of its nodes. Groups are placed first, and their clusters start there.
func (t *Tree) PlaceClusters(level int) []Disc {
	random, radii := rand.New(rand.NewPCG(1, uint64(level))), t.NodeRadii()
	own := t.Levels[level]
	discs, total := make([]Disc, len(own.Sizes)), 0.0
	for node, k := range own.Labels {
		discs[k].Radius += radii[node] * radii[node]
		total += radii[node] * radii[node]
	}
	for k := range discs {
		// The margin parts the clusters, and gives the smallest some air.
		const margin = 0.55
		discs[k].Radius = math.Sqrt(discs[k].Radius) + margin
	}
	gravity := leastGravity + (mostGravity-leastGravity)*float64(len(discs))/float64(len(discs)+manyClusters)
	s := simulation{discs: discs, gravity: gravity, solid: 1.04, springs: springs(discs, own.Ties, clusterSpring), slack: math.Sqrt(total)}
	if own.Parents == nil {
		for k := range discs {
			discs[k].Centre = cmplx.Rect(math.Sqrt(total)*(1+random.Float64()/2), math.Pi-2*math.Pi*(float64(own.Rank[k])+0.5)/float64(len(discs))+math.Pi/2)
		}
	} else {
		s.groupings = t.groupings(level)
		s.gravity -= upperCohesion * float64(min(len(s.groupings)-1, 1)) / 2
		scatter(discs, own.Parents, t.PlaceClusters(level+1), random)
	}
	s.run()
	return discs
}

// groupings gathers the clusters of a level by each level above.
func (t *Tree) groupings(level int) []grouping {
	all := []grouping{{of: t.Levels[level].Parents, cohesion: groupCohesion}}
	upper := t.Levels[level+1 : len(t.Levels)-1]
	for _, above := range upper {
		groups := slices.Clone(all[len(all)-1].of)
		for k, group := range groups {
			groups[k] = above.Parents[group]
		}
		all = append(all, grouping{of: groups, cohesion: upperCohesion / float64(len(upper))})
	}
	return all
}

// PlaceNodes lays out the nodes, each cluster's around the cluster's place.
func (t *Tree) PlaceNodes() []Disc {
	discs := make([]Disc, t.net.Nodes)
	for node, radius := range t.NodeRadii() {
		discs[node].Radius = radius
	}
	labels := t.Levels[0].Labels
	scatter(discs, labels, t.PlaceClusters(0), rand.New(rand.NewPCG(2, 0)))
	// A long edge pulls no harder than one of a few nodes' length, or it would tear its node from its cluster.
	const slack = 3
	crowding := 1 - 0.54/(1+math.Pow(float64(len(discs))/(2*roomyNodes), 2))
	s := simulation{discs: discs, groupings: []grouping{{labels, crowding * nodeCohesion, true}}, solid: 0.8, springs: springs(discs, t.ties, crowding*nodeSpring), slack: slack}
	s.run()
	return discs
}

// scatter puts each disc at random in that of its group.
func scatter(discs []Disc, groups []int32, around []Disc, random *rand.Rand) {
	for at, group := range groups {
		home := around[group]
		discs[at].Centre = home.Centre + cmplx.Rect(0.7*home.Radius*math.Sqrt(random.Float64()), 2*math.Pi*random.Float64())
	}
}

// springs scales ties so that those of a disc have about the given stiffness for
// its mass, however many they are. Dense parts then do not collapse.
func springs(discs []Disc, ties []Tie, stiffness float64) []Tie {
	ties = slices.DeleteFunc(slices.Clone(ties), func(tie Tie) bool { return tie.A == tie.B })
	volume := volumes(len(discs), ties)
	for at, tie := range ties {
		ties[at].Strength *= stiffness * math.Sqrt(discs[tie.A].mass()/volume[tie.A]*discs[tie.B].mass()/volume[tie.B])
	}
	return ties
}

// grouping pulls each disc to the centre of its group.
type grouping struct {
	of       []int32
	cohesion float64
	// pinned keeps those centres where they are.
	pinned bool
}

// simulation moves discs that repel each other, and are pulled by springs, to the
// centres of their groups, and to the origin.
type simulation struct {
	discs   []Disc
	springs []Tie
	// slack is the length at which a spring has lost half its stiffness.
	slack     float64
	groupings []grouping
	gravity   float64
	// solid is the share of a disc's radius that no other may enter.
	solid float64
}

func (s *simulation) run() {
	// momentum carries a disc through the crowd, and rate is the share of the way to its equilibrium that it goes in a step.
	const momentum, rate = 0.6, 0.3
	n := len(s.discs)
	var tree quadtree
	forces, escapes, velocities, stiffness := make([]complex128, n), make([]complex128, n), make([]complex128, n), make([]float64, n)
	steps := min(max(moveBudget/n, leastSteps), mostSteps)
	for step := range steps {
		done := float64(step) / float64(steps)
		tree.build(s.discs)
		for _, at := range tree.bodies {
			// Discs begin soft, so that they can pass each other.
			forces[at], escapes[at] = tree.push(s.discs, at, s.solid*min(1, 0.3+1.4*done))
			stiffness[at] = 1
		}
		s.pull(forces, stiffness)
		heat := min(1, 3*(1-done))
		for at := range s.discs {
			velocities[at] = scaled(velocities[at], momentum) + scaled(forces[at], heat*heat*rate/stiffness[at])
			s.discs[at].Centre += velocities[at] + scaled(escapes[at], 0.7)
		}
	}
}

// pull adds the attractions to the force on each disc, for its mass.
func (s *simulation) pull(forces []complex128, stiffness []float64) {
	for _, spring := range s.springs {
		a, b := s.discs[spring.A], s.discs[spring.B]
		along := b.Centre - a.Centre
		k := spring.Strength / (1 + math.Sqrt(norm(along))/s.slack)
		onA, onB := k/a.mass(), k/b.mass()
		forces[spring.A], stiffness[spring.A] = forces[spring.A]+scaled(along, onA), stiffness[spring.A]+onA
		forces[spring.B], stiffness[spring.B] = forces[spring.B]-scaled(along, onB), stiffness[spring.B]+onB
	}
	for at, d := range s.discs {
		forces[at] -= complex(s.gravity*real(d.Centre), flatness*s.gravity*imag(d.Centre))
	}
	for _, g := range s.groupings {
		centres := s.means(g.of, func(at int) complex128 { return s.discs[at].Centre })
		drifts := s.means(g.of, func(at int) complex128 { return forces[at] })
		for at, group := range g.of {
			forces[at] += scaled(centres[group]-s.discs[at].Centre, g.cohesion)
			if g.pinned {
				forces[at] -= drifts[group]
			}
		}
	}
}

// means averages something over each group, by mass.
func (s *simulation) means(groups []int32, of func(at int) complex128) []complex128 {
	count := slices.Max(groups) + 1
	sums, masses := make([]complex128, count), make([]float64, count)
	for at, group := range groups {
		mass := s.discs[at].mass()
		sums[group], masses[group] = sums[group]+scaled(of(at), mass), masses[group]+mass
	}
	for group := range sums {
		sums[group] = scaled(sums[group], 1/masses[group])
	}
	return sums
}
