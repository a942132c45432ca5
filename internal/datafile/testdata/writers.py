"""Saves the chains in ../chains.csv as Python's libraries do. A file named one-* has only the first chain."""
import emcee
import h5py
import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

frame = pd.read_csv("../chains.csv", float_precision="round_trip")
names = list(frame.columns[2:])
x = frame[names].to_numpy().reshape(frame.chain.nunique(), -1, len(names))  # chains × draws × dim
chains, draws, dim = x.shape
lp = -(x**2).sum(-1) / 2

np.savez("savez.npz", samples=x, log_prob=lp, names=names, scale=1.4, cov=np.eye(dim), accepted=lp < 0)
np.savez_compressed("positional.npz", *x)
np.save("transposed.npy", x.T)
np.save("one-transposed.npy", x[0].T)
np.savetxt("one-transposed.txt", x[0].T)
frame.melt(["chain", "draw"]).to_csv("melted.csv")
frame.set_index(["chain", "draw"]).to_csv("multi-index.csv")
pd.concat(pd.DataFrame(chain) for chain in x).to_csv("concat.csv")
records = frame.assign(lp=lp.ravel(), note="a").to_records(index=False, column_dtypes={"note": "U1"})
np.save("structured array's.npy", records)
fields = np.zeros((chains, draws), [("x", float, dim), ("lp", float)])
fields["x"], fields["lp"] = x, lp
np.save("subarray.npy", fields)

# ArviZ's layout: a group of variables, each chains × draws × its own axes.
posterior = xr.Dataset(
    {"mu": (("chain", "draw"), x[..., 0]), "theta": (("chain", "draw", "theta_dim_0"), x[..., 1:])},
    {"chain": range(chains), "draw": range(draws), "theta_dim_0": range(dim - 1)},
)
posterior.to_dataframe().to_csv("xarray.csv")
posterior.to_netcdf("arviz.nc", group="posterior")
xr.Dataset({"lp": (("chain", "draw"), lp)}).to_netcdf("arviz.nc", "a", group="sample_stats")
posterior.to_netcdf("classic.nc", format="NETCDF3_CLASSIC")
coords = posterior.drop_dims("theta_dim_0").coords
square = xr.Dataset({"b": (("chain", "draw", "i", "j"), x.reshape(chains, draws, 2, -1))}, coords)
square.to_netcdf("matrix.nc", group="posterior")
with netCDF4.Dataset("one-plain.nc", "w") as f:
    f.createDimension("draw", draws), f.createDimension("dim", dim)
    f.createVariable("x", "f8", ("draw", "dim"))[:] = x[0]
with h5py.File("plain.h5", "w") as f:
    f["draws"], f["seed"] = x, 1

for file, group in ("emcee.h5", "mcmc"), ("emcee-named.h5", "runs/second"):
    backend = emcee.backends.HDFBackend(file, name=group)
    backend.reset(chains, dim)
    backend.grow(draws + 100, None)  # as if the run were interrupted
    for step in range(draws):
        state = emcee.State(x[:, step], log_prob=lp[:, step], random_state=np.random.get_state())
        backend.save_step(state, np.ones(chains, bool))
