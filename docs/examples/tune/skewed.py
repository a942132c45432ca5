"""30 independent Gamma(2) parameters. Prints log densities, or with the argument "draws", exact draws."""
import sys

import numpy as np

if sys.argv[1:] == ["draws"]:
    np.savetxt(sys.stdout, np.random.RandomState(1).gamma(2, size=(10_000, 30)), delimiter=",")
else:
    x = np.loadtxt(sys.stdin, ndmin=2)
    with np.errstate(divide="ignore"):  # log(0) is -inf, as it should be outside the support
        np.savetxt(sys.stdout, (np.log(np.maximum(x, 0)) - x).sum(axis=1))
