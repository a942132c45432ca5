# How the acceptance rate (EAR) and the mean squared jump (ESJD) vary with the scale, on a Gaussian
# target and on a mixture whose ESJD has two peaks.
#   simulate run docs/examples/scales.yaml --out scales
#   simulate report scales --html scales.html
precision: 0.01
seed: 7

grids:
  - targets: [gaussian]
    dims: [2, 10, 100]
    scales: "0.3/sqrt(d):6/sqrt(d):15" # 15 log-spaced standard deviations of the proposal
  - targets: ["mixture:p=1/d^2"]
    dims: [10]
    scales: "0.1:20:25"
