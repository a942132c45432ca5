"""Builds the program with Go when pip installs from source, and puts it in the wheel."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BuildProgram(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        clone = Path(self.root).parent.parent
        if not (clone / "go.mod").exists():
            raise RuntimeError("rwmsim is built from a whole clone, not from bindings/python alone")
        if shutil.which("go") is None:
            raise RuntimeError("building rwmsim from source needs Go on the path; a wheel from a release does not")
        self.folder = tempfile.TemporaryDirectory()
        subprocess.run(
            ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", self.folder.name + os.sep, "./cmd/simulate"],
            cwd=clone, env={**os.environ, "CGO_ENABLED": "0"}, check=True,
        )
        (program,) = Path(self.folder.name).iterdir()
        build_data["force_include"][str(program)] = f"rwmsim/bin/{program.name}"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()
