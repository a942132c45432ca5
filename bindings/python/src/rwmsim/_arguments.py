"""Turns keyword arguments into flags by their values' types, so that no list of the flags is kept here."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Union

import numpy as np

from ._files import is_path, is_table, path_of
from ._messages import Error

FilePath = Union[str, "os.PathLike[str]"]
Data = Any  # an array, a data frame, ArviZ's object or a path; most of their types are not ours to import
Argument = Any  # a number, a string, True, a list, or Data

LONGEST_WORD = 130_000  # Linux allows 128 KiB in one word of a command


def flag_words(name: str, value: Argument, folder: Path) -> list[str]:
    flag = "--" + name.rstrip("_").replace("_", "-")  # for_ is --for
    if value is None:
        return []
    if isinstance(value, (bool, np.bool_)):
        return [f"{flag}=true"] if value else []
    if is_table(value):
        return [f"{flag}={path_of(name, value, folder)}"]
    if is_path(value) or not isinstance(value, Iterable) or getattr(value, "ndim", None) == 0:
        return [f"{flag}={text_of(name, value)}"]
    items = list(value)
    if not items:
        raise Error(f"{name}: the list is empty")
    if name == "weights":
        raise Error("weights: put them in a column of the draws, and give its name")
    texts = [text_of(name, item) for item in items]
    # A law has commas of its own, so its flag is repeated. Columns are the one list of names that is not.
    if any(isinstance(item, str) for item in items) and name != "columns":
        return [f"{flag}={text}" for text in texts]
    joined = ",".join(texts)
    if len(joined) > LONGEST_WORD:
        raise Error(f"{name}: it is too long; give a range or a formula instead")
    return [f"{flag}={joined}"]


def text_of(name: str, value: Argument) -> str:
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    raise Error(f"{name}: {value!r:.60} is not a number, a string or a list of them")
