import os
import shutil
import signal

import pytest
from helpers import EXAMPLES, SCRIPTS

import lexfst

# A shell starts a background job with Ctrl-C ignored. The commands under test would inherit that, and never stop.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test works in a folder, and with a cache, of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LEXFST_CACHE_DIR", str(tmp_path / ".cache"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / ".state"))
    monkeypatch.setenv("PATH", f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture
def turkish(tmp_path):
    """Copies the Turkish example here, and gives its net."""
    shutil.copytree(EXAMPLES / "turkish", tmp_path, dirs_exist_ok=True)
    return lexfst.build(tmp_path / "nouns.lexc", tmp_path / "sounds.twolc")


@pytest.fixture
def spanish(tmp_path):
    shutil.copytree(EXAMPLES / "spanish", tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.a"))
