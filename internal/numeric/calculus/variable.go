package calculus

// A Variable is a positive random variable, given by the density of a coordinate z. It may be only
// a part of one, with a mass below 1.
type Variable struct {
	LogDensity func(z float64) float64
	// Log returns the log of the variable, which rises with z. If it is nil, z is that log.
	Log      func(z float64) float64
	From, To float64   // the range of z
	Knots    []float64 // the kinks of the density, and a place near each peak
	Typical  float64   // the log of a typical value
}
