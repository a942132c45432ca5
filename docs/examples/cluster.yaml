# The optimal acceptance rate against the dimension, with enough chains to need a cluster.
#   simulate run docs/examples/cluster.yaml --dry-run
#   simulate run docs/examples/cluster.yaml --out optima --slurm 50 --sbatch partition=NAME
chains: 1e6
steps: 1024
seed: 1
sbatch: ["time=2:00:00", "mem=1G"]

# These hold for each grid that does not give its own.
dims: [2, 3, 5, 10, 20, 50, 100, 200, 500, 1000]
scales: optimal

grids:
  - targets: [gaussian, exponential, radial-gaussian, radial-exponential]
  - targets: [gaussian]
    proposals: [exponential, ball, "student-t:df=5"]
  - targets: [gaussian]
    axes: 1/i
    dims: [2, 10, 100]
