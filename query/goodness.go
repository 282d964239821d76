package query

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
)

// GoodnessOptions say which networks [Posterior.Goodness] draws.
type GoodnessOptions struct {
	// Draws counts them. Zero takes as many as a few seconds allow, from 20 to 400.
	Draws int
	Seed  uint64
}

// Goodness sets statistics of a network beside those of networks drawn from its stored
// states: a posterior predictive check (Gelman, Meng and Stern 1996; Hunter, Goodreau and
// Handcock 2008, doi:10.1198/016214507000000446). Loops never count.
type Goodness struct {
	Draws int
	// Statistics are those of the whole network, and then of its largest layers.
	Statistics []Statistic
	// AtLeast has the share of the nodes with at least each of the Degrees.
	Degrees []int
	AtLeast []Statistic
	// OmittedLayers counts those that have no statistics of their own.
	OmittedLayers int
	Warnings      []string
}

// Statistic is one figure of the network, and of the drawn ones.
type Statistic struct {
	// Name is such as "transitivity" or "same:gender", and Title the same for running text.
	Name, Title string
	// Layer is the position of one, or AllLayers. Where there are layers, "edges" and the
	// weights are then those of them all. For the rest a pair is one edge if any layer has it.
	Layer    int
	Observed float64
	// Drawn has the figure of each drawn network in which it is defined, in increasing order.
	// Interval has their mean, and holds 95% of them.
	Drawn []float64
	Interval
	// PValue is twice the chance that a drawn network is at least as far out on that side.
	// Beyond all the draws, it is extrapolated from their mean and spread.
	PValue float64
	// Missed means that the difference is beyond chance, given how many statistics there
	// are, and large enough to matter.
	Missed bool

	// negligible is the greatest difference that does not matter, if that is not relative.
	negligible float64
}

const (
	// The draws cost about goodnessWork nodes and edges in all, within bounds. One under a
	// nested model costs nestedDraw times as much as under a flat one, and one of communities communitiesDraw.
	goodnessWork, nestedDraw, communitiesDraw = 8_000_000, 8, 2
	leastNetworks, mostNetworks               = 20, 400
	// missLevel is the chance, at most, that some statistic of a fitting model is called missed.
	missLevel = 0.05
	// A difference matters from negligibleShare of the figure on. For a figure that is
	// itself a share or a correlation, it matters from negligibleGap on.
	negligibleShare, negligibleGap = 0.05, 0.01
)

// Goodness checks the model against the network. It is of the stored states, whatever groups
// or level the posterior is in. The result depends on the seed, and not on the threads.
func (p Posterior) Goodness(o GoodnessOptions) (*Goodness, error) {
	if o.Draws < 0 {
		return nil, errors.New("the number of draws cannot be negative")
	}
	p = p.stored()
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	draws := cmp.Or(o.Draws, affordableDraws(p.Model))
	states, err := p.sample(draws, c.draws)
	if err != nil {
		return nil, err
	}
	ruler := newRuler(p.Model)
	measured, failures := make([][]float64, draws), make([]error, draws)
	parallel.For(runtime.GOMAXPROCS(0), draws, func(_, at int) {
		net, err := simulate.Replicate(p.Model, states[at*len(states)/draws], rand.New(rand.NewPCG(o.Seed, uint64(at))))
		if failures[at] = err; err == nil {
			measured[at] = valuesOf(ruler.measure(net))
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	all := ruler.measure(p.Model.Network())
	for at := range all {
		all[at].compare(measured, at)
	}
	g := &Goodness{Draws: draws, Degrees: ruler.degrees, AtLeast: all[:len(ruler.degrees)], OmittedLayers: ruler.omittedLayers(), Warnings: c.warnings}
	g.Statistics = slices.DeleteFunc(all[len(ruler.degrees):], func(s Statistic) bool {
		return math.IsNaN(s.PValue) || s.Name == isolatedName && s.Observed == 0 && (s.Layer == AllLayers || s.High == 0)
	})
	g.markMisses()
	return g, nil
}

// markMisses divides missLevel among the statistics of the whole network, and again among
// those of the layers, as Bonferroni does.
func (g *Goodness) markMisses() {
	counts := map[bool]float64{}
	for _, s := range g.Statistics {
		counts[s.Layer == AllLayers]++
	}
	for at := range g.Statistics {
		s := &g.Statistics[at]
		negligible := cmp.Or(s.negligible, negligibleShare*math.Abs(s.Observed))
		s.Missed = s.PValue < missLevel/counts[s.Layer == AllLayers] && math.Abs(s.Observed-s.Mean) > negligible
	}
}

func affordableDraws(m *model.Model) int {
	net := m.Network()
	work := net.LayerCount()*net.Nodes + net.LayerEdgeCount()
	switch m.Description().Engine {
	case model.NestedEngine:
		work *= nestedDraw
	case model.CommunitiesEngine:
		work *= communitiesDraw
	case model.FlatEngine:
	}
	return min(max(goodnessWork/work, leastNetworks), mostNetworks)
}

func valuesOf(statistics []Statistic) []float64 {
	values := make([]float64, len(statistics))
	for at, s := range statistics {
		values[at] = s.Observed
	}
	return values
}

// compare takes in one column of the drawn networks' figures. The PValue is NaN if the
// statistic is undefined in the network, or in all of those.
func (s *Statistic) compare(measured [][]float64, column int) {
	// Figures that differ only by the order of a sum are equal.
	const rounding = 1e-9
	below, above := 1.0, 1.0
	for _, values := range measured {
		x := values[column]
		if math.IsNaN(x) || math.IsInf(x, 0) {
			continue
		}
		s.Drawn = append(s.Drawn, x)
		if x <= s.Observed+rounding*math.Abs(x) {
			below++
		}
		if x >= s.Observed-rounding*math.Abs(x) {
			above++
		}
	}
	if s.PValue = math.NaN(); len(s.Drawn) == 0 || math.IsNaN(s.Observed) {
		return
	}
	slices.Sort(s.Drawn)
	count := float64(len(s.Drawn))
	mean, sd := stat.MeanStdDev(s.Drawn, nil)
	s.Interval = Interval{Mean: mean, Low: stat.Quantile(0.025, stat.Empirical, s.Drawn, nil), High: stat.Quantile(0.975, stat.Empirical, s.Drawn, nil)}
	s.PValue = min(2*min(below, above)/(count+1), 1)
	if min(below, above) == 1 && sd > rounding*math.Abs(mean) {
		// A skewed figure reaches further on one side than its standard deviation says.
		reach := s.Drawn[len(s.Drawn)-1] - mean
		if s.Observed < mean {
			reach = mean - s.Drawn[0]
		}
		sd = max(sd, reach/distuv.UnitNormal.Quantile(1-1/(2*count)))
		t := math.Abs(s.Observed-mean) / (sd * math.Sqrt(1+1/count))
		s.PValue = min(s.PValue, 2*distuv.StudentsT{Sigma: 1, Nu: count - 1}.CDF(-t))
	}
}
