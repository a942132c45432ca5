// Package theory computes what the random walk Metropolis does at stationarity, without simulating
// it: the expected acceptance rate (EAR) and expected squared jump distance (ESJD), the effective
// sample size (ESS), the scales that maximise them, and their limits in high dimension. It serves elliptical
// targets, by Theorem 1, and products of independent coordinates, by a Fourier integral. ESS needs a state
// that reduces to one number: see [Curve.Value]. A walk may have a noisy density.
//
// Every value is deterministic. One that cannot be had accurately is an error.
//
// Theorem and equation numbers refer to C. Sherlock and G. Roberts (2009), Optimal scaling of the
// random walk Metropolis on elliptically symmetric unimodal targets, Bernoulli 15(3), 774–798.
package theory
