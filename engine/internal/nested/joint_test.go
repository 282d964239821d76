package nested

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/oracle"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// definedJoint is the model as equations (1) to (9) define it, with none of the
// cancellations that the package relies on.
type definedJoint struct {
	testCase
	levels [][]int32 // by node, the root last
	c      Concentrations
	counts map[[2]int32]float64
}

func logFactorial(n float64) float64 { return logGamma(n + 1) }

// share is one cell's term in a Dirichlet-multinomial.
func share(count, weight float64) float64 {
	return logGamma(weight+count) - logGamma(weight) - logFactorial(count)
}

func definedLogJoint(c testCase, s *State) float64 {
	root := make([]int32, s.target.Nodes)
	for node := range root {
		root[node] = int32(s.target.sideOf(int32(node)))
	}
	p := definedJoint{c, append(byNode(s), root), s.concentrations, nil}
	total := -float64(len(s.target.learnt())) * math.Log(49)
	for side := range s.target.sides() {
		total += p.hierarchy(s.target.span(side))
	}
	for _, edges := range c.layers() {
		total += p.layer(s, edges)
	}
	if s.target.Attributes != nil {
		total += p.attributes()
	}
	return total
}

func (p definedJoint) attributes() (total float64) {
	counts := map[[2]int32]float64{}
	for node, g := range p.levels[0] {
		for _, s := range p.config.Attributes.Of(int32(node)) {
			counts[[2]int32{g, s.Key}]++
		}
	}
	for cell, nodes := range counts {
		total += p.config.Attributes.LogFactor(cell[1], nodes, Sums{})
	}
	return total
}

func (p definedJoint) layer(s *State, all iter.Seq[network.Edge]) (total float64) {
	p.counts = map[[2]int32]float64{}
	edges, values := 0.0, map[[2]int32]Sums{}
	for e := range all {
		count := 1.0
		if p.config.Counts {
			count = e.Weight
		}
		p.counts[[2]int32{e.From, e.To}], edges = count, edges+count
		total -= logFactorial(count)
		if block := p.block(0, e.From, e.To); s.target.Values != nil {
			values[block] = plus(values[block], s.target.Values.Stats(e.Weight))
		}
		if !s.target.Directed && e.From != e.To && p.levels[0][e.From] == p.levels[0][e.To] {
			total += count * math.Ln2
		}
	}
	for block, count := range p.blocks(0) {
		total += logFactorial(count)
		if s.target.Values != nil {
			total += s.target.Values.LogFactor(count, values[block])
		}
	}
	for side := range s.target.sides() {
		from, to := s.target.span(side)
		for dir := range s.target.directions {
			total += p.degrees(from, to, dir)
		}
	}
	return total + p.edgesDown() - math.Log((edges+1)*(edges+2))
}

func (p definedJoint) block(l int, i, j int32) [2]int32 {
	r, s := p.levels[l][i], p.levels[l][j]
	if p.net.Directed {
		return [2]int32{r, s}
	}
	return [2]int32{min(r, s), max(r, s)}
}

func (p definedJoint) blocks(l int) map[[2]int32]float64 {
	blocks := map[[2]int32]float64{}
	for pair, count := range p.counts {
		blocks[p.block(l, pair[0], pair[1])] += count
	}
	return blocks
}

// children counts the items in each of a level's groups, over a range of nodes.
func (p definedJoint) children(l, from, to int) map[int32]float64 {
	seen, sizes := map[int32]bool{}, map[int32]float64{}
	for node := from; node < to; node++ {
		item := int32(node)
		if l > 0 {
			item = p.levels[l-1][node]
		}
		if !seen[item] {
			seen[item] = true
			sizes[p.levels[l][node]]++
		}
	}
	return sizes
}

func (p definedJoint) hierarchy(from, to int) (total float64) {
	for l := range p.config.Levels {
		n, t := 0.0, 0.0
		for _, size := range p.children(l, from, to) {
			n, t, total = n+size, t+1, total+logFactorial(size)
		}
		choices := logFactorial(n-1) - logFactorial(t-1) - logFactorial(n-t)
		total += logFactorial(t) - logFactorial(n) - choices - t*math.Ln2 - math.Log(1-math.Pow(2, -n))
	}
	return total
}

