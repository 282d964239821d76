package cli_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// threeGroups lists the edges among three groups of 15. The weight gets whether a
// pair lies inside a group.
func threeGroups(inside, outside float64, weight func(rng *rand.Rand, same bool) float64) string {
	rng, lines := rand.New(rand.NewPCG(4, 5)), "source,target,weight\n"
	for i := range 45 {
		for j := range i {
			same, chance := i/15 == j/15, outside
			if same {
				chance = inside
			}
			if rng.Float64() < chance {
				lines += fmt.Sprintf("n%d,n%d,%v\n", j, i, weight(rng, same))
			}
		}
	}
	return lines
}

// correlations is the matrix of 45 series, each a noisy copy of one of three.
func correlations() string {
	const length = 100
	rng, series := rand.New(rand.NewPCG(6, 7)), make([][]float64, 48)
	for i := range series {
		for at := range length {
			x := rng.NormFloat64()
			if i >= 3 {
				x += series[(i-3)/15][at]
			}
			series[i] = append(series[i], x)
		}
	}
	var header, body strings.Builder
	for i, x := range series[3:] {
		fmt.Fprint(&header, ",n", i)
		fmt.Fprint(&body, "\nn", i)
		for _, y := range series[3:] {
			fmt.Fprintf(&body, ",%.12g", stat.Correlation(x, y, nil))
		}
	}
	return header.String() + body.String() + "\n"
}

func scores(rng *rand.Rand, _ bool) float64 { return float64(400 + rng.IntN(600)) }

type chosenModel struct {
	Model    string
	Values   *string
	NonEmpty int `json:"k_nonempty"`
	Choice   []struct {
		Model    string
		LogJoint float64 `json:"log_joint"`
	} `json:"model_choice"`
}

func TestPlainFitFindsGroupsWhateverTheWeights(t *testing.T) {
	truth := ""
	for i := range 45 {
		truth += fmt.Sprintf("n%d %d\n", i, i/15)
	}
	for name, content := range map[string]string{
		"scores":  threeGroups(0.6, 0.05, scores),
		"equal":   threeGroups(0.6, 0.05, func(*rand.Rand, bool) float64 { return 100 }),
		"ratings": threeGroups(0.6, 0.05, func(rng *rand.Rand, _ bool) float64 { return float64(1 + rng.IntN(5)) }),
		"signs": threeGroups(0.4, 0.4, func(rng *rand.Rand, same bool) float64 {
			if same == (rng.IntN(30) > 0) {
				return 1
			}
			return -1
		}),
		"correlations": correlations(),
	} {
		p := clitest.New(t)
		var summary, shown chosenModel
		var found struct{ ARI float64 }
		p.JSON(&summary, "fit", p.Write(name+".csv", content), "--seed", "1", "--sweeps", "100").Says("Chose the ")
		p.JSON(&found, "query", "partition", name, "--truth", p.Write("truth", truth))
		p.JSON(&shown, "show", name+"-1")
		if summary.NonEmpty != 3 || found.ARI < 0.9 || len(summary.Choice) == 0 || len(shown.Choice) != len(summary.Choice) {
			t.Errorf("%s: ARI %.2f; summary %+v; show %+v", name, found.ARI, summary, shown)
		}
	}
}

func TestFitChoosesUnlessAFlagBelongsToSomeModels(t *testing.T) {
	p := clitest.New(t)
	file := p.Write("net.csv", threeGroups(0.6, 0.05, scores))
	for flags, want := range map[string]string{"--k 3": "poisson", "--alpha 1": "poisson", "--sampler fast": "poisson", "--values normal": "bernoulli"} {
		var summary chosenModel
		p.JSON(&summary, append([]string{"fit", file, "--sweeps", "2", "--warmup", "2"}, strings.Fields(flags)...)...)
		if summary.Model != want || summary.Choice != nil || (summary.Values == nil) != (want == "poisson") {
			t.Errorf("%s: %+v", flags, summary)
		}
	}
	p.OK("run", "net", "--sweeps", "2", "--warmup", "2").Prints("poisson")
	p.OK("fit", file, "--sweeps", "20", "--run-name", "chosen")
	p.OK("report", "chosen", "-o", p.Path("report.html"))
	if page := p.Read("report.html"); !strings.Contains(page, "Chose the bernoulli") || !strings.Contains(page, "poisson (dropped early)") {
		t.Error("the report does not say how the model was chosen")
	}
}

func TestAModelThatMisfitsIsToldSo(t *testing.T) {
	fit := func(content, family string) clitest.Result {
		p := clitest.New(t)
		return p.OK("fit", p.Write("net.csv", content), "--model", family, "--seed", "1", "--warmup", "200", "--sweeps", "5", "--chains", "1")
	}
	fit(threeGroups(0.6, 0.05, scores), "poisson").Says("clusters among 45 nodes", "--values geometric")
	ratings := threeGroups(0.6, 0.05, func(rng *rand.Rand, _ bool) float64 { return float64(1 + rng.IntN(5)) })
	fit(ratings, "degree-corrected").Says("vary far more", "--values geometric")
	fit(",a,b,c\na,0,0,0\nb,0,0,0\nc,0,0,0\n", "auto").Says("no edges")

	counts := threeGroups(1, 1, func(rng *rand.Rand, same bool) float64 {
		if same {
			return distuv.Poisson{Lambda: 6, Src: rng}.Rand()
		}
		return distuv.Poisson{Lambda: 0.3, Src: rng}.Rand()
	})
	if said := fit(counts, "poisson").Stderr; strings.Contains(said, "--values geometric") {
		t.Errorf("true Poisson counts were warned of: %s", said)
	}
}

func TestCompareSaysHowToMakeRunsComparable(t *testing.T) {
	p := clitest.New(t)
	var c struct {
		Comparisons []struct {
			Comparable bool
			Reason     string
		}
	}
	p.JSON(&c, "fit", p.Write("net.txt", islands()), "--model", "bernoulli,degree-corrected", "--seed", "1", "--sweeps", "20", "--warmup", "20")
	_, advice, _ := strings.Cut(c.Comparisons[0].Reason, "a run with ")
	flags, _, _ := strings.Cut(advice, " compares with degree-corrected")
	p.OK(append([]string{"run", "net", "--sweeps", "20", "--warmup", "20"}, strings.Fields(flags)...)...)
	p.JSON(&c, "query", "compare", "net-2", "net-3")
	if flags == "" || !c.Comparisons[0].Comparable {
		t.Errorf("after the advice %q: %+v", advice, c)
	}
}
