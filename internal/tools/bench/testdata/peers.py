"""RWM on N(0, I) by NumPy, vectorised over chains, or by emcee.

Usage: peers.py numpy|emcee DIM STEPS. Prints CPU nanoseconds a step and the acceptance rate.
"""
import sys
import time

import numpy as np

peer, d, total = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
scale = 2.38 / d**0.5
rng = np.random.Generator(np.random.SFC64(1))
chains = max(64, 16384 // d)
steps = max(total // chains, 1)


def vectorised():
    x = rng.standard_normal((chains, d))
    r = (x * x).sum(1)
    taken = jump = 0
    for _ in range(steps):
        z = rng.standard_normal((chains, d))
        z *= scale
        y = x + z
        q = np.einsum("ij,ij->i", y, y)
        ok = 2 * rng.standard_exponential(chains) > q - r
        x[ok], r[ok] = y[ok], q[ok]
        taken += ok.sum()
        jump += np.einsum("ij,ij->i", z, z)[ok].sum()
    return taken


def ensemble():
    class Counted(emcee.moves.GaussianMove):
        taken = 0

        def propose(self, model, state):
            state, accepted = super().propose(model, state)
            self.taken += accepted.sum()
            return state, accepted

    move = Counted(scale**2)
    sampler = emcee.EnsembleSampler(chains, d, lambda x: -0.5 * (x * x).sum(1), vectorize=True, moves=move)
    sampler.run_mcmc(rng.standard_normal((chains, d)), steps, store=False, skip_initial_state_check=True)
    return move.taken


if peer == "emcee":
    import emcee
start = time.process_time()
taken = {"numpy": vectorised, "emcee": ensemble}[peer]()
print(1e9 * (time.process_time() - start) / (chains * steps), taken / (chains * steps))
