package query

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Validation says how well the known categories are predicted while they are hidden, a tenth
// at a time.
type Validation struct {
	// Nodes counts those that were hidden. With none, the shares are NaN.
	Nodes int
	// Accuracy is the share of them whose likeliest value is right, and not Unknown. Baseline
	// is the share that have the commonest value.
	Accuracy, Baseline float64
}

// recipe is one way to predict categories.
type recipe struct {
	// borrowing is false for the model's own prediction, which has no further setting.
	borrowing bool
	alphas    concentrations
	// fromNeighbours is the share of smooth, and power that of probabilities.
	fromNeighbours, power float64
}

var ownRecipe = recipe{alphas: concentrations{1, 1}, power: 1}

// Cross-validation chooses among these settings. They are coarse, as the score is flat near its best.
var (
	alphaChoices     = []float64{0.25, 1, 4, 16, 64}
	neighbourChoices = []float64{0, 0.3, 0.6, 0.85}
	powerChoices     = []float64{1, 1.4, 2}
)

const (
	// folds is the number of parts in which the known values are hidden.
	folds = 10
	// Predicting takes as many states, and then folds, as categoryWork nanoseconds each
	// allow. Borrowing takes between leastAssignDraws and mostBorrowDraws states.
	categoryWork    = 2e9
	mostBorrowDraws = 48
	// A prediction is Unknown if known values nearby account for less than leastSupport of it.
	leastSupport = 0.1
)

// categoryPredictor holds what all recipes share.
type categoryPredictor struct {
	categories int
	// values is negative where unknown.
	values []int32
	// states have the coarser groups, and alone has the same without them.
	states, alone []model.Hierarchy
	links         [][]int32
	// weights has, for each known node, that of each state, if the attribute informed the clusters.
	weights [][]float64
	// hidden lists the known nodes of each fold that is used.
	hidden [][]int32
}

// predictCategories fills in a result's probabilities.
//
//  1. Cross-validation chooses how much to borrow from coarser groups and from neighbours.
//  2. That takes the place of the model's own prediction if it is decisively better on the
//     known values, and otherwise only for nodes of which the model's says nothing.
func (p Posterior) predictCategories(a *model.AttributeModel, result *AttributePredictions, c *census) error {
	predictor, err := p.newCategoryPredictor(a, c)
	if err != nil {
		return err
	}
	unknown := make([]int32, len(result.Nodes))
	for at, node := range result.Nodes {
		unknown[at] = node.Node
	}
	own, err := p.ownShares(predictor, unknown, c.draws, &result.Draws)
	if err != nil {
		return err
	}
	// Whoever asks for groups or a level wants the answer from those, and not from the edges.
	best, score := predictor.choose(p.level == 0 && !p.Merged())
	ownScore := predictor.validate(ownRecipe, 1)[0]
	result.Borrowed, result.Validation = score.logScore > ownScore.logScore+decisiveGain, ownScore.validation()
	if result.Borrowed {
		result.Draws, result.Validation, result.FromNeighbours = len(predictor.states), score.validation(), best.fromNeighbours
	}
	borrowed, overall, even := predictor.predict(best, predictor.values, unknown), predictor.otherwise(best, predictor.values), predictor.otherwise(ownRecipe, nil)
	for at := range result.Nodes {
		node, row := &result.Nodes[at], own[at]
		if unsupported(row) {
			result.Distant++
		}
		if result.Borrowed || unsupported(row) && !unsupported(borrowed[at]) {
			row = borrowed[at]
			probabilities(node.Probabilities, row, overall, best.power)
		} else {
			probabilities(node.Probabilities, row, even, 1)
		}
		node.Unknown = unsupported(row) || tied(node.Probabilities)
	}
	return nil
}

func unsupported(row []float64) bool { return row[len(row)-1] > 1-leastSupport }

// tied reports whether no one value is the likeliest.
func tied(probabilities []float64) bool {
	most := floats.Max(probabilities)
	return floats.Count(func(p float64) bool { return p > most-rounding }, probabilities) > 1
}

