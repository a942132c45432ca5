// Package targets describes what a random walk Metropolis chain runs on: the target, and the law of
// the proposed jumps. A target is a spherical [Law], which axes or a matrix may stretch into an
// ellipse; or a product of one [Marginal] for each coordinate; or any density with exact draws.
//
// A [Walk] holds a target and a proposal in one dimension, and a [Cell] adds the scale. The jump is the scale
// times a draw from the proposal, so for the Gaussian proposal the scale is a standard deviation.
//
// Laws are named as on the command line. With r = |x| in d dimensions, the densities of
// the spherical ones are proportional to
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
// So exponential and lognormal are not the laws of a positive variable that have those names. Independent
// coordinates with such laws are iid-gamma:shape=1 and iid:logpdf=-log(x)-log(x)^2/2.
//
// The targets that are not elliptical are
//
//	iid-gamma:shape=K   ∏ x^(K−1) exp(−x) on x > 0
//	iid-beta:a=A,b=B    ∏ x^(A−1) (1−x)^(B−1) on (0, 1)
//	iid-uniform         1 on [−1, 1]^d
//	iid-laplace         ∏ exp(−|x|)
//	iid-logistic        ∏ exp(−x)/(1 + exp(−x))²
//	iid:logpdf=F        ∏ exp(F), for a formula F in x and d
//	funnel              x₁ is N(0, 9), and the rest are N(0, exp x₁)
//	rosenbrock          ∏ exp(−(x−1)²/20 − 5(y−x²)²) over pairs (x, y)
//
// A parameter may be a formula in d. The proposals are gaussian, exponential, student-t, ball, and
//
//	bactrian:m=M        a uniform direction, and a length of |M + √(1−M²) Z| for a normal Z; M defaults to 0.95
//	cube                coordinates that are uniform on [−1, 1]
//
// A target that is not elliptical takes gaussian or cube.
//
// Equation and target numbers refer to C. Sherlock and G. Roberts (2009), Optimal scaling of the
// random walk Metropolis on elliptically symmetric unimodal targets, Bernoulli 15(3), 774–798.
package targets
