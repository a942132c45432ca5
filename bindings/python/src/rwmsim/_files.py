"""Writes arrays, data frames and ArviZ's objects as files that the program reads. It never imports their packages."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._messages import Error

Array = NDArray[Any]


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_table(value: Any) -> bool:
    """Whether a value has rows and columns, as opposed to being one item or a list of them."""
    if isinstance(value, (list, tuple)):
        return any(np.ndim(item) > 0 for item in value)
    return isinstance(value, Mapping) or hasattr(value, "columns") or getattr(value, "ndim", 0) > 1


def paths_of(name: str, value: Any, folder: Path) -> list[str]:
    """A list of paths or of tables is a file for each, and anything else is one file."""
    if isinstance(value, (list, tuple)) and value and all(is_path(item) or is_table(item) for item in value):
        if not is_one_array(value) and not is_named_rows(value):
            return [path_of(f"{name}[{i}]", item, folder) for i, item in enumerate(value)]
    return [path_of(name, value, folder)]


def is_one_array(items: Sequence[Any]) -> bool:
    """Matrices of one shape may be chains, or an ensemble's steps. The program tells which from their values."""
    return all(isinstance(item, np.ndarray) and item.ndim == 2 and item.shape == items[0].shape for item in items)


def is_named_rows(value: Any) -> bool:
    """Whether this is a list with a dict for each draw. In a dict that is a chain, no value is a single number."""
    if not isinstance(value, (list, tuple)) or not value or not all(isinstance(row, Mapping) for row in value):
        return False
    return any(np.ndim(item) == 0 for item in value[0].values()) and all(row.keys() == value[0].keys() for row in value)


def path_of(name: str, value: Any, folder: Path) -> str:
    """The program finds a file's format from its contents, so the name can be the argument's."""
    if is_path(value):
        path = os.fsdecode(os.path.expanduser(value))
        return os.path.join(os.curdir, path) if path.startswith("-") else path
    file = folder / name
    if is_named_rows(value):
        value = {key: [row[key] for row in value] for key in value[0]}
    value = getattr(value, "posterior", value) if not hasattr(value, "columns") else value
    if hasattr(value, "unstack") and "sample" in getattr(value, "dims", ()):  # as arviz.extract stacks them
        value = value.unstack("sample")
    if hasattr(value, "dims") and {"chain", "draw"} <= set(value.dims):
        write_columns(name, posterior_columns(value), file)
    elif hasattr(value, "columns"):
        write_columns(name, frame_columns(value), file)
    elif isinstance(value, Mapping):
        write_arrays(name, {str(key): numbers(name, item) for key, item in value.items()}, file)
    elif isinstance(value, np.ndarray) and value.dtype.names:
        write_arrays(name, {key: numbers(name, value[key]) for key in value.dtype.names}, file)
    else:
        array = numbers(name, value)
        with file.open("wb") as out:
            np.save(out, array)
    return str(file)


def numbers(name: str, value: Any) -> Array:
    """Single precision is kept, since the program allows for its rounding."""
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise Error(f"{name}: some values are masked; fill them, or leave their rows out")
    try:
        array = np.asarray(value)
    except ValueError:
        raise Error(f"{name}: its rows differ in length") from None
    if array.ndim == 0 or array.dtype.kind not in "fiub":
        raise Error(f"{name}: give an array of real numbers, a data frame or a path")
    return array if array.dtype == np.float32 else array.astype(np.float64, copy=False)


def posterior_columns(posterior: Any) -> list[tuple[str, Array]]:
    """Flatten xarray's variables in their order, each with its last axis fastest."""
    chains, draws = posterior.sizes["chain"], posterior.sizes["draw"]
    columns = [("chain", np.repeat(np.arange(chains), draws)), ("draw", np.tile(np.arange(draws), chains))]
    variables = posterior.data_vars if hasattr(posterior, "data_vars") else {posterior.name or "x": posterior}
    for name, variable in variables.items():
        if not {"chain", "draw"} <= set(variable.dims):
            continue
        values = np.asarray(variable.transpose("chain", "draw", ...))
        for index, column in zip(np.ndindex(values.shape[2:]), values.reshape(chains * draws, -1).T):
            subscript = f"[{','.join(map(str, index))}]" if index else ""
            columns.append((f"{name}{subscript}", column))
    return columns


def frame_columns(frame: Any) -> list[tuple[str, Array]]:
    if not hasattr(frame, "iloc"):
        return [(str(name), np.asarray(frame[name])) for name in frame.columns]
    if any(name is not None for name in frame.index.names):  # pandas may keep the chain and the step there
        frame = frame.reset_index(allow_duplicates=True)
    return [(str(name), column.to_numpy()) for name, column in frame.items()]


def write_arrays(name: str, arrays: dict[str, Array], file: Path) -> None:
    if all(array.ndim == 1 for array in arrays.values()):
        write_columns(name, list(arrays.items()), file)
        return
    with file.open("wb") as out:
        np.savez(out, **arrays)


def write_columns(name: str, columns: list[tuple[str, Array]], file: Path) -> None:
    lengths = sorted({len(column) for _, column in columns})
    if len(lengths) > 1:
        raise Error(f"{name}: its columns differ in length, from {lengths[0]} to {lengths[-1]}")
    with file.open("w", encoding="utf-8", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(heading for heading, _ in columns)
        writer.writerows(zip(*(fields(column) for _, column in columns)))


def fields(column: Array) -> Iterable[object]:
    if column.dtype == np.float32:  # as Python's floats, these would claim digits that they lack
        return column.astype(str)
    return list((column.astype(int) if column.dtype == bool else column).tolist())
