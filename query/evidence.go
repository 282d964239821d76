package query

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Estimator names a way to compute the evidence.
type Estimator string

// The estimators.
const (
	// Auto is Exact where that is quick, then Visits where it is precise, and
	// otherwise Bridge.
	Auto Estimator = "auto"
	// Exact sums over every partition.
	Exact Estimator = "exact"
	// Visits divides the best partition's joint probability by the share of the
	// states that equal it. It fails where no partition recurs.
	Visits Estimator = "visits"
	// Bridge fits a proposal to half of the states and bridges with the rest.
	Bridge Estimator = "bridge"
)

// ErrTooManyPartitions is returned by Exact for all but tiny networks.
var ErrTooManyPartitions = errors.New("too many partitions to enumerate")

const (
	// Bounds on the work of Exact, as partitions times nodes and edges: about a
	// quarter of a second for Auto, and a minute on request.
	quickEnumeration = 1e7
	longEnumeration  = 2e9
	// preciseError, in nats, leaves Auto nothing to gain from Bridge.
	preciseError = 0.02
	// reliableError, in nats, is about where standard errors stop being accurate.
	reliableError = 0.3
	// Chains that are not quite converged still give an honest standard error.
	// Beyond these bounds they may each have missed what the others found.
	agreeingRHat     = 1.1
	agreeingDistance = 3 * maxDistance
)

// Evidence is an estimate of log P(network), with the partition summed out.
type Evidence struct {
	Method Estimator
	// LogEvidence and StandardError are in nats. The error allows for
	// autocorrelation; it is 0 for Exact, and NaN where it is unknown.
	LogEvidence, StandardError float64
	// Reliable is false, and Reason says why, when visits are few, overlap is
	// poor or the chains disagree.
	Reliable bool
	Reason   string
	// Bound means that the evidence could not be estimated at all. LogEvidence is
	// then minus the DescriptionLength, and lies below the truth.
	Bound bool
	// DescriptionLength is minus the log joint of the best partition or hierarchy
	// known, in nats. Less is better.
	DescriptionLength float64
	Baselines         Baselines
}

// Baselines are the log evidences, in nats, of models without clusters.
type Baselines struct {
	// Uniform makes all networks equally likely, and ErdosRenyi gives all pairs
	// one unknown density. Both see only which pairs have an edge.
	Uniform, ErdosRenyi float64
	// OneCluster is the posterior's own model with a single cluster on each
	// side. Under any model but Bernoulli, only it compares with the evidence.
	// Under Communities it is 0, or the log probability of any fitted attributes.
	OneCluster float64
}

// String gives the estimate in one line.
func (e *Evidence) String() string {
	if e.Bound {
		return fmt.Sprintf("at least %.2f nats, not reliable: %s", e.LogEvidence, e.Reason)
	}
	text := fmt.Sprintf("%.2f nats (%s)", e.LogEvidence, e.Method)
	if e.StandardError > 0 {
		text = fmt.Sprintf("%.2f ± %.2f nats (%s)", e.LogEvidence, max(e.StandardError, 0.01), e.Method)
	}
	if !e.Reliable {
		text += ", not reliable: " + e.Reason
	}
	return text
}

// Evidence estimates the probability of the network under the model. A nested
// model has only Visits, whichever method is asked for.
func (p Posterior) Evidence(method Estimator) (*Evidence, error) {
	return p.stored().evidence(method, nil)
}

// evidence takes the census, if the caller has one already.
func (p Posterior) evidence(method Estimator, c *census) (e *Evidence, err error) {
	net, work := p.Model.Network(), math.Inf(1)
	if !p.hierarchical() {
		work = (p.Model.PartitionCount() - 1) * float64(net.Nodes+net.EdgeCount())
	}
	switch {
	case !slices.Contains([]Estimator{Auto, Exact, Visits, Bridge}, method):
		err = fmt.Errorf("unknown estimator %q", method)
	case p.hierarchical():
		e, err = p.sampledEvidence(Visits, c)
	case method == Exact && work > longEnumeration:
		err = option.Errorf("%d nodes have %w; use {query.Bridge}", net.Nodes, ErrTooManyPartitions)
	case method == Exact || method == Auto && work <= quickEnumeration:
		e = exactEvidence(p.Model)
	default:
		e, err = p.sampledEvidence(method, c)
	}
	if err != nil {
		return nil, err
	}
	e.Reliable = e.Reason == ""
	e.Baselines, err = baselinesOf(p.Model)
	return e, err
}

func exactEvidence(m *model.Model) *Evidence {
	top, sum := -math.MaxFloat64, 0.0
	var best []int32
	for labels, logJoint := range m.Enumerate() {
		if logJoint > top {
			top, sum, best = logJoint, sum*math.Exp(top-logJoint), append(best[:0], labels...)
		}
		sum += math.Exp(logJoint - top)
	}
	return &Evidence{Method: Exact, LogEvidence: top + math.Log(sum), DescriptionLength: -m.LogJoint(best)}
}

