"""What setup.py says where pip cannot get pynini."""

import sys

import pytest
from helpers import ROOT, sh, write

# Runs setup.py as far as its first real work, on a system that has neither pynini nor OpenFst.
PROGRAM = """
import pathlib, platform, runpy, sys
import setuptools, Cython.Build
platform.system, platform.machine = lambda: sys.argv[2], lambda: sys.argv[3]
platform.libc_ver = lambda: ("glibc", "2.36")
sys.version_info = 3, 12, 0
pathlib.Path.is_dir = pathlib.Path.exists = lambda _: False
run, runpy.run_path = runpy.run_path, lambda _: sys.exit("goes on")
run(sys.argv[1])
"""


@pytest.mark.parametrize(
    ("setting", "system", "message"),
    [
        ("", "Darwin arm64", "no ready-made pynini for macOS on arm64"),
        ("", "Linux aarch64", "conda env create -f environment.yml"),
        ("", "Linux x86_64", "goes on"),
        ("LEXFST_TRY_PYNINI=1", "Darwin arm64", "goes on"),
    ],
)
def test_the_conda_route_is_named_at_once(setting, system, message):
    write("try.py", PROGRAM)
    assert message in sh(f"{setting} {sys.executable} try.py '{ROOT}/setup.py' {system}", status=1).stderr
