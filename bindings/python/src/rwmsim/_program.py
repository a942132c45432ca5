"""Finds the program and runs it. bindings/README.md describes what passes between them."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from ._functions import UserFunction
from ._messages import Error, Progress, reword

CARRIED = Path(__file__).parent / "bin" / ("simulate.exe" if os.name == "nt" else "simulate")
ERROR_PREFIX = "simulate: "
SECONDS_TO_STOP = 10  # an interrupted study saves its work first


def find() -> str:
    found = os.environ.get("RWMSIM_PROGRAM") or (str(CARRIED) if CARRIED.exists() else shutil.which("simulate"))
    if not found:
        raise FileNotFoundError("the program simulate is not in the package or on the path; set RWMSIM_PROGRAM")
    return found


def main() -> None:
    """The command `simulate` that pip puts on the path."""
    command = [str(CARRIED), *sys.argv[1:]]
    if os.name == "nt":  # Windows cannot replace a process
        sys.exit(subprocess.call(command))
    os.execv(CARRIED, command)


def run(words: list[str], functions: Mapping[str, UserFunction], folder: Path) -> str:
    """Return what the program prints. However this ends, the program has ended."""
    output = folder / "output"
    with output.open("wb") as stdout:
        process = subprocess.Popen(
            [find(), *words],
            stdin=subprocess.PIPE if functions else subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE,
            encoding="utf-8", errors="replace",
            start_new_session=True,  # or Ctrl-C would reach it twice, and it would not tidy up
        )
    try:
        with Progress() as progress:
            message = serve(process, functions, folder, progress)
        process.wait()
    finally:
        stop(process)
    if message:
        raise Error(reword(message.removeprefix(ERROR_PREFIX).strip(), folder))
    printed = output.read_text(encoding="utf-8")
    if not printed and process.returncode != 0:
        raise RuntimeError(f"the program simulate ended with status {process.returncode}")
    return printed


def serve(
    process: subprocess.Popen[str], functions: Mapping[str, UserFunction], folder: Path, progress: Progress
) -> str:
    """Act on each line of the program's standard error, and return its error message, if any."""
    assert process.stderr is not None
    for line in process.stderr:
        if line.startswith(ERROR_PREFIX):
            return line + process.stderr.read()
        if not line.startswith('{"event":'):
            progress.note(reword(line.rstrip("\n"), folder))
            continue
        event = json.loads(line)
        if event["event"] == "progress":
            progress.show(event["task"], event["done"])
        elif event["event"] == "call":
            assert process.stdin is not None
            functions[event["flag"]].answer(event["dim"], progress)
            print(file=process.stdin, flush=True)
    return ""


def stop(process: subprocess.Popen[str]) -> None:
    with process:
        try:
            process.terminate()
            process.communicate(timeout=SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            pass
        finally:
            process.kill()