func (p definedJoint) edgesDown() (total float64) {
	for l := range p.config.Levels {
		for block, count := range p.blocks(l) {
			if block[0] == block[1] {
				total += share(count, p.c.Within)
			} else {
				total += share(count, p.c.Between)
			}
		}
		sizes := p.children(l+1, 0, p.net.Nodes)
		for block, count := range p.blocks(l + 1) {
			m, others := sizes[block[0]], sizes[block[0]]*sizes[block[1]]
			switch {
			case block[0] != block[1]:
				total -= share(count, others*p.c.Between)
			case p.net.Directed:
				total -= share(count, m*p.c.Within+(others-m)*p.c.Between)
			default:
				total -= share(count, m*p.c.Within+(others-m)/2*p.c.Between)
			}
		}
	}
	return total
}

func (p definedJoint) degrees(from, to, dir int) float64 {
	degree := map[int32]float64{}
	for pair, count := range p.counts {
		for end, node := range pair {
			if int(node) >= from && int(node) < to && (end == dir || !p.net.Directed) {
				degree[node] += count
			}
		}
	}
	total := -math.Log(float64(to - from + 1))
	active, stubs := map[int32]float64{}, map[int32]float64{}
	for node, k := range degree {
		active[p.levels[0][node]]++
		stubs[p.levels[0][node]] += k
		total += logFactorial(k) + share(k-1, p.c.DegreeShape)
	}
	odds := float64(to-from-len(degree)) / float64(len(degree))
	for g, n := range p.children(0, from, to) {
		m := active[g]
		if m > 0 {
			total -= logFactorial(stubs[g]) + share(stubs[g]-m, m*p.c.DegreeShape)
		}
		if odds > 0 && len(degree) > 0 {
			total += logGamma(1+m) + logGamma(odds+n-m) - logGamma(1+odds+n) + math.Log(odds)
		}
	}
	return total
}

func TestLogJointFollowsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, levels := range []int{1, 2, 5} {
		cases := append(testCases(60, levels, 0.3, 0.05), testCases(7, levels, 0, 0)...)
		for _, c := range append(cases, testCases(150, levels, 0.95, 0.5)...) {
			target := c.target()
			s := NewState(target, randomHierarchy(target, random))
			if got, want := s.LogJoint(), definedLogJoint(c, s); !(math.Abs(got-want) < 1e-11*(10-want)) {
				t.Errorf("%s, %d nodes, %d levels: the log joint is %v, want %v", c.name, target.Nodes, levels, got, want)
			}
			h := s.Hierarchy()
			relabelled := compact(h.partitions())
			if other := NewState(target, Hierarchy{relabelled[0], relabelled[1:], h.Concentrations}); other.LogJoint() != s.LogJoint() {
				t.Errorf("%s: other labels give %v, not %v", c.name, other.LogJoint(), s.LogJoint())
			}
		}
	}
}

// oracleScore asks the independent oracle for a state's log joint at the best concentrations.
func oracleScore(t *testing.T, fixture *oracle.Fixture, c testCase, s *State) float64 {
	t.Helper()
	var edges, groups strings.Builder
	for layer, all := range c.layers() {
		for e := range all {
			fmt.Fprintln(&edges, e.From, e.To, e.Weight, layer)
		}
	}
	levels := byNode(s)
	for node := range s.target.Nodes {
		fmt.Fprint(&groups, node)
		for _, labels := range levels {
			fmt.Fprint(&groups, " ", labels[node])
		}
		fmt.Fprintln(&groups)
	}
	args := []string{fmt.Sprint("--nodes=", s.target.Nodes), fmt.Sprint("--rows=", s.target.Rows), "--values=" + filepath.Base(c.name)}
	if s.target.Directed {
		args = append(args, "--directed")
	}
	if s.target.Attributes != nil {
		var values []string
		for node := range int32(s.target.Nodes) {
			values = append(values, []string{"NA", "a", "b"}[category(node)+1])
		}
		args = append(args, "--attribute="+strings.Join(values, ","))
	}
	var answer struct {
		LogJoint float64 `json:"log_joint"`
	}
	fixture.Answer(t, c.name, oracle.Question{Program: oracle.Nested, Edges: edges.String(), Groups: groups.String(), Flags: args}, &answer)
	return answer.LogJoint
}

