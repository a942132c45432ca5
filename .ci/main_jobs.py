"""What the Python package must do wherever it is installed."""

import shutil

import numpy as np

import rwmsim

assert not shutil.which("go") and not shutil.which("simulate")
rng = np.random.default_rng(1)


def log_density(x):
    return -np.sum(x**2, axis=1) / 2


def step(x):
    y = x + 1.4 * rng.standard_normal(x.shape)
    accept = np.log(rng.random(len(x))) < log_density(y) - log_density(x)
    return np.where(accept[:, None], y, x)


rwmsim.run(target="gaussian", dim=10, scale=[0.5, 1]).check()
assert rwmsim.tune(rng.standard_normal((4000, 3)), logpdf=log_density)["basis"] == "measured"
rwmsim.audit(sampler=step, target="gaussian", dim=3, scale=1.4).check()

before = rng.standard_normal((20_000, 3))
rwmsim.audit(before=before, after=step(before)).check()
assert rwmsim.audit(before=before, after=1.1 * step(before))["verdict"] == "fail"
print("The Python package works.")
