// Package special lends the engine's log-gamma to Blocklab's other packages, so that
// a query computes a term exactly as the sampler does.
package special

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// LogGamma returns log Γ(x) for x > 0.
func LogGamma(x float64) float64 { return numeric.LogGamma(x) }
