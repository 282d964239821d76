package model

// Family names the distribution of the edges inside a block.
type Family string

// The block families.
const (
	Bernoulli       Family = "bernoulli"
	Poisson         Family = "poisson"
	DegreeCorrected Family = "degree-corrected"
	Categorical     Family = "categorical"
	Gaussian        Family = "gaussian"
	// Nested is degree-corrected, and its clusters are themselves clustered.
	Nested Family = "nested"
	// Communities asks which nodes belong together, where the others ask which have
	// similar ties. It takes the degrees as given, and has no parameter for each block.
	Communities Family = "communities"
)

// Values names the distribution of the weights on a block's edges, under a
// family that explains only which edges exist: Bernoulli or Nested.
type Values string

// The distributions of weights.
const (
	GeometricValues Values = "geometric" // whole numbers from 1
	NormalValues    Values = "normal"    // real numbers
	LognormalValues Values = "lognormal" // positive numbers
	NoValues        Values = "none"      // the weights are ignored
	CountValues     Values = "counts"    // Nested only: a weight is so many parallel edges
	RankValues      Values = "ranks"     // any numbers, by their order alone
)

// KPrior names the prior on the number of clusters, empty ones included.
type KPrior string

// The priors on K ≥ 1.
const (
	PoissonK   KPrior = "poisson"   // ∝ KRate^K / K!
	GeometricK KPrior = "geometric" // ∝ 2^−K
	UniformK   KPrior = "uniform"   // constant up to MaxK
)

// Spec chooses a model and its priors. A zero field takes its default, so the
// zero Spec is the default model for whichever network it meets.
type Spec struct {
	// Family defaults to Poisson where the network's own weights are counts,
	// and to Bernoulli elsewhere.
	Family Family `json:"model"`

	// Values defaults to NoValues under Bernoulli. Under Nested it defaults to
	// GeometricValues on counts, and on other numbers to NormalValues, or to
	// RankValues if they pile up at one value. Every family
	// but Categorical takes NoValues. Equal weights turn any Values into NoValues.
	// A resolved Spec may leave it empty: Describe says what holds.
	Values Values `json:"values,omitempty"`

	// The prior over partitions of every family but Nested. Communities takes only K and
	// MaxK, and has no empty clusters.
	KPrior KPrior  `json:"k_prior,omitempty"` // default PoissonK
	KRate  float64 `json:"k_rate,omitempty"`  // default 1
	K      int     `json:"k,omitempty"`       // fixes K; clusters may still be empty
	MaxK   int     `json:"max_k,omitempty"`   // default: no bound
	Alpha  float64 `json:"alpha,omitempty"`   // Dirichlet prior of the cluster weights; default 1

	// Beta prior of a block's density (Bernoulli, Gaussian); default 1 and 1.
	Beta1 float64 `json:"beta1,omitempty"`
	Beta2 float64 `json:"beta2,omitempty"`

	// Gamma prior of a block's rate (Poisson, DegreeCorrected). Shape defaults
	// to 1, and Scale to the mean count per pair divided by Shape.
	Shape float64 `json:"shape,omitempty"`
	Scale float64 `json:"scale,omitempty"`

	// Concentration is the Dirichlet prior of Categorical; default 1.
	Concentration float64 `json:"concentration,omitempty"`

	// Normal–inverse-Gamma prior of Gaussian and NormalValues, and of the
	// logarithms under LognormalValues. Mean and VarianceScale default to the
	// weights' mean and variance, the others to 1.
	Mean          *float64 `json:"mean,omitempty"`
	Kappa         float64  `json:"kappa,omitempty"`
	VarianceShape float64  `json:"variance_shape,omitempty"`
	VarianceScale float64  `json:"variance_scale,omitempty"`

	// Excess is the prior of GeometricValues; default: the mean of weight − 1.
	Excess float64 `json:"excess,omitempty"`

	// Levels bounds the partitions in a hierarchy of Nested; default 8.
	Levels int `json:"levels,omitempty"`
	// These fix the Concentrations of Nested. Those left at zero are learnt.
	Between     float64 `json:"between,omitempty"`
	Within      float64 `json:"within,omitempty"`
	DegreeShape float64 `json:"degree_shape,omitempty"`

	// Mixing fixes the share of a node's ties that Communities lets go anywhere, above 0
	// and up to 1. Left at zero, it is learnt.
	Mixing float64 `json:"mixing,omitempty"`
	// Dynamic lets a node change its cluster from layer to layer, under Communities. A state
	// then labels the Model's Visits.
	Dynamic bool `json:"dynamic,omitempty"`

	// Attributes inform the clusters beside the edges; see WithAttributes. It is
	// a pointer so that Specs can be compared.
	Attributes *[]Attribute `json:"attributes,omitempty"`
}
