"""One command, from Python's values to a result."""

from __future__ import annotations

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from . import _program
from ._arguments import Argument, Data, flag_words
from ._files import path_of, paths_of
from ._functions import UserFunction
from ._messages import Error, argument_name
from ._result import Picture, Result

FUNCTIONS = ("logpdf", "sampler")
PICTURES = {"plot": ".svg", "html": ".html"}


def execute(
    command: str,
    flags: Mapping[str, Argument],
    inputs: Mapping[str, Data] = {},
    tables: Mapping[str, Data] = {},
    vectorized: bool | None = None,
) -> Result:
    """`inputs` are the files that follow the command, and `tables` are flags that name a file whatever their value."""
    for name in ("format", "help"):
        if name in flags:
            raise Error(f'{name}: a result has every format, and rwmsim.arguments("{command}") lists the arguments')
    with tempfile.TemporaryDirectory(prefix="rwmsim") as temporary:
        folder = Path(temporary)
        words, functions, picture = [command, "--format=package"], {}, None
        for name, value in flags.items():
            if name in FUNCTIONS and callable(value):
                functions[name] = UserFunction(name, value, vectorized, folder / name)
                value = f"function:{folder / name}"
            elif name in FUNCTIONS and not isinstance(value, (str, type(None))):
                raise Error(f"{name}: {value!r:.60} is not a function")
            elif name in PICTURES and value is True:
                value = folder / (name + PICTURES[name])
            words += flag_words(name, value, folder)
            if name in PICTURES and value:
                picture = Path(value)
        words += [f"--{name}={path_of(name, value, folder)}" for name, value in tables.items() if value is not None]
        for name, value in inputs.items():
            words += [] if value is None else paths_of(name, value, folder)
        return read_result(_program.run(words, functions, folder), picture, folder)


def read_result(printed: str, picture: Path | None, folder: Path) -> Result:
    if not printed.startswith('{"result":'):  # a shard, or a job for Slurm
        return Result({}, printed, "")
    folder_in_json = json.dumps(f"{folder}{os.sep}", ensure_ascii=False).strip('"')
    # Each file and function is left with its argument's name.
    output = json.loads(re.sub("(function:)?" + re.escape(folder_in_json), "", printed))
    drawn = Picture(picture.suffix.lower(), picture.read_bytes()) if picture and picture.exists() else None
    return Result(output["result"], output["table"], output["csv"], drawn)


def arguments(command: str) -> None:
    """Print what a command does and the arguments that it takes, as in `arguments("tune")`."""
    shown = subprocess.run([_program.find(), "help", command], capture_output=True, encoding="utf-8")
    if shown.returncode != 0:
        raise Error(shown.stderr.removeprefix(_program.ERROR_PREFIX).strip())
    about, flags = shown.stdout.split("\nUsage:")[0], shown.stdout.split("\nFlags:\n")[1]
    flags = re.sub(r"(?m)^ *(-h, --help|--format) .*\n", "", flags)
    flags = re.sub(r"(?m)^ {6}--", "        --", flags)  # the columns stay in line without the dashes
    text = re.sub(r"--([a-z][\w-]*)", lambda match: argument_name(match[1]), f"{about}\nArguments:\n{flags}")
    print(text, end="")
