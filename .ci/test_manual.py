"""Runs the manual's Python and R with the installed packages.

A page's blocks in one language are one script, which runs beside a copy of the examples. It must print whatever
follows "#>", where "..." stands for any text. A block fenced as py or R is a fragment, and is not run.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SUFFIXES = {"python": ".py", "r": ".R"}


def scripts():
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        for language, suffix in SUFFIXES.items():
            blocks = re.findall(f"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))
            if blocks:
                yield pytest.param("\n".join(blocks), suffix, id=f"{page.name}-{language}")
    for suffix in SUFFIXES.values():
        for example in sorted(ROOT.glob(f"docs/examples/*{suffix}")):
            yield pytest.param(example.read_text(encoding="utf-8"), suffix, id=example.name)


def command_for(code, suffix):
    if suffix == ".R":
        return ["Rscript", *(["-e", "library(testthat)"] if "test_that(" in code else []),
                "-e", "source('page.R', print.eval = TRUE)"]
    return [sys.executable, *(["-m", "pytest", "-qs"] if "def test_" in code else []), "page.py"]


@pytest.mark.parametrize("code, suffix", scripts())
def test_the_code_runs_and_prints_what_is_shown(code, suffix, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / f"page{suffix}").write_text(code, encoding="utf-8")
    ran = subprocess.run(command_for(code, suffix), cwd=tmp_path, stdin=subprocess.DEVNULL, encoding="utf-8",
                         capture_output=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    shown = (" ".join(line.split()) for line in re.findall(r"#>(.*)", code))
    pattern = ".*".join(re.escape(piece.strip()) for line in shown for piece in line.split("..."))
    assert re.search(pattern, " ".join(ran.stdout.split())), ran.stdout
