"""Builds the Cython kernels and the LALR tables, and lists the packages. pyproject.toml declares the rest."""

import os
import runpy
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = "lexfst.runtime.kernels"
SOURCES = Path("runtime/kernels")
# Cython finds a cimported module by its dotted name, so it is shown the sources under that name.
STAGE = Path("build/kernels")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def extensions() -> list[Extension]:
    folder = STAGE.joinpath(*PACKAGE.split("."))
    folder.mkdir(parents=True, exist_ok=True)
    for package in (folder, folder.parent, folder.parent.parent):
        (package / "__init__.py").touch()
    for source in SOURCES.glob("[a-z]*.p*"):
        shutil.copy2(source, folder)
    return [
        Extension(
            f"{PACKAGE}.{source.stem}",
            [str(folder / source.name)],
            language="c++",
            extra_compile_args=["-O2", "-g0"],
        )
        for source in sorted(SOURCES.glob("[a-z]*.py"))
    ]


def packages() -> list[str]:
    """api/ is the package root, and the other folders of source install below it."""
    tops = ["cli", "compat", "frontends", "runtime"]
    folders = [path.parent for top in tops for path in sorted(Path(top).rglob("__init__.py"))]
    return ["lexfst", *(".".join(["lexfst", *folder.parts]) for folder in folders)]


runpy.run_path("frontends/tables.py")["save_all"]()
setup(
    packages=packages(),
    ext_modules=cythonize(extensions(), include_path=[str(STAGE)], compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
