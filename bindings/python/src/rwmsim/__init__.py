"""Tune, test and study random walk Metropolis samplers.

Each function runs the command of the same name in the program `simulate`, and returns a `Result`.
Keyword arguments are the command's flags, with _ for -, and `arguments("run")` lists those of `run`.
A list of numbers or of laws is a list, a switch is True, and a matrix is an array, a data frame or a path.
"""

from __future__ import annotations

import warnings

from ._arguments import Argument, Data, FilePath
from ._command import arguments, execute
from ._functions import Function
from ._messages import Error
from ._result import Result

__all__ = ["Error", "Result", "arguments", "audit", "exact", "limit", "optimum", "run", "tune"]


def run(study: FilePath | None = None, **flags: Argument) -> Result:
    """Simulate chains, and set their acceptance rate and efficiency beside the exact values.

    >>> run(target="gaussian", dim=10, scale=[0.5, 1])["verdict"]
    'pass'

    `study` is the path of a study file. `arguments("run")` lists the other arguments.
    """
    return execute("run", flags, inputs={"study": study})


def exact(**flags: Argument) -> Result:
    """Compute the acceptance rate and efficiency at any scale, without simulating. See `arguments("exact")`."""
    return execute("exact", flags)


def optimum(**flags: Argument) -> Result:
    """Find the best scale for a known target, and its acceptance rate. See `arguments("optimum")`."""
    return execute("optimum", flags)


def limit(**flags: Argument) -> Result:
    """Find the best acceptance rate as the dimension goes to infinity. See `arguments("limit")`."""
    return execute("limit", flags)


def tune(
    draws: Data, logpdf: Function | str | None = None, *, vectorized: bool | None = None, **flags: Argument
) -> Result:
    """Find the best proposal for your own posterior. The result's "jump_cov" is its covariance.

    draws: an array, a data frame, a dict of arrays, ArviZ's object, a path, or a list of these with one a chain.
    logpdf: the log density, up to a constant. It takes n × d points and returns n numbers, or takes one point
        and returns one number. Without it, the posterior is taken to be an ellipse.
    vectorized: whether `logpdf` takes many points. By default it is tried both ways.

    `arguments("tune")` lists the other arguments. If no advice can be given, a warning says why.
    """
    if draws is None:
        raise Error("draws: give draws of the posterior")
    result = execute("tune", {"logpdf": logpdf, **flags}, inputs={"draws": draws}, vectorized=vectorized)
    if result["outcome"] != "advised":
        warnings.warn(f"tune gives no covariance. {result.get('reason', '')}", stacklevel=2)
    return result


def audit(
    draws: Data | None = None,
    *,
    sampler: Function | str | None = None,
    before: Data | None = None,
    after: Data | None = None,
    vectorized: bool | None = None,
    **flags: Argument,
) -> Result:
    """Test a sampler. Call `check()` on the result in a test. Give one of:

    sampler: your step on a known `target`. It takes n × d points, and returns the n × d states after a step from
        each, or n × k × d for the states after each of k steps. Or it takes one point, and returns d or k × d.
        `vectorized` says whether it takes many points. By default it is tried both ways.
    before, after: for a model of your own, a row for each draw from the prior, before and after your sampler
        has run from it on data that were simulated from it.
    draws: saved chains on a known `target`, in any form that `tune` takes.

    `arguments("audit")` lists the other arguments.
    """
    if all(given is None for given in (draws, sampler, before, after)):
        raise Error("give `sampler`, or `before` and `after`, or `draws`")
    if callable(draws):
        raise Error("draws: it is a function; give that as `sampler`")
    return execute(
        "audit", {"sampler": sampler, **flags},
        inputs={"draws": draws}, tables={"before": before, "after": after}, vectorized=vectorized,
    )
