package nested

// Sums are the sufficient statistics of some values.
type Sums = [2]float64

// Values is a factor for the values on the edges of each block of level 0. Its log is
// V in equation (12).
type Values struct {
	// Stats gives one edge's statistics. Their sums must be exact.
	Stats func(weight float64) Sums
	// LogFactor is never called for a block without edges.
	LogFactor func(edges float64, sums Sums) float64
	Constant  float64
}

// term is the term of a block that has edges.
func (v *Values) term(block entry) float64 { return v.LogFactor(float64(block.count), block.sums) }

// gain is what the term of a block gains from more edges.
func (v *Values) gain(block, more entry) float64 {
	gain := v.LogFactor(float64(block.count+more.count), plus(block.sums, more.sums))
	if block.count > 0 {
		gain -= v.term(block)
	}
	return gain
}

func plus(a, b Sums) Sums  { return Sums{a[0] + b[0], a[1] + b[1]} }
func minus(a, b Sums) Sums { return Sums{a[0] - b[0], a[1] - b[1]} }

func times(sign int32, sums Sums) Sums {
	return Sums{float64(sign) * sums[0], float64(sign) * sums[1]}
}
