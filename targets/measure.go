package targets

// A Measure names something that is measured of a cell at stationarity.
type Measure string

const (
	// EAR is the expected acceptance rate.
	EAR Measure = "ear"
	// ESJD is the expected squared jump distance.
	ESJD Measure = "esjd"
	// ESS is the effective sample size a step of the slowest coordinate, or of the slowest axis of an ellipse.
	//
	// For a function f of the state and a run of n steps from an exact draw, the ESS a step is
	// Var f / (n × the variance of the run's mean of f). In the long run that tends to the inverse of
	// f's integrated autocorrelation time.
	ESS Measure = "ess"
	// DensityESS is the effective sample size a step of the log density, without any noise.
	DensityESS Measure = "ess-density"
)