// ownShares is the model's own prediction, which is cheap enough to take many states.
func (p Posterior) ownShares(predictor *categoryPredictor, wanted []int32, total int, draws *int) (rows, error) {
	const perNode = 8 // the cost of counting one, in additions
	due := evenly(max(predictLeastStates, predictWork/(perNode*len(predictor.values)+len(wanted)*predictor.categories)), total)
	sums := newRows(len(wanted), predictor.categories)
	err := p.each(func(s *model.State) {
		if !due() {
			return
		}
		*draws++
		labels, _ := labeling.Canonical(p.fromLevel(s.Hierarchy()).Labels)
		shares := borrow(model.Hierarchy{Labels: labels}, predictor.values, predictor.categories, ownRecipe.alphas)
		for at, node := range wanted {
			floats.Add(sums[at], shares[labels[node]])
		}
	})
	for _, row := range sums {
		floats.Scale(1/float64(*draws), row)
	}
	return sums, err
}

func (p Posterior) newCategoryPredictor(a *model.AttributeModel, c *census) (*categoryPredictor, error) {
	net, predictor := p.Model.Network(), &categoryPredictor{categories: len(a.Categories)}
	var known []int32
	for node, value := range a.Values {
		out, _ := net.Edges.Out.Of(int32(node))
		in, _ := net.Edges.In.Of(int32(node))
		predictor.values, predictor.links = append(predictor.values, none), append(predictor.links, slices.Concat(out, in))
		if !math.IsNaN(value) {
			predictor.values[node], known = int32(value), append(known, int32(node))
		}
	}
	_, most := c.lowestRange()
	perState := newMerger(p.Model, max(most[0], most[1])).cost + folds*net.Nodes*predictor.categories
	states, err := p.sample(min(max(categoryWork/perState, leastAssignDraws), mostBorrowDraws), c.draws)
	if err != nil {
		return nil, err
	}
	for at, h := range states {
		states[at] = labeling.CanonicalHierarchy(p.fromLevel(h))
		predictor.alone = append(predictor.alone, model.Hierarchy{Labels: states[at].Labels})
	}
	if predictor.states = states; p.Levels() == 1 {
		p.addCoarserGroups(states)
	}
	if p.Model.Spec().Fits(a.Name) {
		predictor.weighStates(known)
	}

	rand.New(rand.NewPCG(1, 2)).Shuffle(len(known), func(i, j int) { known[i], known[j] = known[j], known[i] })
	perFold := 2 * smoothingRounds(slices.Max(neighbourChoices)) * (net.Nodes + 2*net.Edges.Count()) * (predictor.categories + 1)
	for fold := range min(max(categoryWork/perFold, 1), folds) {
		if part := known[fold*len(known)/folds : (fold+1)*len(known)/folds]; len(part) > 0 && len(known) > 1 {
			predictor.hidden = append(predictor.hidden, part)
		}
	}
	return predictor, nil
}

// predict returns the rows of the wanted nodes, from some of the values.
func (c *categoryPredictor) predict(r recipe, values, wanted []int32) rows {
	states := c.alone
	if r.borrowing {
		states = c.states
	}
	if r.fromNeighbours == 0 {
		return c.meanShares(states, values, r.alphas, wanted)
	}
	all := smooth(c.meanShares(states, values, r.alphas, nodeRange(0, len(values))), values, c.links, r.fromNeighbours)
	chosen := make(rows, len(wanted))
	for at, node := range wanted {
		chosen[at] = all[node]
	}
	return chosen
}

// weighStates undoes the pull that each known value had on its own node's cluster, as far as
// the states allow. For that node a state weighs by one over the chance that it gives the value,
// as in leave-one-out importance sampling (Gelfand, Dey and Chang 1992).
func (c *categoryPredictor) weighStates(known []int32) {
	c.weights = make([][]float64, len(c.values))
	for _, h := range c.alone {
		counts := newRows(int(slices.Max(h.Labels))+1, c.categories)
		for _, node := range known {
			counts[h.Labels[node]][c.values[node]]++
			counts[h.Labels[node]][c.categories]++
		}
		for _, node := range known {
			own := counts[h.Labels[node]]
			c.weights[node] = append(c.weights[node], own[c.categories]/(own[c.values[node]]-1+1/float64(c.categories)))
		}
	}
	for _, node := range known {
		floats.Scale(1/floats.Sum(c.weights[node]), c.weights[node])
	}
}

