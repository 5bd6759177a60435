"""Builds the kernels, the LALR tables and the stand-ins' courier. pyproject.toml declares most else."""

import os
import runpy
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = "lexfst.runtime.kernels"
SOURCES = Path("runtime/kernels")
# Cython finds a cimported module by its dotted name, so it is shown the sources under that name.
STAGE = Path("build/kernels")
COURIER = Extension("lexfst.cli.shims.courier", ["cli/shims/courier.c"])
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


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
            extra_compile_args=["-O2", "-g0"],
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


runpy.run_path("frontends/lalr_tables.py")["save_all"]()
setup(
    packages=packages(),
    ext_modules=[*cythonize(extensions(), include_path=[str(STAGE)], compiler_directives=DIRECTIVES), COURIER],
    cmdclass={"build_ext": BuildWithCourier},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
