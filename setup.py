"""Builds the kernels, the LALR tables and the stand-ins' courier. pyproject.toml declares most else."""

import os
import platform
import runpy
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = "lexfst.runtime.kernels"
SOURCES = Path("runtime/kernels")
# Cython finds a cimported module by its dotted name, so it is shown the sources under that name.
STAGE = Path("build/kernels")
# The courier only makes the stand-ins start sooner, so the installation goes on if it cannot be compiled.
COURIER = Extension("lexfst.cli.shims.courier", ["cli/shims/courier.c"], optional=True)
# Without the last flag, a compiler for ARM fuses multiplying and adding, and weights could differ between machines.
CXX_FLAGS = ["-std=c++17", "-O2", "-g0", "-ffp-contract=off"]
NEWEST_PYTHON_OF_PYNINI = 3, 14  # for which PyPI has a wheel
NO_PYNINI = """
lexfst needs pynini, and pip has no ready-made pynini for {}.
It would try to compile one, and fail for lack of OpenFst. Take both from conda-forge instead. In lexfst's folder:

    conda env create -f environment.yml
    conda activate lexfst

docs/installing.md has the details. If you know that pynini can be had here, set LEXFST_TRY_PYNINI=1.
"""
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def system_without_wheel() -> str:
    """This system in words, if PyPI has no wheel of pynini for it. Else empty."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        return f"{platform.system().replace('Darwin', 'macOS')} on {platform.machine()}"
    if platform.libc_ver()[0] != "glibc":
        return "Linux without glibc"
    return f"Python {platform.python_version()}" if sys.version_info[:2] > NEWEST_PYTHON_OF_PYNINI else ""


def has_pynini_or_openfst() -> bool:
    """pip hides the installed packages from this script, so they are looked for on disk."""
    prefixes = [sys.prefix, sys.base_prefix, os.environ.get("CONDA_PREFIX"), "/usr", "/usr/local", "/opt/homebrew"]
    installed = Path(sysconfig.get_path("purelib"), "pynini").is_dir()
    return installed or any(Path(prefix, "include/fst/fst.h").exists() for prefix in prefixes if prefix)


def require_pynini() -> None:
    """pip runs this script before it turns to the dependencies, so this error comes before any compiling."""
    if (
        (system := system_without_wheel())
        and not has_pynini_or_openfst()
        and not os.environ.get("LEXFST_TRY_PYNINI")
    ):
        sys.exit(NO_PYNINI.format(system))


def extensions() -> list[Extension]:
    folder = STAGE.joinpath(*PACKAGE.split("."))
    shutil.copytree(SOURCES, folder, ignore=shutil.ignore_patterns("*.so", "__pycache__"), dirs_exist_ok=True)
    for package in (folder.parent, folder.parent.parent):
        (package / "__init__.py").touch()
    modules = [source.relative_to(SOURCES) for source in sorted(SOURCES.rglob("[a-z]*.py"))]
    return [
        Extension(
            ".".join([PACKAGE, *module.with_suffix("").parts]),
            [str(folder / module)],
            language="c++",
            extra_compile_args=CXX_FLAGS,
        )
        for module in modules
    ]


class BuildWithCourier(build_ext):
    """The courier is a program, not a module, but is built and installed along with the extensions."""

    def get_ext_filename(self, fullname: str) -> str:
        parts = fullname.split(".")
        return os.path.join(*parts) if parts[-1] == "courier" else super().get_ext_filename(fullname)

    def build_extension(self, ext: Extension) -> None:
        if ext.name != COURIER.name:
            super().build_extension(ext)
            return
        objects = self.compiler.compile(ext.sources, output_dir=self.build_temp)
        self.compiler.link_executable(objects, self.get_ext_fullpath(ext.name))


def packages() -> list[str]:
    """api/ is the package root, and the other folders of source install below it."""
    tops = ["api", "cli", "compat", "frontends", "runtime"]
    folders = [path.parent for top in tops for path in sorted(Path(top).rglob("__init__.py"))]
    return [".".join(["lexfst", *folder.parts[folder.parts[0] == "api" :]]) for folder in folders]


require_pynini()
runpy.run_path("frontends/lalr_tables.py")["save_all"]()
setup(
    packages=packages(),
    ext_modules=[*cythonize(extensions(), include_path=[str(STAGE)], compiler_directives=DIRECTIVES), COURIER],
    cmdclass={"build_ext": BuildWithCourier},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
