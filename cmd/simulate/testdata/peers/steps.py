"""Samplers for audit --sampler on N(0, I). usage: steps.py rwm SCALE | mala STEP | ula STEP"""
import os
import sys

import numpy as np

kind, size = sys.argv[1], float(sys.argv[2])
rng = np.random.default_rng(int(os.environ["RWMSIM_SEED"]))
x = np.loadtxt(sys.stdin, ndmin=2)


def centre(x):
    return x if kind == "rwm" else x - size**2 / 2 * x


def log_flow(x, y):
    return -0.5 * (x**2 + ((y - centre(x)) / size) ** 2).sum(1)


y = centre(x) + size * rng.standard_normal(x.shape)
accept = (kind == "ula") | (np.log(rng.random(len(x))) < log_flow(y, x) - log_flow(x, y))
np.savetxt(sys.stdout, np.where(accept[:, None], y, x))
