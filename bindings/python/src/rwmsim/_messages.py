"""Errors, notes and progress, in the names of the functions' arguments."""

from __future__ import annotations

import os
import re
import sys
import time
from pathlib import Path


class Error(ValueError):
    """Bad input, or work that could not be done."""

    __module__ = "rwmsim"


def argument_name(flag: str) -> str:
    return "for_" if flag == "for" else flag.replace("-", "_")


def without_folder(text: str, folder: Path) -> str:
    """The files in the folder are named after the arguments that they hold."""
    return text.replace(f"{folder}{os.sep}", "")


def reword(message: str, folder: Path) -> str:
    """Turn the flags in a message into arguments, but not in the user's own text, which is quoted."""

    def rename(match: re.Match[str]) -> str:
        flag = match["quoted"] or match["bare"]
        return f"`{argument_name(flag)}`" if flag else match[0]

    message = without_folder(message, folder).replace("unknown flag", "unknown argument")
    message = re.sub(r"simulate (\w+) --help", r'rwmsim.arguments("\1")', message)
    message = re.sub(r"^--([\w-]+):", lambda match: argument_name(match[1]) + ":", message)
    message = re.sub(r"^(\w+: )\1", r"\1", message)  # a flag, and then its file
    return re.sub(r'"--(?P<quoted>[a-z][\w-]*)"|"(?:\\.|[^"\\])*"|(?<![\w-])--(?P<bare>[a-z][\w-]*)', rename, message)


class Progress:
    """One line on standard error, which is rewritten as the work goes on and erased at its end."""

    QUIET_SECONDS = 2.0  # work that is over sooner shows nothing
    SECONDS_BETWEEN = 0.5

    def __init__(self) -> None:
        self.start = time.monotonic()
        self.due = self.start + self.QUIET_SECONDS
        self.width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        self.erase()

    def show(self, task: str, done: float) -> None:
        """`done` is a fraction, or 0 if that is not known."""
        now = time.monotonic()
        if now < self.due:
            return
        self.due = now + self.SECONDS_BETWEEN
        line = f"{task}: {now - self.start:.0f} s" + (f", {done:.0%}" if done else "")
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def note(self, text: str) -> None:
        self.erase()
        print(text, file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)
        self.width = 0
