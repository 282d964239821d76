package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// priorOptions holds the flags that set a model's priors.
type priorOptions struct {
	given model.Spec
}

func (o *priorOptions) flags() []cli.Flag {
	flags := []cli.Flag{
		choiceFlag("values", "the `LAW` of the weights, under bernoulli or nested; none suits any model but categorical", &o.given.Values, model.AllValues()...),
		&cli.IntFlag{Name: "k", Usage: "fix the number of clusters at `K`; some may be empty, except under communities", Destination: &o.given.K, Action: atLeast("k", 1)},
		&cli.IntFlag{Name: "max-k", Usage: "allow at most `K` clusters", Destination: &o.given.MaxK, Action: atLeast("max-k", 1)},
		&cli.BoolFlag{Name: "dynamic", Usage: "communities: let a node change its community from layer to layer", Destination: &o.given.Dynamic},
		choiceFlag("k-prior", "the `PRIOR` on K, of which the first is the default", &o.given.KPrior, model.PoissonK, model.GeometricK, model.UniformK),
		&cli.IntFlag{Name: "levels", Usage: "nested: allow at most `L` levels (default: 8)", Destination: &o.given.Levels, Action: atLeast("levels", 1)},
	}
	for _, h := range o.given.Hyperparameters() {
		flags = append(flags, &cli.Float64Flag{
			Name: h.Flag, Usage: h.Usage, Destination: h.Value,
			Action: func(_ *cli.Context, x float64) error {
				if x <= 0 {
					return usagef("--%s must be above 0, not %v", h.Flag, x)
				}
				return nil
			},
		})
	}
	return append(flags, &cli.Float64Flag{
		Name: "mean", Usage: "prior mean `X` of a block's weights (default: the mean of all weights)",
		Action: func(_ *cli.Context, x float64) error {
			o.given.Mean = &x
			return nil
		},
	})
}

// flatFlags leaves out the flags that only the nested model has, and --dynamic.
func (o *priorOptions) flatFlags() []cli.Flag {
	others := slices.Concat(model.Spec{Family: model.Nested}.Describe().Flags, []string{"dynamic"})
	return slices.DeleteFunc(o.flags(), func(f cli.Flag) bool { return slices.Contains(others, f.Names()[0]) })
}

// spec returns the priors given, for a family; "" is the network's default.
func (o *priorOptions) spec(family model.Family) model.Spec {
	s := o.given
	s.Family = family
	return s
}

// owners words the models that a flag belongs to.
func owners(flag string) string {
	has := func(s model.Spec) bool { return slices.Contains(s.Describe().Flags, flag) }
	var words []string
	families := slices.DeleteFunc(model.AllFamilies(), func(f model.Family) bool { return !has(model.Spec{Family: f}) })
	if len(families) > 0 {
		words = append(words, "--model "+orList(asStrings(families)))
	}
	values := slices.DeleteFunc(model.AllValues(), func(v model.Values) bool { return !has(model.Spec{Family: model.Nested, Values: v}) })
	if len(values) > 0 && !has(model.Spec{Family: model.Nested}) {
		words = append(words, "--values "+orList(asStrings(values)))
	}
	return strings.Join(words, ", and to ")
}

// reportUnused warns of each flag given that none of the models has.
func (o *priorOptions) reportUnused(e *env, flags []cli.Flag, specs ...model.Spec) {
	used, names := []string{"values"}, []string{}
	for _, s := range specs {
		used, names = append(used, s.Describe().Flags...), append(names, s.Describe().Name)
	}
	for _, f := range flags {
		if flag := f.Names()[0]; e.isSet(flag) && !slices.Contains(used, flag) {
			e.console.Warn("--%s has no effect on the %s model; it belongs to %s", flag, orList(names), owners(flag))
		}
	}
	if !slices.Contains(used, "k-prior") {
		return
	}
	for _, flag := range []string{"k-prior", "k-rate"} {
		if e.isSet(flag) && e.isSet("k") {
			e.console.Warn("--%s has no effect, as --k fixes the number of clusters", flag)
		}
	}
	if prior := o.given.KPrior; e.isSet("k-rate") && prior != "" && prior != model.PoissonK {
		e.console.Warn("--k-rate has no effect on the %s prior; it belongs to --k-prior poisson", prior)
	}
}
