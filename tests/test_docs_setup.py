"""The manual's `sh` blocks, which set something up and show no output.

Those that install lexfst take minutes and download packages, so they run only under `make install-test`.
"""

import os
import re
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, needs, sh, write
from pages import BLOCK

import lexfst

MAIN_JOB = "lexfst build nouns.lexc --rules sounds.twolc -q -o nouns.net && lexfst lookup nouns.net rengi"
MICROMAMBA_AS_CONDA = """
export MAMBA_ROOT_PREFIX=~/mamba MAMBA_ALWAYS_YES=true
eval "$(micromamba shell hook --shell bash)"
conda() { micromamba "$@"; }
"""
installing = pytest.mark.skipif(not os.environ.get("LEXFST_TEST_INSTALLING"), reason="run by make install-test")


def blocks(page):
    return [text for language, text in BLOCK.findall((ROOT / page).read_text("utf-8")) if language == "sh"]


def at_home_here(block):
    """The real home keeps the settings of pip and conda, so only the example's own `~` is moved."""
    return "set -e\n" + block.replace("~/", f"{Path.cwd()}/")


def test_no_other_page_has_such_a_block():
    pages = {page.name for page in (ROOT / "docs").glob("*.md") if blocks(page)}
    assert pages == {"editors.md", "installing.md", "migrating.md"}


def test_ci_runs_the_commands_of_the_readme():
    (block,) = blocks("README.md")
    commands = [line.partition("#")[0].strip() for line in block.splitlines()]
    assert commands and set(commands) <= set((ROOT / ".ci/run").read_text().splitlines())


def test_the_browser_test_installs_the_extension_as_the_manual_does():
    ((target, file),) = re.findall(r"make (\w+)\ncode --install-extension (\S+)\n", *blocks("docs/editors.md"))
    assert f"vscode-test: {target} " in (ROOT / "Makefile").read_text()
    assert f'"{file}"' in (ROOT / "editors/vscode/test/browser.test.ts").read_text()


@needs("make")
@pytest.mark.parametrize("number", [0, pytest.param(1, marks=needs("hfst-lexc"))], ids=["plain", "verifying"])
def test_a_repository_is_built_through_the_stand_ins(number, turkish):
    write("autogen.sh", "#!/bin/sh\n")
    write("configure", "#!/bin/sh\ncommand -v hfst-lexc > tool\n")
    write("Makefile", "all:\n\t`cat tool` -q nouns.lexc -o nouns.hfst\n")
    sh("chmod +x autogen.sh configure")
    sh(at_home_here(blocks("docs/migrating.md")[number]))
    assert Path("tool").read_text().startswith(str(Path.cwd()))
    assert lexfst.load_net("nouns.hfst").lookdown("ev+N+Nom") == ["ev"]


@installing
@pytest.mark.parametrize("block", blocks("docs/installing.md"), ids=["conda", "pip", "git", "wheel"])
def test_an_installation_runs_the_main_job_outside_the_clone(block, turkish):
    if "conda" in block and not shutil.which("conda"):
        if not shutil.which("micromamba"):
            pytest.skip("needs conda or micromamba")
        block = MICROMAMBA_AS_CONDA + block
    script = f"git clone -q {ROOT} clone\ncd clone\n{block}cd ..\nrm -rf clone\nPATH=~/lexfst-env/bin:$PATH\n"
    done = sh(at_home_here(f"{script}command -v lexfst\n{MAIN_JOB}"), timeout=900)
    *_, program, answer = done.stdout.strip().splitlines()
    assert program.startswith(str(Path.cwd())) and answer == "rengi\trenk+N+Acc\t0.000000"
