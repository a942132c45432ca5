"""Writes chains of emcee's GaussianMove on N(0, I), d = 5, at scale 1.1, into the working folder."""
import emcee
import numpy as np
import pandas as pd

d, scale, n = 5, 1.1, 100_000
np.random.seed(1)


def run(walkers, cov=scale**2, **options):
    sampler = emcee.EnsembleSampler(
        walkers, d, lambda x: -0.5 * (x * x).sum(1), vectorize=True,
        moves=emcee.moves.GaussianMove(cov, **options),
    )
    sampler.run_mcmc(np.random.randn(walkers, d), n // walkers, skip_initial_state_check=True)
    return sampler.get_chain()


x = run(32)
np.save("pass-emcee.npy", x)
np.save("pass-emcee-single.npy", np.asfortranarray(x, np.float32))
np.save("thinning-emcee.npy", x[::2])
index = pd.MultiIndex.from_product([range(len(x)), range(32)], names=["draw", "chain"])
pd.DataFrame(x.reshape(-1, d), index).to_csv("pass-emcee-pandas.csv.gz")

one = run(1)[:, 0]
np.savetxt("pass-emcee-savetxt.txt", one)
pd.DataFrame(one).to_csv("pass-emcee-index.csv", encoding="utf-8-sig")
pd.DataFrame(one).to_csv("pass-emcee-bare.csv", index=False)
with open("pass-emcee-stan.csv", "w") as stan:
    stan.write("# model = normal\nlp__,x.1,x.2,x.3,x.4,x.5\n# Adaptation terminated\n")
    np.savetxt(stan, np.c_[-0.5 * (one * one).sum(1), one], "%.6g", ",", footer="Elapsed Time")

np.save("variance-for-deviation-emcee.npy", run(32, scale))
np.save("one-coordinate-at-a-time-emcee.npy", run(32, mode="random"))
# Version 3.1.4 draws one jump for all the walkers when it is given a full matrix.
if emcee.__version__ == "3.1.4":
    np.save("not-independent-emcee.npy", run(32, scale**2 * np.eye(d)))