// logMarginal is the model's LogMarginal of a partition whose log joint is known. The two
// differ only where a mixing is learnt.
func (p Posterior) logMarginal(labels []int32, logJoint float64) float64 {
	if p.communities() && p.Model.Spec().Mixing == 0 {
		return p.Model.LogMarginal(labels)
	}
	return logJoint
}

func (p Posterior) sampledEvidence(method Estimator, c *census) (e *Evidence, err error) {
	if c == nil {
		if c, err = p.census(); err != nil {
			return nil, err
		}
	}
	d, best := c.diagnostics, p.optimum(c).LogJoint
	if p.hierarchical() {
		e, err = p.nestedEvidence(c, best)
	} else if method != Bridge {
		e, err = p.visitsEvidence(d.ChainDraws)
	}
	if err != nil {
		return nil, err
	}
	if method == Bridge || method == Auto && p.worthBridging(e, d) {
		bridged, err := p.bridgeEvidence(d)
		if err != nil {
			return nil, err
		}
		if e == nil || e.Reason != "" || bridged.Reason == "" && bridged.StandardError < e.StandardError {
			e = bridged
		}
	}
	e.DescriptionLength = -best
	if e.Bound {
		return e, nil
	}
	e.StandardError = math.Hypot(e.StandardError, d.unseenShare())
	e.Reason = cmp.Or(d.tooShort(), d.disagreement(), e.Reason)
	if e.Reason == "" && e.StandardError > reliableError {
		e.Reason = d.sides() + " seldom change the number of clusters, and may have missed some"
	}
	return e, nil
}

// worthBridging reports whether Bridge may improve on the estimate from visits.
// Chains too short to judge are unreliable either way, so a rough one will do, and
// on a large network any. So will one of communities, which only has to beat none.
func (p Posterior) worthBridging(visits *Evidence, d *Diagnostics) bool {
	cheap := bridgeLeastDraws*p.logJointWork(d) < bridgeWork/idleBridgeShare
	if d.tooShort() != "" || p.communities() && !cheap {
		return visits.Reason != "" && cheap
	}
	return visits.Reason != "" || visits.StandardError > preciseError
}

// unseenShare is how much of the posterior could have escaped the chains: two
// effective draws of the number of clusters, which often mixes far more slowly
// than anything that the estimators see.
func (d *Diagnostics) unseenShare() float64 {
	if math.IsNaN(d.NonEmpty.Tau) {
		return 0
	}
	return 2 * d.NonEmpty.Tau / float64(d.Draws)
}

// disagreement says why the chains cannot support an estimate, if they cannot.
func (d *Diagnostics) disagreement() string {
	switch {
	case d.Stuck:
		return "the chains disagree: they sit in different modes"
	case d.LogJoint.RHat >= agreeingRHat:
		return d.sides() + " disagree on how well they fit"
	case d.CoclusteringDistance > agreeingDistance:
		return d.sides() + " disagree on which nodes belong together"
	}
	return ""
}

func baselinesOf(m *model.Model) (Baselines, error) {
	net, spec := m.Network(), m.Spec()
	beta1, beta2 := cmp.Or(spec.Beta1, 1), cmp.Or(spec.Beta2, 1)

	single := m
	if m.Description().Engine == model.FlatEngine {
		// With K fixed at 1 the prior of the only partition is 1.
		spec.K, spec.MaxK, spec.KPrior, spec.KRate = 1, 0, "", 0
		var err error
		if single, err = model.New(net, spec); err != nil {
			return Baselines{}, err
		}
	}
	labels := make([]int32, net.Nodes)
	for row := range net.Rows {
		labels[row] = 1
	}
	b := Baselines{Uniform: -net.Observations() * math.Ln2}
	communities := m.Description().Engine == model.CommunitiesEngine
	if communities { // its figures are ratios to the network without communities
		clear(labels)
	} else {
		b.OneCluster = single.TallyOf(model.Hierarchy{Labels: labels}, 0).LogJoint()
	}
	everywhere := float64(net.ObservedPairs())
	for layer := range net.LayerCount() {
		pairs, edges := everywhere, float64(net.EdgeCountIn(layer))
		if net.Layered() {
			pairs -= float64(len(net.Layers[layer].Missing))
		}
		b.ErdosRenyi += mathext.Lbeta(beta1+edges, beta2+pairs-edges) - mathext.Lbeta(beta1, beta2)
	}
	for _, fitted := range spec.FittedAttributes() { // the baselines must be of the same data
		a, err := m.Attribute(fitted.Name)
		if err != nil {
			return b, err
		}
		b.Uniform, b.ErdosRenyi = b.Uniform+a.LogFactor(labels), b.ErdosRenyi+a.LogFactor(labels)
		if communities {
			b.OneCluster += a.LogFactor(labels)
		}
	}
	return b, nil
}
