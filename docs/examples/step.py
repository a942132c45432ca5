import os, sys
import numpy as np

rng = np.random.default_rng(int(os.environ["RWMSIM_SEED"]))
log_density = lambda x: -0.5 * (x * x).sum(axis=1)

x = np.loadtxt(sys.stdin, ndmin=2)  # one point a row
y = x + 1.4 * rng.standard_normal(x.shape)
accept = np.log(rng.random(len(x))) < log_density(y) - log_density(x)
np.savetxt(sys.stdout, np.where(accept[:, None], y, x))
