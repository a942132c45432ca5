"""Calls the user's functions, of one point or of many, on the points that the program asks for."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._messages import Error, Progress

Numbers = NDArray[np.float64]
Function = Callable[[Any], Any]

TRIAL_POINTS = 500  # enough for a step of many points to accept some and reject others
ROUNDING = 1e-6  # what single precision may change a number by


class UserFunction:
    """The value of `logpdf` or `sampler`. Points come in a file, and the answers replace them."""

    def __init__(self, name: str, function: Function, vectorized: bool | None, file: Path) -> None:
        self.name, self.function, self.vectorized, self.file = name, function, vectorized, file
        self.is_step = name == "sampler"
        self.hint = ""  # for a function that failed both ways, if it goes on failing

    def answer(self, dim: int, progress: Progress) -> None:
        points = np.fromfile(self.file, "<f8").reshape(-1, dim)
        if self.vectorized is None:
            self.vectorized = self.takes_many(points, progress)
        try:
            answers = self.on_many(points) if self.vectorized else self.on_each(points, progress)
        except Exception:
            if self.hint:
                progress.note(self.hint)
            raise
        answers.astype("<f8", copy=False).tofile(self.file)

    def takes_many(self, points: Numbers, progress: Progress) -> bool:
        """Try the function on copies of a few points, and of one."""
        few = points[:TRIAL_POINTS + points.shape[1]]
        if len(few) == few.shape[1]:  # a square would hide which axis an answer runs along
            few = few[:-1]
        many = attempt(self.on_many, few.copy())
        one = attempt(self.on_one, points[0].copy())
        if isinstance(one, Exception) and isinstance(many, Exception):
            return self.meant_for_many(one, many)
        if isinstance(one, Exception) or isinstance(many, Exception):
            return isinstance(one, Exception)
        if not self.is_step:  # a density of one point may broadcast over many, and give each the wrong value
            return bool(np.allclose(many[0], one, rtol=ROUNDING))
        takes_many = len(one) != many.shape[1] or rows_step_apart(few, many[:, :few.shape[1]])
        given = "all the points at once" if takes_many else "one point at a time"
        progress.note(f"note: `{self.name}` is given {given}; if that is wrong, say vectorized={not takes_many}")
        return takes_many

    def meant_for_many(self, one: Exception, many: Exception) -> bool:
        """Of two failures, the one that got further is the user's real error, which the full call will raise."""
        is_many = how_far(many) >= how_far(one)
        if str(one) != str(many):
            way, error = ("one point", one) if is_many else ("many points", many)
            self.hint = f"note: on {way}, `{self.name}` fails too, with {error!r}"
        return is_many

    def on_many(self, points: Numbers) -> Numbers:
        """Return a row for each point."""
        n, dim = points.shape
        answers = self.call(points)
        if answers.shape[:1] == (n,) and self.fits(answers.shape[1:], dim):
            return answers.reshape(n, -1)
        wanted = f"({n}, {dim}), or ({n}, k, {dim}) for k steps" if self.is_step else f"({n},)"
        raise Error(f"{self.name}: given points of shape {(n, dim)}, it returned the shape {answers.shape}, "
                    f"not {wanted}")

    def on_one(self, point: Numbers) -> Numbers:
        answer = self.call(point)
        if self.fits(answer.shape, len(point)):
            return answer.ravel()
        wanted = f"({len(point)},), or (k, {len(point)}) for k steps" if self.is_step else "one number"
        raise Error(f"{self.name}: given one point, it returned the shape {answer.shape}, not {wanted}")

    def on_each(self, points: Numbers, progress: Progress) -> Numbers:
        first = self.on_one(points[0])
        answers = np.empty((len(points), len(first)))
        answers[0] = first
        task = f"calling {self.name} on a batch of {len(points):,} points"
        for i in range(1, len(points)):
            answer = self.on_one(points[i])
            if len(answer) != len(first):
                raise Error(f"{self.name}: it returned {len(first)} numbers for one point, "
                            f"and {len(answer)} for another")
            answers[i] = answer
            progress.show(task, i / len(points))
        return answers

    def fits(self, shape: tuple[int, ...], dim: int) -> bool:
        """Whether this can be the shape of the answer for one point."""
        if not self.is_step:
            return shape in ((), (1,))
        if len(shape) == 2:
            return shape[0] > 0 and shape[1] == dim
        size = shape[0] if shape else 1
        return len(shape) < 2 and size > 0 and size % dim == 0

    def call(self, points: Numbers) -> Numbers:
        returned = self.function(points)
        try:
            answer = np.asarray(returned)
        except ValueError:  # a ragged sequence
            answer = np.asarray(None)
        if answer.dtype.kind not in "fiub":
            wanted = "only the new state" if self.is_step else "only the log density"
            raise Error(f"{self.name}: it returned a {type(returned).__name__}; return {wanted}, as real numbers")
        return answer.astype(np.float64, copy=False)


def rows_step_apart(before: Numbers, after: Numbers) -> bool:
    """Whether each row was accepted or rejected as a point of its own.

    A step of one point often runs on a matrix too. It then takes the whole for one point, and moves every row or none.
    Or it takes the rows for coordinates, and moves only d of them, or adds one number to the whole of a row.
    """
    n, dim = before.shape
    moved = ~np.isclose(after, before, rtol=ROUNDING, atol=0).all(axis=1)
    jumps = (after - before)[moved]
    shifts_whole_rows = dim > 1 and np.allclose(jumps, jumps[:, :1])
    return bool(dim < moved.sum() < n and not shifts_whole_rows)


def how_far(error: Exception) -> list[float]:
    """The instruction that each frame of the user's function had reached. A wrong answer comes after them all."""
    reached: list[float] = []
    entry = error.__traceback__
    while entry:
        if entry.tb_frame.f_globals is not globals():
            reached.append(entry.tb_lasti)
        entry = entry.tb_next
    return [np.inf] if isinstance(error, Error) else reached


def attempt(call: Callable[[Numbers], Numbers], points: Numbers) -> Numbers | Exception:
    try:
        return call(points)
    except Exception as error:
        return error
