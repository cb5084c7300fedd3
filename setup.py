"""What `pyproject.toml` cannot describe: where the build works, its tag, and its last step."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from pathlib import Path

from setuptools import setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext

WITHOUT_ELF = {"win32": "Windows", "cygwin": "Cygwin", "darwin": "macOS", "aix": "AIX"}
PLAIN_C = "#include <pthread.h>\n#include <stdatomic.h>\n_Atomic int count;"
WITH_OPENMP = "#include <omp.h>\nint count(void) { return omp_get_num_procs(); }"


def builds(compiler: str, source: str, *options: str) -> bool:
    flags = " ".join(os.environ.get(name, "") for name in ("CPPFLAGS", "CFLAGS", "LDFLAGS"))
    command = [*shlex.split(f"{compiler} {flags}"), "-std=c11", "-shared", "-fPIC", *options]
    with tempfile.TemporaryDirectory() as folder:
        (probe := Path(folder, "probe.c")).write_text(source + "\n")
        command += [str(probe), "-o", str(probe.with_suffix(".so"))]
        return subprocess.run(command, capture_output=True).returncode == 0


def obstacle() -> str | None:
    if system := WITHOUT_ELF.get(sys.platform):
        return f"it needs a POSIX system with ELF libraries, such as Linux, and this is {system}"
    if sys.maxsize < 2**32:
        return "it needs a 64-bit Python, and this one has 32 bits"
    if sys.byteorder != "little":
        return "it needs a little-endian CPU"
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"
    if not shutil.which(program := shlex.split(compiler)[0]):
        return f"there is no C compiler '{program}'; install gcc, or name another in CC"
    if not builds(compiler, PLAIN_C, "-Wl,-Bsymbolic"):
        return f"'{compiler}' cannot build a C11 library; it needs libc's headers and an ELF linker"
    if not builds(compiler, WITH_OPENMP, "-fopenmp"):
        return f"'{compiler}' has no OpenMP; install libgomp for gcc, or libomp for clang"
    return None


def needed_for_lowering() -> list[str]:
    """As requirements of the build system, pip would fail on them before `obstacle` is asked."""
    project = tomllib.loads(Path(__file__).with_name("pyproject.toml").read_text())["project"]
    names = ("llvmlite", "numpy", "xdsl")
    return [each for each in project["dependencies"] if each.startswith(names)]


class BuildPlainLibraries(build_ext):
    """They are opened with ctypes, so their names need not tell the version of Python."""

    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + ".so"


class WheelForEveryPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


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


if reason := obstacle():
    sys.exit(f"ogc cannot be built here: {reason}")

setup(
    setup_requires=needed_for_lowering(),
    cmdclass={
        "bdist_wheel": WheelForEveryPython,
        "build": BuildAndPrelower,
        "build_ext": BuildPlainLibraries,
    },
)