// meanShares averages each node's shares over some hierarchies. Only the wanted nodes get a row.
func (c *categoryPredictor) meanShares(states []model.Hierarchy, values []int32, alphas concentrations, wanted []int32) rows {
	mean := newRows(len(wanted), c.categories)
	for state, h := range states {
		shares := borrow(h, values, c.categories, alphas)
		for at, node := range wanted {
			weight := 1 / float64(len(states))
			if c.weights != nil && c.weights[node] != nil {
				weight = c.weights[node][state]
			}
			floats.AddScaled(mean[at], weight, shares[h.Labels[node]])
		}
	}
	return mean
}

// otherwise returns the shares to go by where no value is known nearby: those among all the
// known ones, or in the model's own prediction even ones.
func (c *categoryPredictor) otherwise(r recipe, values []int32) []float64 {
	shares := slices.Repeat([]float64{1 / float64(c.categories)}, c.categories)
	for _, value := range values {
		if r.borrowing && value >= 0 {
			shares[value]++
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// heldOutScore sums over hidden values their log probability, and counts those that are
// predicted rightly and those that are the commonest.
type heldOutScore struct{ logScore, nodes, right, commonest float64 }

func (s heldOutScore) validation() Validation {
	return Validation{Nodes: int(s.nodes), Accuracy: s.right / s.nodes, Baseline: s.commonest / s.nodes}
}

// validate scores a recipe with each of some powers in place of its own.
func (c *categoryPredictor) validate(r recipe, powers ...float64) []heldOutScore {
	predicted, otherwise := make([]rows, len(c.hidden)), make([][]float64, len(c.hidden))
	parallel.For(min(runtime.GOMAXPROCS(0), mostPlacers), len(c.hidden), func(_, fold int) {
		values := slices.Clone(c.values)
		for _, node := range c.hidden[fold] {
			values[node] = none
		}
		predicted[fold], otherwise[fold] = c.predict(r, values, c.hidden[fold]), c.otherwise(r, values)
	})
	scores, chances := make([]heldOutScore, len(powers)), make([]float64, c.categories)
	commonest := floats.MaxIdx(c.otherwise(recipe{borrowing: true}, c.values))
	for choice, power := range powers {
		s := &scores[choice]
		for fold, nodes := range c.hidden {
			for at, node := range nodes {
				value := int(c.values[node])
				probabilities(chances, predicted[fold][at], otherwise[fold], power)
				s.logScore, s.nodes = s.logScore+math.Log(chances[value]), s.nodes+1
				if floats.MaxIdx(chances) == value && !tied(chances) && !unsupported(predicted[fold][at]) {
					s.right++
				}
				if value == commonest {
					s.commonest++
				}
			}
		}
	}
	return scores
}

// choose tries each setting of borrowing in turn, with the others at their best so far.
func (c *categoryPredictor) choose(neighbours bool) (best recipe, score heldOutScore) {
	best = ownRecipe
	best.borrowing = true
	score = c.validate(best, 1)[0]
	try := func(r recipe, powers ...float64) {
		for at, s := range c.validate(r, powers...) {
			if r.power = powers[at]; s.logScore > score.logScore+rounding {
				best, score = r, s
			}
		}
	}
	for level := range best.alphas {
		for _, alpha := range alphaChoices {
			r := best
			r.alphas[level] = alpha
			try(r, 1)
		}
	}
	for _, share := range neighbourChoices {
		r := best
		r.fromNeighbours = share
		if try(r, powerChoices...); !neighbours || best.fromNeighbours < share { // more would be worse still
			break
		}
	}
	return best, score
}
