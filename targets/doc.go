// Package targets describes what a random walk Metropolis chain runs on: a spherical [Law], the
// ellipse that stretches it, and the law of the proposed jumps.
//
// A [Walk] holds all of these in one dimension, and a [Cell] adds the scale. The jump is the scale
// times a draw from the proposal, so for the Gaussian proposal the scale is a standard deviation.
//
// Laws are named as on the command line. With r = |x| in d dimensions, their densities are
// proportional to
//
//	gaussian            exp(−r²/2)
//	exponential         exp(−r)
//	radial-gaussian     r^(1−d) exp(−r²/2)
//	radial-exponential  r^(1−d) exp(−r)
//	lognormal           1 up to r = e^(1−d), then exp(−(log r + d − 1)²/2)
//	mixture:p=P         (1−P) exp(−r²/2) + P d^(−d) exp(−r²/(2d²))
//	power:a=A,c=C       r^A exp(−r^C)
//	student-t:df=V      (1 + r²/V)^(−(V+d)/2)
//	ball                1 up to r = 1
//	custom:logpdf=F     exp(F), for a formula F in r and d
//
// A parameter may be a formula in d. The proposals are gaussian, exponential, student-t, ball, and
// cube, whose coordinates are uniform on [−1, 1].
//
// Equation and target numbers refer to C. Sherlock and G. Roberts (2009), Optimal scaling of the
// random walk Metropolis on elliptically symmetric unimodal targets, Bernoulli 15(3), 774–798.
package targets