func TestLogJointMatchesTheOracle(t *testing.T) {
	fixture := oracle.Open(t)
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range testCases(40, 3, 0.4, 0.1) {
		target := c.target()
		h := randomHierarchy(target, random)
		h.Concentrations = Concentrations{}
		s := NewState(target, h)
		if got, want := s.LogJoint(), oracleScore(t, fixture, c, s); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("%s: the log joint is %v, and the oracle's %v", c.name, got, want)
		}
	}
}

// Any items may be lifted at any level and dropped at any position.
func TestGainIsTheChangeInTheLogJoint(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, c := range slices.Concat(testCases(30, 4, 0.4, 0.1), testCases(30, 1, 0.4, 0.1)) {
		target := c.target()
		e := newEditor(target, randomHierarchy(target, random))
		s := e.state
		for step := range 1500 {
			before, l := s.LogJoint(), random.IntN(target.Levels)
			groups := s.allGroups(l, nil)
			g := groups[random.IntN(len(groups))]
			switch items := s.levels[l].members(g, nil); random.IntN(8) {
			case 0:
				e.liftGroup(l, g)
			case 1:
				e.liftItems(l, items[random.IntN(len(items)):])
			default:
				e.liftItem(l, items[random.IntN(len(items))])
			}
			if e.alone() {
				e.putBack()
				continue
			}
			above := l + random.IntN(2)*random.IntN(target.Levels-l+1)
			occupied := s.levels[above].occupied[e.lifted.totals.side]
			to := e.open(l, above, occupied[random.IntN(len(occupied))])
			gain := e.gain(to)
			e.drop(to)
			if step%4 > 0 { // what a state remembers must also hold between sweeps
				if after := s.LogJoint(); !(math.Abs(after-before-gain) < 1e-9) {
					t.Fatalf("%s, step %d at level %d: from %v a gain of %v led to %v", c.name, step, l, before, gain, after)
				}
				continue
			}
			e.normalize()
			if fresh := NewState(target, s.Hierarchy()); s.LogJoint() != fresh.LogJoint() || !(math.Abs(fresh.LogJoint()-before-gain) < 1e-9) {
				t.Fatalf("%s, step %d at level %d: from %v a gain of %v led to %v, or afresh %v", c.name, step, l, before, gain, s.LogJoint(), fresh.LogJoint())
			}
		}
	}
}

func TestAdmitsRefusesBrokenHierarchies(t *testing.T) {
	target := NewTarget(mustNetwork(network.Shape{Nodes: 4, Rows: 2}, nil), Config{Levels: 2})
	if !target.Admits(Hierarchy{Labels: []int32{0, 1, 3, 3}, Parents: [][]int32{{2, 2, none, 0}}}) {
		t.Error("a sound hierarchy was refused")
	}
	for name, h := range map[string]Hierarchy{
		"too few nodes":     {Labels: []int32{0, 0, 1}},
		"a large label":     {Labels: []int32{0, 0, 4, 4}},
		"mixed sides":       {Labels: []int32{0, 1, 1, 2}},
		"mixed sides above": {Labels: []int32{0, 0, 1, 1}, Parents: [][]int32{{0, 0}}},
		"an orphan":         {Labels: []int32{0, 0, 1, 1}, Parents: [][]int32{{0, none}}},
		"a short level":     {Labels: []int32{0, 0, 1, 1}, Parents: [][]int32{{0}}},
		"too many levels":   {Labels: []int32{0, 0, 1, 1}, Parents: [][]int32{{0, 1}, {0, 1}}},
		"no number":         {Labels: []int32{0, 0, 1, 1}, Concentrations: Concentrations{Between: math.NaN()}},
	} {
		if target.Admits(h) {
			t.Errorf("%s was admitted", name)
		}
	}
}
