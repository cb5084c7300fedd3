"""The one step of the build that `pyproject.toml` cannot describe."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build import build


class BuildAndPrelower(build):
    """An editable install does not come here, since its sources may change."""

    def run(self) -> None:
        super().run()
        built = Path(self.build_lib).resolve()
        shutil.rmtree(built / "ogc/api/running/prelowered", ignore_errors=True)
        command = [sys.executable, "-B", "-m", "ogc.api.algorithms.prelower"]
        # `-m` looks in the working folder first, and so finds the package that was just built.
        if subprocess.run(command, cwd=built, env={**os.environ, "PYTHONSAFEPATH": ""}).returncode:
            self.warn("the shipped programs were not lowered, so their first calls will be slower")


setup(cmdclass={"build": BuildAndPrelower})
